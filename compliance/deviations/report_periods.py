"""Reporting periods and their due dates. They are settings: the permit decides."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.schedule import days_from
from coatings.records.reporting import Certification, ReportingSettings
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from compliance.repository import Store
from compliance.results.queries import stored_results
from compliance.rules.monthly import month_of


class ReportingPeriod(NamedTuple):
    first: date
    last: date
    due: date

    @property
    def name(self) -> str:
        return f"{self.first:%B} to {self.last:%B %Y}"

    def is_covered_by(self, certifications: Sequence[Certification], life: tuple[date, date]) -> bool:
        """Return whether certified reports, one or several, cover every day of the period.

        Days outside the plant's `life` need none.
        """
        near = [one for one in certifications if one.day <= self.last and self.first <= one.last_day]
        days = days_from(max(self.first, life[0]), min(self.last, life[1]))
        return all(any(one.day <= day <= one.last_day for one in near) for day in days)


def periods(store: Store, since: date, until: date | None = None) -> Iterator[ReportingPeriod]:
    """Yield the reporting periods, from the one that holds today, or `until`, back to that of `since`.

    Where quarterly reports begin in the middle of a half year, that half year ends before them.
    """
    day, latest = until or store.today, date.max
    while day >= since:
        period = _holding(settings_in_force(store, day), day, latest)
        yield period
        day = latest = period.first - timedelta(1)


def life_of(basis: Basis) -> tuple[date, date] | None:
    """Return the earliest and the latest day that any line has."""
    last = stored_results(basis.plant).order_by("-date").values_list("date", flat=True).first()
    return (min(basis.starts.values()), last) if last and basis.starts else None


def _holding(settings: ReportingSettings, day: date, latest: date) -> ReportingPeriod:
    months = 3 if settings.report_frequency == "quarterly" else 6
    first = month_of(day, -((day.month - 1) % months))
    last = min(month_of(first, months) - timedelta(1), latest)
    due = {
        3: settings.due_after_march,
        6: settings.due_after_june,
        9: settings.due_after_september,
        12: settings.due_after_december,
    }
    return ReportingPeriod(first, last, due[last.month].after(last))
