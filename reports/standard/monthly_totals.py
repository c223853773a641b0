"""Monthly totals, rolling twelve-month totals, and the caps that they are held against."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.caps import Cap
from compliance.deviations.report_basis import Basis
from compliance.rules.monthly import Months, Pounds, month_end, month_of, sum_months, unsplit_lb
from compliance.rules.results import ZERO
from reports.standard.daily_rows import six_decimals

MONTHLY_COLUMNS = (
    "month", "line", "voc_used_lb", "emitted_lb", "rolling_12_tons", "missing_days", "undetermined_days",
    "note",
)  # fmt: skip
PLANT = ""


@dataclass
class Total:
    """One row. `line` is PLANT for the plant's. `rolling_tons` is None where it would reach out of sight."""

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
    cap: Cap | None = None

    @property
    def is_incomplete(self) -> bool:
        return bool(self.missing_days or self.undetermined_days or self.lacks_cleanup)

    @property
    def share_of_cap(self) -> Fraction | None:
        return (
            self.rolling_tons / self.cap.limit.value if self.cap and self.rolling_tons is not None else None
        )

    @property
    def is_over_cap(self) -> bool:
        return (self.share_of_cap or 0) > 1

    @property
    def is_near_cap(self) -> bool:
        """True also when it is over."""
        return self.cap is not None and 100 * (self.share_of_cap or 0) >= self.cap.warn_at_pct.value

    def notes(self) -> Iterator[str]:
        if self.is_incomplete:
            yield "The month's total is incomplete."
        if self.lacks_cleanup:
            yield "It lacks a cleanup solvent that has no composition."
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
    months: Months | None = None,
) -> list[Total]:
    """From `first`'s whole month through `last`, by month and line, with the plant's row last in each month.

    `line` is a name key. No day before `earliest` counts. `months` are the sums, where they are at hand.
    """
    last = min(last, basis.today)
    if months is None:
        since = max(month_of(first, -11), earliest)
        months = sum_months(basis.days(since, last, [line] if line else None), basis.today)
    rows = {(row.month, row.line): row for month in sorted(months) for row in _rows(month, months[month])}
    shown = [row for row in rows.values() if month_of(first) <= row.month <= last]
    shown = [row for row in shown if line is None or name_key(row.line) == line]
    caps = sorted(
        (cap for cap in basis.store.standing.every(Cap) if cap.cap_tons and not cap.name),
        key=lambda cap: cap.day,
    )
    for row in shown:
        row.cap = _cap_of(row, caps)
        start = _start(basis, row.line)
        if max(start, month_of(row.month, -11)) >= earliest:
            _roll(row, rows)
        if max(start, row.month) < earliest or last < month_end(row.month):
            row.part = max(row.month, earliest), min(last, month_end(row.month))
    return shown


def monthly_rows(rows: Iterable[Total]) -> Iterator[tuple[str, ...]]:
    for row in rows:
        figures = map(six_decimals, (row.voc_used_lb, row.emitted_lb, row.rolling_tons))
        days = str(row.missing_days), str(row.undetermined_days)
        yield f"{row.month:%Y-%m}", row.line, *figures, *days, " ".join(row.notes())


def _rows(month: date, lines: Mapping[str, Pounds]) -> list[Total]:
    rows = [
        Total(
            month, line, one.voc_lb + one.cleanup_lb, one.emitted_lb, one.missing_days, one.undetermined_days,
            one.lacks_cleanup, sum(one.unsplit.values(), ZERO),
        )
        for line, one in sorted(lines.items())
    ]  # fmt: skip
    unsplit = unsplit_lb(lines)
    plant = Total(
        month,
        PLANT,
        sum((row.voc_used_lb for row in rows), unsplit),
        sum((row.emitted_lb for row in rows), unsplit),
        sum(row.missing_days for row in rows),
        sum(row.undetermined_days for row in rows),
        any(row.lacks_cleanup for row in rows),
        unsplit,
    )
    return [*rows, plant]


def _start(basis: Basis, line: str) -> date:
    starts = basis.starts.values() if line == PLANT else [basis.starts.get(name_key(line), FIRST_DAY)]
    return min(starts, default=FIRST_DAY)


def _roll(row: Total, rows: Mapping[tuple[date, str], Total]) -> None:
    year = [found for back in range(12) if (found := rows.get((month_of(row.month, -back), row.line)))]
    row.rolling_tons = sum((one.emitted_lb for one in year), ZERO) / LB_PER_TON
    row.rolling_is_incomplete = any(one.is_incomplete for one in year)
    row.months_covered = len(year)


def _cap_of(row: Total, caps: Sequence[Cap]) -> Cap | None:
    """The one in force at the month's end. `caps` are oldest first."""
    own = (cap for cap in reversed(caps) if name_key(cap.line) == name_key(row.line))
    return next((cap for cap in own if cap.day <= month_end(row.month)), None)
