"""What an import tells its user about the stored rows: the differences, the warnings, and what is unclear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from coatings.core.problems import Problem
from coatings.core.record import Origin
from coatings.records.monitoring import DayReadings
from compliance.services.imports.comparison import FileComparison
from compliance.services.imports.differences import RowDifference, difference, summary

_CURE = "Import with --replace and a reason to supersede the stored rows, or with --add to keep both."
_MOST_NAMED = 5


@dataclass
class ImportReport:
    """How an import's files differ from the stored rows, with the warnings about that.

    `differences` are those that the mode makes; with no mode, those that a correction would make.

    They are listed only where the files are a new version of an import, or clash with stored rows.
    """

    follows: list[int] = field(default_factory=list)
    differences: list[RowDifference] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # Whether a correction would do something that was not done, for want of a mode.
    is_undecided: bool = False
    # Whether rows stay because the files seem to be only a part of their workbook.
    is_partial: bool = False


def report_on(files: Sequence[FileComparison], acting: Sequence[FileComparison], mode: str) -> ImportReport:
    """Build the report on how these files differ from the stored rows.

    `acting` are the files whose new rows are stored. The others were imported before.
    """
    report = ImportReport(sorted({one.key[0] for file in files for one in file.version.follows}))
    is_correction = mode in ("replace", "whole")
    for file in files:
        found = file.differences() if mode != "add" else []
        fuller = [difference(row.current, record, row.last_number) for row, record in file.fuller]
        report.warnings += _about_kept([one for one in found if one.what == "kept"])
        report.warnings += _about_resemblance(file) if mode != "add" else ()
        report.is_partial |= any(row in file.kept for row in file.version.outside)
        undone = [one for one in found if one.what != "kept"]
        if file not in acting and not mode:
            undone += (RowDifference("added", None, record) for record in file.added)
        if is_correction:
            report.warnings += (Problem(str(one)) for one in undone if one.note)
        elif not mode and (undone or fuller):
            report.is_undecided = True
            report.warnings += _about_undone(undone, fuller)
        if file.version.follows or found or file.crowded:
            added = file.new if mode == "add" else file.added
            found += [] if mode == "add" else fuller
            report.differences += [*found, *(RowDifference("added", None, record) for record in added)]
    order = ("changed", "moved", "removed", "added", "kept")
    report.differences.sort(key=lambda one: order.index(one.what))
    return report


def unclear_rows(file: FileComparison) -> Iterator[Problem]:
    """Why the file cannot be imported until somebody says whether it is a correction."""
    if not file.new:
        return
    asked = set()
    for row, record in file.mended:
        asked.add((record.subject, record.day))
        what = f'"{record.subject}"' + (f" on {record.day}" if record.day else "")
        change = difference(row.current, record, row.last_number)
        if isinstance(record, DayReadings):
            message = f"{what} has another value in record {row.last_number} ({change.details}). {_CURE}"
        elif record.IDENTITY is not None and change.what == "changed":
            message = (
                f"{what} is stored with other values (record {row.last_number}: {change.details}). Import"
                " with --replace and a reason if this corrects it, or give a change its own date."
            )
        else:
            message = (
                f"For {what} this file has a new row and lacks record {row.last_number} ({change.details}),"
                f" so nobody can tell a correction from an addition. {_CURE}"
            )
        yield Problem(message, record.origin)
    for records, lacking in file.crowded.values():
        if (records[0].subject, records[0].day) not in asked:
            asked.add((records[0].subject, records[0].day))
            message = (
                f'For "{records[0].subject}" on {records[0].day} this file has {len(records)} new and lacks'
                f" {lacking} of the stored rows, so nobody can tell a correction from an addition. {_CURE}"
            )
            yield Problem(message, records[0].origin)
    for row in file.removed:
        if row not in file.version.doubtful and (row.current.subject, row.current.day) not in asked:
            message = (
                f"This file has new rows and lacks record {row.last_number} ({summary(row.current)}), so"
                f" nobody can tell a correction from an addition. {_CURE}"
            )
            yield Problem(message, Origin(file.new[0].origin.source))


def _about_resemblance(file: FileComparison) -> Iterator[Problem]:
    if alike := file.resembles:
        number = alike.file.key[0]
        message = (
            f"This file has the rows of import {number} ({alike.file.name}), with {alike.what}. Both count."
            f" If it corrects that file, void import {number} on its page under Import."
        )
        yield Problem(message, Origin(file.name))


def _about_kept(kept: list[RowDifference]) -> Iterator[Problem]:
    for why in dict.fromkeys(one.note for one in kept):
        alike = [one for one in kept if one.note == why]
        more = f" The same goes for {len(alike) - 1:,} more." if len(alike) > 1 else ""
        first = f"Record {alike[0].number} ({summary(alike[0].record)})"
        yield Problem(f"{first} is not in the file, and stays. {why}.{more}")


def _about_undone(undone: list[RowDifference], fuller: list[RowDifference]) -> Iterator[Problem]:
    if undone:
        rows = "; ".join(map(str, undone[:_MOST_NAMED]))
        yield Problem(
            f"The file differs from the stored records in {len(undone):,} of their rows, which stay as they"
            f" are. {rows}. Import with --replace and a reason to make the records equal the file."
        )
    if fuller:
        yield Problem(
            f"{len(fuller):,} rows were stored before all of their columns could be read, and stay as they"
            f" are. {fuller[0]}. Import with --replace and a reason to fill those columns in."
        )
