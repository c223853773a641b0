"""Usage and recovery that look like a day's stored records, typed again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from coatings.core.figures import readable
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.units import GAL_PER_UNIT, LB_PER_UNIT
from coatings.records.usage import Recovery, Usage
from compliance.rules.book import Book

# A quantity that is converted to another unit by hand gets rounded.
_TOLERANCE = Fraction(1, 100)


def typed_again(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    """Warn of usage and recovery that seem to repeat a stored record.

    `book` holds the `new` records and the stored ones of their days.
    """
    uses: dict[tuple[str, date, str], list[Usage]] = defaultdict(list)
    for record in new:
        if isinstance(record, Recovery):
            yield from _second_recovery(book, record)
        elif isinstance(record, Usage) and _has_stored_usage(book, record):
            uses[name_key(record.line), record.date, name_key(record.material)].append(record)
    for rows in uses.values():
        yield from _same_use(book, rows)


def _has_stored_usage(book: Book, row: Usage) -> bool:
    """Return whether the row's line has stored usage on its day.

    A book lists a day's stored rows before the new ones.
    """
    return bool(book.on(Usage, row.line, row.date)[0].origin.number)


def _second_recovery(book: Book, row: Recovery) -> Iterator[Problem]:
    """Warn of a second recovery record for a day, whatever its amount.

    A running total, added to the first reading, also makes the day look better.
    """
    stored = [
        one for one in book.on(Recovery, row.line, row.date) if one.origin.number and one.recovered.value
    ]
    if stored and row.recovered.value:
        amounts = " and ".join(f"{one.recovered} {one.unit}" for one in stored)
        message = (
            f'"{row.line}" already has {amounts} recovered on {row.date}, and this adds {row.recovered}'
            f" {row.unit} to that. If it is the same solvent, or the day's total, correct the stored record"
            " instead."
        )
        yield Problem(message, row.origin, "recovered")


def _same_use(book: Book, rows: Sequence[Usage]) -> Iterator[Problem]:
    row = rows[0]
    stored = [
        one
        for one in book.on(Usage, row.line, row.date)
        if one.origin.number and name_key(one.material) == name_key(row.material)
        if not all(_is_another_use(one, new) for new in rows)
    ]
    known, typed = _amounts(book, stored), _amounts(book, rows)
    alike = [old for old in known if old and any(abs(old - new) <= old * _TOLERANCE for new in typed)]
    if alike:
        same = [one for one in stored if _gallons(book, one) == alike[0]][:1] or stored
        amounts = " and ".join(f"{readable(one.quantity.value, 2)} {one.unit}" for one in same)
        message = (
            f'"{row.line}" already has {amounts} of "{row.material}" on {row.date}, and this adds as much'
            " again. If it is the same use, leave it out."
        )
        yield Problem(message, row.origin, "quantity")


def _is_another_use(stored: Usage, new: Usage) -> bool:
    """Return whether two rows are of different shifts, or the new one's readings follow on."""
    if stored.opening and new.opening:
        return new.opening == stored.closing != stored.opening
    return bool(stored.shift and new.shift) and name_key(stored.shift) != name_key(new.shift)


def _amounts(book: Book, rows: Sequence[Usage]) -> list[Fraction]:
    """Each row's gallons, and their sum."""
    each = [_gallons(book, row) for row in rows]
    return [*each, sum(each, Fraction(0))]


def _gallons(book: Book, row: Usage) -> Fraction:
    """Return the row's quantity in gallons, or in pounds if its material has no density that day."""
    if row.unit in GAL_PER_UNIT:
        return row.quantity.value * GAL_PER_UNIT[row.unit]
    composition = book.composition(row.material, row.date, row.batch)
    density = composition.density_lb_gal if composition else None
    return row.quantity.value * LB_PER_UNIT[row.unit] / (density or 1)
