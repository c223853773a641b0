"""`vocledger report`: write a report from the stored records."""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import IO

from coatings.core.problems import Problem, Refused
from vocledger.backup.files import whole_or_absent
from vocledger.cli import DONE
from vocledger.cli.common import (
    add_plant_option,
    add_range_options,
    check_range,
    choose_plant,
    date_option,
    warn,
    warn_of_plant,
)

_FORMATS = ("csv", "json", "xlsx", "pdf")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=("daily", "deviations", "monthly", "emissions", "materials", "caps"))
    add_range_options(parser)
    parser.add_argument("--line", metavar="NAME", help="only this line")
    parser.add_argument(
        "--format", choices=_FORMATS, help="by default that of the output's name, or else csv"
    )
    parser.add_argument("--output", type=Path, metavar="FILE", help="in place of standard output")
    parser.add_argument(
        "--as-of", type=date_option, metavar="D", help="as the records stood at the end of this day"
    )
    add_plant_option(parser)


def run(arguments: argparse.Namespace) -> int:
    check_range(arguments)
    form = _format(arguments)
    plant = choose_plant(arguments.plant)
    from compliance.deviations.report_basis import basis_of
    from reports.standard.exports import Report

    # A report that is refused half way must not have replaced a good file, nor a slow reader hold the store.
    with tempfile.TemporaryFile() as made:
        with basis_of(plant, arguments.as_of) as basis:
            report = Report.of(basis, arguments.kind, arguments.first, arguments.last, arguments.line)
            report.write(form, made)
            if basis.caution:
                warn([Problem(basis.caution)])
            if report.first > report.last or min(basis.starts.values(), default=date.max) > report.last:
                warn([Problem("No line has a day to report. Check the records, and --from and --to.")])
        made.seek(0)
        _deliver(made, arguments.output)
    warn_of_plant(plant)
    return DONE


def _format(arguments: argparse.Namespace) -> str:
    named = arguments.output.suffix.lower().lstrip(".") if arguments.output else ""
    form: str = arguments.format or (named if named in _FORMATS else "csv")
    if form in ("xlsx", "pdf") and not arguments.output and sys.stdout.isatty():
        raise Refused(f"A terminal cannot show this format. Add --output report.{form}.")
    return form


def _deliver(made: IO[bytes], output: Path | None) -> None:
    if output is None:
        shutil.copyfileobj(made, sys.stdout.buffer)
        sys.stdout.flush()
        return
    try:
        with _replacing(output) as path, path.open("wb") as file:
            shutil.copyfileobj(made, file)
    except OSError as error:
        raise Refused(f"{output} cannot be written: {error.strerror}. Check --output and its disk.") from None


@contextmanager
def _replacing(output: Path) -> Iterator[Path]:
    """Give a path to write to, so that a full disk spoils no earlier report and leaves no half of one."""
    is_special = output.is_symlink() or (output.exists() and not output.is_file())
    if is_special or not os.access(output.parent, os.W_OK):
        yield output
        return
    is_new = not output.exists()
    output.open("ab").close()  # Checks that it may be written, and gives a new file the usual permissions.
    try:
        with whole_or_absent(output) as draft:
            yield draft
            shutil.copymode(output, draft)
    except OSError:
        if is_new:
            output.unlink()
        raise
