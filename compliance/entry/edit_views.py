"""The pages that add, correct and void a record of any kind."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse

from coatings.core.record import Record
from coatings.records.kinds import FILE_KINDS
from coatings.records.totals import StatedTotal
from compliance.access.visibility import records_for
from compliance.entry import kind_catalog
from compliance.entry.checks.editors import CheckEditor, CheckResultEditor
from compliance.entry.detail_views import described, find
from compliance.entry.editors.caps import CapEditor
from compliance.entry.editors.containers import ContainerEditor
from compliance.entry.editors.decisions import DecisionEditor
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.editors.ingredients import IngredientsEditor
from compliance.entry.editors.lines import LimitEditor, LineEditor
from compliance.entry.editors.materials import MaterialEditor
from compliance.entry.editors.mix_uses import UsageRowEditor
from compliance.entry.editors.mixes import MixEditor
from compliance.entry.editors.notices import (
    NoticeRuleEditor,
    PlantDeviationEditor,
    SentNoticeEditor,
    SubmissionEditor,
)
from compliance.entry.editors.opening_months import OpeningMonthsEditor
from compliance.entry.editors.performance_tests import PerformanceEditor
from compliance.entry.editors.tasks import CompletionEditor, OwnerEditor
from compliance.entry.editors.void import VoidEditor
from compliance.entry.editors.waste import WasteEditor
from compliance.repository import typed
from vocledger.accounts.access import for_managers, for_staff, next_page
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord

_EDITORS: dict[str, type[RecordEditor]] = {
    "caps": CapEditor,
    "containers": ContainerEditor,
    "checks": CheckEditor,
    "check_results": CheckResultEditor,
    "decisions": DecisionEditor,
    "found_deviations": PlantDeviationEditor,
    "ingredients": IngredientsEditor,
    "notice_rules": NoticeRuleEditor,
    "notices": SentNoticeEditor,
    "submissions": SubmissionEditor,
    "usage": UsageRowEditor,
    "waste": WasteEditor,
    "lines": LineEditor,
    "materials": MaterialEditor,
    "mixes": MixEditor,
    "completions": CompletionEditor,
    "owners": OwnerEditor,
    "tests": PerformanceEditor,
    "runs": PerformanceEditor,
}


@for_staff
def add(request: HttpRequest, access: Membership, kind: str) -> HttpResponse:
    if kind not in FILE_KINDS:
        raise Http404
    if not kind_catalog.may_add(access, FILE_KINDS[kind]):
        raise PermissionDenied(f"Only a manager can add {FILE_KINDS[kind].TITLE.lower()}. Ask one to do it.")
    editor = _EDITORS.get(kind, RecordEditor)(request, access, FILE_KINDS[kind])
    if request.method != "POST" and (number := editor.instead()):
        query = {"next": next_page(request)} if next_page(request) else None
        return redirect(reverse("record-correct", args=[access.plant_id, number], query=query))
    return _edit(request, editor, reverse("record-list", args=[access.plant_id, kind]))


@for_managers
def opening_months(request: HttpRequest, access: Membership) -> HttpResponse:
    editor = OpeningMonthsEditor(request, access, StatedTotal)
    return _edit(request, editor, reverse("totals", args=[access.plant_id]))


@for_staff
def correct(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    stored, record = _changeable(access, number)
    if not kind_catalog.is_correctable(record):
        raise PermissionDenied("This kind of record cannot be corrected. Void it, and add a new one.")
    if away := _if_superseded(request, stored):
        return away
    editor = _EDITORS.get(stored.kind, RecordEditor)
    if editor is LineEditor and request.GET.get("confirm") == "limit":
        editor = LimitEditor
    return _edit(request, editor(request, access, type(record), stored), _record_url(stored))


@for_staff
def void(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    stored, record = _changeable(access, number)
    if away := _if_superseded(request, stored):
        return away
    editor, back = VoidEditor(request, access, stored), next_page(request) or _record_url(stored)
    if request.method == "POST" and editor.submit():
        messages.success(request, f"Record {number} is voided. It stays on file, but no longer counts.")
        return HttpResponseRedirect(back)
    companions = [(one.origin.number, kind_catalog.summary(one)) for one in editor.companions]
    context = {"editor": editor, "values": described(record), "companions": companions, "back": back}
    return render(request, "compliance/entry/void.html", context)


def _edit(request: HttpRequest, editor: RecordEditor, back: str) -> HttpResponse:
    if request.headers.get("HX-Request") and editor.live_template:
        return render(request, editor.live_template, {"live": editor.live()})
    if request.method == "POST" and (receipt := editor.submit()):
        done = "The correction is saved. The earlier version stays on file." if editor.stored else "Saved."
        messages.success(request, done)
        return HttpResponseRedirect(next_page(request) or editor.leads_to(receipt))
    context = {"editor": editor, "live": editor.live(), "back": next_page(request) or back}
    return render(request, editor.template, context | {"about": kind_catalog.about(editor.kind)})


def _changeable(access: Membership, number: int) -> tuple[StoredRecord, Record]:
    stored = find(records_for(access), number)
    record = typed(stored)
    if why_not := kind_catalog.why_not_changeable(access, record):
        raise PermissionDenied(why_not)
    return stored, record


def _if_superseded(request: HttpRequest, stored: StoredRecord) -> HttpResponse | None:
    """Redirect to the record's page if it has already been corrected or voided.

    A submitted form is let through, so that its author is told who came first and keeps what was typed.
    """
    if request.method == "POST" or kind_catalog.state_of(stored) == kind_catalog.IN_FORCE:
        return None
    messages.warning(request, "This record has been corrected or voided already. Its history is below.")
    return redirect(_record_url(stored))


def _record_url(stored: StoredRecord) -> str:
    return reverse("record", args=[stored.plant_id, stored.number])
