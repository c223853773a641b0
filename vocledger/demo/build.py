"""Storing the demo's story, and carrying it on to today."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import groupby
from operator import attrgetter
from typing import cast

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.schedule import days_from
from coatings.reading.data_sheets.samples import demo_sheets
from coatings.records.usage import Idle, Usage
from compliance.repository import DAILY_KINDS, draft_of
from compliance.results import jobs
from compliance.results.affected_days import touched
from compliance.services.changes import Change, record
from compliance.services.commit import store_now
from compliance.services.plan import WritePlan
from compliance.sheets.jobs import read_unread, take
from compliance.validation.prepare import prepare
from reports.periodic.certification import certify
from reports.periodic.content import PeriodicReport
from reports.permit.content import AnnualReport
from vocledger.accounts.models import Plant
from vocledger.administration import history
from vocledger.demo import certified_reports, duties, permit
from vocledger.demo.calendar import ZONE, DemoCalendar, moment
from vocledger.demo.ordinary_days import SUPPLIES, lines_of
from vocledger.demo.plant import NAME, PERMIT
from vocledger.demo.steps import MANAGER, SHIFT_LEAD, CertificationStep, LedgerStep, Log
from vocledger.demo.story import Story, end_of_shift
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord

_BUILT = "demo built"


@transaction.atomic
def ensure_demo(now: datetime | None = None) -> Plant:
    """Build the demo plant, or extend its log to yesterday, and return it.

    It is one transaction, so the demo is whole or not there.
    """
    now = now or timezone.now()
    if built := Entry.objects.filter(action=_BUILT).select_related("plant").first():
        plant = built.plant
        _top_up(plant, Story(DemoCalendar(date.fromisoformat(built.detail["day"]))), now)
    else:
        plant = _build(Story(DemoCalendar(timezone.localdate(now, ZONE))))
    jobs.catch_up(plant, now)
    return plant


def _build(story: Story) -> Plant:
    plant = Plant.objects.create(name=NAME, permit_number=PERMIT, time_zone=ZONE.key)
    at = moment(story.calendar.start - timedelta(1), "09:00")
    chain.append(plant, MANAGER, "plant added", detail=history.values(plant), at=at)
    reason = "This plant and all its records are made up."
    chain.append(plant, chain.SYSTEM, _BUILT, reason=reason, detail={"day": story.calendar.built_on}, at=at)
    calendar = story.calendar
    events: list[LedgerStep | Log | CertificationStep] = [*story.steps(), *story.daily_log()]
    signings = [*certified_reports.signings(calendar), permit.signing(calendar)]
    events += (*certified_reports.steps(calendar), *signings, *map(duties.submitted, signings))
    for is_log, alike in groupby(sorted(events, key=attrgetter("at")), lambda event: isinstance(event, Log)):
        if is_log:
            _enter(plant, cast("list[Log]", list(alike)))
        else:
            for event in cast("Iterator[LedgerStep | CertificationStep]", alike):
                _sign(plant, event) if isinstance(event, CertificationStep) else _take(plant, event)
    _drop_sheets(plant, calendar.built_on)
    return plant


def _drop_sheets(plant: Plant, day: date) -> None:
    """Leave a few data sheets, already read, for a visitor to check."""
    for name, content in demo_sheets(str(day - timedelta(10))).items():
        take(plant, chain.File(name, content))
    read_unread(plant)


def _enter(plant: Plant, logs: list[Log]) -> None:
    """Store these days' logs, each as its own entry.

    They are validated together, which is much faster. Each is entered on its own day, so it clears no
    deviation and touches no certified period, and `commit` need not look for either.
    """
    store = store_now(plant, logs[-1].at)
    problems: list[Problem] = []
    days = [prepare(log.records, store.standing, ZONE, problems) for log in logs]
    WritePlan(store, added=[one for records in days for one in records]).validate(problems)
    for log, records in zip(logs, days, strict=True):
        chain.append(
            plant,
            SHIFT_LEAD,
            "add",
            detail={"added": len(records)},
            drafts=map(draft_of, records),
            touches=touched(store, store.standing, records),
            at=log.at,
        )


def _sign(plant: Plant, signing: CertificationStep) -> None:
    sort = AnnualReport if signing.is_annual else PeriodicReport
    certify(plant, MANAGER, signing.first, signing.last, certified_reports.SIGNATURE, signing.at, sort=sort)


def _take(plant: Plant, step: LedgerStep) -> None:
    if step.changes_verdicts:
        jobs.catch_up(plant, step.at)
    change = step.change if isinstance(step.change, Change) else step.change(store_now(plant, step.at))
    record(plant, step.actor, change, step.at)
    if step.changes_verdicts:
        jobs.catch_up(plant, step.at)


def _top_up(plant: Plant, story: Story, now: datetime) -> None:
    """Log ordinary days since the last start, except those that a visitor has begun or made impossible."""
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
