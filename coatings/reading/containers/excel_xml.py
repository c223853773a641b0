"""Excel 2003 XML workbooks (SpreadsheetML), which business systems often export under the name `.xls`."""

import io
from typing import NamedTuple

from coatings.reading.cells import NO_RESULT, DateCell, ErrorCell, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.number_formats import PLAIN, Format, number_cell, read_format
from coatings.reading.containers.rich_text import REGULAR, Font, TextRun, join_runs
from coatings.reading.containers.xml_walker import Attributes, Walker, unprefixed
from coatings.reading.size_limits import MOST_COLUMNS

# Formats that are given by name, each with a code that shows the same parts.
_NAMED_FORMATS = {
    **dict.fromkeys(("General Number", "Currency", "Euro Currency", "Scientific"), ""),
    **dict.fromkeys(("Yes/No", "True/False", "On/Off"), ""),
    **dict.fromkeys(("Fixed", "Standard"), "0.00"),
    **dict.fromkeys(("Short Date", "Medium Date", "Long Date"), "m/d/yy"),
    **dict.fromkeys(("Short Time", "Medium Time", "Long Time"), "h:mm"),
    "General Date": "m/d/yy h:mm",
    "Percent": "0%",
}
_DAYS_OF_A_BARE_TIME = ("1899-12-30", "1899-12-31")


class _Style(NamedTuple):
    format: Format = PLAIN
    font: Font = REGULAR


def read_excel_xml(content: bytes) -> list[Sheet]:
    """Return the workbook's sheets. Raises ValueError or LookupError if the file is damaged."""
    book = _Workbook()
    book.walk(io.BytesIO(content.removeprefix(b"\xef\xbb\xbf").lstrip()))
    return book.sheets


