"""Where each period's report stands: running, due, certified, or in need of an amendment."""

from datetime import date
from typing import NamedTuple

from compliance.deviations.basis import Basis
from compliance.records.reporting import Certification
from reports.indexes.amendments import differences_by_number
from reports.periodic.schedule import periods, settings_in_force

RUNNING, DUE, OVERDUE, UNTRACKED, CERTIFIED, CHANGED = (
    "running",
    "due",
    "overdue",
    "untracked",
    "certified",
    "changed",
)
# Each state in words, with the status whose icon and colour it borrows.
_LOOKS = {
    RUNNING: ("Period not over", "open"),
    DUE: ("To be certified", "undetermined"),
    OVERDUE: ("Overdue", "exceedance"),
    UNTRACKED: ("Not certified here", "idle"),
    CERTIFIED: ("Certified", "compliant"),
    CHANGED: ("Needs an amendment", "exceedance"),
}


class Standing(NamedTuple):
    """`due` is None for a report that was certified for dates of its own."""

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


def standings(basis: Basis) -> list[Standing]:
    """Newest first. A plant that brings years of history is not asked for reports that it sent long ago."""
    certifications = basis.store.every(Certification)
    changed = differences_by_number(basis.plant, certifications)
    usual = list(periods(basis.store, min(basis.starts.values()))) if basis.starts else []
    by_dates = {(period.first, period.last): period for period in usual}
    found = []
    for one in certifications:
        period, state = (
            by_dates.get((one.day, one.last_day)),
            CHANGED if changed[one.origin.number] else CERTIFIED,
        )
        name, due = (period.name, period.due) if period else (f"{one.day} to {one.last_day}", None)
        found.append(Standing(one.day, one.last_day, name, state, due, one))
    since = settings_in_force(basis.store).reports_from or min(
        (*(one.day for one in certifications), *(period.first for period in usual[:2])), default=basis.today
    )
    found += (
        Standing(
            period.first,
            period.last,
            period.name,
            _state(period.last, period.due, since, basis.today),
            period.due,
        )
        for period in usual
        if not period.is_covered_by(certifications)
    )
    return sorted(found, key=lambda standing: (standing.last, standing.first), reverse=True)


def _state(last: date, due: date, since: date, today: date) -> str:
    if last >= today:
        return RUNNING
    if last < since:
        return UNTRACKED
    return OVERDUE if due < today else DUE
