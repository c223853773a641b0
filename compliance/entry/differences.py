"""How two versions of a record differ. Pages show the result with the template parts/differences.html."""

from typing import NamedTuple

from coatings.core.record import Record, columns_of
from compliance.entry.kind_catalog import shown
from compliance.web.figures import with_rounded_part


class FieldDifference(NamedTuple):
    label: str
    old: str
    new: str


def field_differences(old: Record, new: Record) -> list[FieldDifference]:
    was, columns = with_rounded_part(old).texts(), columns_of(type(new))
    exact_was, exact_now = old.texts(), new.texts()
    return [
        FieldDifference(columns[name].heading, shown(columns[name], was[name]), shown(columns[name], text))
        for name, text in with_rounded_part(new).texts().items()
        if exact_now[name] != exact_was[name]
    ]
