"""Deviations to explain, reports to amend, the calendar's reminders, and caps that are near."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.db.models import Count, Max, QuerySet
from django.urls import reverse
from django.utils import timezone

from coatings.core.names import name_key
from coatings.core.phrases import counted, span
from coatings.records.reporting import CAP_EXCEEDED
from compliance.deviations.events import SO_FAR, UNEXPLAINED, Event
from compliance.deviations.report_basis import Basis
from compliance.results.queries import Freshness
from compliance.rules.monthly import month_of
from compliance.rules.results import EXCEEDANCE
from compliance.web.links import day_url
from reports.calendar.plant_calendar import PlantCalendar
from reports.calendar.recent_totals import RecentTotals
from reports.deviations.index import indexed_events
from reports.deviations.links import event_url
from reports.models import IndexedEvent
from reports.periodic.links import periodic_url
from reports.periodic.status import CHANGED, DUE, OTHER_DETAILS, ReportStatus
from reports.permit.links import year_url
from reports.standard.layouts.deviations import size
from reports.standard.layouts.monthly import against_cap
from reports.todo import caps, reminders
from reports.todo.item import Todo
from vocledger.accounts.models import Plant
from vocledger.administration import history

# An exceedance is news for this long. An import of history therefore mails only its last days.
_NEW = timedelta(14)
_MOST_LISTED = 5
# A new permit number need not mean that the old one was wrong, so the question is asked only for a while.
_DETAILS_ASKED_FOR = timedelta(30)


def items(plant: Plant, calendar: PlantCalendar | None = None) -> list[Todo]:
    """Return the things to do about deviations, reports, caps and due dates. Stale days are left out."""
    calendar = calendar or PlantCalendar(Basis.stored(plant))
    basis, freshness = calendar.basis, Freshness(plant)
    index = calendar.events
    return [
        *_over_so_far(basis, freshness, index),
        *_deviations(basis, freshness, index),
        *_amendments(basis, calendar.standings),
        *(_caps(basis, calendar.recent) if calendar.recent.is_known else ()),
        *_years(basis, calendar.year_standings),
        *reminders.items(calendar),
    ]


def _over_so_far(basis: Basis, freshness: Freshness, index: QuerySet[IndexedEvent]) -> Iterator[Todo]:
    rows = index.filter(state=SO_FAR, kind=EXCEEDANCE).order_by("-last", "line")
    for event in (row.event for row in rows):
        if not freshness.is_stale(event.line, event.last):
            text = (
                f"{event.line} is over so far, {span(event.first, event.last)}: {size(event).text} against"
                f" {event.limit}. It is an exceedance unless the rest of the day's entries bring it under."
            )
            key, url = (
                f"so far {name_key(event.line)} {event.last}",
                day_url(basis.plant.pk, event.line, event.last),
            )
            yield Todo(key, text, url, "See the day", "now", is_mailed=True)


def _deviations(basis: Basis, freshness: Freshness, index: QuerySet[IndexedEvent]) -> Iterator[Todo]:
    waiting = index.filter(state=UNEXPLAINED).exclude(kind=CAP_EXCEEDED)
    new = waiting.filter(kind=EXCEEDANCE, opened_on__gte=basis.today - _NEW)
    listed = [row.event for row in new.order_by("-first", "line")[:_MOST_LISTED]]
    count, latest = new.aggregate(count=Count("pk"), latest=Max("opened_on")).values()
    url = reverse("deviations", args=[basis.plant.pk], query={"state": UNEXPLAINED})
    if count <= _MOST_LISTED:
        current = (
            one
            for one in listed
            if not any(freshness.is_stale(one.line, day) for day in (one.first, one.last))
        )
        yield from (_exceedance(basis, event) for event in current)
    elif freshness.is_current:
        text = f"{count:,} new exceedances need a cause and a corrective action."
        yield Todo(
            f"exceedances {latest}", text, f"{url}&kind={EXCEEDANCE}", "Explain", "now", is_mailed=True
        )
    if freshness.is_current and (others := waiting.count() - count):
        noun = "other deviation" if listed else "deviation"
        text = (
            f"{counted(others, noun)} {'needs' if others == 1 else 'need'} a cause and a corrective action."
        )
        yield Todo("unexplained", text, url, "Explain", "soon")


def _exceedance(basis: Basis, event: Event) -> Todo:
    text = (
        f"{event.line} was over its limit, {span(event.first, event.last)}: {size(event).text} against"
        f" {event.limit}. Give the cause and the corrective action."
    )
    key = f"exceedance {name_key(event.line)} {event.first}"
    return Todo(key, text, event_url(basis.plant.pk, event), "Explain", "now", is_mailed=True)


def _amendments(basis: Basis, periods: Sequence[ReportStatus]) -> Iterator[Todo]:
    if count := sum(one.state == OTHER_DETAILS for one in periods):
        yield from _other_details(basis.plant, count)
    for one in periods:
        url, key = (
            periodic_url(basis.plant.pk, one.first, one.last),
            f"report {one.first} {one.last} {one.state}",
        )
        if one.state == CHANGED and one.certification:
            text = f"The certified report for {one.name} needs an amendment: the records now say otherwise."
            yield Todo(f"{key} {one.certification.amendment}", text, url, "Amend", "now", None, True, True)


def _years(basis: Basis, years: Sequence[ReportStatus]) -> Iterator[Todo]:
    """Yield the years that need an amendment, and those to certify that have no date on the calendar."""
    for one in years:
        url, key = (
            year_url(basis.plant.pk, one.first, one.last),
            f"annual {one.first} {one.state}",
        )
        what = f"The annual certification for {one.name}"
        if one.state == CHANGED and one.certification:
            text = f"{what} needs an amendment: the records now say otherwise."
            yield Todo(f"{key} {one.certification.amendment}", text, url, "Amend", "now", None, True, True)
        elif one.state == DUE and not one.due:
            text = f"{what} is not certified. The permit's record does not say when it is due."
            yield Todo(key, text, url, "Certify", "soon", is_for_managers=True)


def _other_details(plant: Plant, count: int) -> Iterator[Todo]:
    if history.entries(plant, "plant").filter(at__gte=timezone.now() - _DETAILS_ASKED_FOR).exists():
        text = (
            f"The plant's name or permit number differs from that in {counted(count, 'certified report')}."
            " A report in which it was wrong needs an amendment."
        )
        url = reverse("reports", args=[plant.pk])
        yield Todo("other details", text, url, "See the reports", "soon", is_for_managers=True)


def _caps(basis: Basis, recent: RecentTotals) -> Iterator[Todo]:
    """Yield an item for each cap that has a deviation to explain, or else is near its limit.

    Last month's total counts until this month's is as high: a new month has little in it.
    """
    waiting = indexed_events(basis.plant).filter(state=UNEXPLAINED, kind=CAP_EXCEEDED).order_by("first")
    passed = {(event.line, event.cap): event for event in (row.event for row in waiting)}
    yield from (_passed_cap(basis, event) for event in passed.values())
    before, rows, periods = recent.first, recent.rows, recent.periods
    shown = {row.period.record.key for row in rows if row.period}
    told_caps = {(name_key(one.cap), name_key(one.line)) for one in passed.values() if one.last >= before}
    yield from caps.near(basis, [one for one in periods if one.record.key not in shown | told_caps])
    yield from caps.unsettled(basis, periods)
    url = reverse("report", args=[basis.plant.pk, "monthly"])
    told = {
        event.line
        for event in passed.values()
        if event.last >= before and (name_key(event.cap), name_key(event.line)) in shown
    }
    near = [row for row in rows if row.is_near_cap and row.line not in told]
    near.sort(key=lambda row: row.share_of_cap or 0)
    for row in {row.line: row for row in near}.values():
        key = f"cap {name_key(row.line)} {row.month:%Y-%m} {row.is_over_cap}"
        yield Todo(
            key, against_cap(row), url, "See totals", "now" if row.is_over_cap else "soon", is_mailed=True
        )


def _passed_cap(basis: Basis, event: Event) -> Todo:
    named = f' "{event.cap}"' if event.cap else ""
    text = (
        f"{event.line or 'The plant'} was over its cap{named} in {counted(event.days, 'period')}, ending"
        f" {span(event.first, event.last)}: {size(event).text} against {event.limit}."
        " Give the cause and the corrective action."
    )
    key = f"cap exceeded {name_key(event.line)} {name_key(event.cap)} {event.last}"
    is_recent = event.last >= month_of(basis.today, -1)
    return Todo(key, text, event_url(basis.plant.pk, event), "Explain", "now", is_mailed=is_recent)
