"""Template tags: the place to drop sheets, and links from stored figures to the pages that print them."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils.html import format_html

from coatings.core.figures import Range
from coatings.core.record import Record, columns_of
from coatings.records.ingredients import Ingredient
from compliance.sheets.marks import PageMark, marks_of
from compliance.sheets.models import sheets_of, waiting_sheets
from compliance.sheets.proposals import UNCLEAR, WATER_CAS
from vocledger.accounts.models import Plant

register = template.Library()


@register.inclusion_tag("compliance/sheets/drop.html", takes_context=True)
def sheet_drop(context: template.Context, shows_waiting: bool = True) -> dict[str, Any]:
    plant = context["plant"]
    waiting = waiting_sheets(plant).count() if shows_waiting else 0
    return {"plant": plant, "waiting": waiting, "most": settings.DATA_UPLOAD_MAX_NUMBER_FILES}


@register.simple_tag
def waiting_sheet_url(plant: Plant, attachment: str) -> str:
    """Return where to check the figures read from this attached file, or "" if it is no waiting sheet."""
    sheet = waiting_sheets(plant).filter(sha256=attachment).first() if attachment else None
    if sheet and sheet.findings_json:
        return reverse("data-sheet-proposal", args=[plant.pk, sheet.pk])
    return reverse("data-sheets", args=[plant.pk]) if sheet else ""


@register.simple_tag
def sheet_marks(plant: Plant, attachment: str) -> list[PageMark]:
    """Return what was read from a record's attached file, and from the sheet that was confirmed with it."""
    if not attachment:
        return []
    sheets = sheets_of(plant).exclude(material="").filter(Q(attachment=attachment) | Q(sha256=attachment))
    return [mark for sheet in sheets for mark in marks_of(sheet)]


@register.simple_tag
def page_link(marks: Sequence[PageMark], record: Record, label: str = "") -> str:
    """Link an ingredient, or a material's figure with this label, to its page, if that prints this value."""
    if isinstance(record, Ingredient):
        keys, value = [record.cas or record.ingredient], record.wt_pct
    else:
        column = next((name for name, one in columns_of(type(record)).items() if one.label == label), "")
        keys, value = _printed_as(column), getattr(record, column, None)
    for mark in (mark for key in keys for mark in marks if mark.key == key):
        if isinstance(value, Range) and _is_printed(mark, value):
            url = reverse("data-sheet-page", args=[mark.sheet.plant_id, mark.sheet.pk, mark.printed.page])
            link = '<a class="small text-nowrap" href="{}#{}" title="In {}">page {}</a>'
            return format_html(link, url, mark.anchor, mark.sheet.name, mark.printed.page)
    return ""


def _printed_as(column: str) -> list[str]:
    """Return the keys of the marks from which this column can have been filled."""
    if column.startswith("voc_"):
        return [column, *(UNCLEAR + unit for unit in ("lb_gal", "g_l", "pct") if column.endswith(unit))]
    return [column, WATER_CAS] if column == "water_wt_pct" else [column]


def _is_printed(mark: PageMark, value: Range) -> bool:
    try:
        return Range(mark.printed.text) == value
    except ValueError:
        return False
