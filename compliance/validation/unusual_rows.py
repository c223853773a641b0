"""Finds new usage and recovery that is unlike what its line has been recording."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import log
from statistics import median_low
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.figures import Figure, readable
from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.materials import Material
from coatings.records.usage import Recovery, Usage
from compliance.rules.book import Book

_TIMES_USUAL = 2
_LEAST_DAYS_FOR_USUAL = 3
_MOST_ROWS_FOR_USUAL = 2000
_LEAST_DAYS_TOGETHER = 4
# A figure with its point moved may have been meant if it is nearer the usual one, and within this factor.
_MOST_TIMES_MEANT = 6
_SLIPPED_POINTS = (Fraction(10), Fraction(100), Fraction(1, 10), Fraction(1, 100))
# The unit that each is most often taken for, besides the line's usual one.
_MISTAKEN_UNITS = {"kg": "lb", "lb": "kg", "L": "gal", "gal": "L", "qt": "gal"}
# The other columns that a verdict reads, which seldom change from day to day.
_STEADY_COLUMNS = {Usage: ("category", "used_as", "added_to"), Recovery: ("density_lb_gal", "voc_wt_pct")}


class UnusualRow(NamedTuple):
    """A new row, and what its line's history suggests may have been meant.

    Each of `meant` is the rows that would stand in its place, the likeliest first. `how` says what the line
    usually does, and `column` where the row differs.
    """

    row: Usage | Recovery
    meant: Sequence[Sequence[Usage | Recovery]]
    how: str
    column: str


def amount_of(row: Usage | Recovery) -> Figure:
    return row.quantity if isinstance(row, Usage) else row.recovered


def material_of(row: Usage | Recovery) -> str:
    """Return the key of the rows that compare with this one. All of a line's recovery is one stream."""
    return name_key(row.material) if isinstance(row, Usage) else ""


def described(row: Usage | Recovery) -> str:
    what = f'"{row.material}"' if isinstance(row, Usage) else "recovered solvent"
    amount = amount_of(row)
    return f"{readable(amount.value) if '/' in amount.text else amount} {row.unit} of {what}"


def unusual_rows(book: Book, new: Sequence[Record]) -> Iterator[UnusualRow]:
    """Yield the rows whose material, unit, size or other terms are new to their line, or that lack another.

    `book` holds the line's recent rows.
    """
    rows = [row for row in new if isinstance(row, Usage | Recovery) and not amount_of(row).is_zero]
    histories: dict[tuple[type[Record], str], list[Usage | Recovery]] = {}
    for row in rows:
        key = type(row), name_key(row.line)
        if key not in histories:
            own: Sequence[Usage | Recovery] = book.of(type(row), row.line)
            stored = [one for one in own if one.origin.number and not amount_of(one).is_zero]
            histories[key] = stored[-_MOST_ROWS_FOR_USUAL:]
        yield from _against(row, histories[key])
    uses = [row for row in rows if isinstance(row, Usage)]
    for line in dict.fromkeys(name_key(row.line) for row in uses):
        yield from _left_out(book, line, [row for row in uses if name_key(row.line) == line])


