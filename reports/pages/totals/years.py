"""Tons by line and pollutant over some months: a calendar year's, for the annual emissions statement."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.chemicals import HAP, VOC
from coatings.core.figures import fixed
from coatings.core.units import LB_PER_TON
from compliance.rules.monthly import months_from
from compliance.rules.totals.emissions import MONTH_FLAGS, MonthParts, parts_of
from compliance.rules.totals.plant_months import PLANT, PlantMonths
from compliance.rules.totals.pollutants import NO_POUNDS

YEAR_COLUMNS = ("year", "line", "pollutant", "used_tons", "waste_tons", "emitted_tons", "flags")
FLAG_MEANINGS = MONTH_FLAGS | {
    "short_history": "It has days before the records begin, for which no total is stated.",
    "running": "The period is not over.",
}
_NOTES_ONLY = {"stated", "running", "waste_exceeds_use"}


class PollutantTons(NamedTuple):
    """One line's tons of one pollutant. `line` is "" for the plant."""

    line: str
    pollutant: str
    used: Fraction
    waste: Fraction
    emitted: Fraction
    flags: tuple[str, ...]

    @property
    def is_single_hap(self) -> bool:
        return self.pollutant not in (VOC, HAP)

    @property
    def is_incomplete(self) -> bool:
        return not _NOTES_ONLY.issuperset(self.flags)


def tons_by_line(months: PlantMonths, first: date, last: date) -> list[list[PollutantTons]]:
    """Return the tons of each line that has any in these months, and then the plant's.

    Every line has a row for each of the plant's pollutants.
    """
    plant = tons_of(months, PLANT, first, last)
    pollutants = [one.pollutant for one in plant]
    lines = (tons_of(months, line, first, last, pollutants) for line in sorted(months.names))
    return list(filter(None, (*lines, plant)))


def tons_of(
    months: PlantMonths, line: str, first: date, last: date, pollutants: list[str] | None = None
) -> list[PollutantTons]:
    """Return a line's tons of VOC, all HAP, then each single HAP, greatest first. Empty if it has none."""
    each = {month: parts_of(months, month, line) for month in months_from(first, min(last, months.last))}
    whole = MonthParts(
        [one for parts in each.values() for one in parts.computed],
        [one for parts in each.values() for one in parts.stated],
    )
    if not (whole.computed or whole.stated):
        return []
    totals = whole.pollutants()
    singles = sorted(totals.keys() - {VOC, HAP}, key=lambda name: (-totals[name].emitted_lb, name))
    start = min(months.starts.values(), default=first)
    is_short = line == PLANT and any(month < start and not parts.stated for month, parts in each.items())
    own_flags = ("short_history",) * is_short + ("running",) * (last > months.last or last >= months.today)
    found = []
    for name in pollutants or [VOC, HAP, *singles]:
        pounds = totals.get(name, NO_POUNDS)
        used, waste, emitted = (
            lb / LB_PER_TON for lb in (pounds.used_lb, pounds.waste_lb, pounds.emitted_lb)
        )
        flags = (*whole.flags(name, pounds), *own_flags)
        found.append(PollutantTons(months.names.get(line, PLANT), name, used, waste, emitted, flags))
    return found


def year_rows(year: int, lines: list[list[PollutantTons]]) -> Iterator[list[str]]:
    """The rows of the export. A single HAP that a line never had is left out."""
    for one in (one for line in lines for one in line):
        if not one.is_single_hap or one.used or one.waste or one.emitted:
            figures = (fixed(tons, 6) for tons in (one.used, one.waste, one.emitted))
            yield [str(year), one.line, one.pollutant, *figures, ";".join(one.flags)]
