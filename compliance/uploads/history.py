"""Imports that are in the ledger, whether they came by the browser or by the command."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import InvalidPage
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_tables2 import LazyPaginator

from coatings.core.problems import Refused
from coatings.core.record import Record, columns_of
from coatings.records.lines import LineSettings
from compliance.access.visibility import is_limited, records_for, results_for
from compliance.repository import Store, typed
from compliance.services.commit import IMPORT
from compliance.services.imports.imported_files import voided_imports
from compliance.services.imports.void import void_import
from compliance.uploads.forms import VoidForm
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership, Plant
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Entry, StoredRecord, Touch

LARGEST_NUMBER = 2**63 - 1
_A_PAGE = 25


class Listed(NamedTuple):
    stored: StoredRecord
    noun: str
    summary: str


def past_imports(plant: Plant, page_number: str) -> Any:
    """A page of entries, each with `voided_by`."""
    page = _page(
        Entry.objects.filter(plant=plant, action=IMPORT).defer("touches_json").order_by("-number"),
        page_number,
    )
    voided = voided_imports(plant)
    for entry in page:
        entry.voided_by = voided.get(entry.number)
    return page


@for_readers
def import_detail(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    entry = get_object_or_404(Entry, plant=access.plant, action=IMPORT, number=min(number, LARGEST_NUMBER))
    span = entry.record_numbers
    records = records_for(access).filter(number__gte=span.start, number__lt=span.stop)
    if is_limited(access) and not records.exists():
        raise Http404
    voided_by = voided_imports(access.plant).get(number)
    form = VoidForm(request.POST if request.method == "POST" else None)
    if form.is_bound and (voided_by or _void(access, number, form)):
        messages.success(request, "The import is voided. Its records stay in the ledger, marked as void.")
        return redirect("import-detail", access.plant_id, number)
    page = _page(records.with_successor().order_by("number"), request.GET.get("page", ""))
    context = {
        "entry": entry,
        "voided_by": voided_by,
        "sees_all": not is_limited(access),
        "spans": _spans(access, entry.touches),
        "page": page,
        "records": [Listed(stored, (record := typed(stored)).NOUN, summary(record)) for stored in page],
        "form": form,
    }
    return render(request, "compliance/uploads/import.html", context)


def summary(record: Record) -> str:
    """Its values that are not defaults, on one line."""
    columns, texts = columns_of(type(record)), record.texts()
    return " · ".join(
        text if column.required or column.names else f"{column.label}: {column.choices.get(text, text)}"
        for name, column in columns.items()
        if (text := texts[name]) and getattr(record, name) != column.default
    )


def _void(access: Membership, number: int, form: VoidForm) -> bool:
    if not form.is_valid():
        return False
    try:
        void_import(access.plant, Actor.of(access), number, form.cleaned_data["reason"])
    except Refused as refusal:
        form.add_error(None, str(refusal).splitlines())
        return False
    return True


def _spans(access: Membership, touches: Sequence[Touch]) -> list[Touch]:
    """For each line, the first and last day in sight that the import bears on."""
    names, spans = Store(access.plant).standing.names(LineSettings), []
    for line in dict.fromkeys(touch.line for touch in touches):
        own = [touch for touch in touches if touch.line == line]
        days = results_for(access, own[0].first, own[-1].last).filter(line=line)
        first, last = (
            days.order_by(order).values_list("date", flat=True).first() for order in ("date", "-date")
        )
        if first and last and line in names:
            spans.append(Touch(names[line], first, last))
    return spans


def _page(rows: Any, number: str) -> Any:
    try:
        return LazyPaginator(rows, _A_PAGE).page(number[:9] or 1)
    except InvalidPage:
        raise Http404 from None
