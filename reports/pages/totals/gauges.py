"""A cap as the pages show it: its gauge, its headroom, its history and its forecast."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property

from coatings.records.caps import DAY, EACH_HAP, Cap
from compliance.rules.caps import CAP_FLAGS, EXCEEDED, RUNNING, UNDETERMINED, WITHIN, CapPeriod, judge_caps
from compliance.rules.monthly import month_of
from compliance.rules.results import ZERO
from compliance.rules.totals.forecast import CapForecast, forecast
from compliance.rules.totals.plant_months import PlantMonths
from compliance.web.cap_labels import cap_mark, cap_title, cap_url, in_cap_unit, period_words
from compliance.web.status_labels import Mark
from reports.output.charts import Point, Series, chart
from reports.pages.scope import Scope

HISTORY_MONTHS = 12
_HISTORY_DAYS = timedelta(30)
_FORECAST_MONTHS_DRAWN = 7
# The cap's place along the gauge, in percent, which leaves room to show a total that is over it.
_CAP_AT = 85


@dataclass
class ShownPeriod:
    plant_id: int
    period: CapPeriod
    # The last day that is counted, if the reader's dates end before both the period and today.
    cut_on: date | None = None

    @property
    def mark(self) -> Mark:
        return cap_mark(self.period)

    @property
    def words(self) -> str:
        words = period_words(self.period.record.period, self.period.last)
        return f"{words}, only through {self.cut_on}" if self.cut_on else words

    @property
    def url(self) -> str:
        return cap_url(self.plant_id, self.period.record, self.period.last)

    @property
    def value(self) -> str:
        return in_cap_unit(self.period.value, self.period.record)

    @property
    def highest_hap(self) -> str:
        return self.period.pollutant if self.period.record.measure == EACH_HAP else ""

    @property
    def is_over(self) -> bool:
        return (self.period.value or ZERO) > self.period.limit.value

    @property
    def is_at_least(self) -> bool:
        """Return whether the value is only a lower bound, because missing records can only raise a sum."""
        return bool(self.period.flags) and not self.period.record.is_ratio

    @property
    def distance(self) -> str:
        """The headroom, or the amount by which it is over."""
        value = self.period.value
        apart = None if value is None else abs(self.period.limit.value - value)
        return in_cap_unit(apart, self.period.record, apart_from=ZERO)

    @property
    def gauge(self) -> tuple[str, int]:
        """The percentages of the gauge's width at which the total and the cap stand."""
        share = Fraction(2) if self.period.share is None and self.is_over else self.period.share or ZERO
        return f"{float(min(share * _CAP_AT, Fraction(100))):.1f}", _CAP_AT

    @property
    def cures(self) -> list[str]:
        """Return what must be entered before the period's status is certain."""
        cures = [CAP_FLAGS[flag] for flag in self.period.flags]
        if not cures and self.period.status == UNDETERMINED:
            return ["It has pounds and no solids to divide them by. Check that its coatings are entered."]
        return cures


class CapHistory:
    """One cap's periods through `last`. Those that hold days outside the reader's dates are left out."""

    def __init__(self, sight: Scope, versions: Sequence[Cap], months: PlantMonths, last: date) -> None:
        self._sight, self._versions, self._months = sight, versions, months
        self.cap = next((one for one in reversed(versions) if one.day <= last), versions[0])
        self.title, self.is_daily = cap_title(self.cap), self.cap.period == DAY
        first = last - _HISTORY_DAYS if self.is_daily else month_of(last, -HISTORY_MONTHS)
        judged = list(judge_caps(versions, months, max(first, sight.first), last))
        self.periods = [
            ShownPeriod(sight.plant.pk, one, last if last < min(one.last, months.today) else None)
            for one in judged
            if not months.reaches_before(one.first, sight.first, one.record.line_names)
        ]
        self.is_out_of_range = bool(judged) and not self.periods
        self.is_withdrawn = bool(self.cap.end and self.cap.end < last)

    @cached_property
    def current(self) -> ShownPeriod | None:
        """The latest period. For a daily cap it is the highest day, as today says little."""
        if self.is_daily:
            return max(reversed(self.periods), key=lambda one: one.period.share or ZERO, default=None)
        return self.periods[-1] if self.periods else None

    @cached_property
    def earlier(self) -> list[tuple[int, ShownPeriod]]:
        """Count the cap's other finished periods by status, with the latest period of each status."""
        others = [one for one in self.periods if one is not self.current and one.period.status != RUNNING]
        counts = Counter(one.period.status for one in others)
        latest = {one.period.status: one for one in others}
        return [(counts[key], latest[key]) for key in (EXCEEDED, UNDETERMINED, WITHIN) if counts[key]]

    @property
    def urgency(self) -> tuple[bool, bool, Fraction]:
        """Return a sort key that is greater for a cap that needs attention sooner."""
        if not self.current or self.is_withdrawn:
            return False, False, Fraction(-1)
        period = self.current.period
        return period.status == EXCEEDED, bool(period.flags), period.share or ZERO

    @cached_property
    def forecast(self) -> CapForecast | None:
        """Return the cap's forecast, if the page is about today.

        An account with a date range gets none, as the rate may rest on days that it may not see.
        """
        is_now = self._months.last == self._months.today and not self._sight.is_limited
        return forecast(self._versions, self._months) if is_now else None

    @cached_property
    def chart(self) -> str:
        unit = self.cap.unit
        shown = [one for one in self.periods if one.period.unit == unit]
        sure = [self._point(one) for one in shown if not one.cures or one.period.status == EXCEEDED]
        unsure = [self._point(one) for one in shown if one.cures and one.period.status != EXCEEDED]
        ahead = list(self.forecast.values.items())[:_FORECAST_MONTHS_DRAWN] if self.forecast else []
        expected = [
            Point(month, value, f"Forecast for {month:%B %Y}: {in_cap_unit(value, self.cap)} {unit}")
            for month, value in ahead
        ]
        limits = [Point(self._place(one), one.period.limit.value) for one in shown]
        series = [
            Series("Total", sure, "bars"),
            Series("Incomplete", unsure, "rings"),
            Series("Forecast", expected, "dots"),
            Series("Cap", limits, "limit"),
        ]
        return chart(f"History of {self.title}", unit, series) if shown else ""

    def _place(self, one: ShownPeriod) -> date:
        return one.period.last if self.is_daily else month_of(min(one.period.last, self._months.last))

    def _point(self, one: ShownPeriod) -> Point:
        label = f"{one.words}: {one.value} {one.period.unit}, {one.mark.words.lower()}"
        return Point(self._place(one), one.period.value, label, one.url, one.period.status == EXCEEDED)
