"""Turns a count of containers into gallons or pounds, and checks the size that a row states."""

from collections.abc import Collection, Iterable, Iterator

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.units import QUANTITY_UNITS
from coatings.records.containers import Container, container_key, in_force
from coatings.records.materials import Material, Mix
from coatings.records.usage import Usage
from compliance.rules.book import Book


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
