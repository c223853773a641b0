"""Where each of a line's limits comes from."""

from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.limits import CATEGORIES, RECORDED, SOURCE
from coatings.records.lines import LineSettings

TABLE_SOURCE = f"{SOURCE} Recorded on {RECORDED}."


class Limit(NamedTuple):
    figure: Figure
    category: str
    is_from_permit: bool


def limits_of(settings: LineSettings) -> list[Limit]:
    """The line's own first."""
    own = CATEGORIES[settings.category].name if settings.category else ""
    others = settings.other_categories.limits if settings.other_categories else {}
    return [
        Limit(settings.limit, own, settings.limit_lb_gal is not None),
        *(Limit(one, CATEGORIES[key].name, one != CATEGORIES[key].lb_gal) for key, one in others.items()),
    ]


def basis_words(settings: LineSettings) -> str:
    """What follows "lb/gal"."""
    if settings.basis == "solids":
        return "of solids applied"
    return "less water and exempt solvents" if settings.exempt_as_water else "less water"
