"""Run a command, and write its seconds, peak memory and exit status to the file that is named first.

A child's peak memory starts at its parent's, so the parent is this small process and not the benchmark.
"""

import os
import sys
import time
from pathlib import Path

# With this variable set, commands and pages are timed in processor time, and not by the clock.
PROCESSOR_TIME = "BENCHMARK_PROCESSOR_TIME"

if __name__ == "__main__":
    began = time.perf_counter()
    _pid, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
    seconds = usage.ru_utime + usage.ru_stime if PROCESSOR_TIME in os.environ else time.perf_counter() - began
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    Path(sys.argv[1]).write_text(f"{seconds} {megabytes} {os.waitstatus_to_exitcode(status)}", "ascii")
