"""The Celery app, and the thread that stands in for worker and beat where there is no broker.

Work to be done is rows in the database, and a task only catches up with them, so a task that is lost,
repeated or late does no harm. Each app's task named `sweep` finds its waiting work once a minute.
"""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery, Task
from celery.signals import beat_init, celeryd_init
from django.conf import settings
from django.db import connection, connections
from kombu import Connection
from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

from vocledger import environment

SWEEP_SECONDS = environment.whole_number("SWEEP_SECONDS", 60)
_TICK = "vocledger.tick"
_BROKER_ERRORS = (OperationalError, RedisError, OSError)
# How long a page waits for the broker, and how long worker and beat do before they connect again.
_PAGE_WAIT_SECONDS = 0.5
_WORKER_WAIT_SECONDS = 10

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vocledger.settings")
_log = logging.getLogger(__name__)
_woken = threading.Event()

app = Celery("vocledger")
app.add_defaults(
    lambda: {
        "broker_url": settings.REDIS_URL or "memory://",
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "broker_transport_options": {**_time_outs(_WORKER_WAIT_SECONDS), "socket_keepalive": True},
        "task_ignore_result": True,
        "worker_prefetch_multiplier": 1,
        "worker_cancel_long_running_tasks_on_connection_loss": True,
        "timezone": "UTC",
        # Kept in memory: one interval needs no file, which a crash or a full disk could damage.
        "beat_scheduler": "celery.beat:Scheduler",
        # An interval, not a time of day: no change of the clocks can skip or repeat it.
        "beat_schedule": {
            "sweep": {
                "task": _TICK,
                "schedule": SWEEP_SECONDS,
                "options": {"expires": max(SWEEP_SECONDS, 60)},
            }
        },
    }
)
app.autodiscover_tasks()


@app.task(name=_TICK)
def tick() -> None:
    """Run every Celery task whose name ends in `.sweep`, one after another."""
    for name in sorted(name for name in app.tasks if name.endswith(".sweep")):
        with by_itself(name):
            app.tasks[name]()


@contextmanager
def by_itself(work: str) -> Iterator[None]:
    """Log any failure of the enclosed work and carry on, so that it does not hold up the work after it."""
    try:
        yield
    except Exception:
        _log.exception("%s failed, and will be tried again.", work)
        if not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()


def send(task: str, *arguments: object) -> bool:
    """Ask for a task to be run soon, without waiting on a broker that is down. Call it after the commit.

    With no broker this wakes the embedded thread, whose sweep finds the same work. False if the broker
    did not answer; the next sweep then finds it.
    """
    if not settings.REDIS_URL:
        _woken.set()
        return True
    try:
        with _impatient_connection() as broker:
            app.send_task(task, arguments, connection=broker, retry=False, ignore_result=True)
    except _BROKER_ERRORS as error:
        _log.warning("The broker did not take %s (%s). The sweep will catch up.", task, error)
        return False
    return True


def run_apart(task: "Task[Any, Any]", *arguments: object) -> None:
    """Run a slow task on a worker or, with no broker, in a thread of its own. Call it after the commit."""

    def in_thread() -> None:
        with by_itself(task.name):
            task(*arguments)
        connections.close_all()

    if settings.REDIS_URL:
        send(task.name, *arguments)
    else:
        threading.Thread(target=in_thread, name=task.name, daemon=True).start()


def broker_answers() -> bool:
    try:
        with _impatient_connection() as broker:
            broker.ensure_connection(max_retries=0)
    except _BROKER_ERRORS:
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


@celeryd_init.connect
@beat_init.connect
def _require_broker(**_details: Any) -> None:
    """Stop a worker or beat that has no REDIS_URL. It would look well and never hear from the site."""
    if not settings.REDIS_URL:
        raise SystemExit(
            "REDIS_URL is not set. Give the worker and beat the same one as the site."
            " A site without one runs its own jobs, and needs neither."
        )


@beat_init.connect
def _sweep_at_start(**_details: Any) -> None:
    """Run a sweep as soon as beat starts, without waiting for its first interval."""
    send(_TICK)


def _impatient_connection() -> Connection:
    options = {"max_retries": 0, **_time_outs(_PAGE_WAIT_SECONDS)}
    return app.connection_for_write(settings.REDIS_URL, transport_options=options)


def _time_outs(seconds: float) -> dict[str, float]:
    return {"socket_timeout": seconds, "socket_connect_timeout": seconds}
