"""The workbook's sheets of monthly totals: each pollutant in what was used, less waste, after control."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import Any

from coatings.core.chemicals import HAP, VOC
from coatings.core.names import name_key
from coatings.core.units import LB_PER_TON
from coatings.records.totals import Waste
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.deviations.totals import month_workings, months_of
from compliance.rules.monthly import month_of, months_from
from compliance.rules.totals.emissions import EmissionRow, emission_rows, parts_of
from compliance.rules.totals.plant_months import PLANT
from compliance.rules.totals.pollutants import PollutantPounds, Stream
from reports.inspection.selection import Selection
from reports.inspection.workbook.sheets import (
    EXACT,
    POUNDS,
    STORED,
    WHOLE,
    Cell,
    Formula,
    FormulaSheet,
    RowRange,
    SheetColumn,
    worked,
)

_WHICH = {
    "month": SheetColumn("Month", "yyyy-mm", 9),
    "line": SheetColumn("Line", width=20),
    "pollutant": SheetColumn("Pollutant", width=24),
}
_KEYS = {"line_number": SheetColumn("Line number", WHOLE), "number": SheetColumn("Pollutant number", WHOLE)}
_ALIKE = "SUMPRODUCT((ABS(same_share-{share})<=tolerance)*same_used)"
_LOWER = "SUMPRODUCT((same_share<{share}-tolerance)*same_used)"
_AGREE = ",".join(f"ABS({{{name}}}-{{stored_{name}}})<=agreement" for name in ("used", "waste", "emitted"))

POLLUTANTS = {
    **_WHICH,
    "material": SheetColumn("Material or source", width=28),
    "role": SheetColumn("Used as"),
    "gallons": SheetColumn("Used, gal", POUNDS),
    "density": SheetColumn("Density, lb/gal", EXACT),
    "by_weight": SheetColumn("Part by weight", EXACT),
    "voc": SheetColumn("VOC, lb/gal", EXACT),
    "used": worked("Used, lb", POUNDS, "{gallons}*IF(ISNUMBER({voc}),{voc},{density}*{by_weight})"),
    "passed": SheetColumn("Part that passed the control device", EXACT),
    "share": worked("Part emitted", EXACT, "{passed}*{emittable}"),
    "emittable": SheetColumn("Part that can be emitted", EXACT),
    "shipped": worked(
        "In the line's waste, lb",
        POUNDS,
        "SUMIFS(waste_held,waste_line_number,{line_number},waste_number,{number})",
    ),
    "waste": worked(
        "Taken off as waste, lb",
        POUNDS,
        f"IF(OR({{used}}=0,{{shipped}}>SUM(same_used)+tolerance),0,{{used}}*MAX(0,MIN(1,({{shipped}}-{_LOWER})/{_ALIKE})))",
    ),
    "emitted": worked("Emitted, lb", POUNDS, "({used}-{waste})*{share}"),
    "used_scale": SheetColumn("Scale for all HAP used", EXACT),
    "emitted_scale": SheetColumn("Scale for all HAP emitted", EXACT),
    "hap_used": worked("Part of all HAP used, lb", POUNDS, "{used}*N({used_scale})"),
    "hap_emitted": worked("Part of all HAP emitted, lb", POUNDS, "{emitted}*N({emitted_scale})"),
    "records": SheetColumn("Usage records", width=30),
    **_KEYS,
}
WASTE = {
    **_WHICH,
    "record": SheetColumn("Record", WHOLE, 9),
    "manifest": SheetColumn("Manifest", width=18),
    "pounds": SheetColumn("Shipped, lb", POUNDS),
    "by_weight": SheetColumn("Part by weight", EXACT),
    "held": worked("Held, lb", POUNDS, "{pounds}*{by_weight}"),
    "is_hap": SheetColumn("A HAP (1)", WHOLE),
    **_KEYS,
}
TOTALS = {
    **_WHICH,
    "used": worked("Used, lb", POUNDS),
    "waste": worked("In waste, lb", POUNDS),
    "emitted": worked("Emitted, lb", POUNDS),
    "rolling": worked("Twelve months, tons", EXACT),
    "agrees": worked("Agrees"),
    "stored_used": SheetColumn("Stored: used, lb", POUNDS, role=STORED),
    "stored_waste": SheetColumn("Stored: in waste, lb", POUNDS, role=STORED),
    "stored_emitted": SheetColumn("Stored: emitted, lb", POUNDS, role=STORED),
    "stored_rolling": SheetColumn("Stored: twelve months, tons", EXACT, role=STORED),
    "flags": SheetColumn("Flags", width=36, role=STORED),
    **_KEYS,
}
_MOST_RECORDS = 40


class TotalsSheets:
    """Writes the three sheets a month at a time, so that a formula searches only its own month's rows."""

    def __init__(self, workbook: Any, selection: Selection) -> None:
        self._basis, self._earliest = selection.basis, selection.sight[0]
        self._first, self._last = month_of(selection.first), selection.last
        self.months = months_of(self._basis, self._first, self._last, self._earliest)
        self.totals = FormulaSheet(workbook, "Totals", TOTALS, frozen=3)
        self._pollutants = FormulaSheet(workbook, "Pollutants", POLLUTANTS, frozen=3)
        self._waste = FormulaSheet(workbook, "Waste", WASTE, frozen=3)
        self._numbers: dict[tuple[str, str], int] = {}
        self._first_rows: dict[date, int] = {}

    def write(self) -> None:
        rows = emission_rows(self.months, self._first, self._earliest)
        for month in months_from(month_of(self._first, -11), month_of(self._first, -1)):
            self._first_rows[month] = self.totals.rows + 2
            self.totals.add_all(self._earlier(month))
        for month, own in groupby(rows, lambda row: row.month):
            self._add_month(month, list(own))
        self.totals.finish("agrees")
        self._pollutants.finish()
        self._waste.finish()

    def rows_of(self, first: date, last: date) -> RowRange:
        """Return the rows of the Totals sheet for the months of these days."""
        end, starts = self.totals.rows + 2, self._first_rows.items()
        since = min((row for month, row in starts if month >= month_of(first)), default=end)
        after = min((row for month, row in starts if month > last), default=end)
        return RowRange(self.totals, since, after - 1)

    def number(self, sort: str, name: str) -> int:
        """Return the number of a "line" or "pollutant", giving it the next one on first use.

        Formulas pick rows by number, never by a name, which could hold a wildcard.
        """
        return self._numbers.setdefault((sort, name), 1 + sum(other[0] == sort for other in self._numbers))

    def _earlier(self, month: date) -> Iterator[dict[str, Cell]]:
        """Yield rows of plain values for a month before the period, which twelve-month totals need."""
        for line in (PLANT, *self.months.names):
            for name, pounds in parts_of(self.months, month, line).pollutants().items():
                yield self._which(month, line, name) | {
                    "used": pounds.used_lb,
                    "emitted": pounds.emitted_lb,
                    "flags": "Before the period",
                }

    def _add_month(self, month: date, rows: Sequence[EmissionRow]) -> None:
        first_use, first_waste = self._pollutants.rows + 2, self._waste.rows + 2
        for line in sorted(self.months.lines(month)):
            found = month_workings(self._basis, line, max(month, self._earliest), self._last)
            self._add_streams(
                month, line, found.streams, self._waste.add_all(self._shipped(month, found.waste))
            )
        for line, stated in self.months.stated.get(month, {}).items():
            self._pollutants.add_all(self._given(month, line, "Stated total", stated.pollutants.items()))
        for supply in self.months.unsplit(month):
            self._pollutants.add_all(self._given(month, PLANT, "Supply not split", supply.pollutants.items()))
        self._first_rows[month] = self.totals.rows + 2
        year_begins = min(row for one, row in self._first_rows.items() if one >= month_of(month, -11))
        near = {
            "uses": RowRange(self._pollutants, first_use, self._pollutants.rows + 1),
            "waste": RowRange(self._waste, first_waste, self._waste.rows + 1),
            "year": RowRange(self.totals, year_begins, self.totals.rows + 1 + len(rows)),
        }
        self.totals.add_all((self._total(row, near) for row in rows), near)

    def _add_streams(self, month: date, line: str, streams: Iterable[Stream], waste: RowRange) -> None:
        for _name, group in groupby(
            sorted(streams, key=lambda one: one.pollutant), lambda one: one.pollutant
        ):
            own, done = list(group), self._pollutants.rows
            near = {"waste": waste, "same": RowRange(self._pollutants, done + 2, done + 1 + len(own))}
            none: dict[str, Cell] = {} if waste.last >= waste.first else {"shipped": 0}
            self._pollutants.add_all((self._stream(month, line, one) | none for one in own), near)

    def _stream(self, month: date, line: str, stream: Stream) -> dict[str, Cell]:
        portion, hap = stream.portion, stream.hap
        assert portion.composition
        records = ", ".join(map(str, portion.records[:_MOST_RECORDS])) + " …" * (
            len(portion.records) > _MOST_RECORDS
        )
        cells = self._which(month, line, stream.pollutant) | {
            "material": portion.material, "role": portion.role, "gallons": portion.gallons,
            "passed": portion.emitted_share, "emittable": 1, "records": records,
        }  # fmt: skip
        if hap is None or portion.haps is None:
            return cells | {"voc": portion.composition.voc_lb_gal}
        return cells | {
            "density": portion.composition.density_lb_gal, "by_weight": hap.share, "emittable": hap.emittable,
            "passed": portion.emitted_share if hap.earns_credit else 1,
            "used_scale": portion.haps.used_scale, "emitted_scale": portion.haps.emitted_scale,
        }  # fmt: skip

    def _shipped(self, month: date, shipments: Iterable[Waste]) -> Iterator[dict[str, Cell]]:
        for one in shipments:
            for name, pounds in one.credited_lb.items():
                yield self._which(month, name_key(one.line), name) | {
                    "record": one.origin.number, "manifest": one.manifest, "pounds": one.pounds,
                    "by_weight": pounds / (one.pounds or 1), "is_hap": int(name != VOC),
                }  # fmt: skip

    def _given(
        self, month: date, line: str, source: str, pollutants: Iterable[tuple[str, PollutantPounds]]
    ) -> Iterator[dict[str, Cell]]:
        """Yield rows for pounds that are added as they are, with no formula."""
        for name, pounds in pollutants:
            cells = self._which(month, line, name) | dict.fromkeys(("share", "shipped", "waste"))
            cells |= {"material": source, "used": pounds.used_lb, "emitted": pounds.emitted_lb}
            yield cells | ({"used_scale": 1, "emitted_scale": 1} if name == HAP else {})

    def _total(self, row: EmissionRow, near: dict[str, RowRange]) -> dict[str, Cell]:
        def summed(sheet: str, column: str, criteria: str) -> Formula | Fraction:
            if near[sheet].last < near[sheet].first:
                return Fraction(0)
            of_line = "{line_number}" if row.line else '">0"'
            return Formula(f"SUMIFS({sheet}_{column},{sheet}_line_number,{of_line}{criteria})")

        cells = self._which(row.month, name_key(row.line), row.pollutant)
        for name in ("used", "emitted"):
            is_all = row.pollutant == HAP
            cells[name] = (
                summed("uses", f"hap_{name}", "") if is_all else summed("uses", name, ",uses_number,{number}")
            )
        cells["waste"] = summed("waste", "held", ",waste_is_hap,1" if is_all else ",waste_number,{number}")
        agree = _AGREE
        if row.rolling_tons is not None:
            of_year = "year_emitted,year_line_number,{line_number},year_number,{number}"
            cells["rolling"] = Formula(f"SUMIFS({of_year})/{LB_PER_TON}")
            agree += ",ABS({rolling}-{stored_rolling})<=agreement"
        return cells | {
            "agrees": Formula(f'IF(AND({agree}),"yes","NO")'), "stored_used": row.used_lb,
            "stored_waste": row.waste_lb, "stored_emitted": row.emitted_lb,
            "stored_rolling": row.rolling_tons, "flags": ";".join(row.flags),
        }  # fmt: skip

    def _which(self, month: date, line: str, pollutant: str) -> dict[str, Cell]:
        """Return the cells that identify a row's month, line and pollutant."""
        return {
            "month": month,
            "line": self.months.names.get(line, WHOLE_PLANT),
            "pollutant": pollutant,
            "line_number": self.number("line", line),
            "number": self.number("pollutant", pollutant),
        }
