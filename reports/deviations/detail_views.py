"""One deviation: its days, and the form for its cause and corrective action."""

import hashlib
import secrets
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Refused
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS, Explanation
from compliance.access.visibility import within
from compliance.deviations.events import events
from compliance.deviations.kinds import WHOLE_PLANT, Deviation, FoundDeviations
from compliance.deviations.queries import find
from compliance.deviations.report_basis import basis_of
from compliance.services.changes import Change, record, was_sent
from compliance.services.effects import Unconfirmed
from compliance.web.figures import amount
from compliance.web.form_errors import show_refusal
from reports.deviations.forms import EventChoice, ExplanationForm
from reports.deviations.list_views import shown
from reports.standard.forms import put
from reports.standard.layouts.deviations import size
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Touch

_MOST_DAYS_SHOWN = 100


@for_readers
def deviation(request: HttpRequest, access: Membership) -> HttpResponseBase:
    choice = EventChoice(request.GET, access)
    if not choice.is_valid():
        messages.warning(request, "That address names no deviation. Choose one from this list.")
        return redirect("deviations", access.plant_id)
    if request.method == "POST" and was_sent(access.plant, Actor.of(access), request.POST.get("token", "")):
        return redirect(_next(request, access))
    line, kind = choice.cleaned_data["line"], choice.cleaned_data["kind"]
    cap = choice.cleaned_data["cap"] or choice.cleaned_data["about"]
    with basis_of(access.plant) as basis:
        every = find(basis, *within(access, *choice.days), [name_key(line)])
    found = FoundDeviations(
        _of_kind(every.standing, kind, cap), _of_kind(every.cleared, kind, cap), every.idle
    )
    form = _form(request, access, found.standing, every.standing)
    effects = None
    try:
        if form and form.is_valid() and _explain(request, access, form, found.standing):
            return redirect(_next(request, access))
    except Unconfirmed as question:
        effects = question.effects
    context = {
        "line": line,
        "place": line or WHOLE_PLANT,
        "title": DEVIATION_KINDS[kind] + (f": {cap}" if cap else ""),
        "is_so_far": any(one.is_so_far for one in found.standing),
        "is_cap": kind == CAP_EXCEEDED,
        "form": form,
        "effects": effects,
        "days": choice.days,
        **_context(access, found),
    }
    return render(
        request, "reports/deviations/deviation.html", context, status=400 if form and form.errors else 200
    )


def _context(access: Membership, found: FoundDeviations) -> dict[str, Any]:
    days = sorted((*found.standing, *found.cleared), key=lambda one: one.date)
    return {
        "events": shown(access, events(found)),
        "rows": [(one, size(one), amount(one.excess_lb)) for one in days[:_MOST_DAYS_SHOWN]],
        "more_days": len(days[_MOST_DAYS_SHOWN:]),
        "waiting": len(_unexplained(found.standing)),
    }


def _form(
    request: HttpRequest, access: Membership, days: Sequence[Deviation], others: Sequence[Deviation]
) -> ExplanationForm | None:
    """Return the form for an explanation, or None if none is needed or the account may not give one.

    It is filled in from the same days' other deviations, such as a malfunction's cause.
    """
    waiting = _unexplained(days)
    if not access.can_record or not (waiting or request.method == "POST"):
        return None
    if request.method == "POST":
        form = ExplanationForm(request.POST)
    elif all(one.is_so_far for one in waiting) and "early" not in request.GET:
        return None
    else:
        dates = {one.date for one in waiting}
        known = next((one for one in (*waiting, *others) if one.cause and one.date in dates), waiting[0])
        initial = {
            "from": waiting[0].date,
            "to": waiting[-1].date,
            "seen": _digest(waiting),
            "token": secrets.token_hex(),
        }
        form = ExplanationForm(
            initial={**initial, "cause": known.cause, "corrective_action": known.corrective_action}
        )
    if not (waiting and chain.locks_on(access.plant, [Touch("", waiting[0].date, waiting[-1].date)])):
        del form.fields["reason"]
    return form


def _explain(
    request: HttpRequest, access: Membership, form: ExplanationForm, days: Sequence[Deviation]
) -> bool:
    typed = form.cleaned_data
    try:
        if typed["seen"] != (seen := _digest(_unexplained(days))):
            put(form, seen=seen)
            raise Refused(
                "These days changed while you were writing, and nothing was saved. Look at them again."
            )
        runs = list(_runs(days, *form.days))
        if not runs:
            raise Refused("No day between these dates is waiting for an explanation. Check the dates.")
        explanations = [_explanation(run, typed["cause"], typed["corrective_action"]) for run in runs]
        change = Change(add=explanations, reason=typed.get("reason", ""), token=typed["token"])
        record(access.plant, Actor.of(access), change, confirmed=request.POST.get("confirmed", ""))
    except Refused as refusal:
        show_refusal(form, refusal)
        return False
    covered = counted(sum(map(len, runs)), "period" if days[0].kind == CAP_EXCEEDED else "day")
    messages.success(request, f"The explanation is recorded for {covered}.")
    return True


def _runs(days: Sequence[Deviation], first: date, last: date) -> Iterator[list[Deviation]]:
    """Yield each stretch of unexplained days.

    One record over them all would displace the explanations between.
    """
    chosen = (one for one in days if first <= one.date <= last)
    return (
        list(run)
        for is_explained, run in groupby(chosen, lambda one: bool(one.explanation))
        if not is_explained
    )


def _explanation(run: list[Deviation], cause: str, action: str) -> Explanation:
    first, through = run[0], run[-1].date if len(run) > 1 else None
    return Explanation(first.date, first.line, first.kind, cause, action, through, first.cap, first.about)


def _of_kind(days: Sequence[Deviation], kind: str, cap: str) -> list[Deviation]:
    return [one for one in days if one.kind == kind and name_key(one.cap or one.about) == name_key(cap)]


def _unexplained(days: Sequence[Deviation]) -> list[Deviation]:
    return [one for one in days if not one.explanation]


def _digest(days: Sequence[Deviation]) -> str:
    return hashlib.sha256(" ".join(str(one.date) for one in days).encode()).hexdigest()


def _next(request: HttpRequest, access: Membership) -> str:
    asked = request.GET.get("next", "")
    is_ours = asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None)
    return asked if is_ours else reverse("deviations", args=[access.plant_id])
