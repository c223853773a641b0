"""Storing the demo's story, and carrying it on to today."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from coatings.names import name_key
from coatings.problems import Refused
from coatings.schedule import days_from
from coatings.usage import Idle, Usage
from compliance import jobs
from compliance.recording.changes import Change, record
from compliance.recording.committing import store_now
from compliance.store import DAILY_KINDS
from reports.demo.calendar import ZONE, Calendar, moment
from reports.demo.plant import NAME, PERMIT
from reports.demo.routine import SUPPLIES, lines_of
from reports.demo.steps import MANAGER, SHIFT_LEAD, Step
from reports.demo.story import Story, end_of_shift
from vocledger.accounts.models import Plant
from vocledger.administration import history
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord

_BUILT = "demo built"


@transaction.atomic
def ensure_demo(now: datetime | None = None) -> Plant:
    """The demo plant, with its log kept up to yesterday. One transaction, so it is whole or not there."""
    now = now or timezone.now()
    if built := Entry.objects.filter(action=_BUILT).select_related("plant").first():
        plant = built.plant
        _top_up(plant, Story(Calendar(date.fromisoformat(built.detail["day"]))), now)
    else:
        plant = _build(Story(Calendar(timezone.localdate(now, ZONE))))
    jobs.catch_up(plant, now)
    return plant


def _build(story: Story) -> Plant:
    plant = Plant.objects.create(name=NAME, permit_number=PERMIT, time_zone=ZONE.key)
    at = moment(story.calendar.start - timedelta(1), "09:00")
    chain.append(plant, MANAGER, "plant added", detail=history.values(plant), at=at)
    reason = "This plant and all its records are made up."
    chain.append(plant, chain.SYSTEM, _BUILT, reason=reason, detail={"day": story.calendar.built_on}, at=at)
    for step in story.steps():
        _take(plant, step)
    return plant


def _take(plant: Plant, step: Step) -> None:
    if step.changes_verdicts:
        jobs.catch_up(plant, step.at)
    change = step.change if isinstance(step.change, Change) else step.change(store_now(plant, step.at))
    record(plant, step.actor, change, step.at)
    if step.changes_verdicts:
        jobs.catch_up(plant, step.at)


def _top_up(plant: Plant, story: Story, now: datetime) -> None:
    """Ordinary days since the last start. A line's day that a visitor has begun, or made impossible, is left."""
    logged = StoredRecord.objects.filter(
        plant=plant, kind__in=(Usage.KIND, Idle.KIND), entry__actor=SHIFT_LEAD.name
    )
    first = max(logged.aggregate(last=Max("day"))["last"] + timedelta(1), story.calendar.built_on)
    # The ledger's times never run backwards.
    latest = plant.entries.latest("number").at
    for day in days_from(first, timezone.localdate(now, ZONE) - timedelta(1)):
        for supply in SUPPLIES:
            if (records := story.records(day, supply)) and not _is_begun(plant, day, supply):
                with suppress(Refused):
                    record(plant, SHIFT_LEAD, Change(add=records), max(end_of_shift(day), latest))


def _is_begun(plant: Plant, day: date, supply: str) -> bool:
    return StoredRecord.objects.filter(
        plant=plant,
        kind__in=[kind.KIND for kind in DAILY_KINDS],
        subject__in=[name_key(name) for name in (supply, *lines_of(supply))],
        day__lte=day,
        last_day__gte=day,
    ).exists()
