"""The rows of the emissions, materials and caps reports."""

from collections.abc import Iterable, Iterator
from datetime import date

from coatings.core.names import name_key
from compliance.rules.caps import CapPeriod
from compliance.rules.totals.emissions import EmissionRow, MaterialRow
from compliance.rules.totals.plant_months import PlantMonths
from reports.standard.daily_rows import six_decimals

EMISSION_COLUMNS = (
    "month",
    "line",
    "pollutant",
    "used_lb",
    "waste_lb",
    "emitted_lb",
    "rolling_12_tons",
    "flags",
)
MATERIAL_COLUMNS = ("month", "line", "material", "gallons", "pounds", "voc_lb", "hap_lb")
CAP_COLUMNS = ("period_end", "cap", "line", "pollutant", "value", "limit", "unit", "status", "flags")
_WITHHELD = "withheld"


def emission_texts(rows: Iterable[EmissionRow]) -> Iterator[tuple[str, ...]]:
    for one in rows:
        figures = map(six_decimals, (one.used_lb, one.waste_lb, one.emitted_lb, one.rolling_tons))
        yield f"{one.month:%Y-%m}", one.line, one.pollutant, *figures, ";".join(one.flags)


def material_texts(rows: Iterable[MaterialRow]) -> Iterator[tuple[str, ...]]:
    for month, line, material, use in rows:
        figures = map(six_decimals, (use.gallons, use.pounds, use.voc_lb, use.hap_lb))
        yield f"{month:%Y-%m}", line, material, *figures


def cap_texts(periods: Iterable[CapPeriod]) -> Iterator[tuple[str, ...]]:
    for one in periods:
        figures = six_decimals(one.value), six_decimals(one.limit.value)
        yield (
            str(one.last),
            one.cap,
            one.line,
            one.pollutant,
            *figures,
            one.unit,
            one.status,
            ";".join(one.flags),
        )


def shown_periods(
    periods: Iterable[CapPeriod], months: PlantMonths, line: str | None, earliest: date
) -> list[CapPeriod]:
    """Filter and sort cap periods for the report.

    A total that reaches before the reader's dates keeps only its status.
    """
    shown = [
        one._replace(value=None, passed_value=None, flags=(*one.flags, _WITHHELD))
        if months.reaches_before(one.first, earliest, one.record.line_names)
        else one
        for one in periods
        if line is None or name_key(line) in one.record.line_names
    ]
    return sorted(shown, key=lambda one: (one.last, one.cap, one.line))


def is_withheld(period: CapPeriod) -> bool:
    return _WITHHELD in period.flags
