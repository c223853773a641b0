"""A line's month: what it used, shipped as waste and emitted, and what each cap counts of that."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import msgspec

from coatings.core.names import name_key
from coatings.records.caps import DAY, Cap
from coatings.records.totals import Waste
from compliance.rules.book import Book
from compliance.rules.monthly import month_of
from compliance.rules.results import MISSING, NOT_COMPUTED, ONE, UNDETERMINED, ZERO, Day
from compliance.rules.totals import portions as shares
from compliance.rules.totals.measures import Measured, add_up, measure, measured_caps
from compliance.rules.totals.pollutants import (
    PollutantPounds,
    Stream,
    pollutant_pounds,
    shipped_lb,
    streams_of,
    take_off_waste,
)
from compliance.rules.totals.portions import Portion, PortionMaker, own_uses, unsplit_uses
from compliance.rules.workings import Workings

# Raise this whenever a `LineMonth` would come out differently. The stored ones are then redone.
TOTALS_VERSION = 2

DayWithWorkings = tuple[Day, Workings]


class MaterialUse(msgspec.Struct, array_like=True, frozen=True, gc=False):
    """How much of one material was used. A figure is None if any part of it is unknown."""

    gallons: Fraction | None = ZERO
    pounds: Fraction | None = ZERO
    voc_lb: Fraction | None = ZERO
    hap_lb: Fraction | None = ZERO

    def __add__(self, other: "MaterialUse") -> "MaterialUse":
        pairs = zip(msgspec.structs.astuple(self), msgspec.structs.astuple(other), strict=True)
        return MaterialUse(*(None if a is None or b is None else a + b for a, b in pairs))


class LineMonth(msgspec.Struct, omit_defaults=True, gc=False):
    """One line's totals for one month.

    `days` counts the days of the line's life. Stated totals are not in it.

    `measures` and `daily` are by `measure_key`, and `daily` then by the day of the month. `unsplit` is shared
    supply that was not divided, by day and system: several lines may carry the same.
    """

    days: int = 0
    missing_days: int = 0
    undetermined_days: int = 0
    lacks_cleanup: bool = False
    flags: tuple[str, ...] = ()
    pollutants: dict[str, PollutantPounds] = {}
    materials: dict[str, MaterialUse] = {}
    measures: dict[str, Measured] = {}
    daily: dict[str, dict[int, Measured]] = {}
    unsplit: dict[str, "LineMonth"] = {}


@dataclass
class MonthWorkings:
    """What a line's month was computed from. The last two figures are those of its days with recovery."""

    portions: list[Portion]
    streams: list[Stream]
    waste: Sequence[Waste]
    pollutants: dict[str, PollutantPounds]
    recovery_voc_lb: Fraction = ZERO
    recovered_lb: Fraction = ZERO


def line_months(
    book: Book,
    line: str,
    days: Iterable[DayWithWorkings],
    waste: Iterable[Waste] = (),
    today: date | None = None,
) -> dict[date, LineMonth]:
    """Total a line's days and waste shipments by month. `book` has the standing records."""
    by_month: dict[date, tuple[list[DayWithWorkings], list[Waste]]] = defaultdict(lambda: ([], []))
    for pair in days:
        by_month[month_of(pair[0].date)][0].append(pair)
    for shipment in waste:
        by_month[month_of(shipment.date)][1].append(shipment)
    maker, caps = PortionMaker(book, line), measured_caps(book.every(Cap), line)
    return {
        month: _line_month(maker, caps, *by_month[month], today or book.today) for month in sorted(by_month)
    }


def sum_of_lines(months: Sequence[LineMonth]) -> LineMonth:
    """Add up what caps count in several lines' totals for one month."""
    total = LineMonth(flags=tuple(sorted({flag for one in months for flag in one.flags})))
    for one in months:
        total.unsplit |= one.unsplit
        for name, pounds in one.pollutants.items():
            total.pollutants[name] = total.pollutants[name] + pounds if name in total.pollutants else pounds
        for key, measured in one.measures.items():
            total.measures[key] = add_up((total.measures.get(key, Measured()), measured))
        for key, days in one.daily.items():
            sums = total.daily.setdefault(key, {})
            sums |= {day: add_up((sums.get(day, Measured()), measured)) for day, measured in days.items()}
    return total


