"""Timing a whole process, with its peak memory. This needs POSIX, which the product does not."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

VOCLEDGER = (sys.executable, "-m", "vocledger")


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(
    command: Sequence[object], environment: Mapping[str, str] | None = None, times: int = 1
) -> Measured:
    """The quickest of so many runs."""
    return min(
        _once([str(word) for word in command], {**os.environ, **(environment or {})}) for _ in range(times)
    )


def _once(command: list[str], environment: dict[str, str]) -> Measured:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=environment)
        _pid, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise SystemExit(f"{' '.join(command)} failed:\n{errors.read().decode()[-2000:]}")
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Measured(seconds, megabytes, output.read().decode())
