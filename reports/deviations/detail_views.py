"""One deviation: its days, and the form for its cause and corrective action."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django_tables2 import Column

from coatings.core.names import name_key
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, LATE_NOTICE, PLANT_FOUND
from compliance.access.visibility import within
from compliance.deviations.duties import sources_in_use
from compliance.deviations.events import Event, events
from compliance.deviations.kinds import WHOLE_PLANT, Deviation, FoundDeviations
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis, basis_of
from compliance.rules.conditions import conditions_of
from compliance.services.changes import was_sent
from compliance.services.effects import Unconfirmed
from compliance.web.figures import amount
from reports.deviations.event_explainer import EventExplainer
from reports.deviations.forms import EventChoice
from reports.deviations.links import event_url
from reports.deviations.list_views import shown
from reports.deviations.notice_states import notices_of, state_of
from reports.output.document import Cell
from reports.standard.layouts.deviations import size
from vocledger.accounts.access import for_readers, next_page
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor
from vocledger.lists import FIGURES, ListTable, render_lists


class _ListedDay(NamedTuple):
    day: Deviation
    size: Cell
    excess: str
    state: str


class DeviationDayTable(ListTable):
    title, page_size, anchor, find_in = "Days of a deviation", 100, "days", ("day__date", "state")

    date = Column("Day", "day__date")
    size = Column("Measured", "size__text", order_by="day__value", attrs=FIGURES)
    excess = Column("Excess, lb", "day__excess_lb", attrs=FIGURES)
    state = Column("State")


@for_readers
def deviation(request: HttpRequest, access: Membership) -> HttpResponseBase:
    choice = EventChoice(request.GET, access)
    if not choice.is_valid():
        messages.warning(request, "That address names no deviation. Choose one from this list.")
        return redirect("deviations", access.plant_id)
    back = next_page(request) or reverse("deviations", args=[access.plant_id])
    if request.method == "POST" and was_sent(access.plant, Actor.of(access), request.POST.get("token", "")):
        return redirect(back)
    line, kind = choice.cleaned_data["line"], choice.cleaned_data["kind"]
    cap = choice.cleaned_data["cap"] or choice.cleaned_data["about"]
    with basis_of(access.plant) as basis:
        every = find(basis, *within(access, *choice.days), [name_key(line)])
    found = FoundDeviations(
        _of_kind(every.standing, kind, cap), _of_kind(every.cleared, kind, cap), every.idle
    )
    explainer = EventExplainer(request, access, found.standing, every.standing)
    is_recorded = kind == PLANT_FOUND  # Its own record is completed instead.
    form, effects = None if is_recorded else explainer.form(), None
    try:
        if form and form.is_valid() and explainer.save(form):
            return redirect(back)
    except Unconfirmed as question:
        effects = question.effects
    is_so_far = bool(found.standing) and all(one.is_so_far for one in found.standing)
    context = {
        "line": line,
        "place": line or WHOLE_PLANT,
        "title": DEVIATION_KINDS[kind] + (f": {cap}" if cap else ", so far" if is_so_far else ""),
        "is_so_far": is_so_far,
        "is_cap": kind == CAP_EXCEEDED,
        "form": form,
        "waiting": len(explainer.waiting),
        "cold_hours": explainer.cold_hours,
        "effects": effects,
        "days": choice.days,
        **_context(request, access, found),
        **_duties(access, basis, events(found)),
    }
    return render_lists(
        request, "reports/deviations/deviation.html", context, status=400 if form and form.errors else 200
    )


def _context(request: HttpRequest, access: Membership, found: FoundDeviations) -> dict[str, Any]:
    days = sorted((*found.standing, *found.cleared), key=lambda one: one.date)
    return {
        "events": shown(access, events(found)),
        "table": DeviationDayTable(request, list(map(_listed, days))),
    }


def _listed(day: Deviation) -> _ListedDay:
    state = "Explained" if day.explanation else "Day not over" if day.is_so_far else "To be explained"
    return _ListedDay(day, size(day), amount(day.excess_lb), "Cleared" if day.cleared_by else state)


def _duties(access: Membership, basis: Basis, some: list[Event]) -> dict[str, Any]:
    """Return the deviation's permit conditions and its notice. A plant with no permit is shown neither."""
    standing = [one for one in some if not one.cleared_by]
    if not (standing and sources_in_use(access.plant)):
        return {}
    one, notices = standing[0], notices_of(access.plant, standing)
    book = basis.store.standing
    return {
        "conditions": conditions_of(book, one.kind, one.first, one.line, one.evidence_name, one.condition),
        "notices": [(notice, *state_of(notice, basis.today)) for notice in notices],
        "notice_url": "" if one.kind == LATE_NOTICE else event_url(access.plant_id, one, "notice"),
    }


def _of_kind(days: Sequence[Deviation], kind: str, cap: str) -> list[Deviation]:
    return [one for one in days if one.kind == kind and name_key(one.cap or one.about) == name_key(cap)]
