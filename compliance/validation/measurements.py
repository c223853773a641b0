"""Quantities as they were measured: counted in containers, or read at the start and the end."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.units import QUANTITY_UNITS
from coatings.records.containers import Container, container_key, in_force
from coatings.records.materials import Material, Mix
from coatings.records.usage import NO_CONTAINER, NO_READINGS, Usage
from compliance.rules.book import Book

_NUMBER = r"(\d[\d./ ]*|\.\d+)"
_NOTED_READINGS = re.compile(rf"{_NUMBER} opening(?: \+ {_NUMBER} added)? − {_NUMBER} closing(?:; |$)")
_NOTED_COUNT = re.compile(rf"{_NUMBER} × ([^;]+) of {_NUMBER} (?:{'|'.join(QUANTITY_UNITS)})(?:; |$)")


def sized(row: Usage, book: Book) -> Usage:
    """Return a row that is counted in containers in the unit of their size. Raises Refused."""
    if row.unit in QUANTITY_UNITS:
        return row
    container = _container_of(row, row.unit, book)
    if container is None:
        raise Refused([Problem(_why_no_size(row, row.unit, book), row.origin, "unit")])
    try:
        quantity = Figure.of(row.quantity.value * container.holds.value)
    except ValueError:
        message = f"{row.quantity} × {container.holds} has too many digits to be kept exactly. Round one."
        raise Refused([Problem(message, row.origin, "quantity")]) from None
    typed = {"typed_quantity": row.quantity, "typed_unit": container.container}
    return replace(row, quantity=quantity, unit=container.unit, container_held=container.holds, **typed)


def problems(book: Book, new: Iterable[Record], unread_kinds: Collection[type[Record]]) -> Iterator[Problem]:
    """Refuse a new row whose container does not have the size that the row states."""
    for row in () if Container in unread_kinds else new:
        if type(row) is not Usage or not row.typed_unit:
            continue
        container = _container_of(row, row.typed_unit, book)
        if container is None:
            yield Problem(_why_no_size(row, row.typed_unit, book), row.origin, "unit")
        elif (container.holds, container.unit) != (row.container_held, row.unit):
            message = (
                f'This takes one {row.typed_unit} of "{row.material}" as {row.container_held} {row.unit}, but'
                f" on {row.date} it holds {container.holds} {container.unit} ({container.origin}). Correct"
                " the container first, or give its new size its own date."
            )
            yield Problem(message, row.origin, "unit")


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


def _container_of(row: Usage, name: str, book: Book) -> Container | None:
    return in_force(book.of(Container, row.material), row.date).get(container_key(name))


def _why_no_size(row: Usage, name: str, book: Book) -> str:
    known = book.of(Container, row.material)
    if later := [one.effective for one in known if container_key(one.container) == container_key(name)]:
        return (
            f'The {name} of "{row.material}" has no size on {row.date}: its first is from'
            f" {min(filter(None, later))}. Check the date, or add the size that it had before."
        )
    units = ", ".join(dict.fromkeys((*QUANTITY_UNITS, *(one.container for one in known))))
    is_known = bool(book.of(Material, row.material)) or bool(book.of(Mix, row.material))
    cure = f'If it is a container of "{row.material}", add it under containers, with what it holds.'
    return f'"{name}" is not a unit known here. Use one of: {units}. ' + (
        cure if is_known else f'Check the name of the material too: there is no "{row.material}".'
    )
