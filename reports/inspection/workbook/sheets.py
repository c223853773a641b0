"""A sheet of rows whose formulas refer to columns by name."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from coatings.core.problems import Refused
from reports.inspection.workbook.row_writer import FormulaXml, RowWriter
from reports.output.row_exports import MOST_SHEET_ROWS

DATE, WHOLE, POUNDS, EXACT, PLAIN = "yyyy-mm-dd", "0", "#,##0.000", "0.000000", "General"
VALUE, FORMULA, STORED = "value", "formula", "stored"
HEADING_COLOURS = {VALUE: "#EEEDE8", FORMULA: "#CFE2EE", STORED: "#FCEFCD"}
_OWN_CELL, _COLUMN = re.compile(r"\{(\w+)\}"), re.compile(r"\b([a-z]+)_(\w+)")
_ROW = "{row}"


class Formula(str):
    """Text that is written as a formula. No other text ever is.

    `{voc}` is that column's cell in the same row, and `usage_voc` is that column of the Usage sheet.
    """

    __slots__ = ()


Cell = Formula | str | Fraction | int | date | None


class SheetColumn(NamedTuple):
    """One column of a sheet. `formula` is used in each row that gives no cell of its own."""

    label: str
    number_format: str = PLAIN
    width: int = 12
    formula: str = ""
    role: str = VALUE


def worked(label: str, number_format: str = PLAIN, formula: str = "", width: int = 12) -> SheetColumn:
    return SheetColumn(label, number_format, width, formula, FORMULA)


class RowRange(NamedTuple):
    """Some of a sheet's rows, numbered as a spreadsheet shows them."""

    sheet: "FormulaSheet"
    first: int
    last: int

    def column(self, name: str) -> str:
        letter = self.sheet.letters[name]
        end = f":${letter}${self.last}" if self.last > self.first else ""
        return f"{self.sheet.title}!${letter}${self.first}{end}"


class FormulaSheet:
    """A worksheet whose formulas name their columns. Its rows are written to disk as they are added."""

    def __init__(
        self, workbook: Any, title: str, headings: Mapping[str, SheetColumn], frozen: int = 2
    ) -> None:
        self.title, self.rows = title, 0
        self.worksheet = workbook.add_worksheet(title)
        self._workbook, self._headings = workbook, headings
        self.letters = {name: xl_col_to_name(index) for index, name in enumerate(headings)}
        self._formats = [workbook.add_format(_cell_style(heading)) for heading in headings.values()]
        self._usual = {name: Formula(one.formula) for name, one in headings.items() if one.formula}
        self._pieces: dict[Formula, tuple[list[str], bool]] = {}
        self._lay_out(frozen)
        self._writer = RowWriter(self.worksheet, self._formats)

    def add(self, cells: Mapping[str, Cell], near: Mapping[str, RowRange] | None = None) -> None:
        """Add one row, given by column name.

        With `near`, such as {"usage": ...}, a formula searches only those rows of the other sheet.

        If each day searched whole columns, the time to recalculate would grow with the square of the days.
        """
        self.rows += 1
        if self.rows > MOST_SHEET_ROWS:
            raise Refused(f"A sheet holds {MOST_SHEET_ROWS:,} rows, and this needs more. Choose fewer days.")
        values = [
            self._placed(cell, near) if type(cell) is Formula else cell
            for cell in map({**self._usual, **cells}.get, self._headings)
        ]
        self._writer.write(self.rows + 1, values)

    def add_all(
        self, rows: Iterable[Mapping[str, Cell]], near: Mapping[str, RowRange] | None = None
    ) -> RowRange:
        """Add these rows, and return their range.

        With no rows it is the row that comes next, where a formula's criteria find nothing.
        """
        first = self.rows + 2
        for cells in rows:
            self.add(cells, near)
        return RowRange(self, first, self.rows + 1)

    def colour(self, name: str, text: str, style: Mapping[str, object]) -> None:
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"'}
        index = list(self._headings).index(name)
        formatted = rule | {"format": self._workbook.add_format(style)}
        self.worksheet.conditional_format(1, index, max(self.rows, 1), index, formatted)

    def finish(self, *named: str) -> None:
        """Add the sheet's filter, and give the `named` columns names that formulas can use."""
        for name in named:
            cells = RowRange(self, 2, self.rows + 1).column(name)
            self._workbook.define_name(f"{self.title.lower()}_{name}", f"={cells}")
        self.worksheet.autofilter(0, 0, self.rows, len(self._headings) - 1)

    def _placed(self, formula: Formula, near: Mapping[str, RowRange] | None) -> FormulaXml:
        """Replace a formula's column names with the cell addresses for the current row.

        A sheet has few different formulas, so each is taken apart once.
        """
        if formula not in self._pieces:
            lettered = _OWN_CELL.sub(lambda found: self.letters[found[1]] + _ROW, escape(formula))
            self._pieces[formula] = lettered.split(_ROW), bool(_COLUMN.search(lettered))
        pieces, names_columns = self._pieces[formula]
        text = str(self.rows + 1).join(pieces)
        if near and names_columns:
            text = _COLUMN.sub(
                lambda found: near[found[1]].column(found[2]) if found[1] in near else found[0], text
            )
        return FormulaXml(text)

    def _lay_out(self, frozen: int) -> None:
        sheet = self.worksheet
        sheet.set_row(0, 64)
        for index, heading in enumerate(self._headings.values()):
            style = {"bold": True, "text_wrap": True, "valign": "top", "bottom": 1}
            colour = {"bg_color": HEADING_COLOURS[heading.role]}
            sheet.set_column(index, index, heading.width, self._formats[index])
            sheet.write_string(0, index, heading.label, self._workbook.add_format(style | colour))
        sheet.freeze_panes(1, frozen)
        sheet.repeat_rows(0)
        sheet.set_landscape()


def _cell_style(heading: SheetColumn) -> dict[str, object]:
    style: dict[str, object] = {"num_format": heading.number_format}
    if heading.number_format in (DATE, PLAIN):
        style |= {"align": "left", "indent": 1}
    return style | ({"font_color": "#566370"} if heading.role == STORED else {})
