"""Recomputing every line with one Celery worker process, and with two."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis
from celery import Celery

_LONGEST_SECONDS = 1800


def recompute_seconds(redis_server: str, environment: Mapping[str, str], folder: Path) -> dict[int, float]:
    """Time a full recomputation with one worker and with two.

    The time runs from the sweep's tick, with the worker already up, until no line is stale.
    """
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
    url = f"redis://127.0.0.1:{port}/0"
    variables = {**os.environ, **environment, "REDIS_URL": url}
    with _running(
        [redis_server, "--bind", "127.0.0.1", "--port", str(port), "--save", ""], variables, folder
    ):
        return {count: _with_workers(count, url, variables, folder) for count in (1, 2)}


def _with_workers(count: int, url: str, variables: dict[str, str], folder: Path) -> float:
    worker = [sys.executable, "-m", "celery", "-A", "vocledger.celery", "worker", "--concurrency", str(count)]
    with (
        _running(worker, variables, folder),
        psycopg.connect(variables["DATABASE_URL"], autocommit=True) as database,
    ):

        def recompute(lines: str) -> float:
            database.execute("UPDATE compliance_lineprogress SET through = NULL WHERE line LIKE %s", [lines])
            began = time.perf_counter()
            Celery(broker=url).send_task("vocledger.tick")
            stale = "SELECT 1 FROM compliance_lineprogress WHERE through IS NULL"
            _wait_until(lambda: database.execute(stale).fetchone() is None)
            return time.perf_counter() - began

        _wait_until(lambda: _answers(url))
        recompute("line01")
        return recompute("%")


def _answers(url: str) -> bool:
    try:
        return bool(redis.Redis.from_url(url).ping())
    except redis.ConnectionError:
        return False


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _LONGEST_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit("The worker did not finish.")
        time.sleep(0.05)


@contextmanager
def _running(command: list[str], variables: dict[str, str], folder: Path) -> Iterator[None]:
    with (folder / "services.log").open("ab") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, env=variables, cwd=folder)
        try:
            yield
        finally:
            process.terminate()
            process.wait()
