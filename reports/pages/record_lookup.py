"""Stored records for showing, without ever loading a recorder's readings."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Case, F, TextField, Value, When

from coatings.core.record import R, Record
from coatings.records.monitoring import DayReadings
from compliance.repository import typed
from vocledger.ledger.models import RecordQuerySet, StoredRecord


class LoadedRecord(NamedTuple):
    """A stored record with its decoded values. `record` is None for a day of temperature readings."""

    stored: StoredRecord
    record: Record | None


def without_readings(records: RecordQuerySet) -> RecordQuerySet:
    """Change a query so that it loads no temperature readings. Decode its rows with `kept`."""
    text = Case(When(kind=DayReadings.KIND, then=Value("")), default=F("content"), output_field=TextField())
    return records.defer("content").annotate(text=text)


def kept(stored: StoredRecord) -> LoadedRecord:
    stored.content = vars(stored)["text"]
    return LoadedRecord(stored, typed(stored) if stored.content else None)


class RecordLookup:
    """Some records by number, fetched in one query."""

    def __init__(self, records: RecordQuerySet) -> None:
        self._kept = {stored.number: kept(stored) for stored in without_readings(records)}

    def every(self, kind: type[R]) -> list[R]:
        return self.of(kind, sorted(self._kept))

    def of(self, kind: type[R], numbers: Iterable[int]) -> list[R]:
        found = (self._kept[number].record for number in numbers if number in self._kept)
        return [record for record in found if isinstance(record, kind)]

    def attachment(self, *numbers: int) -> str:
        """The SHA-256 of the first file that is attached to any of these records, or ""."""
        found = (self._kept[number].stored.attachment for number in numbers if number in self._kept)
        return next(filter(None, found), "")
