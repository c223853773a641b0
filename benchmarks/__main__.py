"""Generate the data, measure the chosen parts in one run, and print the figures as a Markdown table."""

import argparse
import compileall
import os
import tempfile
from pathlib import Path

from benchmarks import stopwatch
from benchmarks.parts import PARTS, USUAL_PARTS, BenchmarkRun


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:<14}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="without any, all of them")
    parser.add_argument("--postgresql", metavar="URL", help="a server on which to make a scratch database")
    parser.add_argument("--quick", action="store_true", help="leave out the large size")
    parser.add_argument("--cpu", action="store_true", help="use processor time, for a busy machine")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part named {unknown[0]}. Choose from: {', '.join(PARTS)}")
    if arguments.cpu:
        os.environ[stopwatch.PROCESSOR_TIME] = "1"
    _compile_the_product()
    print("| Job | Measured | Ratio | Target |\n|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory(prefix="vocledger-benchmark-") as scratch:
        run = BenchmarkRun(Path(scratch), arguments.postgresql)
        for name in arguments.parts or (USUAL_PARTS if arguments.quick else PARTS):
            for row in PARTS[name](run):
                print(f"| {' | '.join(row)} |", flush=True)


def _compile_the_product() -> None:
    """Compile the product to bytecode, as pip does on installing.

    Where Python may not save bytecode, each command would otherwise compile it all.
    """
    for package in ("coatings", "compliance", "reports", "vocledger"):
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)


if __name__ == "__main__":
    main()
