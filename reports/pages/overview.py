"""The overview: are we all right, and what needs me?"""

from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from coatings.core.columns import read_date
from coatings.core.schedule import days_from
from coatings.records.caps import Cap
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.usage import Idle, Usage
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import Basis
from compliance.results import totals
from compliance.rules.book import Book
from compliance.rules.monthly import month_end, month_of
from compliance.web.status_labels import legend_for
from reports.calendar.plant_calendar import PlantCalendar
from reports.pages.calendar import rows_of
from reports.pages.headline import answer_for
from reports.pages.query_params import NotAnswered, asked_text, reading_page
from reports.pages.scope import Scope
from reports.plants.nearest import NearestCap, nearest_cap, next_due
from reports.todo.collect import things_to_do
from vocledger.lists import page_of

_LINES_A_PAGE = 12
_TODOS_OPEN, _TODOS_A_PAGE = 5, 60


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponse:
    book = sight.book(LineSettings)
    has_caps = sight.records.filter(kind=Cap.KIND).exists()
    totals_wait = has_caps and totals.wait_for_job(sight.plant)
    context: dict[str, Any] = {
        "progress": _progress(sight, book),
        "is_waiting": totals_wait or not sight.freshness.is_current,
    }
    if book.lines():
        calendar = PlantCalendar(Basis.stored(sight.plant))
        calendar.recent.is_known &= not totals_wait
        context |= {"answer": answer_for(sight, totals_wait, calendar), **_month(request, sight, book)}
        context |= {"has_caps": has_caps and calendar.recent.has_caps, "cap": _nearest_cap(sight, calendar)}
        context |= {} if sight.access.is_inspector else {"next_due": next_due(calendar)}
        context |= {} if totals_wait else _to_do(request, sight, calendar)
    return render(request, "reports/pages/overview.html", context)


def _progress(sight: Scope, book: Book) -> dict[str, bool] | None:
    """Return which of the first steps are done, or None once all are."""
    if sight.access.is_inspector:
        return None
    kinds = {"material": [Material.KIND], "day": [Usage.KIND, Idle.KIND]}
    done = {step: sight.records.filter(kind__in=wanted).exists() for step, wanted in kinds.items()}
    done["line"] = bool(book.lines())
    return None if all(done.values()) else done


def _month(request: HttpRequest, sight: Scope, book: Book) -> dict[str, Any]:
    first = max(min(_asked_month(request) or sight.last, sight.last), sight.first).replace(day=1)
    last = month_end(first)
    page = page_of(request, [line for line in book.lines() if _lives(book, line, first, last)], _LINES_A_PAGE)
    days, before, after = days_from(first, last), first - timedelta(1), last + timedelta(1)
    return {
        "days": days,
        "page": page,
        "rows": rows_of(sight, page.object_list, days),
        "legend": legend_for(book),
        "today": sight.today,
        "earlier": f"{before:%Y-%m}" if sight.results(sight.first, before).exists() else "",
        "later": f"{after:%Y-%m}" if after <= sight.last else "",
    }


def _asked_month(request: HttpRequest) -> date | None:
    text = asked_text(request, "month")
    try:
        return read_date(f"{text}-01") if text else None
    except ValueError:
        raise NotAnswered("That is not a month", f'Write "{text}" like 2025-03.', 400) from None


def _lives(book: Book, line: str, first: date, last: date) -> bool:
    starts = (one.effective for one in book.of(LineSettings, line))
    return any(book.settings(line, day) for day in (first, *starts) if day and first <= day <= last)


def _nearest_cap(sight: Scope, calendar: PlantCalendar) -> NearestCap | None:
    """Return the nearest cap. An account with a date range sees only periods that lie wholly within it."""
    if not sight.is_limited:
        return nearest_cap(sight.plant.pk, calendar.recent.periods, sight.today)
    periods = (
        cap_periods(calendar.basis, month_of(sight.last, -1), sight.last) if calendar.recent.is_known else []
    )
    within = [one for one in periods if sight.covers(one.first) and sight.covers(min(one.last, sight.today))]
    return nearest_cap(sight.plant.pk, within, sight.last)


def _to_do(request: HttpRequest, sight: Scope, calendar: PlantCalendar) -> dict[str, Any]:
    """Return the context for the list of things to do.

    Inspectors get none: it is the plant's own business, and is not limited to a range of days.
    """
    if sight.access.is_inspector:
        return {}
    todos = things_to_do(sight.plant, calendar)
    shown = todos if asked_text(request, "todo") == "all" else todos[:_TODOS_A_PAGE]
    return {
        "todo_count": len(todos),
        "urgent_count": sum(todo.urgency == "now" for todo in todos),
        "todos": shown[:_TODOS_OPEN],
        "more_todos": shown[_TODOS_OPEN:],
        "hidden_todos": len(todos) - len(shown),
    }
