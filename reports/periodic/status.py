"""Where each period's report stands: running, due, certified, or in need of an amendment."""

from datetime import date
from typing import NamedTuple

from coatings.records.reporting import Certification
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_periods import ReportingPeriod, life_of, periods
from compliance.deviations.report_settings import settings_in_force
from compliance.rules.certified_years import CertifiedYear
from reports.models import Comparison
from reports.periodic.amendments import comparisons_of

RUNNING, DUE, OVERDUE, UNTRACKED = "running", "due", "overdue", "untracked"
CERTIFIED, CHANGED, OTHER_DETAILS = "certified", "changed", "other details"
# Each state in words, with the status whose icon and colour it borrows.
_LOOKS = {
    RUNNING: ("Period not over", "open"),
    DUE: ("To be certified", "undetermined"),
    OVERDUE: ("Overdue", "exceedance"),
    UNTRACKED: ("Not certified here", "idle"),
    CERTIFIED: ("Certified", "compliant"),
    CHANGED: ("Needs an amendment", "exceedance"),
    OTHER_DETAILS: ("Certified with another plant name or permit number", "undetermined"),
}


class ReportStatus(NamedTuple):
    """The state of one period's report.

    `due` is None for a report that was certified for dates of its own.
    """

    first: date
    last: date
    name: str
    state: str
    due: date | None = None
    certification: Certification | None = None

    @property
    def label(self) -> str:
        return _LOOKS[self.state][0]

    @property
    def status(self) -> str:
        return _LOOKS[self.state][1]


def standings(basis: Basis) -> list[ReportStatus]:
    """Return the state of every period's report, newest first."""
    certifications, life = basis.store.every(Certification), life_of(basis)
    compared = comparisons_of(basis.plant, certifications)
    usual = list(periods(basis.store, life[0])) if life else []
    since = _tracked_from(basis, certifications, usual)
    found = [_certified(one, usual, compared[one.origin.number]) for one in certifications]
    found += (
        ReportStatus(
            period.first, period.last, period.name, uncertified_state(period, since, basis.today), period.due
        )
        for period in usual
        if life and not period.is_covered_by(certifications, life)
    )
    return sorted(found, key=lambda standing: (standing.last, standing.first), reverse=True)


def _tracked_from(basis: Basis, certifications: list[Certification], usual: list[ReportingPeriod]) -> date:
    """Return the date from which reports are asked for.

    A plant that brings years of history is not asked for reports that it sent long ago.
    """
    firsts = (*(one.day for one in certifications), *(period.first for period in usual[:2]))
    return settings_in_force(basis.store).reports_from or min(firsts, default=basis.today)


def _certified(one: Certification, usual: list[ReportingPeriod], compared: Comparison) -> ReportStatus:
    period = next(
        (period for period in usual if (period.first, period.last) == (one.day, one.last_day)), None
    )
    name, due = (period.name, period.due) if period else (f"{one.day} to {one.last_day}", None)
    return ReportStatus(one.day, one.last_day, name, certified_state(compared), due, one)


def certified_state(compared: Comparison) -> str:
    return CHANGED if compared.differences else OTHER_DETAILS if compared.details_differ else CERTIFIED


def uncertified_state(period: ReportingPeriod | CertifiedYear, since: date, today: date) -> str:
    if period.last >= today:
        return RUNNING
    if period.last < since:
        return UNTRACKED
    return OVERDUE if period.due and period.due < today else DUE
