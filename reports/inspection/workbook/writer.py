"""Filling the workbook from the stored days, a line at a time."""

from collections import deque
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from django.db.models import Q

from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.supply import Share
from coatings.records.usage import Idle, Usage
from compliance.repository import stream, supplies, with_periods
from compliance.results.queries import stored_results
from compliance.rules.book import Book
from compliance.rules.results import EXCEEDANCE, MISSING, UNDETERMINED, Day
from compliance.rules.workings import LimitGroup, Split, Workings
from reports.inspection.selection import Selection
from reports.inspection.workbook import days, records, results, water
from reports.inspection.workbook.about import write_about
from reports.inspection.workbook.caps import write_caps
from reports.inspection.workbook.sheets import Cell, FormulaSheet, RowRange
from reports.inspection.workbook.totals import TotalsSheets
from reports.output.workbooks import new_workbook

_RED = {"font_color": "#A31F1A", "bg_color": "#FCE4E0", "bold": True}
_STATUS_STYLES: dict[str, dict[str, object]] = {
    EXCEEDANCE: dict(_RED),
    UNDETERMINED: {"font_color": "#764D00", "bg_color": "#FCEFCD"},
    MISSING: {"font_color": "#5F3596", "bg_color": "#EEE6F9"},
}


def write_workbook(path: Path, selection: Selection, note_line: Callable[[int, int], None]) -> None:
    """Write the package's workbook.

    `note_line` is told how many lines are done, of how many. Raises Refused if a sheet is too long.
    """
    with path.open("wb") as stream, new_workbook(stream) as workbook:
        write_about(workbook, workbook.add_worksheet("About"), selection)
        filling = _WorkbookWriter(workbook, selection)
        for done, line in enumerate(sorted(selection.basis.starts)):
            note_line(done, len(selection.basis.starts))
            filling.add_line(line)
        filling.finish()
        totals = TotalsSheets(workbook, selection)
        totals.write()
        for sheet in (totals.totals, write_caps(workbook, selection, totals)):
            sheet.colour("agrees", "NO", _RED)


class _Written(NamedTuple):
    """A day whose records are in their sheets, and the rows that they took."""

    day: Day
    workings: Workings
    rows: dict[str, RowRange]


