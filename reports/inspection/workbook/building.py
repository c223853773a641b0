"""Filling the workbook from the stored days, a month at a time."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from coatings.lines import LineSettings
from coatings.materials import Material
from coatings.names import name_key
from coatings.supply import Share
from coatings.usage import Idle
from compliance.results import stored_results
from compliance.rules.book import Book
from compliance.rules.results import EXCEEDANCE, MISSING, UNDETERMINED, Day
from compliance.rules.workings import LimitGroup, Workings
from compliance.store import with_periods
from reports.inspection.selection import Selection
from reports.inspection.workbook import days, records, results
from reports.inspection.workbook.about import write_about
from reports.inspection.workbook.sheets import Cell, Sheet

_AT_A_TIME = timedelta(31)
_RED = {"font_color": "#A31F1A", "bg_color": "#FCE4E0", "bold": True}
_STATUS_STYLES: dict[str, dict[str, object]] = {
    EXCEEDANCE: dict(_RED),
    UNDETERMINED: {"font_color": "#764D00", "bg_color": "#FCEFCD"},
    MISSING: {"font_color": "#5F3596", "bg_color": "#EEE6F9"},
}


def write_workbook(path: Path, selection: Selection) -> None:
    """Raises Refused where a sheet would be too long."""
    import xlsxwriter  # Slow to load.

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        write_about(workbook, workbook.add_worksheet("About"), selection)
        filling = _Filling(workbook, selection)
        for day, workings, book in _stored_days(selection):
            filling.add(day, workings, book)
        filling.finish()


def _stored_days(selection: Selection) -> Iterator[tuple[Day, Workings, Book]]:
    """The period's days and those of their averaging periods, each with a book of idle days and shares."""
    basis, standing = selection.basis, selection.basis.store.standing
    spans = {line: with_periods(standing, line, selection.first, selection.last) for line in basis.starts}
    subjects = [*spans, *standing.systems()]
    first = min(max(span[0], basis.starts[line]) for line, span in spans.items())
    while first <= max(span[1] for span in spans.values()):
        last = first + _AT_A_TIME
        book = Book(basis.store.daily(subjects, first, last, (Idle, Share)), basis.today)
        for result in stored_results(basis.plant, first, last).order_by("date", "line").iterator(200):
            if spans[result.line][0] <= result.date <= spans[result.line][1]:
                yield result.day, result.workings, book
        first = last + timedelta(1)


class _Filling:
    def __init__(self, workbook: Any, selection: Selection) -> None:
        self._first, self._last = selection.first, selection.last
        standing = selection.basis.store.standing
        self._settings = {one.origin.number: one for one in standing.every(LineSettings)}
        self._materials = {one.origin.number: one for one in standing.every(Material)}
        self._line_numbers: dict[str, int] = {}
        self._splits: dict[tuple[str, date], int] = {}
        self._results = Sheet(workbook, "Results", results.RESULTS, frozen=3)
        self._usage = Sheet(workbook, "Usage", records.USAGE)
        self._recovery = Sheet(workbook, "Recovery", records.RECOVERY)
        self._days = Sheet(workbook, "Days", days.DAYS)
        self._coatings = Sheet(workbook, "Coatings", results.COATINGS)
        self._shares = Sheet(workbook, "Shares", records.SHARES)
        self._units = Sheet(workbook, "Units", records.UNITS, frozen=0)

    def add(self, day: Day, workings: Workings, book: Book) -> None:
        settings = self._settings[workings.settings]
        which: dict[str, Cell] = {"date": day.date, "line": day.line, "line_number": self._number(day.line)}
        is_idle = bool(book.on(Idle, day.line, day.date))
        self._days.add(**which, **days.day_cells(settings, day.date, workings, is_idle))
        split = self._split_number(day.date, workings, book)
        for cells in records.usage_rows(settings, workings, split, self._materials):
            self._usage.add(**which, **cells)
        for recovered in workings.recovered:
            self._recovery.add(**which, **records.recovery_cells(recovered, self._materials))
        if self._first <= day.date <= self._last:
            self._add_results(day, workings, settings, which)

    def finish(self) -> None:
        for cells in records.unit_rows():
            self._units.add(**cells)
        for status, style in _STATUS_STYLES.items():
            self._results.colour("verdict", status, style)
        self._results.colour("agrees", "NO", _RED)
        for sheet in (self._results, self._usage, self._recovery, self._days, self._shares):
            sheet.finish()
        # Results refers to the rows of Coatings by their places.
        for sheet in (self._coatings, self._units):
            sheet.finish(can_be_sorted=False)

    def _add_results(
        self, day: Day, workings: Workings, settings: LineSettings, which: dict[str, Cell]
    ) -> None:
        groups = {group.limit: group for group in workings.groups}
        for verdict in day.verdicts:
            group = groups.get(verdict.limit)
            coatings = self._add_coatings(group, settings, which) if group and group.pools else {}
            self._results.add(
                **which,
                **results.stored_cells(verdict),
                **results.setting_cells(settings, verdict, workings.period),
                **results.formulas(settings, workings.period is not None, coatings),
            )

    def _add_coatings(
        self, group: LimitGroup, settings: LineSettings, which: dict[str, Cell]
    ) -> dict[str, str]:
        cells = {**which, **results.coating_cells(settings), "limit": group.limit.value}
        rows = [
            self._coatings.add(name=pool.coating, coating=number, **cells)
            for number, pool in enumerate(group.pools, 1)
        ]
        return {name: self._coatings.span(name, rows[0], rows[-1]) for name in ("basis", "content", "g")}

    def _split_number(self, day: date, workings: Workings, book: Book) -> int:
        """The lines of one supply have one split between them, whose rows are written once."""
        if (split := workings.split) is None:
            return 0
        key = name_key(split.system), day
        if key not in self._splits:
            self._splits[key] = len(self._splits) + 1
            for cells in records.share_rows(split, day, book.on(Share, split.system, day)):
                self._shares.add(
                    split=self._splits[key], line_number=self._number(str(cells["line"])), **cells
                )
        return self._splits[key]

    def _number(self, line: str) -> int:
        return self._line_numbers.setdefault(name_key(line), len(self._line_numbers) + 1)
