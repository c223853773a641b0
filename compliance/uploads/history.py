"""Imports that are in the ledger, whether they came by the browser or by the command."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from coatings.core.problems import Refused
from coatings.reading.layout_files import layout_text
from coatings.records.lines import LineSettings
from compliance.access.visibility import is_limited, records_for, results_for
from compliance.repository import Store, typed
from compliance.services.commit import IMPORT, check_rights
from compliance.services.effects import Effects, Unconfirmed, effects_of
from compliance.services.imports.differences import summary
from compliance.services.imports.imported_files import voided_imports
from compliance.services.imports.moved_history import history_imports, mark_history
from compliance.services.imports.void import plan_void, void_import
from compliance.uploads.forms import VoidForm
from compliance.uploads.saved_choices import forget_voided, read_for
from compliance.uploads.tables import ImportedRecordTable, PastImportTable
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership, Plant
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Entry, StoredRecord, Touch


class Listed(NamedTuple):
    stored: StoredRecord
    noun: str
    summary: str


def past_imports(request: HttpRequest, plant: Plant) -> PastImportTable:
    """Return the list of imports. Each entry shown has `voided_by` and `is_history`."""

    def with_marks(entries: list[Any]) -> list[Any]:
        voided, history = voided_imports(plant), history_imports(plant)
        for entry in entries:
            entry.voided_by, entry.is_history = voided.get(entry.number), entry.number in history
        return entries

    imports = Entry.objects.filter(plant=plant, action=IMPORT).defer("touches_json").order_by("-number")
    return PastImportTable(request, imports, with_marks)


def _listed(records: list[StoredRecord]) -> list[Listed]:
    return [Listed(stored, (record := typed(stored)).NOUN, summary(record)) for stored in records]


@for_readers
def import_detail(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    entry = get_object_or_404(Entry, plant=access.plant, action=IMPORT, number=number)
    span = entry.record_numbers
    records = records_for(access).filter(number__gte=span.start, number__lt=span.stop)
    if is_limited(access) and not records.exists():
        raise Http404
    voided_by = voided_imports(access.plant).get(number)
    if "layout" in request.GET:
        return _layout_file(access, entry)
    if "history" in request.POST:
        return _mark_history(request, access, number)
    form, effects = VoidForm(request.POST if request.method == "POST" else None), None
    if form.is_valid() and not voided_by:
        effects = _void(access, number, form, request.POST.get("confirmed", ""))
    if form.is_bound and (voided_by or not (effects or form.errors)):
        messages.success(request, "The import is voided. Its records stay in the ledger, marked as void.")
        return redirect("import-detail", access.plant_id, number)
    hidden = ["row"] if is_limited(access) else []
    context = {
        "entry": entry,
        "voided_by": voided_by,
        "sees_all": not is_limited(access),
        "spans": _spans(access, entry.touches),
        "table": ImportedRecordTable(
            request, records.with_successor().order_by("number"), _listed, exclude=hidden
        ),
        "form": form,
        "effects": effects,
        "is_history": number in history_imports(access.plant),
    }
    return render(request, "compliance/uploads/import.html", context)


def _layout_file(access: Membership, entry: Entry) -> HttpResponse:
    """Download the layout by which an import was read.

    It quotes the files, so it is only for accounts that may see them.
    """
    if is_limited(access) or "layout" not in entry.detail:
        raise Http404
    headers = {"Content-Disposition": f'attachment; filename="layout-{entry.number}.json"'}
    return HttpResponse(layout_text(entry.detail["layout"]), "application/json", headers=headers)


def _void(access: Membership, number: int, form: VoidForm, confirmed: str) -> Effects | None:
    """Void the import if these are the effects that were shown. Else return the effects, to be shown."""
    reason, reader = form.cleaned_data["reason"], partial(read_for, access.plant)
    try:
        if not confirmed:
            plan = plan_void(access.plant, number, reader)
            check_rights(plan, Actor.of(access), reason)
            return effects_of(plan)
        void_import(access.plant, Actor.of(access), number, reason, confirmed, reader)
        forget_voided(access.plant, number)
    except Unconfirmed as question:
        return question.effects
    except Refused as refusal:
        form.add_error(None, str(refusal).splitlines())
    return None


def _mark_history(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    try:
        mark_history(access.plant, Actor.of(access), number, request.POST["history"] == "yes")
    except Refused as refusal:
        messages.warning(request, str(refusal))
    return redirect("import-detail", access.plant_id, number)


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