class _WorkbookWriter:
    def __init__(self, workbook: Any, selection: Selection) -> None:
        self._first, self._last, self._store = selection.first, selection.last, selection.basis.store
        self._settings = {one.origin.number: one for one in self._store.standing.every(LineSettings)}
        self._materials = {one.origin.number: one for one in self._store.standing.every(Material)}
        self._measured: dict[int, str] = {}
        self._line_numbers: dict[str, int] = {}
        self._splits: dict[tuple[str, date], RowRange] = {}
        self._results = FormulaSheet(workbook, "Results", results.RESULTS, frozen=3)
        self._usage = FormulaSheet(workbook, "Usage", records.USAGE)
        self._recovery = FormulaSheet(workbook, "Recovery", records.RECOVERY)
        self._days = FormulaSheet(workbook, "Days", days.DAYS)
        self._coatings = FormulaSheet(workbook, "Coatings", results.COATINGS)
        self._shares = FormulaSheet(workbook, "Shares", records.SHARES)
        self._units = FormulaSheet(workbook, "Units", records.UNITS, frozen=0)

    def add_line(self, line: str) -> None:
        """Write one line's records and results.

        A day's results wait until the records of its whole averaging period are written.
        """
        store = self._store
        span = with_periods(store.standing, line, self._first, self._last)
        book = Book(store.daily(supplies(store.standing, line), *span, (Idle, Share)), store.today)
        self._measured = self._measurements(line, span)
        rows: dict[date, dict[str, RowRange]] = {}
        waiting: deque[_Written] = deque()
        for result in stored_results(store.plant, *span, line).order_by("date").iterator(200):
            workings = result.workings
            if self._settings[workings.settings].is_totals_only:
                continue  # It has no verdict to recompute. Its uses are in the sheets of totals.
            written = self._add_records(result.day, workings, book)
            rows[result.date] = written.rows
            if self._first <= result.date <= self._last:
                waiting.append(written)
            while waiting and _period(waiting[0])[1] <= result.date:
                self._add_results(waiting.popleft(), rows)
        for written in waiting:
            self._add_results(written, rows)

    def finish(self) -> None:
        self._units.add_all(records.unit_rows())
        self._units.finish(*records.UNITS)
        for status, style in _STATUS_STYLES.items():
            self._results.colour("verdict", status, style)
        self._results.colour("agrees", "NO", _RED)
        self._results.finish("date", "verdict", "agrees")
        for sheet in (self._usage, self._days):
            sheet.finish("voc")
        for sheet in (self._recovery, self._coatings, self._shares):
            sheet.finish()

    def _measurements(self, line: str, span: tuple[date, date]) -> dict[int, str]:
        """Return the arithmetic of each of the line's rows that has readings or containers, by its number."""
        store = self._store
        rows = store.live(Usage).filter(subject__in=supplies(store.standing, line), day__range=span)
        found = stream(
            rows.filter(Q(content__contains='"closing":') | Q(content__contains='"typed_unit":')), 500
        )
        return {row.origin.number: row.measurement for row in found if isinstance(row, Usage)}

    def _add_records(self, day: Day, workings: Workings, book: Book) -> _Written:
        settings, which = self._settings[workings.settings], self._which(day)
        shares = {"shares": self._share_rows(workings.split, day.date, book)} if workings.split else {}
        used = (
            which | cells for cells in records.usage_rows(settings, workings, self._materials, self._measured)
        )
        recovered = (which | records.recovery_cells(one, self._materials) for one in workings.recovered)
        rows = {"usage": self._usage.add_all(used, shares), "recovery": self._recovery.add_all(recovered)}
        cells = days.day_cells(settings, day.date, workings, bool(book.on(Idle, day.line, day.date)))
        return _Written(day, workings, rows | {"days": self._days.add_all([which | cells], rows)})

    def _add_results(self, written: _Written, rows: dict[date, dict[str, RowRange]]) -> None:
        day, workings, own = written
        settings, groups = self._settings[workings.settings], {one.limit: one for one in workings.groups}
        period = [rows[one] for one in days_from(*_period(written)) if one in rows]
        near = {name: first._replace(last=period[-1][name].last) for name, first in period[0].items()}
        near["day"] = own["days"]
        for verdict in day.verdicts:
            group = groups.get(verdict.limit) if verdict.limit else None
            coatings = {"coatings": self._add_coatings(written, group)} if group and group.pools else {}
            cells = results.stored_cells(verdict) | results.setting_cells(settings, verdict, workings.period)
            cells |= results.formulas(settings, workings.period is not None, bool(coatings))
            if "water_unknown" in verdict.flags:
                cells |= water.cells(verdict, group.water if group else None)
            self._results.add(self._which(day) | cells, near | coatings)

    def _add_coatings(self, written: _Written, group: LimitGroup) -> RowRange:
        cells = self._which(written.day) | results.coating_cells(self._settings[written.workings.settings])
        pools: Iterator[dict[str, Cell]] = (
            cells | {"name": pool.coating, "coating": number, "limit": group.limit.value}
            for number, pool in enumerate(group.pools, 1)
        )
        return self._coatings.add_all(pools, written.rows)

    def _share_rows(self, split: Split, day: date, book: Book) -> RowRange:
        """Return the rows of a supply's split, writing them only for the first of its lines."""
        key = name_key(split.system), day
        if key not in self._splits:
            rows = records.share_rows(split, day, book.on(Share, split.system, day))
            numbered = (cells | {"line_number": self._number(str(cells["line"]))} for cells in rows)
            self._splits[key] = self._shares.add_all(numbered)
        return self._splits[key]

    def _which(self, day: Day) -> dict[str, Cell]:
        return {"date": day.date, "line": day.line, "line_number": self._number(day.line)}

    def _number(self, line: str) -> int:
        return self._line_numbers.setdefault(name_key(line), len(self._line_numbers) + 1)


def _period(written: _Written) -> tuple[date, date]:
    period, day = written.workings.period, written.day.date
    return (period.first, period.last) if period else (day, day)
