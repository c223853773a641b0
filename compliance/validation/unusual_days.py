"""Finds new usage that is ordinary by itself, but not beside the other rows of its day or its batches."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from statistics import median_low

from msgspec.structs import replace

from coatings.core.names import loose_code, name_key
from coatings.core.record import Record
from coatings.records.materials import Material
from coatings.records.usage import Usage
from compliance.rules.book import Book
from compliance.validation.unusual_rows import UnusualRow, material_of, with_amount
from compliance.validation.warnings import rough_gallons

_LEAST_DAYS_FOR_USUAL = 3
_MOST_ROWS_FOR_USUAL = 2000
# A use that is entered twice doubles its day.
_TIMES_USUAL_DAY = 1.5
_TIMES_LEAST_THINNING = 2

Days = Mapping[date, Sequence[Usage]]


def unusual_days(book: Book, new: Sequence[Record]) -> Iterator[UnusualRow]:
    """Yield the rows that may count a use twice, thin far less than is usual, or miss a batch's figures.

    `book` holds the lines' recent rows.
    """
    rows = [row for row in new if isinstance(row, Usage) and not row.quantity.is_zero]
    stored: dict[tuple[str, str], dict[date, list[Usage]]] = defaultdict(dict)
    for line in {name_key(row.line) for row in rows}:
        for one in [one for one in book.of(Usage, line) if one.origin.number][-_MOST_ROWS_FOR_USUAL:]:
            if not one.quantity.is_zero:
                stored[line, material_of(one)].setdefault(one.date, []).append(one)
    for row in rows:
        if earlier := stored[name_key(row.line), material_of(row)]:
            yield from _counted_twice(book, row, earlier)
            yield from _little_thinner(book, row, earlier, stored[name_key(row.line), name_key(row.added_to)])
            yield from _other_batch(book, row, earlier)


def _on_its_day(book: Book, row: Usage, material: str) -> list[Usage]:
    rows = book.on(Usage, row.line, row.date)
    return [one for one in rows if material_of(one) == name_key(material) and not one.quantity.is_zero]


def _total(rows: Sequence[Usage]) -> float:
    return sum(map(rough_gallons, rows))


def _counted_twice(book: Book, row: Usage, earlier: Days) -> Iterator[UnusualRow]:
    """Yield a material's last row of a day that has more of it than is usual, in more rows or than ever."""
    own = _on_its_day(book, row, row.material)
    if len(own) <= 1 or row is not own[-1]:
        return
    days = [rows for day, rows in earlier.items() if day != row.date]
    totals = [_total(rows) for rows in days]
    if len(days) < _LEAST_DAYS_FOR_USUAL or _total(own) <= _TIMES_USUAL_DAY * median_low(totals):
        return
    if len(own) > median_low(map(len, days)) or _total(own) > max(totals):
        per_gallon = row.quantity.rough / rough_gallons(row)
        how = (
            f"usually has about {median_low(totals) * per_gallon:,.1f} {row.unit} a day, and now has"
            f" {len(own)} entries that add up to {_total(own) * per_gallon:,.1f}"
        )
        yield UnusualRow(row, [[]], how, "quantity")


def _little_thinner(book: Book, row: Usage, earlier: Days, coating: Days) -> Iterator[UnusualRow]:
    """Yield a thinner that is a far smaller share of its coating than it has ever been."""
    thinned = _total(_on_its_day(book, row, row.added_to)) if row.added_to else 0
    days = [day for day in coating if day in earlier and day != row.date] if thinned else []
    if len(days) < _LEAST_DAYS_FOR_USUAL:
        return
    shares = [_total(earlier[day]) / _total(coating[day]) for day in days]
    share = _total(_on_its_day(book, row, row.material)) / thinned
    if _TIMES_LEAST_THINNING * share < min(shares):
        factors = Fraction(median_low(shares) / share).limit_denominator(100), Fraction(10)
        how = f'usually adds about {100 * median_low(shares):.3g} % to "{row.added_to}"'
        yield UnusualRow(
            row, [[with_amount(row, row.quantity.value * by)] for by in factors], how, "quantity"
        )


def _other_batch(book: Book, row: Usage, earlier: Days) -> Iterator[UnusualRow]:
    """Yield a row whose batch is blank or has its digits in another order, where batches have own figures."""
    known = {name_key(one.batch): one.batch for one in book.of(Material, row.material) if one.batch}
    if not known or name_key(row.batch) in known:
        return
    logged = {name_key(one.batch) for rows in earlier.values() for one in rows}
    if not row.batch and earlier[max(earlier)][-1].batch:
        meant = [known[key] for key in known if key in logged]
        how = "usually gives its batch, and has lately used one with figures of its own"
    elif row.batch and name_key(row.batch) not in logged:
        meant = [one for one in known.values() if sorted(loose_code(one)) == sorted(loose_code(row.batch))]
        how = f'has not logged batch "{row.batch}", and has figures for "{", ".join(meant)}"'
    else:
        return
    if meant:
        yield UnusualRow(row, [[replace(row, batch=batch)] for batch in meant], how, "batch")