class _Workbook(Walker):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._budget = Budget()
        self._grid = Grid("", Budget())
        self._styles: dict[str, _Style] = {}
        self._style_id = self._row_style = ""
        self._column_styles: dict[int, str] = {}
        self._row = self._column = self._row_span = 0
        self._cell: Attributes = {}
        self._type = ""
        self._runs: list[TextRun] = []
        self._fonts = [REGULAR]
        self._is_comment = self._counts_from_1904 = False

    def start_Date1904(self, _attributes: Attributes) -> None:
        self._counts_from_1904 = True

    def start_Style(self, attributes: Attributes) -> None:
        style = unprefixed(attributes)
        self._budget.spend(cells=100)
        self._style_id = style["ID"]
        self._styles[self._style_id] = self._styles.get(style.get("Parent", ""), _Style())

    def end_Style(self) -> None:
        self._style_id = ""

    def start_NumberFormat(self, attributes: Attributes) -> None:
        if self._style_id:
            code = unprefixed(attributes).get("Format", "")
            form = read_format(_NAMED_FORMATS.get(code, code))
            self._styles[self._style_id] = self._styles[self._style_id]._replace(format=form)

    def start_Font(self, attributes: Attributes) -> None:
        if self._style_id:
            font = Font(is_struck=unprefixed(attributes).get("StrikeThrough") == "1")
            self._styles[self._style_id] = self._styles[self._style_id]._replace(font=font)

    def start_Worksheet(self, attributes: Attributes) -> None:
        self._grid = Grid(unprefixed(attributes).get("Name", f"Sheet{len(self.sheets) + 1}"), self._budget)
        self._row, self._column, self._column_styles = 0, 0, {}

    def end_Worksheet(self) -> None:
        self.sheets.append(self._grid.sheet(self._counts_from_1904))

    def start_Visible(self, _attributes: Attributes) -> None:
        self.text, self.is_listening = "", True

    def end_Visible(self) -> None:
        self._grid.is_hidden, self.is_listening = "Hidden" in self.text, False

    def start_Column(self, attributes: Attributes) -> None:
        column = unprefixed(attributes)
        first = _number(column, "Index", self._column + 1) - 1
        self._column = first + 1 + _number(column, "Span", 0)
        places = range(first, min(self._column, MOST_COLUMNS))
        self._budget.spend(cells=len(places))
        self._column_styles |= dict.fromkeys(places, column.get("StyleID", ""))

    def start_Row(self, attributes: Attributes) -> None:
        row = unprefixed(attributes)
        self._row, self._column = _number(row, "Index", self._row + 1), 0
        self._row_style, self._row_span = row.get("StyleID", ""), _number(row, "Span", 0)
        if row.get("Hidden") == "1":
            self._budget.spend(cells=1)
            self._grid.hidden_rows.append(self._row)

    def end_Row(self) -> None:
        self._row += self._row_span

    def start_Cell(self, attributes: Attributes) -> None:
        self._cell, self._type, self._runs = unprefixed(attributes), "", []
        self._column = _number(self._cell, "Index", self._column + 1) - 1

    def end_Cell(self) -> None:
        text, is_struck = join_runs(self._runs)
        self._grid.put(self._row, self._column, self._value(text), is_struck)
        if down := _number(self._cell, "MergeDown", 0):
            self._budget.spend(cells=1)
            self._grid.merges.append((self._row, self._column, self._row + down))
        self._column += 1 + _number(self._cell, "MergeAcross", 0)

    def start_Comment(self, _attributes: Attributes) -> None:
        self._is_comment = True

    def end_Comment(self) -> None:
        self._is_comment = False

    def start_Data(self, attributes: Attributes) -> None:
        if not self._is_comment:
            # Rich text states all of its own formatting, and declares HTML's namespace.
            self._fonts = [REGULAR if "xmlns" in attributes else self._style().font]
            self._type, self.text, self.is_listening = unprefixed(attributes).get("Type", "String"), "", True

    def end_Data(self) -> None:
        self._end_run()
        self.is_listening = False

    def start_S(self, _attributes: Attributes) -> None:
        self._start_font(is_struck=True)

    def start_Sup(self, _attributes: Attributes) -> None:
        self._start_font(is_raised=True)

    def start_Sub(self, _attributes: Attributes) -> None:
        self._start_font(is_lowered=True)

    def end_S(self) -> None:
        self._end_run()
        self._fonts.pop()

    end_Sup = end_Sub = end_S

    def _start_font(self, **change: bool) -> None:
        self._end_run()
        self._fonts.append(self._fonts[-1]._replace(**change))

    def _end_run(self) -> None:
        if self.is_listening:
            self._runs.append(TextRun(self.text[sum(len(run.text) for run in self._runs) :], self._fonts[-1]))
            self.check_runs(self._runs)

    def _style(self) -> _Style:
        name = self._cell.get("StyleID") or self._row_style or self._column_styles.get(self._column, "")
        return self._styles.get(name, _Style())

    def _value(self, text: str) -> str:
        if "Formula" in self._cell and not text and self._type != "String":
            return NO_RESULT
        match self._type if text.strip() else "":
            case "Number":
                try:
                    return number_cell(text.strip(), self._style().format, self._counts_from_1904)
                except ValueError:
                    return text  # Some programs call "1,250" a number.
            case "DateTime":
                return _moment(text.strip(), self._style().format)
            case "Boolean":
                return "TRUE" if text.strip() == "1" else "FALSE"
            case "Error":
                return ErrorCell(text)
        return text


def _number(attributes: Attributes, name: str, default: int) -> int:
    number = int(attributes.get(name, default))
    if number < (name == "Index"):
        raise ValueError("not a row or a column")
    return number


def _moment(stored: str, form: Format) -> DateCell:
    day, _, clock = stored.partition("T")
    clock = clock.removesuffix(".000")
    if day in _DAYS_OF_A_BARE_TIME:
        return DateCell(clock)
    if form.shows == "month" and day.endswith("-01"):
        return DateCell(day[:7])
    is_whole_day = not clock.strip("0:.") and form.shows not in ("moment", "clock")
    return DateCell(day if is_whole_day else f"{day} {clock}".strip())
