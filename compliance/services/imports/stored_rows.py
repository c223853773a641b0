"""Stored records as rows: each as it came in, with what has become of it since."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.checks import CheckResult
from coatings.records.monitoring import DayReadings
from coatings.records.supply import Share
from compliance.repository import Store, load
from compliance.services.commit import IMPORT, VOID_IMPORT
from compliance.services.imports.first_columns import FIRST_COLUMNS
from compliance.services.imports.imported_files import ImportLog
from vocledger.accounts.models import Plant
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_NUMBERS_A_QUERY = 900


@dataclass(slots=True, eq=False)
class StoredRow:
    """One row in the store, with all its versions and its present state.

    `versions` are the row as it came in, and each correction made on the site.

    A row is "voided" by a person, or "removed" by an import or an import's void.
    """

    id: int
    versions: list[Record]
    # The entry number of its import, or None for a row that was entered by hand.
    upload: int | None
    last_number: int
    state: Literal["live", "voided", "removed"] = "live"
    # The row that an import stored as its correction.
    became: int | None = None

    @property
    def first(self) -> Record:
        return self.versions[0]

    @property
    def current(self) -> Record:
        return self.versions[-1]

    @property
    def is_corrected(self) -> bool:
        return len(self.versions) > 1 and self.first.meaning() != self.current.meaning()


class _Change(NamedTuple):
    record: Record
    is_void: bool
    is_by_import: bool


def place_of(record: Record) -> Hashable:
    """Return a key for what a record is about: a line's day, or one thing such as dated settings."""
    if record.IDENTITY is not None:
        return record.KIND, record.identity()
    topic = name_key(record.topic) if isinstance(record, Share | DayReadings | CheckResult) else ""
    return record.KIND, name_key(record.subject), record.day, topic


class StoredRows:
    """Loads rows as they are asked for, and keeps them in `by_id`."""

    def __init__(self, store: Store, log: ImportLog) -> None:
        self._log = log
        self._records = StoredRecord.objects.filter(plant=store.plant).until(store.as_of)
        self.by_id: dict[int, StoredRow] = {}
        self._changes: dict[int, _Change] = {}
        # For a correction made on the site, or a copy that a void brought back: the record before it.
        self._earlier = {copy: old for old, copy in log.copies.items()}
        # For a row that an import stored as a correction: the record that it corrects.
        self._corrects: dict[int, int] = {}
        changes = self._records.filter(supersedes__isnull=False)
        facts = {
            n: rest for n, *rest in changes.values_list("number", "supersedes", "is_void", "entry__action")
        }
        split_again = {number for detail in log.details.values() for number in detail.get("split_again", ())}
        for record in load(changes):
            old, is_void, action = facts[record.origin.number]
            is_by_import = action in (IMPORT, VOID_IMPORT) and old not in split_again
            change = _Change(record, bool(is_void), is_by_import)
            self._changes[int(old or 0)] = change
            (self._corrects if change.is_by_import else self._earlier)[record.origin.number] = int(old or 0)

    def load_around(self, records: Iterable[Record]) -> None:
        """Load the rows of these records' kinds and lines, from their first day to their last."""
        by_kind: dict[type[Record], list[Record]] = {}
        for record in records:
            by_kind.setdefault(type(record), []).append(record)
        days = {one.day for kind, found in by_kind.items() if not kind.STANDING for one in found} - {None}
        for kind, found in by_kind.items():
            stored = self._records.filter(kind=kind.KIND, is_void=False)
            if not kind.STANDING:
                subjects = set(map(name_key, {record.subject for record in found}))
                span = min(filter(None, days)), max(filter(None, days))
                stored = stored.filter(subject__in=subjects, day__range=span)
            self._load(stored)

    def get(self, numbers: Iterable[int]) -> list[StoredRow]:
        ids = list(dict.fromkeys(map(self.id_of, numbers)))
        for batch in _batches(number for number in ids if number not in self.by_id):
            self._load(self._records.filter(number__in=batch))
        return [self.by_id[number] for number in ids]

    def id_of(self, number: int) -> int:
        while number in self._earlier:
            number = self._earlier[number]
        return number

    def corrected_by(self, row: StoredRow) -> Iterator[int]:
        """The ids of the rows that imports corrected, one after another, to give this one."""
        number = row.id
        while number in self._corrects:
            yield (number := self.id_of(self._corrects[number]))

    def unread_columns(self, row: StoredRow) -> frozenset[str]:
        """The columns that could not be read yet when the row was stored."""
        kind = type(row.first)
        listed = self._log.details.get(row.upload or 0, {}).get("columns", FIRST_COLUMNS).get(kind.KIND)
        return frozenset(columns_of(kind)) - frozenset(listed.split()) if listed else frozenset()

    def _load(self, stored: RecordQuerySet) -> None:
        uploads, later = dict(stored.values_list("number", "upload")), []
        for record in load(stored) if uploads else ():
            number = record.origin.number
            if number in self._earlier:
                later.append(number)
            elif number not in self.by_id:
                self.by_id[number] = self._row(
                    record, self._log.import_of(number) if uploads[number] else None
                )
        self.get(later)

    def _row(self, record: Record, upload: int | None) -> StoredRow:
        number = record.origin.number
        row = StoredRow(number, [record], upload, number)
        if upload and number in self._corrects:
            offset = str(self._log.entries[upload].place_of(number))
            if as_in_file := self._log.details[upload].get("as_in_file", {}).get(offset):
                row.versions.insert(0, decode(type(record), as_in_file))
        while change := self._changes.get(row.last_number):
            if change.is_by_import and row.last_number in self._log.copies:
                row.last_number = self._log.copies[row.last_number]
            elif change.is_by_import or change.is_void:
                row.state = "removed" if change.is_by_import else "voided"
                row.became = None if change.is_void else change.record.origin.number
                break
            else:
                row.versions.append(change.record)
                row.last_number = change.record.origin.number
        return row


def last_records(plant: Plant, rows: Sequence[StoredRow]) -> list[StoredRecord]:
    """Each row's latest stored record, in the order of the rows."""
    found = {
        stored.number: stored
        for batch in _batches(row.last_number for row in rows)
        for stored in StoredRecord.objects.filter(plant=plant, number__in=batch)
    }
    return [found[row.last_number] for row in rows]


def _batches(numbers: Iterable[int]) -> Iterator[list[int]]:
    left = iter(numbers)
    while batch := list(islice(left, _NUMBERS_A_QUERY)):
        yield batch
