"""Last month's and this month's totals, worked out once for all that a page says of caps."""

from functools import cached_property

from coatings.records.caps import Cap
from compliance.deviations.caps import cap_periods
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import months_of
from compliance.results.queries import Freshness
from compliance.rules.caps import CapPeriod
from compliance.rules.monthly import month_of
from compliance.rules.totals.plant_months import PlantMonths
from reports.standard.monthly_totals import Total, totals


class RecentTotals:
    """The totals and the caps' periods since `first`. There are none with no cap, or while days are stale."""

    def __init__(self, basis: Basis) -> None:
        self._basis, self.first = basis, month_of(basis.today, -1)
        self.has_caps = bool(basis.store.standing.every(Cap))
        self.is_known = self.has_caps and Freshness(basis.plant).is_current

    @cached_property
    def _months(self) -> PlantMonths:
        return months_of(self._basis, self.first, self._basis.today)

    @cached_property
    def rows(self) -> list[Total]:
        basis = self._basis
        return totals(basis, self.first, basis.today, months=self._months) if self.is_known else []

    @cached_property
    def periods(self) -> list[CapPeriod]:
        basis = self._basis
        return cap_periods(basis, self.first, basis.today, months=self._months) if self.is_known else []
