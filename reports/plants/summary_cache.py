"""How each plant stands, kept in a table so that a list of many plants reads one row for each."""

from collections.abc import Sequence
from datetime import date, timedelta
from importlib.metadata import version

import msgspec
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from compliance.deviations.events import UNEXPLAINED
from compliance.deviations.report_basis import Basis
from compliance.results import totals
from compliance.results.queries import Freshness
from compliance.rules.days import RULES_VERSION
from reports.calendar.plant_calendar import PlantCalendar
from reports.deviations.index import indexed_events
from reports.models import KeptSummary
from reports.plants.nearest import NearestCap, NextDue, nearest_cap, next_due
from reports.todo.collect import things_to_do
from reports.todo.days import days_to_enter
from reports.todo.item import Todo
from vocledger.accounts.models import Plant
from vocledger.ledger import clock
from vocledger.ledger.models import Entry

# A deadline can pass within a day with no new record, so a summary is not trusted for longer.
_TRUSTED_FOR = timedelta(minutes=15)
_RENEWED_AFTER = timedelta(minutes=10)
# How many plants one request works out. The sweep keeps the summaries, so there are seldom any to do.
_MOST_IN_A_REQUEST = 3
_RELEASE = version("vocledger")


class PlantSummary(msgspec.Struct):
    """`urgent` and `soon` count the plant's things to do."""

    has_days: bool
    open_deviations: int
    days_to_enter: int
    urgent: int
    soon: int
    has_caps: bool
    cap: NearestCap | None
    next: NextDue


def summaries_of(plants: Sequence[Plant]) -> dict[int, PlantSummary]:
    """Return the summaries by plant. One that is out of date, and was not worked out now, is left out."""
    found, left = _kept(plants, _TRUSTED_FOR), _MOST_IN_A_REQUEST
    for plant in (one for one in plants if one.pk not in found):
        if not left:
            break
        calendar = PlantCalendar(Basis.stored(plant))
        if _can_be_told(calendar):
            found[plant.pk], left = _keep(calendar, things_to_do(plant, calendar)), left - 1
    return found


def renew_summary(calendar: PlantCalendar, todos: Sequence[Todo], was_current: bool) -> None:
    """Keep a new summary, if the old one is out of date or soon will be.

    `was_current` says that no day was waiting for a job when `todos` were found.
    """
    if was_current and not _kept([calendar.plant], _RENEWED_AFTER) and _can_be_told(calendar):
        _keep(calendar, todos)


def _can_be_told(calendar: PlantCalendar) -> bool:
    """Return whether the plant's days and totals are up to date, by a clock that is not in doubt."""
    plant = calendar.plant
    if not Freshness(plant).is_current or clock.doubt(plant):
        return False
    return not (calendar.recent.has_caps and totals.wait_for_job(plant))


def _kept(plants: Sequence[Plant], age: timedelta) -> dict[int, PlantSummary]:
    now, by_id = timezone.now(), {plant.pk: plant for plant in plants}
    head = Entry.objects.filter(plant=OuterRef("plant")).order_by("-number").values("number")[:1]
    rows = KeptSummary.objects.filter(plant__in=by_id, made_at__range=(now - age, now))
    return {
        pk: msgspec.json.decode(text, type=PlantSummary)
        for pk, stamp, number, text in rows.values_list("plant", "stamp", Subquery(head), "summary_json")
        if stamp == _stamp(number or 0, timezone.localdate(now, by_id[pk].zone))
    }


def _stamp(entry_number: int, today: date) -> str:
    return f"{_RELEASE} {RULES_VERSION} {entry_number} {today}"


def _keep(calendar: PlantCalendar, todos: Sequence[Todo]) -> PlantSummary:
    plant, basis = calendar.plant, calendar.basis
    summary = PlantSummary(
        has_days=bool(basis.starts),
        open_deviations=indexed_events(plant).filter(state=UNEXPLAINED).count(),
        days_to_enter=days_to_enter(plant, basis.store.standing),
        urgent=sum(todo.urgency == "now" for todo in todos),
        soon=sum(todo.urgency == "soon" for todo in todos),
        has_caps=calendar.recent.has_caps,
        cap=nearest_cap(plant.pk, calendar.recent.periods, calendar.today),
        next=next_due(calendar),
    )
    values = {
        "stamp": _stamp(basis.head.number, calendar.today),
        "made_at": timezone.now(),
        "summary_json": msgspec.json.encode(summary).decode(),
    }
    KeptSummary.objects.update_or_create(values, plant=plant)
    return summary
