"""Which orders of year, month and day a file's dates could be in, where no one date proves it."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime
from itertools import pairwise

from coatings.reading.values.dates import SHORT_DATE, spell

# A two-digit year in front is believed from this year on, unless the dates run on from day to day.
_EARLIEST_YEAR = 2020
# Dates this close in one order, and months apart in the other, look like a daily log.
_DAYS_APART = 4
_HEADER_ORDERS = {
    "year_first": re.compile(r"\byy\W?mm?\W?dd?\b|\byear\Wmonth\Wday\b"),
    "day_first": re.compile(r"\bdd?\W?mm?\W?yy|\bdd\Wmm\b|\bday\Wmonth\Wyear\b|\bday first\b"),
    "month_first": re.compile(r"\bmm?\W?dd?\W?yy|\bmm\Wdd\b|\bmonth\Wday\Wyear\b|\bmonth first\b"),
}


def order_in_header(header: str) -> str:
    """Return the order that a header or title such as `Date (dd/mm/yy)` states, or ""."""
    return next((order for order, hint in _HEADER_ORDERS.items() if hint.search(header.lower())), "")


def may_be_year_first(days: Sequence[str]) -> bool:
    """Whether dates like `25/03/13`, which read as day first, fit as well or better with the year first."""
    numeric = [day for day in days if (spelled := spell(day)) and spelled.is_either_order]
    parts = [tuple(map(int, found.groups())) for day in numeric if (found := SHORT_DATE.fullmatch(day))]
    if len(parts) < len(numeric) or not parts:
        return False
    try:
        year_first = [date(2000 + first, month, last) for first, month, last in parts]
    except ValueError:
        return False
    if max(year_first).year > datetime.now(UTC).year + 1 or all(first == last for first, _, last in parts):
        return False
    try:
        day_first = [date(2000 + last, month, first) for first, month, last in parts]
    except ValueError:
        return True
    if len(set(parts)) > 1:
        return max(year_first) - min(year_first) <= max(day_first) - min(day_first)
    return _EARLIEST_YEAR <= year_first[0].year <= datetime.now(UTC).year


def usual_order(days: Sequence[str], is_continental: bool) -> str:
    """Return the order that is usual for dates written like these, or "" if anything speaks against it.

    Slashes and hyphens are month first. Dots, and the dates of a file with semicolons, are day first,
    but only where the dates then run on from day to day.
    """
    either = {day: spelled for day in days if (spelled := spell(day)) and spelled.is_either_order}
    firsts = sorted({spelled.month or 0 for spelled in either.values()})
    rest = {(spelled.year, spelled.day) for spelled in either.values()}
    is_daily_if_day_first = (
        len(rest) == 1 < len(firsts) and min(b - a for a, b in pairwise(firsts)) <= _DAYS_APART
    )
    could_be_firsts_of_months = all(second == 1 for _year, second in rest)
    if is_continental or any("." in day.rstrip(".") for day in either):
        return "day_first" if is_daily_if_day_first and not could_be_firsts_of_months else ""
    return "" if is_daily_if_day_first and not could_be_firsts_of_months else "month_first"
