"""Tags and filters that every template has without loading them."""

from functools import cache
from typing import Any

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString
from lucide.templatetags.lucide import lucide

from vocledger import navigation as menus

register = template.Library()

_STATUSES = {
    "compliant": ("Compliant", "check"),
    "exceedance": ("Exceedance", "triangle-alert"),
    "undetermined": ("Undetermined", "circle-question-mark"),
    "recorded": ("Recorded", "clipboard-list"),
    "idle": ("Idle", "minus"),
    "missing": ("Missing", "circle-dashed"),
    "open": ("Not entered yet", "pencil"),
    "running": ("Running", "hourglass"),
    "stale": ("Recomputing", "refresh-cw"),
}


@register.simple_tag
def icon(name: str, size: int = 18) -> SafeString:
    """A lucide icon, hidden from screen readers: words always go with it."""
    return _drawn(str(name), size)


@cache
def _drawn(name: str, size: int) -> SafeString:
    return SafeString(lucide(name, size=size, aria_hidden="true", **{"class": "icon"}))


@register.simple_block_tag
def captured(content: SafeString) -> SafeString:
    """`{% captured as name %}` keeps its content for use twice, as a page's title is also its heading."""
    return content


@register.simple_block_tag
def worked_sum(content: SafeString, label: str) -> SafeString:
    """Frame the rows of a sum. Unlike a list's, their order is fixed and all of them are shown."""
    frame = '<div class="table-responsive" tabindex="0" role="group" aria-label="{}">{}</div>'
    return format_html(frame, label, format_html('<table class="table table-sm sums">{}</table>', content))


@register.filter
def status_word(status: object) -> str:
    return _STATUSES[str(status)][0]


@register.filter
def status_icon(status: object) -> str:
    return _STATUSES[str(status)][1]


@register.simple_tag
def is_demo() -> bool:
    return settings.DEMO


@register.inclusion_tag("parts/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    return {"sections": menus.sections(context["access"], context["request"].path)}
