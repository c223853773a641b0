"""`vocledger check`: files straight to the daily report, with no database."""

import argparse
import io
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.schedule import days_from
from coatings.reading.layout_files import load_layout, save_layout
from coatings.reading.layout_schema import FileLayout
from coatings.reading.reader import FilesRead, InputFile, KnownNames, load_file, read_files
from coatings.records.reporting import CAP_EXCEEDED, DUTY_KINDS, Explanation
from compliance.deviations.kinds import kinds_of
from compliance.rules.days import plant_days
from compliance.rules.results import COMPLIANT, IDLE, RECORDED, Day
from compliance.validation.files import check, distinct_files
from reports.output.csv_files import write_csv
from reports.standard.daily_rows import DAILY_COLUMNS, FIGURE_COLUMNS, daily_rows
from vocledger.cli import DONE, FINDING
from vocledger.cli.common import add_range_options, check_range, few_cycle_searches, warn


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_range_options(parser)
    add_layout_options(parser)
    parser.add_argument(
        "--strict", action="store_true", help="exit with 1 if a day is not compliant, recorded or idle"
    )
    parser.add_argument(
        "--time-zone",
        type=_zone,
        default="America/New_York",
        metavar="ZONE",
        help="the plant's (%(default)s)",
    )


def run(arguments: argparse.Namespace) -> int:
    check_range(arguments)
    with few_cycle_searches():
        known = KnownNames(zone=arguments.time_zone)
        read = read_files(load_files(arguments.files), known, choices=given_layout(arguments))
        save_layout_if_asked(arguments, read)
        book, warnings = check(read, datetime.now(arguments.time_zone).date(), arguments.time_zone)
        warn(warnings)
        days = plant_days(book, arguments.first, arguments.last)
        report = io.StringIO()  # Standard output may be unbuffered, as in a container.
        write_csv(report, DAILY_COLUMNS, daily_rows(days), FIGURE_COLUMNS)
        sys.stdout.write(report.getvalue())
    if not (arguments.first or arguments.last):
        warn(list(_unmatched(book.every(Explanation), days)))
    if not days:
        warn([Problem("No line has a day to report. Check the files, and --from and --to.")])
    return (
        FINDING
        if arguments.strict and any(day.status not in (COMPLIANT, RECORDED, IDLE) for day in days)
        else DONE
    )


def _unmatched(explanations: Sequence[Explanation], days: Sequence[Day]) -> Iterator[Problem]:
    """Warn of each explanation of a kind that days can show, where none of its days does."""
    own = [one for one in explanations if one.deviation_kind not in (CAP_EXCEEDED, *DUTY_KINDS)]
    shown = {
        (name_key(day.line), day.date, kind)
        for day in (days if own else ())
        for kind in kinds_of(day.verdicts)
    }
    for one in own:
        keys = ((name_key(one.line), day, one.deviation_kind) for day in days_from(one.date, one.last_day))
        if shown.isdisjoint(keys):
            text = "This explanation matches no deviation in these files. Check its line, days and kind."
            yield Problem(text, one.origin)


def add_layout_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layout", type=Path, metavar="FILE", help="read the files as this layout says")
    parser.add_argument(
        "--save-layout",
        type=Path,
        metavar="FILE",
        help="write the layout, even of refused files, to be edited",
    )


def given_layout(arguments: argparse.Namespace) -> FileLayout | None:
    return load_layout(arguments.layout) if arguments.layout else None


def save_layout_if_asked(arguments: argparse.Namespace, read: FilesRead) -> None:
    if arguments.save_layout:
        save_layout(read, arguments.save_layout, arguments.files)


def load_files(paths: list[Path]) -> list[InputFile]:
    files, problems = [], []
    for path in paths:
        try:
            files.append(load_file(path))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(problems)
    return distinct_files(files)


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise argparse.ArgumentTypeError(
            f'"{name}" is not a time zone. Write it like America/Chicago.'
        ) from None
