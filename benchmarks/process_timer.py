"""Timing a whole process, with its peak memory. This needs POSIX, which the product does not."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from benchmarks import stopwatch

VOCLEDGER = (sys.executable, "-m", "vocledger")


class ProcessRun(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(
    command: Sequence[object], environment: Mapping[str, str] | None = None, times: int = 1
) -> ProcessRun:
    """Run a command so many times, and return the time, memory and output of the quickest run."""
    return min(
        _once([str(word) for word in command], {**os.environ, **(environment or {})}) for _ in range(times)
    )


def _once(command: list[str], environment: dict[str, str]) -> ProcessRun:
    with tempfile.NamedTemporaryFile("r", encoding="ascii") as figures:
        timed = [sys.executable, "-I", stopwatch.__file__, figures.name, *command]
        done = subprocess.run(timed, capture_output=True, encoding="utf-8", env=environment, check=True)
        seconds, megabytes, status = map(float, figures.read().split())
    if status:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return ProcessRun(seconds, megabytes, done.stdout)
