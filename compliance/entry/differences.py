"""How two versions of a record differ. Pages show the result with the template parts/differences.html."""

from typing import NamedTuple

from coatings.core.record import Record, columns_of
from compliance.entry.kind_catalog import shown


class FieldDifference(NamedTuple):
    label: str
    old: str
    new: str


def field_differences(old: Record, new: Record) -> list[FieldDifference]:
    was, columns = old.texts(), columns_of(type(new))
    return [
        FieldDifference(columns[name].label, shown(columns[name], was[name]), shown(columns[name], text))
        for name, text in new.texts().items()
        if text != was[name]
    ]
