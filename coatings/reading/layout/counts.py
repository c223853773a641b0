"""Recognise a log's column that counts things made or handled, such as "Mandrels", whatever they are."""

from collections import defaultdict
from collections.abc import Sequence

from coatings.reading.cells import Row, cell_at
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed
from coatings.reading.values.words import kind_of_word

# What cans, pails, drums and totes hold, in gallons and in litres.
_CONTAINER_SIZES = {0.25, 0.5, 1, 2.5, 5, 15, 20, 30, 55, 200, 208, 275, 330, 1000}
# So few may be the times that a quantity was mixed or drawn.
_MOST_REPEATS = 9


def is_harmless_count(plan: TablePlan, cell: HeaderCell, rows: Sequence[Row], *, has_blanks: bool) -> bool:
    """Return whether the column counts things, and can be neither a quantity nor a multiplier of one.

    `rows` are those in which it is filled. Thinner is added to some rows only, and is less than the coating.
    """
    if cell.unit or not _names_things(cell) or not all(text.isdecimal() for text in cell.samples):
        return False
    places = plan.places("quantity") + plan.places("recovered")
    pairs = {(cell_at(row, cell.index), cell_at(row, at)) for row in rows for at in places}
    sizes = [(rough_size(count) or 0, size) for count, text in pairs if (size := rough_size(text))]
    if not sizes or (has_blanks and all(count < abs(size) for count, size in sizes)):
        return False
    if {count for count, _size in sizes} <= _CONTAINER_SIZES:
        return False
    if all(plan.header[at].words & {"used", "applied", "consumed"} for at in places):
        return True
    is_a_size = {size for _count, size in sizes} <= _CONTAINER_SIZES or not _quantity_varies(plan, rows)
    return not is_a_size and max(sizes)[0] > _MOST_REPEATS


def _names_things(cell: HeaderCell) -> bool:
    """Return whether the header has a plural, and no word for a material, an amount or a container."""
    plurals = {word for word in cell.words if word.endswith("s") and not word.endswith(("ss", "us", "is"))}
    words = cell.words | {word[:-1] for word in plurals}
    is_of_material = words & listed("role", "thinner_names", "of_use", "multiplier", "leftover", "measures")
    return bool(plurals or "count" in words) and not is_of_material and not any(map(kind_of_word, words))


def _quantity_varies(plan: TablePlan, rows: Sequence[Row]) -> bool:
    """Return False if each material has one quantity on many rows, as the size of its container would."""
    sizes: dict[tuple[str, ...], set[tuple[str, ...]]] = defaultdict(set)
    names, places = plan.places("material"), plan.places("quantity") + plan.places("recovered")
    for row in rows:
        sizes[tuple(cell_at(row, at) for at in names)].add(tuple(cell_at(row, at) for at in places))
    return len(sizes) == len(rows) or any(len(found) > 1 for found in sizes.values())
