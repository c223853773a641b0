"""The planner and the what-if page. Both only read, so they use GET and an inspector can work them."""

from operator import sub
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from coatings.records.lines import LineSettings
from compliance.planning import advice, cap_effects, fields
from compliance.planning.estimates.what_if import Totals, WhatIfDay
from compliance.planning.planner_forms import PlannedMix
from compliance.planning.tables import WhatIfDayTable
from compliance.planning.what_if_forms import CHANGES
from compliance.repository import Store
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.lists import render_lists

_TABS = {"planner": "Plan a mix"} | {f"what-if-{change}": form.TITLE for change, form in CHANGES.items()}


@for_readers
def planner(request: HttpRequest, access: Membership) -> HttpResponse:
    store = Store(access.plant)
    context: dict[str, Any] = {"tabs": _TABS}
    if lines := fields.names_in_sight(access, store.standing, LineSettings):
        mix = PlannedMix(access, store, lines, request.GET)
        context |= {"mix": mix, "plan": mix.plan, "errors": list(mix.errors())}
        if plan := mix.plan:
            context["answers"] = [
                advice.advise(plan, part, mix.thinners, mix.coatings) for part in plan.parts
            ]
            context["recovery"] = advice.recovery_needed(access, store, plan, mix.thinners)
            context |= cap_effects.of_planned_day(access, store.standing, plan)
    return render(request, "compliance/planning/planner.html", context)


@for_readers
def what_if(request: HttpRequest, access: Membership, change: str) -> HttpResponseBase:
    form = CHANGES[change](access, Store(access.plant), request.GET or None)
    context: dict[str, Any] = {"tabs": _TABS, "form": form}
    if (days := form.days()) is not None:
        context |= _outcome(request, days)
        if book := form.book_for_totals(days):
            context |= cap_effects.of_changed_days(access, book, days, form.last)
    return render_lists(request, "compliance/planning/what_if.html", context)


def _outcome(request: HttpRequest, days: list[WhatIfDay]) -> dict[str, Any]:
    changed = [day for day in days if day.matters]
    changed.sort(key=lambda day: (not day.changes_status, day.before.date, day.before.line))
    before, after = Totals.of([day.before for day in days]), Totals.of([day.after for day in days])
    return {
        "before": before,
        "after": after,
        "difference": Totals._make(map(sub, after, before)),
        "new_verdicts": sum(day.changes_status for day in changed),
        "table": WhatIfDayTable(request, changed),
    }
