"""A period's live records, as the CSV files that `vocledger check` reads."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from coatings.core.record import Record, columns_of
from coatings.records.kinds import FILE_KINDS, STORED_KINDS
from coatings.records.monitoring import DayReadings
from compliance.repository import stream
from reports.inspection.restated_records import RecordRestater
from reports.inspection.selection import Selection
from reports.output.csv_files import write_csv

# Well under what one file may hold, and what a spreadsheet opens.
ROWS_A_FILE = 500_000


def write_records(folder: Path, selection: Selection) -> list[str]:
    """Write a CSV file for each kind that has records, and return notes on what had to be restated."""
    restating = RecordRestater(selection)
    for name, kind in FILE_KINDS.items():
        stored = STORED_KINDS[name]
        records = restating.standing.every(stored) if stored.STANDING else _by_day(selection, stored)
        _write_kind(folder, kind, _unpacked(filter(None, map(restating.fitted, records))))
    return restating.notes


def write_file(path: Path, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    path.parent.mkdir(exist_ok=True)
    # The byte order mark tells a spreadsheet that this is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_csv(file, columns, rows)


def _by_day(selection: Selection, kind: type[Record]) -> Iterator[Record]:
    return stream(selection.live(kind).order_by("day", "number"), 200)


def _unpacked(records: Iterable[Record]) -> Iterator[Record]:
    for record in records:
        yield from record.readings() if isinstance(record, DayReadings) else (record,)


def _write_kind(folder: Path, kind: type[Record], records: Iterator[Record]) -> None:
    for number, own in groupby(_with_file_numbers(records), itemgetter(0)):
        name = kind.KIND if number == 1 else f"{kind.KIND}-{number}"
        rows = (list(one.texts().values()) for _number, one in own)
        write_file(folder / f"{name}.csv", list(columns_of(kind)), rows)


def _with_file_numbers(records: Iterator[Record]) -> Iterator[tuple[int, Record]]:
    """Yield each record with its file's number. No day is split, as a row in two files would count once."""
    number, written, day = 1, 0, None
    for record in records:
        if written >= ROWS_A_FILE and record.day != day:
            number, written = number + 1, 0
        written, day = written + 1, record.day
        yield number, record
