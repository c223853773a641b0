"""How a file differs from what is stored, row by row and in words."""

from collections.abc import Iterator
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.display import FieldDifference, field_differences
from coatings.records.monitoring import DayReadings
from compliance.services.imports.readings import readings_of
from compliance.validation.readings import not_among


class RowDifference(NamedTuple):
    """How one row differs between a file and the store.

    `what` is added, changed, moved or removed; or kept, for a row that stays though the file lacks it.

    `number` is the stored record's. `new` has the place in the file as its origin.
    """

    what: str
    old: Record | None
    new: Record | None
    number: int = 0
    note: str = ""

    @property
    def record(self) -> Record:
        record = self.old or self.new
        assert record is not None
        return record

    @property
    def changes(self) -> list[FieldDifference]:
        return list(_changes(self.old, self.new)) if self.old and self.new else []

    @property
    def details(self) -> str:
        return "; ".join(filter(None, [*map(str, self.changes), self.note]))

    def __str__(self) -> str:
        places = [str(self.new.origin) if self.new else "", f"record {self.number}" if self.number else ""]
        row = f"{self.record.NOUN} {summary(self.record)} ({'; '.join(filter(None, places))})"
        return ": ".join(filter(None, (self.what.capitalize(), row, self.details)))


def difference(old: Record, new: Record, number: int, note: str = "") -> RowDifference:
    is_moved = (name_key(old.subject), old.day) != (name_key(new.subject), new.day)
    return RowDifference("moved" if is_moved else "changed", old, new, number, note)


def summary(record: Record) -> str:
    """Describe a record on one line, leaving out the values that are defaults."""
    columns, texts = columns_of(type(record)), record.texts()
    parts = [
        text
        if column.required or column.names
        else f"{column.heading}: {column.choices.get(text) or column.in_plants_unit(text)}"
        for name, column in columns.items()
        if (text := texts[name]) and getattr(record, name) != column.default
    ]
    if isinstance(record, DayReadings):
        parts.append(f"readings from {record.times[0]} to {record.times[-1]}")
    return " · ".join(parts)


def _changes(old: Record, new: Record) -> Iterator[FieldDifference]:
    """Yield the values that differ. Another spelling of a name or a figure is no change."""
    alike = [
        name
        for name, column in columns_of(type(new)).items()
        if (was := getattr(old, name)) == (now := getattr(new, name))
        or (column.names and name_key(was) == name_key(now))
    ]
    yield from field_differences(old, new, alike)
    if isinstance(old, DayReadings) and isinstance(new, DayReadings) and old.date == new.date:
        values = dict(readings_of(not_among(new, [old])))
        for time, value in readings_of(not_among(old, [new])):
            yield FieldDifference(time, str(value), str(values.get(time, "removed")))
