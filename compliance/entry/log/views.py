"""The Daily log's page, and the two parts of it that refresh by themselves."""

import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render

from coatings.core.columns import read_date
from coatings.core.names import name_key, unknown_name
from coatings.core.record import Record
from coatings.records.materials import Material
from coatings.records.usage import Idle, Usage
from compliance.entry import kind_catalog
from compliance.entry.log import live_figures
from compliance.entry.log.forms import IdleEditor, UsageEditor
from compliance.entry.log.log_day import LogDay
from compliance.entry.log.statuses import Statuses
from compliance.entry.offline.kept_entries import KeptEntry
from compliance.entry.record_forms import RecordForm
from compliance.repository import Store
from compliance.services.commit import store_now
from compliance.validation.names import known_names
from compliance.web.links import log_url
from vocledger.accounts.access import for_staff
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord

# The figure of a stored record that can be corrected without leaving the log.
_QUICK = {
    "usage": ("quantity", "unit"),
    "recovery": ("recovered", "unit"),
    "shares": ("area_ft2", "dry_weight_lb_ft2"),
    "charts": ("lowest_mean", "unit"),
    "hours": ("hours",),
    "idle": ("idle_reason", "through"),
}
_QUICK_READINGS = ("opening", "added", "closing", "unit")


class _ListedRecord(NamedTuple):
    """A stored record as the log lists it, with the fields of its own small form."""

    stored: StoredRecord
    record: Record
    summary: str
    fields: RecordForm
    token: str
    parts: Sequence[Usage]


@for_staff
def daily_log(request: HttpRequest, access: Membership) -> HttpResponse:
    store, kept = store_now(access.plant), KeptEntry(request, access)
    if answer := kept.early_answer():
        return answer
    if not (store.standing.lines() or kept.wants_json):
        return render(request, "compliance/entry/log/no_lines.html")
    try:
        sheet, statuses = _asked_for(request, store)
    except ValueError as error:
        return kept.misplaced(str(error)) if kept.wants_json else _start_again(request, access, str(error))
    kept.pass_over_known(sheet)
    if request.GET.get("part") == "verdict":
        return render(request, "compliance/entry/log/verdict.html", _verdict(sheet, statuses))
    action = request.POST.get("action", "usage") if request.method == "POST" else ""
    usage = UsageEditor(request, access, sheet, is_sent=action == "usage")
    if request.headers.get("HX-Request"):
        return render(
            request, "compliance/entry/live/day.html", {"live": live_figures.figures(usage), "sheet": sheet}
        )
    idle = IdleEditor(request, access, sheet, is_sent=action == "idle")
    sent = idle if action == "idle" else usage
    if action and sent.submit():
        usage.new_material.pass_on_file(access)
        saved = log_url(access.plant_id, sheet.name, sheet.day) + "&saved=1"
        return kept.stored() or HttpResponseRedirect(saved)
    if kept.wants_json:
        return kept.refused(sent)
    return render(request, "compliance/entry/log/page.html", _page(sheet, statuses, usage, idle))


def _asked_for(request: HttpRequest, store: Store) -> tuple[LogDay, Statuses]:
    """Return the log and statuses of the line and date in the address.

    With no line it takes the first that still needs entry. Raises ValueError.
    """
    day = read_date(request.GET["date"]) if request.GET.get("date") else store.today
    if day > store.today:
        raise ValueError(f"{day} is in the future: today is {store.today}.")
    statuses, names = Statuses(store, day), known_names(store.standing)["supply"]
    asked = request.GET.get("line") or _first_to_enter(statuses)
    if name_key(asked) not in names:
        raise ValueError(unknown_name("line", asked, names.values(), "Choose one here."))
    return LogDay(store, names[name_key(asked)], day), statuses


def _first_to_enter(statuses: Statuses) -> str:
    place = statuses.next_place("")
    if place and place.day == statuses.day:
        return place.name
    return next((place.name for place in statuses.places()), next(iter(statuses.book.lines()), ""))


def _start_again(request: HttpRequest, access: Membership, why: str) -> HttpResponse:
    if request.headers.get("HX-Request"):
        return render(request, "compliance/entry/live/day.html", {"live": live_figures.Live(lacks=[why])})
    messages.error(request, why + (" Nothing was stored." if request.method == "POST" else ""))
    return redirect("daily-log", access.plant_id)


def _verdict(sheet: LogDay, statuses: Statuses) -> dict[str, Any]:
    outcomes = statuses.outcomes([settings.line for settings in sheet.lines])
    return {
        "sheet": sheet,
        "outcomes": outcomes,
        "is_stale": any(outcome.result is None for outcome in outcomes),
        "next": statuses.next_place(sheet.name) if outcomes or sheet.stored else None,
        "lacks_entry": bool(outcomes) and statuses.lacks_entry(sheet.name),
        "places": statuses.places(),
        "week": statuses.week(sheet.name),
    }


def _page(sheet: LogDay, statuses: Statuses, usage: UsageEditor, idle: IdleEditor) -> dict[str, Any]:
    store = sheet.store
    verdict = _verdict(sheet, statuses)
    has_run = any(map(sheet.shows_use, sheet.has(Usage)))
    may_be_idle = not verdict["outcomes"] if sheet.is_supply else not (sheet.has(Idle) or has_run)
    return verdict | {
        "editor": usage,
        "idle": idle,
        "live": live_figures.figures(usage),
        "listed": [_listed(usage, *one) for one in sheet.listed],
        "may_be_idle": may_be_idle,
        "is_idle": bool(sheet.has(Idle)),
        "has_materials": bool(store.standing.names(Material)),
        "today": store.today,
        "week_before": statuses.days[0] - timedelta(1),
        "week_after": statuses.days[-1] + timedelta(1) if statuses.days[-1] < store.today else None,
    }


def _listed(editor: UsageEditor, stored: StoredRecord, record: Record, parts: list[Usage]) -> _ListedRecord:
    quick, texts = _QUICK[record.KIND], record.texts()
    if isinstance(record, Usage):
        quick, texts = _QUICK_READINGS if record.opening else quick, record.texts_to_correct()
    fields = RecordForm(type(record), editor.known, None, initial=texts)
    fields.auto_id = f"record{stored.number}_%s"
    fields.hide(*(name for name in fields.fields if name not in quick))
    if isinstance(record, Usage):
        fields.offer("unit", [(unit, unit) for unit in editor.sheet.units_of(record.material)])
    summary = kind_catalog.summary(record)
    return _ListedRecord(stored, record, summary, fields, secrets.token_hex(16), parts)
