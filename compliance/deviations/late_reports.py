"""When each periodic report and annual certification is due, when it was sent, and which were late."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

from django.utils import timezone

from coatings.core.columns import FIRST_DAY
from coatings.core.phrases import counted
from coatings.records.lines import LineSettings
from coatings.records.notices import REPORTS, Submission
from coatings.records.permit import ANNUAL, PERIODIC, AnnualCertification, Condition, Permit
from coatings.records.reporting import LATE_REPORT, Certification, ReportingSettings
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_periods import life_of, periods
from compliance.deviations.report_settings import settings_in_force
from compliance.deviations.source import DeviationSource
from compliance.repository import Store
from compliance.rules.certified_years import years
from vocledger.ledger.models import StoredRecord

CERTIFICATIONS = {PERIODIC: Certification, ANNUAL: AnnualCertification}


class PermitEntry(NamedTuple):
    """When the plant first entered a permit or a condition, and what follows from that.

    What is unsent counts as late only if it is for a period that ends on `periods_from` or later, and fell
    due on `due_from` or later. So history that was reported elsewhere, and reports that were certified
    before, gain no deviation. `signed` are the kind and days of those reports.
    """

    periods_from: date
    due_from: date
    signed: Sequence[tuple[str, date, date]]


class ReportDue(NamedTuple):
    """One report, its deadline, and the day by which all of it was sent.

    `is_asked_for` says that it must be recorded as sent, or else is late.
    """

    report: str
    first: date
    last: date
    name: str
    due: date
    sent_on: date | None
    is_asked_for: bool
    submissions: Sequence[Submission] = ()

    @property
    def title(self) -> str:
        return f"{REPORTS[self.report]} for {self.name}"

    def is_late(self, today: date) -> bool:
        return self.due < self.sent_on if self.sent_on else self.is_asked_for and self.due < today


def permit_entry(store: Store) -> PermitEntry | None:
    """Return when the permit was entered, or None for a plant that has no permit and no conditions."""
    if not any(store.standing.every(kind) for kind in (Permit, Condition)):
        return None
    own = StoredRecord.objects.filter(plant=store.plant)
    # The least is found here: asked for it, SQLite would read every record of the plant.
    number, at = min(own.filter(kind__in=(Permit.KIND, Condition.KIND)).values_list("number", "entry__at"))
    entered = timezone.localdate(at, store.plant.zone)
    kinds = [kind.KIND for kind in CERTIFICATIONS.values()]
    rows = own.filter(kind__in=kinds).live(number).values_list("kind", "day", "last_day")
    signed = [(kind, first, last) for kind, first, last in rows if first and last]
    running_and_last = list(islice(periods(store, FIRST_DAY, min(entered, store.today)), 2))
    since = settings_in_force(store).reports_from or running_and_last[-1].first
    return PermitEntry(since, max([since, *(last + timedelta(1) for _kind, _first, last in signed)]), signed)


def reports_due(basis: Basis) -> list[ReportDue]:
    """Return every report that has a deadline, those of periods that are still running included."""
    if not (life := life_of(basis)):
        return []
    entry, sent = permit_entry(basis.store), basis.store.every(Submission)
    spans = [(PERIODIC, one.first, one.last, one.name, one.due) for one in periods(basis.store, life[0])]
    spans += (
        (ANNUAL, one.first, one.last, one.name, one.due)
        for one in years(basis.store.standing, life[0])
        if one.due
    )
    found = []
    for report, first, last, name, due in spans:
        days = max(first, life[0]), min(last, life[1])
        if days[0] <= days[1]:
            own = [one for one in sent if one.report == report and one.day <= last and first <= one.last_day]
            sent_on = _covered_on([(one.submitted_on, one.day, one.last_day) for one in own], *days)
            is_asked_for = bool(entry and _is_asked_for(entry, report, days, last, due))
            found.append(ReportDue(report, first, last, name, due, sent_on, is_asked_for, own))
    return sorted(found, key=lambda one: one.due)


def _is_asked_for(entry: PermitEntry, report: str, days: tuple[date, date], last: date, due: date) -> bool:
    signed = [(end, first, end) for kind, first, end in entry.signed if kind == CERTIFICATIONS[report].KIND]
    return last >= entry.periods_from and due >= entry.due_from and not _covered_on(signed, *days)


def _covered_on(parts: Sequence[tuple[date, date, date]], first: date, last: date) -> date | None:
    """Return the date by which the parts, each a date and its first and last day, cover all these days."""
    near = sorted(part for part in parts if part[1] <= last and first <= part[2])
    left, day = [(first, last)], timedelta(1)
    for on, start, end in near:
        before = [(since, min(until, start - day)) for since, until in left if since < start]
        left = before + [(max(since, end + day), until) for since, until in left if end < until]
        if not left:
            return on
    return None


def lateness(due: date, sent_on: date | None) -> str:
    sent = f"sent on {sent_on}, {counted((sent_on - due).days, 'day')} late" if sent_on else ""
    return f"It was due on {due}, and {f'was {sent}' if sent else 'is not recorded as sent'}."


def _find(basis: Basis, first: date, last: date) -> Iterator[Deviation]:
    for one in reports_due(basis):
        if one.is_late(basis.today):
            about = one.title[0].lower() + one.title[1:]
            yield Deviation(
                one.due,
                "",
                LATE_REPORT,
                details=(lateness(one.due, one.sent_on),),
                about=about,
                topic=one.report,
            )


SOURCE = DeviationSource(
    (LATE_REPORT,),
    _find,
    needs=(Permit, Condition, Submission),
    reads=(Permit, Condition, Submission, ReportingSettings, LineSettings),
    since=lambda record: record.day if isinstance(record, Submission) else FIRST_DAY,
    follows_days=True,
)
