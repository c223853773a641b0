"""Dates, counts and figures as reports write them."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from compliance.web.figures import NO_FIGURE as NO_FIGURE
from compliance.web.figures import beside as beside
from compliance.web.figures import figure as figure
from compliance.web.figures import percent as percent


def span(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def amount(value: Fraction | None, places: int = 1) -> str:
    """Format a quantity with enough decimals that a small one never reads as zero."""
    return figure(value, places, unlike=Fraction(0))
