"""The estimating methods' pages. Anyone may calculate; staff may keep the result."""

import secrets

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from coatings.core.json_codec import encode
from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from coatings.records.saved_estimates import SavedEstimate
from compliance.access import visibility
from compliance.planning.estimate_forms import RemoveForm, SaveForm
from compliance.planning.estimate_page import EstimatePage
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.worksheet import DISCLAIMER, Worksheet, saved_worksheet
from compliance.planning.tables import SavedEstimateTable
from compliance.repository import typed
from compliance.services.changes import Change, record
from compliance.web.form_errors import show_refusal
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import RecordQuerySet, StoredRecord
from vocledger.lists import render_lists


@for_readers
def estimates(request: HttpRequest, access: Membership) -> HttpResponseBase:
    saved = _saved(access).live().order_by("-number")
    context = {
        "methods": [(_url(access, key), method.TITLE, method.ABOUT) for key, method in METHODS.items()],
        "table": SavedEstimateTable(request, saved, lambda some: list(map(_listed, some))),
        "is_limited": visibility.is_limited(access),
    }
    return render_lists(request, "compliance/planning/estimates.html", context)


def _listed(stored: StoredRecord) -> dict[str, object]:
    saved = typed(stored)
    assert isinstance(saved, SavedEstimate)
    sheet = saved_worksheet(saved)
    result = "".join(f"{one.label}: {one.text} {one.unit}" for one in sheet.headlines[:1])
    return {"stored": stored, "estimate": saved, "sheet": sheet, "result": result}


@for_readers
def estimate(request: HttpRequest, access: Membership, method: str) -> HttpResponse:
    """Show an estimating method's page, and save its result on request.

    The inputs are in the address also when it is saved, so what is kept is worked out here.
    """
    work = EstimatePage(access, METHODS[method], request.GET)
    save_form = SaveForm(request.POST or None, initial={"token": secrets.token_urlsafe()})
    if work.sheet and save_form.is_valid():
        try:
            number = _save(access, save_form, request.GET.urlencode(), work.sheet)
        except Refused as refusal:
            show_refusal(save_form, refusal)
        else:
            messages.success(request, "The estimate is saved.")
            return redirect("saved-estimate", access.plant.pk, number)
    kind = work.method
    context = {"title": kind.TITLE, "about": kind.ABOUT, "source": kind.SOURCE, "disclaimer": DISCLAIMER}
    return render(
        request, "compliance/planning/estimate.html", {**context, "work": work, "save_form": save_form}
    )


@for_readers
def saved_estimate(request: HttpRequest, access: Membership, number: int) -> HttpResponse:
    stored = get_object_or_404(_saved(access).filter(is_void=False), number=number)
    saved, form = typed(stored), RemoveForm(request.POST or None)
    assert isinstance(saved, SavedEstimate)
    removal = _saved(access).filter(supersedes=number).first()
    if form.is_valid():
        try:
            if not removal:
                record(
                    access.plant, Actor.of(access), Change(void=[number], reason=form.cleaned_data["reason"])
                )
        except Refused as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, "The estimate is removed from the list. The audit trail keeps it.")
            return redirect("estimates", access.plant.pk)
    sheet = saved_worksheet(saved)
    context = {"saved": saved, "sheet": sheet, "entry": stored.entry, "removal": removal, "form": form}
    context |= {"again": f"{_url(access, sheet.method)}?{saved.query}", "disclaimer": DISCLAIMER}
    return render(request, "compliance/planning/saved.html", context)


def _saved(access: Membership) -> RecordQuerySet:
    return visibility.records_for(access).filter(kind=SavedEstimate.KIND).select_related("entry")


def _url(access: Membership, method: str) -> str:
    return reverse(f"estimate-{method}", args=[access.plant.pk])


def _save(access: Membership, form: SaveForm, query: str, sheet: Worksheet) -> int:
    name = parse_record(SavedEstimate, {"estimate": form.cleaned_data["estimate"]}).estimate
    change = Change(add=[SavedEstimate(name, query, encode(sheet))], token=form.cleaned_data["token"])
    entry = record(access.plant, Actor.of(access), change).entry
    assert entry is not None
    return entry.last_record
