"""The workbook's sheet of caps: each period's total, added up from the sheet of monthly totals."""

from fractions import Fraction
from typing import Any

from coatings.core.units import LB_PER_TON
from coatings.records.caps import TONS
from compliance.deviations.caps import cap_periods
from compliance.rules.caps import CapPeriod
from compliance.rules.totals.plant_months import PLANT
from reports.inspection.selection import Selection
from reports.inspection.workbook.sheets import (
    DATE,
    EXACT,
    STORED,
    Cell,
    Formula,
    FormulaSheet,
    RowRange,
    SheetColumn,
    worked,
)
from reports.inspection.workbook.totals import TotalsSheets
from reports.standard.totals_rows import shown_periods

CAPS = {
    "last": SheetColumn("Period ends", DATE),
    "name": SheetColumn("Cap", width=20),
    "sentence": SheetColumn("What it limits", width=70),
    "pollutant": SheetColumn("Pollutant", width=20),
    "total": worked("Total", EXACT, width=16),
    "limit": SheetColumn("Limit"),
    "unit": SheetColumn("Unit"),
    "over": worked(
        "Over the limit", formula='IF(ISNUMBER({total}),IF({total}>{limit}+tolerance,"yes","no"),"")'
    ),
    "agrees": worked("Agrees", width=16),
    "stored_total": SheetColumn("Stored: total", EXACT, 16, role=STORED),
    "status": SheetColumn("Stored: status", width=14, role=STORED),
    "flags": SheetColumn("Flags", width=36, role=STORED),
}
_AGREES = Formula('IF(ABS({total}-{stored_total})<=agreement,"yes","NO")')


def write_caps(workbook: Any, selection: Selection, totals: TotalsSheets) -> FormulaSheet:
    sheet = FormulaSheet(workbook, "Caps", CAPS)
    periods = cap_periods(selection.basis, selection.first, selection.last, months=totals.months)
    for period in shown_periods(periods, totals.months, None, selection.sight[0]):
        cap, span = period.record, totals.rows_of(period.first, period.last)
        cells: dict[str, Cell] = {
            "last": period.last, "name": period.cap, "sentence": cap.sentence(),
            "pollutant": period.pollutant, "limit": cap.limit.value, "unit": cap.unit,
            "stored_total": period.value, "status": period.status, "flags": ";".join(period.flags),
        }  # fmt: skip
        if cap.counts_stated_totals and period.value is not None:
            cells |= {"total": _total(period, totals, span), "agrees": _AGREES}
        else:
            cells |= {"total": period.value, "agrees": "not recomputed"}
        sheet.add(cells, {"span": span})
    sheet.finish("agrees")
    return sheet


def _total(period: CapPeriod, totals: TotalsSheets, span: RowRange) -> Formula | Fraction:
    """Return the formula for a cap on pounds or tons. One on each HAP adds up the HAP that its row names."""
    if span.last < span.first or not period.pollutant:
        return Fraction(0)
    cap = period.record
    column, pollutant = "used" if cap.is_on_use else "emitted", totals.number("pollutant", period.pollutant)
    pounds = "+".join(
        f"SUMIFS(span_{column},span_line_number,{totals.number('line', line)},span_number,{pollutant})"
        for line in cap.line_names or [PLANT]
    )
    return Formula(f"({pounds})/{LB_PER_TON}" if cap.unit == TONS else pounds)
