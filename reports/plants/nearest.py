"""A plant's nearest cap and next due date, in the words that pages show."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from math import floor

import msgspec

from coatings.records.caps import DAY, EACH_HAP
from compliance.rules.caps import EXCEEDED, UNDETERMINED, WITHIN, CapPeriod
from compliance.web.cap_labels import cap_mark, cap_title, cap_url, in_cap_unit, period_words
from compliance.web.status_labels import Mark
from reports.calendar.plant_calendar import PlantCalendar

# As on the Totals page, a daily cap is shown by the highest of its last days.
_DAYS_BACK = timedelta(30)


class NearestCap(msgspec.Struct):
    """The period that has taken most of its cap. `unsure` counts the caps whose totals lack records."""

    title: str
    percent: int | None
    is_at_least: bool
    figures: str
    url: str
    mark: Mark
    is_exceeded: bool
    is_near: bool
    unsure: int


class NextDue(msgspec.Struct):
    """The next date that has not passed, if there is one, and how many have passed and are not done."""

    overdue: int
    title: str = ""
    due: date | None = None
    owner: str = ""
    mark: Mark | None = None


def nearest_cap(plant_id: int, periods: Sequence[CapPeriod], last: date) -> NearestCap | None:
    """Return the nearest of the caps that are still in force on the day `last`.

    Last month's total counts until this month's is as high, since a new month has little in it.
    """
    periods = [
        one
        for one in periods
        if (one.record.end or last) >= last and (one.record.period != DAY or one.last >= last - _DAYS_BACK)
    ]
    if not periods:
        return None
    one = max(periods, key=lambda one: (one.status == EXCEEDED, one.share or Fraction(0), one.last))
    cap, unsure = one.record, {one.record.key for one in periods if one.flags or one.status == UNDETERMINED}
    amount = f"{in_cap_unit(one.value, cap)} of {one.limit} {one.unit}"
    return NearestCap(
        title=cap_title(cap) + (f" ({one.pollutant})" if cap.measure == EACH_HAP and one.pollutant else ""),
        percent=None if one.share is None else _percent(one.share),
        is_at_least=bool(one.flags) and not cap.is_ratio,
        figures=f"{period_words(cap.period, one.last)}: {amount}",
        url=cap_url(plant_id, cap, one.last),
        mark=_mark(one, bool(unsure)),
        is_exceeded=one.status == EXCEEDED,
        is_near=any(one.is_near for one in periods),
        unsure=len(unsure),
    )


def _mark(period: CapPeriod, is_unsure: bool) -> Mark:
    """Return the period's mark, but no tick while it is near its cap or another period lacks records."""
    if period.status == WITHIN and period.is_near:
        return Mark("undetermined", "gauge", "Near the cap")
    if period.status == WITHIN and is_unsure:
        return Mark("undetermined", "circle-question-mark", "Not certain")
    return cap_mark(period)


def _percent(share: Fraction) -> int:
    """Round to a whole percentage, which is 100 only for a total that equals its cap."""
    rounded = floor(100 * share + Fraction(1, 2))
    return rounded if rounded != 100 or share == 1 else 101 if share > 1 else 99


def next_due(calendar: PlantCalendar) -> NextDue:
    today = calendar.today
    overdue = sum(one.is_overdue(today) for one in calendar.current)
    if one := next((one for one in calendar.current if one.due >= today), None):
        return NextDue(overdue, one.title, one.due, one.owner, one.mark(today))
    return NextDue(overdue)
