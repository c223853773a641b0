"""When periodic reports and annual certifications are due. One is done when it is recorded as sent."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone

from coatings.records import tasks
from coatings.records.notices import Submission
from coatings.records.permit import ANNUAL, PERIODIC, Condition, Permit
from coatings.records.reporting import ReportingSettings
from compliance.deviations.late_reports import CERTIFICATIONS, ReportDue, reports_due
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_periods import periods
from compliance.deviations.report_settings import settings_in_force
from compliance.rules.book import Book
from compliance.rules.certified_years import years
from compliance.web.links import add_url
from reports.calendar.entry import DueDate, is_or_was
from reports.periodic.links import periodic_url
from reports.periodic.status import DUE, OVERDUE, UNTRACKED, ReportStatus

_NOT_SET = "A common date, not the law: enter your permit's in the reporting settings"
_DUTIES = {PERIODIC: (tasks.REPORT, "periodic-report"), ANNUAL: (tasks.ANNUAL, "annual-certification")}


def due_dates(basis: Basis, standings: Mapping[str, Sequence[ReportStatus]]) -> Iterator[DueDate]:
    """Yield the reports up to those that are running. History that was reported elsewhere is left out."""
    states = {(sort, one.first, one.last): one.state for sort, own in standings.items() for one in own}
    for one in reports_due(basis):
        found, state = _plain(basis, one), states.get((one.report, one.first, one.last))
        if one.sent_on:
            url = reverse("record", args=[basis.plant.pk, one.submissions[-1].origin.number])
            yield replace(found, done_on=one.sent_on, proof="How it was sent", proof_url=url)
        elif one.last >= basis.today:
            yield replace(found, reminder=f"{_words(one)} is due on {one.due}, by your settings.")
        elif state in (DUE, OVERDUE):
            yield _to_certify(found, one, basis.today)
        elif state != UNTRACKED and (certified_on := _certified_on(basis, one)):
            yield _certified(basis, found, one, certified_on)
        elif one.is_asked_for:
            yield _to_certify(found, one, basis.today)


def to_come(basis: Basis, last: date) -> Iterator[DueDate]:
    """Yield the reports that are due by `last` for periods that have not begun."""
    if last <= basis.today or not basis.starts or basis.plant.closed:
        return
    standing, tomorrow = basis.store.standing, basis.today + timedelta(1)
    later = Book([*standing.every(Permit), *standing.every(Condition)], last)
    spans = [
        *((PERIODIC, one.first, one.last, one.name, one.due) for one in periods(basis.store, tomorrow, last)),
        *((ANNUAL, one.first, one.last, one.name, one.due) for one in years(later, tomorrow) if one.due),
    ]
    for report, first, end, name, due in spans:
        if first > basis.today and due <= last:
            yield replace(_plain(basis, ReportDue(report, first, end, name, due, None, False)), action="")


def _plain(basis: Basis, one: ReportDue) -> DueDate:
    (duty, route), store = _DUTIES[one.report], basis.store
    is_set = one.report == ANNUAL or store.standing.every(ReportingSettings)
    return DueDate(
        duty, f"{duty} {one.first} {one.last}", one.title, one.due,
        periodic_url(basis.plant.pk, one.first, one.last, route), "See it so far",
        int(settings_in_force(store).remind_days.value),
        source="By your settings" if is_set else _NOT_SET,
        is_for_managers=True,
    )  # fmt: skip


def _words(one: ReportDue) -> str:
    return f"The {'report' if one.report == PERIODIC else 'annual certification'} for {one.name}"


def _to_certify(found: DueDate, one: ReportDue, today: date) -> DueDate:
    if one.due < today:
        state, text = OVERDUE, f"{_words(one)} is not certified. By your settings it was due on {one.due}."
    else:
        state, text = DUE, f"{_words(one)} is due on {one.due}, by your settings."
    return replace(
        found, action="Certify", reminder=text, reminder_key=f"{found.key} {state}", can_be_done=True
    )


def _certified(basis: Basis, found: DueDate, one: ReportDue, certified_on: date) -> DueDate:
    if not one.is_asked_for:
        return replace(
            found, done_on=certified_on, proof="Certified, and not recorded as sent", proof_url=found.url
        )
    verb = is_or_was(one.due, basis.today)
    return replace(
        found,
        url=add_url(
            basis.plant.pk, Submission.KIND, report=one.report, period_start=one.first, period_end=one.last
        ),
        action="Record it as sent",
        reminder=f"{_words(one)} is certified, and not recorded as sent. It {verb} due on {one.due}.",
        reminder_key=f"{found.key} to send {verb}",
        can_be_done=True,
    )


def _certified_on(basis: Basis, one: ReportDue) -> date | None:
    """Return the day on which the period's report was last signed, if it was."""
    signed = basis.store.live(CERTIFICATIONS[one.report]).filter(day__lte=one.last, last_day__gte=one.first)
    at = signed.order_by("-number").values_list("entry__at", flat=True).first()
    return timezone.localdate(at, basis.plant.zone) if at else None