def _against(row: Usage | Recovery, stored: Sequence[Usage | Recovery]) -> Iterator[UnusualRow]:
    alike = [one for one in stored if material_of(one) == material_of(row)]
    is_settled = len({one.date for one in stored}) >= _LEAST_DAYS_FOR_USUAL
    units = Counter(one.unit for one in alike or (stored if is_settled else ()))
    unit, count = units.most_common(1)[0] if units else (row.unit, 0)
    # A unit that slipped through once or twice has not become a usual one.
    if unit != row.unit and (row.unit not in units or units[row.unit] < _LEAST_DAYS_FOR_USUAL <= count):
        others = dict.fromkeys((unit, _MISTAKEN_UNITS.get(row.unit, unit)))
        meant = [[replace(row, unit=other)] for other in others]
        yield UnusualRow(row, meant, f"usually logs it in {unit}", "unit")
    elif is_settled and not alike:
        yield UnusualRow(row, [[]], "has not used it lately", "material")
    elif len({one.date for one in alike if one.unit == row.unit}) >= _LEAST_DAYS_FOR_USUAL:
        sizes = [amount_of(one).value for one in alike if one.unit == row.unit]
        size, usual = amount_of(row).value, median_low(sizes)
        if not min(*sizes, usual / _TIMES_USUAL) <= size <= max(*sizes, usual * _TIMES_USUAL):
            column = "quantity" if isinstance(row, Usage) else "recovered"
            how = f"usually has about {readable(usual, 1)} {row.unit}"
            near = min(_apart(size, usual), log(_MOST_TIMES_MEANT))
            slipped = [size * by for by in _SLIPPED_POINTS if _apart(size * by, usual) < near]
            yield UnusualRow(row, [[with_amount(row, one)] for one in (usual, *slipped)], how, column)
        elif changed := _changed_columns(row, alike):
            column = next(iter(changed))
            how = f'usually has {changed[column] or "nothing"} in "{columns_of(type(row))[column].label}"'
            yield UnusualRow(row, [[replace(row, **changed)]], how, column)


def _apart(one: Fraction, other: Fraction) -> float:
    return abs(log(one / other))


def _left_out(book: Book, line: str, new: Sequence[Usage]) -> Iterator[UnusualRow]:
    """Yield a new row whose day lacks a material that has always been used beside it.

    What was meant has that material too, in its usual proportion to the row that it follows most closely,
    or with the figure that was typed for a cleanup solvent.
    """
    earlier: dict[tuple[str, str], dict[date, float]] = defaultdict(lambda: defaultdict(float))
    latest: dict[tuple[str, str], Usage] = {}
    for one in book.of(Usage, line)[-_MOST_ROWS_FOR_USUAL:]:
        if one.origin.number and not one.quantity.is_zero:
            earlier[material_of(one), one.unit][one.date] += one.quantity.rough
            latest[material_of(one), one.unit] = one
    for day in dict.fromkeys(row.date for row in new):
        present = {material_of(one) for one in book.on(Usage, line, day)}
        beside = [(row, earlier.get((material_of(row), row.unit), {})) for row in new if row.date == day]
        for key in (key for key in latest if key[0] not in present):
            followed = [
                (row, [earlier[key][other] / amount for other, amount in amounts.items()])
                for row, amounts in beside
                if len(amounts) >= _LEAST_DAYS_TOGETHER and amounts.keys() <= earlier[key].keys()
            ]
            if followed:
                row, ratios = min(followed, key=lambda one: max(one[1]) / min(one[1]))
                amount = row.quantity.value * Fraction(median_low(ratios)).limit_denominator(10_000)
                lacking = replace(latest[key], date=day, origin=row.origin)
                washes = [one.quantity.value for one, _amounts in beside if _is_cleanup(book, one)]
                meant = [[row, with_amount(lacking, one)] for one in (amount, *washes)]
                how = f'has always logged "{latest[key].material}" beside it'
                yield UnusualRow(row, meant, how, "material")


def _is_cleanup(book: Book, row: Usage) -> bool:
    return any(row.role(one.kind) == "cleanup" for one in book.of(Material, row.material))


def _changed_columns(row: Usage | Recovery, alike: Sequence[Usage | Recovery]) -> dict[str, object]:
    """Return the one value that each steady column has always had, where the row has another."""
    values = {name: {getattr(one, name) for one in alike} for name in _STEADY_COLUMNS[type(row)]}
    return {
        name: next(iter(had))
        for name, had in values.items()
        if len(had) == 1 and getattr(row, name) not in had
    }


def with_amount(row: Usage | Recovery, amount: Fraction) -> Usage | Recovery:
    figure = Figure.of(amount)
    return replace(row, quantity=figure) if isinstance(row, Usage) else replace(row, recovered=figure)
