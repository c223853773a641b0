"""The list of figures that await approval, and the page on which a manager decides on one."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django_tables2 import Column

from coatings.core.problems import Refused
from coatings.core.record import Record, columns_of
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from coatings.records.proposed_materials import ApprovalSetting, ProposedIngredients, ProposedMaterial
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import basis_of
from compliance.entry.approvals.comparison import against_caps, against_limits
from compliance.entry.detail_views import described
from compliance.entry.editors.base import Editor
from compliance.repository import Store, typed
from compliance.rules.book import Book
from compliance.rules.derivation import derive, disagreements
from compliance.services.changes import Change
from compliance.services.commit import store_now
from compliance.services.material_approval import approving, placeholder_file, proposed_together
from compliance.services.proposals import is_approval_required
from compliance.validation import zero_water
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord
from vocledger.lists import ListTable, render_lists

_KINDS = (ProposedMaterial, ProposedIngredients)


class AwaitingApprovalTable(ListTable):
    title, can_export = "Figures awaiting approval", False
    subject = Column("Material")
    author = Column("Entered by", accessor="entry__actor")
    number = Column("Record")


class ApprovalSettingEditor(Editor):
    def build(self) -> Change:
        setting = ApprovalSetting(approval_required=self.sent("required") == "yes")
        for old in self.store.standing.every(ApprovalSetting):
            reason = f"Approval was turned {'on' if setting.approval_required else 'off'}."
            return Change(correct={old.origin.number: setting}, reason=reason)
        return Change(add=[setting])


class ApprovalEditor(Editor):
    def __init__(self, request: HttpRequest, access: Membership, stored: StoredRecord) -> None:
        super().__init__(request, access, store_now(access.plant), request.method == "POST")
        self.stored, self.needs_reason = stored, bool(self.sent("turn_down"))
        self.proposals = proposed_together(self.store, stored)
        self.signing.fields["reason"].label = "Reason, if you turn it down"

    def build(self) -> Change:
        if self.sent("turn_down"):
            return Change(void=[stored.number for stored in self.proposals])
        if not (self.sent("approve") or self.sent("confirmed")):  # Enter in the reason must not approve.
            raise Refused("Nothing was saved. Choose Approve, or Turn it down.")
        return approving(self.store, self.proposals)


@for_managers
def listing(request: HttpRequest, access: Membership) -> HttpResponseBase:
    editor = ApprovalSettingEditor(request, access, store_now(access.plant), request.method == "POST")
    if request.method == "POST" and editor.submit():
        messages.success(request, "Saved.")
        return redirect("approvals", access.plant_id)
    waiting = editor.store.live(*_KINDS).select_related("entry").order_by("number")
    context = {
        "editor": editor,
        "is_required": is_approval_required(editor.store.standing),
        "table": AwaitingApprovalTable(request, waiting, lambda rows: [(one, typed(one)) for one in rows]),
    }
    return render_lists(request, "compliance/entry/approvals.html", context)


@for_managers
def decide(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    records = StoredRecord.objects.filter(plant=access.plant, is_void=False)
    stored = records.filter(number=number).select_related("entry").first()
    if stored is None or not isinstance(proposal := typed(stored), _KINDS):
        raise Http404
    if not Store(access.plant).live(*_KINDS).filter(number=number).exists():
        messages.info(
            request, f"The {proposal.WHAT} of {proposal.material} have been approved or turned down."
        )
        return redirect("approvals", access.plant_id)
    editor = ApprovalEditor(request, access, stored)
    if request.method == "POST" and editor.submit():
        what = "figures and ingredients" if editor.proposals[1:] else proposal.WHAT
        done = "are turned down" if editor.sent("turn_down") else "are approved"
        messages.success(request, f"The {what} of {proposal.material} {done}.")
        return redirect("approvals", access.plant_id)
    context: dict[str, Any] = {"editor": editor, "proposal": typed(editor.proposals[0])}
    book = editor.store.standing
    for one in reversed(editor.proposals):  # The ingredients first, as the caps on HAP need them.
        if isinstance(record := typed(one), ProposedIngredients):
            rows = record.rows()
            replaced = [row for row in book.every(Ingredient) if row.origin.number in record.replaces]
            context |= {"listed": record, "rows": rows, "old_rows": replaced, "list_file": one.attachment}
            book = _with_rows(book, rows, record.replaces)
        elif isinstance(record, ProposedMaterial):
            file = one.attachment or placeholder_file(editor.store, record.material)
            context |= _about_figures(access, record, book) | {"file": file}
    return render(request, "compliance/entry/approval.html", context)


def _with_rows(book: Book, rows: Sequence[Ingredient], replaced: Sequence[int]) -> Book:
    return Book([*(one for one in book.records() if one.origin.number not in replaced), *rows], book.today)


def _about_figures(access: Membership, proposal: ProposedMaterial, book: Book) -> dict[str, Any]:
    material = proposal.as_material()
    with basis_of(access.plant) as basis:
        periods = cap_periods(basis, basis.today, basis.today)
    replaced = next((one for one in book.every(Material) if one.origin.number == proposal.replaces), None)
    derivation = derive(material)
    doubts = (zero_water.doubt(material, derivation), *disagreements(material, derivation))
    return {
        "material": material,
        "composition": derivation.composition,
        "values": [(label, text) for label, text in described(material) if text != "no"],
        "differences": _differences(replaced, material) if replaced else [],
        "warnings": [doubt.message for doubt in doubts if doubt],
        "limits": list(against_limits(material, book)),
        "caps": list(against_caps(material, book, periods)),
    }


def _differences(old: Record, new: Record) -> list[tuple[str, str, str]]:
    was, now = old.texts(), new.texts()
    return [
        (column.label, was[name], now[name])
        for name, column in columns_of(Material).items()
        if was[name] != now[name]
    ]
