"""A record's values as people read them, and how two versions of it differ."""

from collections.abc import Collection
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.columns import Column
from coatings.core.figures import Figure, fixed
from coatings.core.limits import CATEGORY_NAMES
from coatings.core.record import R, Record, columns_of
from coatings.records.lines import CATEGORY_CHOICES
from coatings.records.usage import Usage


class FieldDifference(NamedTuple):
    """One value that changed. Pages show these with the template parts/differences.html."""

    label: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.label} was {self.old or 'blank'}, now {self.new or 'blank'}"


def field_differences(old: Record, new: Record, ignored: Collection[str] = ()) -> list[FieldDifference]:
    was, columns = with_rounded_part(old).texts(), columns_of(type(new))
    exact_was, exact_now = old.texts(), new.texts()
    return [
        FieldDifference(columns[name].heading, shown(columns[name], was[name]), shown(columns[name], text))
        for name, text in with_rounded_part(new).texts().items()
        if exact_now[name] != exact_was[name] and name not in ignored
    ]


def shown(column: Column, text: str) -> str:
    """Return a value for display: as typed, or a choice by its label.

    A category is shown without its default limit, which may not be the one in force.
    """
    if column.choices is CATEGORY_CHOICES and text in CATEGORY_NAMES:
        return CATEGORY_NAMES[text]
    return column.choices.get(text) or column.in_plants_unit(text)


def with_rounded_part(record: R) -> R:
    """Return the record for a list, in which a mix's part reads 13.97 and not 13 33/34.

    A part under 1 keeps three significant digits. Never calculate with the result.
    """
    if not (isinstance(record, Usage) and record.mix and record.quantity.value):
        return record
    value, places = record.quantity.value, 2
    while value * 10**places < 100:
        places += 1
    if "/" not in record.quantity.text and record.quantity.decimals <= places:
        return record
    return replace(record, quantity=Figure(fixed(value, places)))
