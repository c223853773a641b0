"""Monthly totals, rolling twelve-month totals, and the caps that they are held against."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from coatings.core.chemicals import VOC
from coatings.core.columns import FIRST_DAY
from coatings.core.figures import readable
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import TONS, Cap
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import months_of
from compliance.rules.caps import EXCEEDED, CapPeriod, judge_caps
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import ZERO
from compliance.rules.totals.emissions import parts_of
from compliance.rules.totals.plant_months import PlantMonths
from compliance.rules.totals.pollutants import NO_POUNDS
from reports.standard.daily_rows import six_decimals

MONTHLY_COLUMNS = (
    "month", "line", "voc_used_lb", "emitted_lb", "rolling_12_tons", "missing_days", "undetermined_days",
    "note",
)  # fmt: skip
PLANT = ""


@dataclass
class Total:
    """One line's totals for one month.

    `line` is PLANT for the plant's. `rolling_tons` is None where it would include days that the reader may
    not see.
    """

    month: date
    line: str
    voc_used_lb: Fraction
    emitted_lb: Fraction
    missing_days: int
    undetermined_days: int
    lacks_cleanup: bool
    unsplit_lb: Fraction = ZERO
    rolling_tons: Fraction | None = None
    rolling_is_incomplete: bool = False
    months_covered: int = 0
    # The first and last day that it counts, if they are not the whole month.
    part: tuple[date, date] | None = None
    waste_lb: Fraction = ZERO
    waste_exceeds_use: bool = False
    is_stated: bool = False
    # Whether a stated month has no VOC, or a source with no limit used a material with no composition.
    lacks_figures: bool = False
    # The twelve months to this one, judged against the cap in the report's column.
    period: CapPeriod | None = None

    @property
    def cap(self) -> Cap | None:
        return self.period.record if self.period else None

    @property
    def is_incomplete(self) -> bool:
        return bool(self.missing_days or self.undetermined_days or self.lacks_cleanup or self.lacks_figures)

    @property
    def share_of_cap(self) -> Fraction | None:
        return self.period.share if self.period and self.rolling_tons is not None else None

    @property
    def is_over_cap(self) -> bool:
        return self.period is not None and self.rolling_tons is not None and self.period.status == EXCEEDED

    @property
    def is_near_cap(self) -> bool:
        """Return whether the rolling total has reached the cap's warning level, or is over the cap."""
        return self.period is not None and self.rolling_tons is not None and self.period.is_near

    def notes(self) -> Iterator[str]:
        if self.is_incomplete:
            yield "The month's total is incomplete."
        if self.lacks_cleanup:
            yield "It lacks a cleanup solvent that has no data sheet figures."
        if self.is_stated:
            yield "It holds a stated total."
        if self.waste_lb:
            yield f"Its waste held {readable(self.waste_lb, 1)} lb of VOC."
        if self.waste_exceeds_use:
            yield "Waste that holds more than its line used earns no credit."
        if self.part:
            yield f"It covers only {self.part[0]} to {self.part[1]}."
        if self.unsplit_lb and self.line != PLANT:
            yield "Shared supply that was not split is in the plant's total only."
        if self.rolling_tons is None:
            yield "The rolling total is withheld: it reaches before the dates that this account may see."
            return
        faults = ["is incomplete"] * self.rolling_is_incomplete
        faults += [f"has only {self.months_covered} of its months"] * (self.months_covered < 12)
        if faults:
            yield f"The rolling total {', and '.join(faults)}."


def totals(
    basis: Basis,
    first: date,
    last: date,
    line: str | None = None,
    earliest: date = FIRST_DAY,
    months: PlantMonths | None = None,
) -> list[Total]:
    """Return the monthly report's rows, from `first`'s whole month through `last`.

    They are by month and line, with the plant's row last in each month. `line` is a name key. No day before
    `earliest` counts. `months` are the sums, where they are at hand.
    """
    last = min(last, basis.today)
    months = months or months_of(basis, first, last, earliest, lines=[line] if line else None)
    rows = {
        (month, key): _row(months, month, key)
        for month in sorted({*months.computed, *months.stated})
        for key in _lines_in(months, month)
        if line in (None, key)
    }
    caps = [cap for cap in basis.store.standing.every(Cap) if line in (None, name_key(cap.line))]
    periods = [one for one in judge_caps(caps, months, first, last) if is_in_monthly_report(one.record)]
    # Of two caps on the same total, the lower is shown.
    periods.sort(key=lambda one: -one.limit.value)
    judged = {(month_of(one.last), name_key(one.line)): one for one in periods}
    shown = {place: row for place, row in rows.items() if month_of(first) <= row.month <= last}
    for (month, key), row in shown.items():
        row.period, own = judged.get((month, key)), [key] if key else []
        if not months.reaches_before(month_of(month, -11), earliest, own):
            _roll(row, key, rows)
        if months.reaches_before(month, earliest, own) or last < month_end(month):
            row.part = max(month, earliest), min(last, month_end(month))
    return list(shown.values())


def is_in_monthly_report(cap: Cap) -> bool:
    """Return whether the monthly report shows this cap: tons of VOC a year, for one line or the plant."""
    return cap.is_on_yearly_voc and cap.unit == TONS and not cap.lines


def monthly_rows(rows: Iterable[Total]) -> Iterator[tuple[str, ...]]:
    for row in rows:
        figures = map(six_decimals, (row.voc_used_lb, row.emitted_lb, row.rolling_tons))
        days = str(row.missing_days), str(row.undetermined_days)
        yield f"{row.month:%Y-%m}", row.line, *figures, *days, " ".join(row.notes())


def _lines_in(months: PlantMonths, month: date) -> list[str]:
    keys = {*months.lines(month), *months.stated.get(month, {})} - {PLANT}
    return [*sorted(keys, key=lambda key: months.names[key]), PLANT]


def _row(months: PlantMonths, month: date, line: str) -> Total:
    parts = parts_of(months, month, line)
    voc, own = parts.pollutants().get(VOC, NO_POUNDS), parts.computed
    return Total(
        month, months.names.get(line, PLANT), voc.used_lb, voc.emitted_lb,
        sum(one.missing_days for one in own), sum(one.undetermined_days for one in own),
        any(one.lacks_cleanup for one in own), months.unsplit_voc_lb(month, line), waste_lb=voc.waste_lb,
        is_stated=bool(parts.stated), lacks_figures="no_composition" in parts.flags(VOC, voc),
        waste_exceeds_use=voc.waste_exceeds_use,
    )  # fmt: skip


def _roll(row: Total, line: str, rows: Mapping[tuple[date, str], Total]) -> None:
    year = [found for back in range(12) if (found := rows.get((month_of(row.month, -back), line)))]
    row.rolling_tons = sum((one.emitted_lb for one in year), ZERO) / LB_PER_TON
    row.rolling_is_incomplete = any(one.is_incomplete for one in year)
    row.months_covered = len(year)