def month_workings(
    maker: PortionMaker, days: Sequence[DayWithWorkings], waste: Sequence[Waste]
) -> MonthWorkings:
    """Work out a month's pounds of each pollutant from its days and its waste.

    Stripping a carbon bed lags its use, so recovery is balanced over the month and not day by day.
    """
    recovering = [day for day, _workings in days if day.control == "recovery"]
    voc_lb = sum((day.voc_lb for day in recovering), ZERO)
    recovered_lb = sum((day.recovered_lb for day in recovering), ZERO)
    after_recovery = shares.recovery_emitted_share(recovered_lb, voc_lb)
    portions = maker.portions(
        (
            day.date,
            own_uses(workings),
            after_recovery if day.control == "recovery" else shares.incinerator_emitted_share(workings),
        )
        for day, workings in days
    )
    streams, shipped = list(streams_of(portions)), shipped_lb(waste)
    take_off_waste(streams, shipped)
    return MonthWorkings(portions, streams, waste, pollutant_pounds(streams, shipped), voc_lb, recovered_lb)


def _line_month(
    maker: PortionMaker,
    caps: Mapping[str, Cap],
    days: Sequence[DayWithWorkings],
    waste: Sequence[Waste],
    today: date,
) -> LineMonth:
    worked = month_workings(maker, days, waste)
    month = _of_portions(caps, worked.portions, worked.pollutants)
    # The flags that hold whichever materials a cap counts.
    flags = {"recovery_exceeds_use"} if worked.recovered_lb > worked.recovery_voc_lb else set()
    daily_caps = {key: cap for key, cap in caps.items() if cap.period == DAY}
    for day, workings in days:
        day_flags = _flags_of_day(day, workings, today)
        flags |= day_flags
        month.days += 1
        month.missing_days += "missing_days" in day_flags
        month.undetermined_days += any(verdict.status == UNDETERMINED for verdict in day.verdicts)
        month.lacks_cleanup |= any("cleanup_unknown" in verdict.flags for verdict in day.verdicts)
        if daily_caps:
            own = maker.portions([(day.date, own_uses(workings), shares.own_emitted_share(day, workings))])
            _add_day(month, daily_caps, day.date, own, day_flags)
        if supply := unsplit_uses(workings):
            # Nobody knows which line's device it passed, so it earns no credit.
            portions = maker.portions([(day.date, supply, ONE)])
            unsplit = _of_portions(caps, portions, pollutant_pounds(list(streams_of(portions)), {}))
            _add_day(unsplit, daily_caps, day.date, portions, set())
            month.unsplit[f"{day.date} {name_key(maker.system_on(day.date))}"] = unsplit
    month.flags = tuple(sorted({*month.flags, *flags}))
    for part in month.measures.values():
        part.flags = tuple(sorted({*part.flags, *flags}))
    return month


def _flags_of_day(day: Day, workings: Workings, today: date) -> set[str]:
    found = {
        "missing_days": day.date < today and any(verdict.status == MISSING for verdict in day.verdicts),
        "no_shares": bool(workings.unsplit_rows and unsplit_uses(workings)),
        "no_composition": any(NOT_COMPUTED in verdict.flags for verdict in day.verdicts),
    }
    return {flag for flag, is_so in found.items() if is_so}


def _of_portions(
    caps: Mapping[str, Cap], portions: Sequence[Portion], pollutants: dict[str, PollutantPounds]
) -> LineMonth:
    month = LineMonth(flags=tuple(sorted({flag for one in portions for flag in one.flags})))
    month.pollutants = pollutants
    month.measures = {
        key: measure(cap, portions, pollutants) for key, cap in caps.items() if cap.period != DAY
    }
    for one in sorted(portions, key=lambda one: one.material):
        use = MaterialUse(one.gallons, one.pounds, one.voc_lb, one.hap_lb)
        month.materials[one.material] = month.materials.get(one.material, MaterialUse()) + use
    return month


def _add_day(
    month: LineMonth, caps: Mapping[str, Cap], day: date, portions: Sequence[Portion], flags: set[str]
) -> None:
    """Add one day's amounts for the daily caps to the month. Waste is not taken off a day."""
    if caps and (portions or flags):
        pollutants = pollutant_pounds(list(streams_of(portions)), {})
        for key, cap in caps.items():
            measured = measure(cap, portions, pollutants)
            measured.flags = tuple(sorted({*measured.flags, *flags}))
            month.daily.setdefault(key, {})[day.day] = measured
