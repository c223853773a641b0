"""Finds the earlier file whose rows a new file has under another line or other dates.

Such a file shares no rows with its earlier version, so `versions.recognise` cannot tell it.
"""

from collections.abc import Callable, Collection, Hashable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.record import Record, columns_of
from coatings.records.monitoring import Malfunction
from coatings.records.performance_tests import PerformanceTest, RunStream
from compliance.services.imports.imported_files import ImportedFile, ImportLog, held_by
from compliance.services.imports.number_sets import contains, members, size
from compliance.services.imports.row_matches import Pair, pair_rows, without_floor_columns
from compliance.services.imports.stored_rows import StoredRow, StoredRows
from compliance.services.imports.versions import DAILY_ROWS

# Two of these hardly ever agree in everything but their date.
_EVENTS = (Malfunction, PerformanceTest, RunStream)
_MOST_FILES_COMPARED = 5
_LEAST_SHARE = 0.9
_LEAST_UNVARYING_ROWS = 3

Key = Callable[[Record], Hashable]


class Lookalike(NamedTuple):
    """An earlier file that has a new file's rows under another line or other dates.

    `pairs` are the earlier file's rows, each with the new row that differs in `what`.
    """

    file: ImportedFile
    pairs: list[Pair]
    what: str
    is_version: bool


def find_lookalike(
    name: str, new: Sequence[Record], shared: Collection[StoredRow], stored: StoredRows, log: ImportLog
) -> Lookalike | None:
    """Compare a file's new rows with the latest files of about its size, those of its name first.

    Rows that do not vary may be another line's or year's, so they show a resemblance and never a version.
    """
    kinds = DAILY_ROWS if any(isinstance(record, DAILY_ROWS) for record in new) else _EVENTS
    records, count = [record for record in new if isinstance(record, kinds)], len(new) + len(shared)
    standing = log.standing() if records else []
    files = [file for file in standing if count <= 3 * size(file.held) and size(file.held) <= 2 * count]
    files.sort(key=lambda file: (file.name == name, file.key), reverse=True)
    unvarying = None
    for file in files[:_MOST_FILES_COMPARED]:
        workbook = log.workbook_of(file)
        elsewhere = held_by(one for one in standing if one not in workbook)
        rows = [row for row in stored.get(members(file.held)) if isinstance(row.first, kinds)]
        rows = [row for row in rows if row.state == "live" and not contains(elsewhere, row.id)]
        lacking = [row for row in rows if row not in shared]
        for what, key, is_sure in _KEYS if lacking else ():
            pairs = _pairs(lacking, records, key)
            if len(rows) - len(lacking) + len(pairs) < _LEAST_SHARE * len(rows):
                continue
            if _is_telling(pairs):
                return Lookalike(file, pairs, what, is_sure and file.name == name)
            if is_sure and len(pairs) >= _LEAST_UNVARYING_ROWS:
                unvarying = unvarying or Lookalike(file, pairs, what, is_version=False)
    return unvarying


def _pairs(rows: list[StoredRow], records: Sequence[Record], key: Key) -> list[Pair]:
    return pair_rows(rows, list(records), lambda record: key(without_floor_columns(record)), slice(1))[0]


def _is_telling(pairs: Sequence[Pair]) -> bool:
    """Return whether these matching rows are varied enough to show that the files are related.

    Daily rows must vary from day to day: a drum a day is the same in every file.
    """
    records = [record for _row, record in pairs]
    if records and isinstance(records[0], _EVENTS):
        return True
    amounts = {_with_dates(without_floor_columns(record), lambda _day: None) for record in records}
    return len(amounts) >= len({(record.KIND, record.subject, record.topic) for record in records}) + 2


def _but_for_line(record: Record) -> Hashable:
    return record.KIND, replace(record, line="").meaning()


def _but_for_year(record: Record) -> Hashable:
    """Return a key that ignores the year. For a malfunction or a test it ignores the month and day too."""
    return _with_dates(record, lambda day: None if isinstance(record, _EVENTS) else (day.month, day.day))


def _but_for_month(record: Record) -> Hashable:
    return _with_dates(record, lambda day: day.day)


def _but_for_order(record: Record) -> Hashable:
    return _with_dates(record, lambda day: (day.year, frozenset({day.month, day.day})))


def _with_dates(record: Record, part_of: Callable[[date], Hashable]) -> Hashable:
    """Return a key for comparing records, with each date reduced to `part_of(date)`.

    Times of day are kept.
    """
    dates = {
        name: (part_of(value), value.time() if isinstance(value, datetime) else None)
        for name in columns_of(type(record))
        if isinstance(value := getattr(record, name), date)
    }
    return record.KIND, replace(record, **dates).meaning()


# Another month is never sure: a plant with a fixed weekly plan repeats February in March.
_KEYS: tuple[tuple[str, Key, bool], ...] = (
    ("another line", _but_for_line, True),
    ("other dates", _but_for_year, True),
    ("other dates", _but_for_order, True),
    ("another month", _but_for_month, False),
)
