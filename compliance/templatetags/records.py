"""`{% load records %}`: figures for reading, and links."""

from django import template

from coatings.records.containers import with_unit
from compliance.web import figures, links
from compliance.web.status_labels import FLAG_WORDS, detail_in_words

register = template.Library()

for _link in (
    links.day_url,
    links.log_url,
    links.week_url,
    links.line_url,
    links.material_url,
    links.add_url,
):
    register.simple_tag(_link)
register.filter("figure", figures.figure)
register.filter("beside", figures.beside)
register.filter("detail_in_words", detail_in_words)
register.filter("distance", figures.distance)
register.filter("with_unit", with_unit)
register.filter("percent", figures.percent_with_sign)


@register.filter
def flag_meaning(flag: str) -> str:
    return FLAG_WORDS.get(flag, flag)
