"""`{% load pages %}`: symbols and equations, figures for workings, and links to records."""

import re
from fractions import Fraction

from django import template
from django.urls import reverse
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from coatings.core import degrees
from coatings.core.figures import Figure, readable
from coatings.core.record import Record, columns_of
from coatings.core.units import LB_PER_UNIT
from coatings.records.display import shown, with_rounded_part
from coatings.records.usage import Usage
from compliance.entry.detail_views import described
from compliance.web.figures import NO_FIGURE, figure

register = template.Library()

_SYMBOL = re.compile(r"\b([A-Z])(?:_([a-z](?:-w)?))?\b")
_TO_GALLONS_OR_POUNDS = {
    "qt": "÷ 4 qt/gal",
    "pt": "÷ 8 pt/gal",
    "fl oz": "÷ 128 fl oz/gal",
    "L": "÷ 3.785411784 L/gal",
    "mL": "÷ 3,785.411784 mL/gal",
    "kg": "÷ 0.45359237 kg/lb",
    "g": "÷ 453.59237 g/lb",
    "dscfm": "× 60 min/h",
    "dscm/h": "÷ 0.3048³ m³/ft³",
}


@register.simple_tag
def sym(text: str) -> SafeString:
    """Format symbols like `G_c-w` as 2.127 prints them. Not for users' text: it takes any capital."""
    return SafeString(_SYMBOL.sub(_variable, escape(text)))


def _variable(found: re.Match[str]) -> str:
    return f"<var>{found[1]}<sub>{found[2]}</sub></var>" if found[2] else f"<var>{found[1]}</var>"


@register.simple_block_tag
def fraction(content: str) -> SafeString:
    """Show "a ÷ b" as a stacked fraction. Screen readers still get the ÷."""
    above, _, below = content.partition("÷")
    return format_html(
        '<span class="frac"><span>{}</span><span class="visually-hidden"> ÷ </span><span>{}</span></span>',
        SafeString(above.strip()),
        SafeString(below.strip()),
    )


@register.simple_tag(takes_context=True)
def cite(context: template.Context, text: object, number: int) -> SafeString:
    """The text, linked to the record that it comes from."""
    url = reverse("record", args=[context["access"].plant_id, number])
    return format_html('<a class="cite" href="{}" title="Record {}">{}</a>', url, number, text)


@register.filter
def trimmed(value: Fraction | None, limit: Figure | None = None) -> str:
    """Format a value with enough digits to check a step by hand, and to tell it from the limit."""
    if not isinstance(value, Fraction | int):
        return NO_FIGURE
    places = 4 + sum(abs(value) < Fraction(1, 10**power) for power in range(1, 5))
    return readable(value, places, beside=limit.value if limit else None).rstrip("0").rstrip(".")


@register.filter
def against(value: Fraction | None, bound: Fraction | None) -> str:
    """Format a value with one decimal, or as many as it takes to tell it from the bound."""
    return figure(value, 1, unlike=bound)


@register.simple_tag
def degrees_unit() -> str:
    return degrees.symbol()


@register.filter
def temperature(value_c: Fraction | None) -> Fraction | None:
    """Convert a temperature from °C to the plant's unit, which `degrees_unit` names."""
    return degrees.from_celsius(value_c) if isinstance(value_c, Fraction | int) else None


@register.filter
def temperature_difference(value_c: Fraction | None) -> Fraction | None:
    """Convert a rise, a drop or an error from °C to the plant's unit."""
    return degrees.from_celsius(value_c, is_difference=True) if isinstance(value_c, Fraction | int) else None


@register.filter
def listed_quantity(use: Usage) -> str:
    return with_rounded_part(use).quantity.text


@register.filter
def typed(quantity: Figure) -> str:
    """Show a quantity as it was typed, but a fraction as a decimal: a mix's part may be stored as 7 3/11."""
    return trimmed(quantity.value) if "/" in quantity.text else quantity.text


@register.filter
def factor(unit: str) -> str:
    return _TO_GALLONS_OR_POUNDS.get(unit, "")


@register.filter
def is_weight(unit: str) -> bool:
    return unit in LB_PER_UNIT


@register.filter
def choice(record: Record, column: str) -> str:
    """Return the display label for the record's value in a column that has choices."""
    return shown(columns_of(type(record))[column], getattr(record, column))


@register.filter
def particulars(record: Record) -> list[tuple[str, str]]:
    """Return a record's labels and values, for a place that already shows its line and day."""
    told = ("line",) if record.STANDING else ("line", "date", "through")
    labels = {column.label for name, column in columns_of(type(record)).items() if name in told}
    return [(label, text) for label, text in described(record) if label not in labels]


@register.filter
def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return f"{hours} h {rest} min" if hours and rest else f"{rest} min" if rest else f"{hours} h"


@register.filter
def numbered(records: dict[int, Record], number: int) -> Record | None:
    """Return the record with this number, if the page has it."""
    return records.get(number) if records else None


@register.filter
def pairs(by_name: dict[str, object]) -> list[tuple[str, object]]:
    """Return a dict's items. With users' names as keys, a template's `.items` may find a line so named."""
    return list(by_name.items())
