"""Where each of a line's limits comes from."""

from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.limits import CATEGORY_NAMES, latest_edition
from coatings.records.lines import LineSettings


class Limit(NamedTuple):
    figure: Figure
    category: str
    is_from_permit: bool


def limits_of(settings: LineSettings) -> list[Limit]:
    """Return each of the line's limits with its source, the line's own category first."""
    if settings.limit is None:
        return []
    given = settings.other_permit_limits
    return [
        Limit(settings.limit, CATEGORY_NAMES.get(settings.category, ""), settings.limit_lb_gal is not None),
        *(
            Limit(one, CATEGORY_NAMES[key], given[key] is not None)
            for key, one in settings.other_limits.items()
        ),
    ]


def source_words(settings: LineSettings) -> str:
    edition = settings.edition
    return f"{edition.source} Edition {edition.name}, recorded on {edition.recorded}."


def later_edition(settings: LineSettings) -> str:
    """The latest edition's name if it differs in a default limit that this line uses, or else ""."""
    latest = latest_edition()
    given = [(settings.category, settings.limit_lb_gal), *settings.other_permit_limits.items()]
    used = [key for key, limit in given if not limit and key in latest.categories]
    differs = any(latest.categories[key].lb_gal != settings.edition.categories[key].lb_gal for key in used)
    return latest.name if differs else ""


def basis_words(settings: LineSettings) -> str:
    """Return the words that follow "lb/gal" in the line's limit, such as "less water"."""
    if settings.basis == "solids":
        return "of solids applied"
    return "less water and exempt solvents" if settings.exempt_as_water else "less water"
