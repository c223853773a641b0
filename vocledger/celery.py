"""The Celery app, and the thread that stands in for worker and beat where there is no broker.

Work to be done is rows in the database, and a task only catches up with them, so a task that is lost,
repeated or late does no harm. Each app's task named `sweep` finds its waiting work once a minute.
"""

import logging
import os
import threading

from celery import Celery
from django.conf import settings
from django.db import connections
from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

SWEEP_SECONDS = 60
_BROKER_SECONDS = 0.5

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vocledger.settings")
_log = logging.getLogger(__name__)
_woken = threading.Event()

app = Celery("vocledger")
app.add_defaults(
    lambda: {
        "broker_url": settings.REDIS_URL or "memory://",
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "task_ignore_result": True,
        "worker_prefetch_multiplier": 1,
        "timezone": "UTC",
        "beat_schedule_filename": str(settings.DATA_DIR / "beat-schedule"),
        # An interval, not a time of day: no change of the clocks can skip or repeat it.
        "beat_schedule": {
            "sweep": {
                "task": "vocledger.tick",
                "schedule": SWEEP_SECONDS,
                "options": {"expires": SWEEP_SECONDS},
            }
        },
    }
)
app.autodiscover_tasks()


@app.task(name="vocledger.tick")
def tick() -> None:
    """Run every app's sweep. One that fails does not stop the others."""
    for name in sorted(name for name in app.tasks if name.endswith(".sweep")):
        try:
            app.tasks[name]()
        except Exception:
            _log.exception("%s failed, and will be tried again.", name)


def send(task: str, *arguments: object) -> bool:
    """Ask for a task to be run soon, without waiting on a broker that is down. Call it after the commit.

    With no broker this wakes the embedded thread, whose sweep finds the same work. False if the broker
    did not answer; the next sweep then finds it.
    """
    if not settings.REDIS_URL:
        _woken.set()
        return True
    options = {"max_retries": 0, "socket_timeout": _BROKER_SECONDS, "socket_connect_timeout": _BROKER_SECONDS}
    try:
        with app.connection_for_write(settings.REDIS_URL, transport_options=options) as broker:
            app.send_task(task, arguments, connection=broker, retry=False, ignore_result=True)
    except (OperationalError, RedisError, OSError) as error:
        _log.warning("The broker did not take %s (%s). The sweep will catch up.", task, error)
        return False
    return True


def start_embedded_sweeper() -> None:
    app.loader.import_default_modules()
    threading.Thread(target=_sweep_for_ever, name="sweeper", daemon=True).start()


def _sweep_for_ever() -> None:
    while True:
        _woken.clear()
        tick()
        connections.close_all()
        _woken.wait(SWEEP_SECONDS)
