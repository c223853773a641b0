"""Judging a permit's caps: each period's total, held against the cap in force on its last day."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.core.units import LB_PER_TON
from coatings.records.caps import DAY, EACH_HAP, MONTH, TONS, TWELVE_MONTHS, YEAR, Cap
from compliance.rules.monthly import month_end, month_of, months_from
from compliance.rules.results import ZERO
from compliance.rules.totals.cap_parts import CapCounter
from compliance.rules.totals.measures import Measured, add_up
from compliance.rules.totals.plant_months import PlantMonths

EXCEEDED, RUNNING, UNDETERMINED, WITHIN = "exceeded", "running", "undetermined", "within"
# Every flag of a cap's period, with what would settle it, in the order in which reports list them.
CAP_FLAGS = {
    "missing_days": "Enter the missing days, or say that the line was idle.",
    "no_composition": "Add the figures that a material or a stated month lacks, such as VOC or solids.",
    "hap_unknown": "Enter the ingredients of each material that was used, or state the month's HAP by name.",
    "no_shares": "Enter each line's share of the shared supply.",
    "recovery_exceeds_use": "More was recovered in a month than was used. Check its recovery and usage.",
    "short_history": "The period begins before the records do. State the totals of the earlier months.",
}


class CapPeriod(NamedTuple):
    """One period of one cap, judged. `value` is None for a ratio with no solids."""

    record: Cap
    line: str  # The cap's line, or "" if it is not a cap on one line.
    first: datetime.date
    last: datetime.date
    value: Fraction | None
    pollutant: str
    status: str
    flags: tuple[str, ...]
    # None unless the cap is passed. Otherwise the deviation's date, which may be yet to come, and its value.
    passed_on: datetime.date | None = None
    passed_value: Fraction | None = None

    @property
    def cap(self) -> str:
        """The cap's name, or "" if it has none."""
        return self.record.name

    @property
    def limit(self) -> Figure:
        return self.record.limit

    @property
    def unit(self) -> str:
        return self.record.unit

    @property
    def description(self) -> str:
        """What the cap limits, as a sentence."""
        cap = self.record
        return "VOC emitted in twelve months." if cap.is_on_yearly_voc and not cap.lines else cap.sentence()

    @property
    def number(self) -> int:
        """Return the period's serial number, which is one more than that of the period before."""
        numbers = {DAY: self.last.toordinal(), YEAR: self.last.year}
        return numbers.get(self.record.period, 12 * self.last.year + self.last.month)

    @property
    def share(self) -> Fraction | None:
        """The value as a part of the cap. None with no value, or a cap of 0."""
        return self.value / self.limit.value if self.value is not None and self.limit.value else None

    @property
    def is_near(self) -> bool:
        """Whether it has reached the cap's warning level, or passed the cap."""
        return self.status == EXCEEDED or 100 * (self.share or 0) >= self.record.warn_at_pct.value


def versions_of(caps: Iterable[Cap]) -> list[list[Cap]]:
    """Group cap records by cap, each with its versions oldest first."""
    by_key: dict[tuple[str, str], list[Cap]] = defaultdict(list)
    for cap in sorted(caps, key=lambda cap: cap.day):
        by_key[cap.key].append(cap)
    return [by_key[key] for key in sorted(by_key)]


def in_force(versions: Sequence[Cap], day: datetime.date) -> Cap | None:
    cap = next((one for one in reversed(versions) if one.day <= day), None)
    return cap if cap and (cap.end is None or day <= cap.end) else None


def judge_caps(
    caps: Iterable[Cap], months: PlantMonths, first: datetime.date, last: datetime.date
) -> Iterator[CapPeriod]:
    """Judge each cap's periods that end from `first` to `last`, and the years that hold them.

    A period counts if its last month or day is in that range. `months` must reach eleven months before
    `first`. A period that ends after `last` is running.
    """
    last = min(last, months.today)
    for versions in versions_of(caps):
        for cap in versions:
            counter = CapCounter(cap, months)
            if counter.start is not None and max(first, counter.start) <= last:
                for period in _periods(cap.period, max(first, counter.start), last):
                    if in_force(versions, period[1]) is cap:
                        yield _judged(counter, *period, last)


def _periods(
    period: str, first: datetime.date, last: datetime.date
) -> list[tuple[datetime.date, datetime.date]]:
    if period == DAY:
        return [(day, day) for day in days_from(first, last)]
    if period == YEAR:
        years = range(first.year, last.year + 1)
        return [(datetime.date(year, 1, 1), datetime.date(year, 12, 31)) for year in years]
    back = {MONTH: 0, TWELVE_MONTHS: -11}[period]
    return [(month_of(month, back), month_end(month)) for month in months_from(first, last)]


def _judged(
    counter: CapCounter, first: datetime.date, last: datetime.date, through: datetime.date
) -> CapPeriod:
    cap, months = counter.cap, counter.months
    months_so_far = months_from(first, min(last, through))
    total = counter.day(first) if cap.period == DAY else add_up(map(counter.month, months_so_far))
    pollutant, amount = _highest(cap, total)
    value, flags = _value(cap, amount, total.solids), set(total.flags)
    if total.unnamed_hap_lb and _is_over(cap, _value(cap, amount + total.unnamed_hap_lb, total.solids)):
        flags.add("hap_unknown")
    is_running = last > through or last >= months.today
    # More records can only raise a sum, but may lower a ratio.
    is_certain = not cap.is_ratio or not (is_running or flags - {"hap_unknown"})
    if _is_over(cap, value) and is_certain:
        status = EXCEEDED
    elif is_running:
        status = RUNNING
    else:
        status = UNDETERMINED if flags or (value is None and amount) else WITHIN
    line = months.names.get(name_key(cap.line), cap.line)
    period = CapPeriod(
        cap, line, first, last, value, pollutant, status, tuple(f for f in CAP_FLAGS if f in flags)
    )
    if status != EXCEEDED:
        return period
    if cap.period == YEAR and not cap.is_ratio:
        passed_on, passed_value = next(
            one for one in _so_far(counter, months_so_far) if _is_over(cap, one[1])
        )
        return period._replace(passed_on=passed_on, passed_value=passed_value)
    return period._replace(passed_on=last, passed_value=value)


def _so_far(
    counter: CapCounter, months: Iterable[datetime.date]
) -> Iterator[tuple[datetime.date, Fraction | None]]:
    """Yield each month's last day with the cap's running value by then."""
    total = Measured()
    for month in months:
        total = add_up((total, counter.month(month)))
        yield month_end(month), _value(counter.cap, _highest(counter.cap, total)[1], total.solids)


def _highest(cap: Cap, total: Measured) -> tuple[str, Fraction]:
    """The pollutant that is judged, and its amount. Of equal single HAP it is the first by name."""
    if cap.measure != EACH_HAP:
        return cap.pollutant, total.amounts.get(cap.pollutant, ZERO)
    found = (item for item in total.amounts.items() if item[1])
    return min(found, key=lambda item: (-item[1], item[0].casefold()), default=("", ZERO))


def _value(cap: Cap, amount: Fraction, solids: Fraction) -> Fraction | None:
    """Convert pounds or gallons into the cap's unit."""
    if cap.is_ratio:
        return amount / solids if solids else None
    return amount / LB_PER_TON if cap.unit == TONS else amount


def _is_over(cap: Cap, value: Fraction | None) -> bool:
    """Return whether the value is over the cap. A value equal to the cap complies."""
    return value is not None and value > cap.limit.value
