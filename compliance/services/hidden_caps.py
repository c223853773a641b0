"""Finds a cap that a day would exceed with what an unusual row may have meant."""

from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from functools import cache

from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import GAL, TONS, Cap
from coatings.records.usage import Usage
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import Basis
from compliance.results.failures import days_or_placeholders
from compliance.rules.book import Book
from compliance.rules.caps import CapPeriod, in_force, versions_of
from compliance.rules.monthly import month_end
from compliance.rules.results import ZERO
from compliance.services.plan import WritePlan
from compliance.validation.warnings import ROUGH_LB_GAL, rough_gallons


def hidden_cap(
    plan: WritePlan, line: str, day: date, books: tuple[Book, Book], meant: Iterable[Book]
) -> Cap | None:
    """Return a cap that is kept with the day as typed, and may be exceeded with one of the `meant` books.

    `books` are the line's without and with the plan. The totals are estimates, which only decide whether to
    ask: a day's HAP is taken to be all of its VOC, and a ratio is not tried.
    """
    in_effect = (in_force(own, day) for own in versions_of(plan.store.standing.every(Cap)))
    caps = [cap for cap in in_effect if cap and not cap.is_ratio and line in (cap.line_names or (line,))]
    if not caps:
        return None
    before, typed, *others = (_amounts(book, line, day) for book in (*books, *meant))
    periods: list[CapPeriod] | None = None
    for cap in caps:
        most = max(amount(cap) for amount in others)
        if most <= typed(cap):
            continue
        if periods is None:
            periods = cap_periods(Basis.stored(plan.store.plant), day, min(month_end(day), plan.store.today))
        own = (one for one in periods if one.record.key == cap.key and one.first <= day <= one.last)
        room = cap.limit.value - max((one.value or ZERO for one in own), default=ZERO) + before(cap)
        if typed(cap) <= room < most:
            return cap
    return None


def _amounts(book: Book, line: str, day: date) -> Callable[[Cap], Fraction]:
    """Return a function that gives about what the line's day adds to a cap, in the cap's unit."""
    days = cache(lambda: list(days_or_placeholders(book, line, day, day)))

    def amount(cap: Cap) -> Fraction:
        if cap.is_on_pollutant:
            pounds = sum((one.voc_lb if cap.is_on_use else one.emitted_lb) + one.cleanup_lb for one in days())
        else:
            rows = [row for row in book.every(Usage) if row.date == day and _is_counted(cap, row)]
            gallons = Fraction(sum(map(rough_gallons, rows)))
            if cap.unit == GAL:
                return gallons
            pounds = gallons * ROUGH_LB_GAL
        return Fraction(pounds) / (LB_PER_TON if cap.unit == TONS else 1)

    return amount


def _is_counted(cap: Cap, row: Usage) -> bool:
    return not cap.materials or name_key(row.material) in cap.materials.names
