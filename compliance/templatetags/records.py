"""`{% load records %}`: figures for reading, and links."""

from fractions import Fraction

from django import template

from coatings.core.figures import Figure, readable
from compliance.rules.results import FLAGS
from compliance.web import links

register = template.Library()
NO_FIGURE = "–"

for _link in (links.day_url, links.log_url, links.line_url, links.material_url, links.add_url):
    register.simple_tag(_link)


@register.filter
def figure(value: Fraction | None, places: int = 2) -> str:
    return readable(value, places) if isinstance(value, Fraction | int) else NO_FIGURE


@register.filter
def beside(value: Fraction | None, limit: Figure | None) -> str:
    """With as many decimals as it takes never to look equal to a limit that it is not equal to."""
    if not isinstance(value, Fraction | int):
        return NO_FIGURE
    return readable(value, max(2, limit.decimals), beside=limit.value) if limit else readable(value)


@register.filter
def percent(share: Fraction | None, places: int = 1) -> str:
    return f"{readable(100 * share, places)}\u00a0%" if isinstance(share, Fraction | int) else NO_FIGURE


@register.filter
def flag_meaning(flag: str) -> str:
    return FLAGS.get(flag, flag)
