"""Where a cap's total is heading at the present rate. A forecast is never a verdict."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.units import LB_PER_TON
from coatings.records.caps import DAY, MONTH, TONS, YEAR, Cap
from compliance.rules.caps import in_force
from compliance.rules.monthly import month_end, month_of, months_from
from compliance.rules.results import ZERO
from compliance.rules.totals.cap_parts import CapCounter
from compliance.rules.totals.measures import add_up
from compliance.rules.totals.plant_months import PlantMonths

RATE_MONTHS = 3
MONTHS_AHEAD = 12


class CapForecast(NamedTuple):
    """A cap's expected totals, and the month in which it would be exceeded.

    `values` are in the cap's unit, by month, from the present one on. `rate_months` gave the rate.
    """

    values: dict[date, Fraction]
    passed_in: date | None
    rate_months: list[date]
    is_incomplete: bool


def forecast(versions: Sequence[Cap], months: PlantMonths) -> CapForecast | None:
    """Forecast a cap's total for the coming months.

    Each coming month is taken as the mean of the last three whole ones.

    None for a daily cap or a ratio, which do not build up, and until a whole month is known.
    """
    now = month_of(months.today)
    cap = in_force(versions, month_end(now))
    if cap is None or cap.period == DAY or cap.is_ratio:
        return None
    counter = CapCounter(cap, months)
    recent = months_from(month_of(now, -RATE_MONTHS), month_of(now, -1))
    rate_months = [month for month in recent if counter.start and month >= counter.start]
    if not rate_months:
        return None
    recent_total = add_up(map(counter.month, rate_months))
    rate = {name: amount / len(rate_months) for name, amount in recent_total.amounts.items()}
    values, passed_in = {}, None
    for month in months_from(now, month_of(now, MONTHS_AHEAD)):
        amount = _expected(counter, rate, _first_month(cap, month), month)
        values[month] = amount / LB_PER_TON if cap.unit == TONS else amount
        then = in_force(versions, month_end(month))
        if passed_in is None and then and then.unit == cap.unit and values[month] > then.limit.value:
            passed_in = month
    return CapForecast(values, passed_in, rate_months, bool(recent_total.flags))


def _first_month(cap: Cap, month: date) -> date:
    return {MONTH: month, YEAR: month.replace(month=1)}.get(cap.period, month_of(month, -11))


def _expected(counter: CapCounter, rate: Mapping[str, Fraction], first: date, last: date) -> Fraction:
    """The amount of the highest pollutant over these months: what is recorded, and the rate for the rest."""
    today, amounts = counter.months.today, defaultdict[str, Fraction](Fraction)
    months_to_come = ZERO
    for month in months_from(first, last):
        end = month_end(month)
        months_to_come += Fraction(min(max((end - today).days, 0), end.day), end.day)
        for name, amount in (counter.month(month).amounts if month <= today else {}).items():
            amounts[name] += amount
    for name, amount in rate.items():
        amounts[name] += amount * months_to_come
    return max(amounts.values(), default=ZERO)
