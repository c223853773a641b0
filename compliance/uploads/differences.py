"""The preview's list of rows that a file adds, changes, moves and removes, and the question about them."""

from collections import Counter
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from compliance.services.imports.differences import RowDifference, summary
from compliance.services.imports.questions import ImportReport
from compliance.uploads.preview_data import DifferenceSeen, DifferencesSeen

_MOST_LISTED = 5000
_A_PAGE = 25
_MODES = {
    "replace": "A correction: make the changes that are listed",
    "whole": "A correction of the whole workbook: also remove the rows outside this file's days or lines",
    "add": "An addition: add the new rows, and keep all the stored ones",
}


def differences_seen(report: ImportReport) -> DifferencesSeen:
    counts = Counter(one.what for one in report.differences)
    rows = [_seen(one) for one in report.differences[:_MOST_LISTED]]
    return DifferencesSeen(report.follows, dict(counts), rows, report.is_partial)


def mode_field(differences: DifferencesSeen, mode: str) -> forms.ChoiceField:
    offers_whole = differences.is_partial or mode == "whole"
    return forms.ChoiceField(
        label="Where the files differ from the stored records, they are",
        choices=[choice for choice in _MODES.items() if offers_whole or choice[0] != "whole"],
        initial=mode,
        required=False,
        widget=forms.RadioSelect,
    )


class DifferenceTable(tables.Table):  # type: ignore[misc]
    what = tables.Column("Change")
    values = tables.Column("Row", attrs={"td": {"class": "text-break"}})
    details = tables.Column("What differs", default="")
    place = tables.Column("In the file", default="Not there")
    number = tables.Column("Stored as", default="")

    class Meta:
        orderable = False
        prefix = "rows-"
        attrs = {"class": "table table-sm"}

    def __init__(self, request: HttpRequest, plant_id: int, rows: list[DifferenceSeen]) -> None:
        super().__init__(rows)
        self._plant_id = plant_id
        tables.RequestConfig(request, paginate={"per_page": _A_PAGE}).configure(self)

    def render_what(self, value: str) -> str:
        return format_html("<strong>{}</strong>", value.capitalize())

    def render_number(self, value: int) -> Any:
        url = reverse("record", args=[self._plant_id, value])
        return format_html('<a class="text-nowrap" href="{}">Record {}</a>', url, value) if value else ""


def _seen(one: RowDifference) -> DifferenceSeen:
    values = f"{one.record.NOUN.capitalize()}: {summary(one.record)}"
    place = str(one.new.origin) if one.new else ""
    return DifferenceSeen(one.what, values[:300], one.details[:600], place, one.number)
