"""How a running job shows that it is alive. Its row has the fields `alive_at`, `step` and `percent`."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, connections
from django.db.models import Q, QuerySet
from django.utils import timezone

# A job that has been silent for this long is taken for lost, and is run again.
LEASE = timedelta(seconds=90)


def is_alive() -> Q:
    """Match the rows whose job is running. A time far ahead came from a wrong clock, and does not count."""
    now = timezone.now()
    return Q(alive_at__range=(now - LEASE, now + LEASE))


class JobHeartbeat:
    """Writes the time and a job's progress to its row."""

    def __init__(self, row: QuerySet[Any], first_step: str) -> None:
        self._row, self._step, self._percent = row, first_step, 0

    def progress(self, step: str, percent: int) -> None:
        self._step, self._percent = step, percent

    @contextmanager
    def running(self) -> Iterator[None]:
        """Write every second while the block runs.

        A thread does it, because nobody sees what the job writes inside its own transaction.
        """
        if connection.in_atomic_block:  # The job's row is not committed, so a thread could not write to it.
            yield
            return
        is_over = threading.Event()

        def beat() -> None:
            while not is_over.wait(1):
                with suppress(DatabaseError):  # SQLite is locked while records are stored.
                    self._row.update(alive_at=timezone.now(), step=self._step, percent=self._percent)
            connections.close_all()

        thread = threading.Thread(target=beat, name="job heartbeat", daemon=True)
        thread.start()
        try:
            yield
        finally:
            is_over.set()
            thread.join()
