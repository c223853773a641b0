"""Keeps a row's readings and count of containers in its note, and puts readings in order."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.units import QUANTITY_UNITS
from coatings.records.usage import NO_CONTAINER, NO_READINGS, Usage

_NUMBER = r"(\d[\d./ ]*|\.\d+)"
_NOTED_READINGS = re.compile(rf"{_NUMBER} opening(?: \+ {_NUMBER} added)? − {_NUMBER} closing(?:; |$)")
_NOTED_COUNT = re.compile(rf"{_NUMBER} × ([^;]+) of {_NUMBER} (?:{'|'.join(QUANTITY_UNITS)})(?:; |$)")


def into_note(row: Usage) -> Usage:
    """Move the readings and the count of containers to the note, for a row whose quantity will change."""
    note = "; ".join(filter(None, (row.subtraction, row.multiplication, row.note)))
    return replace(row, note=note, **NO_READINGS, **NO_CONTAINER)


def out_of_note(row: Usage) -> Usage:
    """Undo `into_note`, if what the note says still gives the row's quantity."""
    measured = _with_noted(row)
    return row if any(measured.faults()) else measured


def out_of_note_of_part(part: Usage) -> Usage:
    """Return a row with the name and the readings of the mix that this is a part of."""
    return _with_noted(replace(part, material=part.mix, note=part.note.partition("; ")[2]))


def _with_noted(row: Usage) -> Usage:
    measured = row
    try:
        if found := _NOTED_READINGS.match(measured.note):
            opening, added, closing = (Figure(text) if text else None for text in found.groups())
            note = measured.note[found.end() :]
            measured = replace(measured, opening=opening, added=added, closing=closing, note=note)
        if found := _NOTED_COUNT.match(measured.note):
            count = {"typed_quantity": Figure(found[1]), "container_held": Figure(found[3])}
            measured = replace(measured, typed_unit=found[2], note=measured.note[found.end() :], **count)
    except ValueError:
        return row
    return measured


def without_noted_readings(note: str) -> str:
    """Return the note of a mix's part as it would be had the mix been logged by its quantity alone."""
    start, _, rest = note.partition("; ")
    found = _NOTED_READINGS.match(rest)
    return "; ".join(filter(None, (start, rest[found.end() :]))) if found else note


def in_reading_order(rows: Iterable[Usage]) -> Iterator[Usage]:
    """Yield one material's rows with readings by day, and within a day each after the one it follows on from.

    Shifts are not always entered in order, and a correction is stored after the day's other rows.
    """
    last = None
    for _day, group in groupby(sorted(rows, key=lambda row: row.date), lambda row: row.date):
        left = list(group)
        while left:
            closings = {row.closing for row in left if row.closing != row.opening}
            following = [at for at, row in enumerate(left) if row.opening == last]
            starting = (at for at, row in enumerate(left) if row.opening not in closings)
            unused = [at for at in following if left[at].closing == last]
            row = left.pop(next(iter(unused or following or starting), 0))
            last = row.closing
            yield row
