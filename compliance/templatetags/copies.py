"""`{% load copies %}`: the button that leads to copying from another plant."""

from django import template
from django.urls import reverse
from django.utils.html import format_html

from compliance.entry.copy_views import other_plants

register = template.Library()


@register.simple_tag(takes_context=True)
def copy_button(context: template.Context) -> str:
    """Offer it only to a manager who manages another plant too."""
    access = context["access"]
    if not (access.can_manage and access.can_record and other_plants(access)):
        return ""
    url = reverse("copy-from-plant", args=[access.plant_id])
    return format_html('<a class="btn btn-outline-secondary" href="{}">Copy from another plant</a>', url)
