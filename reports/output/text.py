"""Dates, counts and figures as reports write them."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from coatings.core.figures import Figure, readable

NO_FIGURE = "–"


def span(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def figure(value: Fraction | None, places: int = 2) -> str:
    return NO_FIGURE if value is None else readable(value, places)


def amount(value: Fraction | None, places: int = 1) -> str:
    """Something, however little, never reads as nothing."""
    return NO_FIGURE if value is None else readable(value, places, beside=Fraction(0))


def beside(value: Fraction | None, limit: Figure | None, places: int = 2) -> str:
    """Never equal to a limit that it is not equal to."""
    if limit is None:
        return figure(value, places)
    return NO_FIGURE if value is None else readable(value, max(places, limit.decimals), beside=limit.value)


def percent(share: Fraction | None) -> str:
    return NO_FIGURE if share is None else readable(100 * share, 1, beside=Fraction(100))
