"""`{% load records %}`: figures for reading, and links."""

from django import template

from compliance.rules.results import FLAGS
from compliance.web import figures, links

register = template.Library()

for _link in (links.day_url, links.log_url, links.line_url, links.material_url, links.add_url):
    register.simple_tag(_link)
register.filter("figure", figures.figure)
register.filter("beside", figures.beside)
register.filter("percent", figures.percent_with_sign)


@register.filter
def flag_meaning(flag: str) -> str:
    return FLAGS.get(flag, flag)
