"""The rows of the emissions report and of the materials report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.chemicals import HAP, VOC
from coatings.core.columns import FIRST_DAY
from coatings.core.units import LB_PER_TON
from compliance.rules.monthly import month_of, months_from
from compliance.rules.results import ZERO
from compliance.rules.totals.line_month import LineMonth, MaterialUse
from compliance.rules.totals.plant_months import PLANT, PlantMonths, StatedMonth
from compliance.rules.totals.pollutants import NO_POUNDS, PollutantPounds

# Every flag of a month with its meaning, in the order in which reports list them.
MONTH_FLAGS = {
    "missing_days": "Some days have no records.",
    "no_composition": "A material that was used has no figures in force, or a stated month has no VOC.",
    "hap_unknown": "A material that was used has no list of ingredients, or a stated month has no HAP.",
    "no_shares": "Shared supply was not split. It is in the plant's total only.",
    "recovery_exceeds_use": "More solvent was recovered in the month than was used.",
    "waste_exceeds_use": "The waste holds more than was used in the month, so it earns no credit.",
    "stated": "It holds a total that was stated, and not computed from daily records.",
}


class EmissionRow(NamedTuple):
    """One pollutant's totals for one month and line.

    `line` is "" for the plant. `rolling_tons` is None where it reaches before the reader's dates.
    """

    month: date
    line: str
    pollutant: str
    used_lb: Fraction
    waste_lb: Fraction
    emitted_lb: Fraction
    rolling_tons: Fraction | None
    flags: tuple[str, ...]


class MaterialRow(NamedTuple):
    month: date
    line: str
    material: str
    use: MaterialUse


class MonthParts(NamedTuple):
    """What makes up one month of a line, or of the plant."""

    computed: Sequence[LineMonth]
    stated: Sequence[StatedMonth]

    def pollutants(self) -> dict[str, PollutantPounds]:
        totals: dict[str, PollutantPounds] = {}
        for own in (*(one.pollutants for one in self.computed), *(one.pollutants for one in self.stated)):
            for name, pounds in own.items():
                totals[name] = totals[name] + pounds if name in totals else pounds
        return totals

    def flags(self, pollutant: str, pounds: PollutantPounds) -> tuple[str, ...]:
        found = {flag for one in self.computed for flag in one.flags}
        found -= {"hap_unknown"} if pollutant == VOC else set()
        found |= {flag for one in self.stated for flag in ("stated", *one.flags(pollutant))}
        found |= {"waste_exceeds_use"} if pounds.waste_exceeds_use else set()
        return tuple(flag for flag in MONTH_FLAGS if flag in found)


def parts_of(months: PlantMonths, month: date, line: str) -> MonthParts:
    """Return the computed and stated totals that make up a month of a line, or of the plant.

    The plant has its lines' parts, supply that was not split, and the totals that name no line.
    """
    computed, stated = months.lines(month), months.stated.get(month, {})
    if line == PLANT:
        return MonthParts([*computed.values(), *months.unsplit(month)], list(stated.values()))
    return MonthParts([computed[line]] if line in computed else [], [stated[line]] if line in stated else [])


def emission_rows(months: PlantMonths, first: date, earliest: date = FIRST_DAY) -> list[EmissionRow]:
    """Return the emissions report's rows from `first`'s month on, by month, line and pollutant.

    Rows of nothing but zeros are left out, except for VOC and all HAP.
    """
    rows = [row for line in (PLANT, *months.names) for row in _rows_of_line(months, line, first, earliest)]
    return sorted(rows, key=lambda row: row[:3])


def _rows_of_line(months: PlantMonths, line: str, first: date, earliest: date) -> Iterator[EmissionRow]:
    first = max(month_of(first), min((*months.computed, *months.stated), default=month_of(first)))
    history: dict[date, Mapping[str, PollutantPounds]] = {}
    rolling_lb: dict[str, Fraction] = defaultdict(Fraction)
    for month in months_from(month_of(first, -11), months.last):
        parts = parts_of(months, month, line)
        history[month] = pollutants = parts.pollutants()
        for name, pounds in pollutants.items():
            rolling_lb[name] += pounds.emitted_lb
        for name, pounds in history.pop(month_of(month, -12), {}).items():
            rolling_lb[name] -= pounds.emitted_lb
        if month < first:
            continue
        is_hidden = months.reaches_before(month_of(month, -11), earliest, [line] if line else ())
        names = {*pollutants, *(name for name, lb in rolling_lb.items() if lb and not is_hidden)}
        for name in names | ({VOC, HAP} if parts.computed or parts.stated else set()):
            pounds = pollutants.get(name, NO_POUNDS)
            yield EmissionRow(
                month, months.names.get(line, PLANT), name,
                pounds.used_lb, pounds.waste_lb, pounds.emitted_lb,
                None if is_hidden else rolling_lb.get(name, ZERO) / LB_PER_TON, parts.flags(name, pounds),
            )  # fmt: skip


def material_rows(months: PlantMonths, first: date) -> list[MaterialRow]:
    """Each material that was used, by month, line and material. `months` must have their materials."""
    rows: list[MaterialRow] = []
    for month in (month for month in months.computed if month >= month_of(first)):
        for line in (PLANT, *months.lines(month)):
            uses: dict[str, MaterialUse] = defaultdict(MaterialUse)
            for part in parts_of(months, month, line).computed:
                for material, use in part.materials.items():
                    uses[material] += use
            rows += (MaterialRow(month, months.names.get(line, PLANT), *item) for item in uses.items())
    return sorted(rows, key=lambda row: row[:3])
