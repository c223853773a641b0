"""Figures as pages and reports write them. A missing one is a dash."""

from fractions import Fraction

from coatings.core.figures import Figure, readable

NO_FIGURE = "–"


def figure(value: Fraction | None, places: int = 2, *, unlike: Fraction | None = None) -> str:
    """Round to `places`, or to as many more as it takes not to look equal to `unlike` when it is not."""
    # A template passes "" for a value that is not there.
    return readable(value, places, beside=unlike) if isinstance(value, Fraction | int) else NO_FIGURE


def beside(value: Fraction | None, limit: Figure | None, places: int = 2) -> str:
    """Write a figure so that it never looks equal to a limit that it is not equal to."""
    return figure(value, max(places, limit.decimals), unlike=limit.value) if limit else figure(value, places)


def distance(margin: Fraction) -> str:
    """Write how far a figure is from its limit, over or under, so that it never rounds to zero."""
    return figure(abs(margin), unlike=Fraction(0))


def percent(share: Fraction | None, places: int = 1) -> str:
    """Write a share in percent, without the sign. Only the whole shows as 100."""
    return (
        figure(100 * share, places, unlike=Fraction(100)) if isinstance(share, Fraction | int) else NO_FIGURE
    )


def percent_with_sign(share: Fraction | None, places: int = 1) -> str:
    text = percent(share, places)
    return text if text == NO_FIGURE else f"{text}\u00a0%"


def amount(value: Fraction | None, places: int = 1) -> str:
    """Format a quantity with enough decimals that a small one never reads as zero."""
    return figure(value, places, unlike=Fraction(0))
