"""The week's grid, its blank sheet, and the lines' QR codes."""

from collections.abc import Callable
from functools import wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from coatings.core.columns import read_date
from coatings.core.names import name_key, unknown_name
from coatings.core.phrases import counted
from compliance.entry.week.days import Week
from compliance.entry.week.editor import WeekEditor
from compliance.entry.week.grid import WeekGrid
from compliance.entry.week.qr_codes import log_code
from compliance.entry.week.verdicts import live_week
from compliance.repository import Store
from compliance.services.commit import store_now
from compliance.validation.names import known_names
from compliance.web.links import week_url
from vocledger.accounts.access import for_staff
from vocledger.accounts.models import Membership


def _of_a_week(
    view: Callable[[HttpRequest, Membership, Week], HttpResponse],
) -> Callable[[HttpRequest, Membership], HttpResponse]:
    """Give a view the week of the line and date in the address: by default the first line's, this week."""

    @wraps(view)
    def with_week(request: HttpRequest, access: Membership) -> HttpResponse:
        store = store_now(access.plant)
        if not store.standing.lines():
            return render(request, "compliance/entry/log/no_lines.html")
        try:
            week = _asked_for(request, store)
        except ValueError as error:
            messages.error(request, str(error) + (" Nothing was stored." if request.method == "POST" else ""))
            return redirect("week", access.plant_id)
        return view(request, access, week)

    return with_week


def _asked_for(request: HttpRequest, store: Store) -> Week:
    day = read_date(request.GET["date"]) if request.GET.get("date") else store.today
    names, asked = known_names(store.standing)["supply"], request.GET.get("line") or store.standing.lines()[0]
    if name_key(asked) not in names:
        raise ValueError(unknown_name("line", asked, names.values(), "Choose one here."))
    return Week.holding(store, names[name_key(asked)], day)


@for_staff
@_of_a_week
def grid(request: HttpRequest, access: Membership, week: Week) -> HttpResponse:
    editor = WeekEditor(request, access, week)
    if request.method == "POST" and request.headers.get("HX-Request"):
        context = {"editor": editor, "week": week, "live": live_week(editor), "swaps": True}
        return render(request, "compliance/entry/week/live.html", context)
    if request.method == "POST" and editor.submit():
        messages.success(request, f"Saved: {counted(len(editor.grid.typed_days), 'day')} of {week.name}.")
        return redirect(week_url(access.plant_id, week.name, week.first))
    is_open = any(day.takes_entries for day in week.days)
    context = {
        "editor": editor,
        "week": week,
        "live": live_week(editor) if is_open else None,
        "places": _in_service(week),
    }
    return render(request, "compliance/entry/week/page.html", context)


@for_staff
@require_safe
@_of_a_week
def sheet(request: HttpRequest, access: Membership, week: Week) -> HttpResponse:
    context = {
        "week": week,
        "grid": WeekGrid(week, known_names(week.store.standing), None),
        "code": log_code(request, access.plant_id, week.name),
    }
    return render(request, "compliance/entry/week/sheet.html", context)


@for_staff
@require_safe
@_of_a_week
def codes(request: HttpRequest, access: Membership, week: Week) -> HttpResponse:
    """Show the code of the line in the address, or else of every line and supply in service."""
    names = [week.name] if request.GET.get("line") else _in_service(week) or [week.name]
    found = [log_code(request, access.plant_id, name) for name in names]
    return render(request, "compliance/entry/week/codes.html", {"codes": found})


def _in_service(week: Week) -> list[str]:
    """Return the lines and supplies that exist on any day of the week."""
    names = [*week.store.standing.lines(), *sorted(week.store.standing.systems().values())]
    return [name for name in names if Week(week.store, name, week.first).typical.lines]
