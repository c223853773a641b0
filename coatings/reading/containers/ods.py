"""ODS workbooks, as LibreOffice writes them. odfpy would build the whole document in memory."""

import re
import sys

from coatings.reading.cells import NO_RESULT, DateCell, ErrorCell, MarkedCell, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.number_formats import Format, number_cell
from coatings.reading.containers.parts import Parts
from coatings.reading.containers.rich_text import REGULAR, TextRun, join_runs
from coatings.reading.containers.xml_walker import Attributes, Walker, unprefixed
from coatings.reading.values.measures import read_heading

_MOST_SPACES = 50
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_MONTH_ONLY = re.compile(r"[^\W\d]{3,9}\.?[ -]\d{4}|[^\W\d]{3}-\d\d|\d\d?/\d{4}|\d{4}-\d\d")


def read_ods(archive: Parts) -> list[Sheet]:
    content = _Content()
    content.walk(archive.open("content.xml"))
    return content.sheets


class _Content(Walker):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._budget = Budget()
        self._grid = Grid("", Budget())
        self._style, self._hidden_styles = "", set[str]()
        # By style, the fields of `Font` that it sets.
        self._font_changes: dict[str, dict[str, bool]] = {}
        self._fonts = [REGULAR]
        self._runs: list[TextRun] = []
        self._run_start = 0
        self._row, self._column, self._row_repeats = 1, 0, 1
        self._cell: Attributes = {}
        self._is_row_hidden = self._is_comment = self._has_paragraph = self._counts_from_1904 = False

    def start_null_date(self, attributes: Attributes) -> None:
        self._counts_from_1904 = unprefixed(attributes).get("date-value", "").startswith("1904")

    def start_style(self, attributes: Attributes) -> None:
        self._style = unprefixed(attributes).get("name", "")

    def start_table_properties(self, attributes: Attributes) -> None:
        if unprefixed(attributes).get("display") == "false":
            self._budget.spend(cells=100)
            self._hidden_styles.add(self._style)

    def start_text_properties(self, attributes: Attributes) -> None:
        properties, change = unprefixed(attributes), {}
        if line := properties.get("text-line-through-style") or properties.get("text-line-through-type"):
            change["is_struck"] = line != "none"
        if height := properties.get("text-position", "").partition(" ")[0]:
            change["is_lowered"] = height.startswith(("sub", "-"))
            change["is_raised"] = not change["is_lowered"] and bool(height.strip("0.%"))
        if change:
            self._budget.spend(cells=100)
            self._font_changes[self._style] = change

    def start_table(self, attributes: Attributes) -> None:
        table = unprefixed(attributes)
        name = table.get("name", f"Sheet{len(self.sheets) + 1}")
        self._grid = Grid(name, self._budget, table.get("style-name") in self._hidden_styles)
        self._row = 1

    def end_table(self) -> None:
        self.sheets.append(self._grid.sheet(self._counts_from_1904))

    def start_table_row(self, attributes: Attributes) -> None:
        row = unprefixed(attributes)
        self._column, self._row_repeats = 0, _count(row, "number-rows-repeated")
        self._is_row_hidden = row.get("visibility", "visible") != "visible"

    def end_table_row(self) -> None:
        self._row += self._row_repeats

    def start_table_cell(self, attributes: Attributes) -> None:
        self._cell, self.text, self._has_paragraph = unprefixed(attributes), "", False
        self._runs, self._run_start = [], 0
        change = self._font_changes.get(self._cell.get("style-name", ""))
        self._fonts = [REGULAR._replace(**change) if change else REGULAR]
        if "office:value-type" in attributes and self._cell["value-type"] != "error":
            self._cell["value-type"] = attributes["office:value-type"]

    def end_table_cell(self) -> None:
        repeats = _count(self._cell, "number-columns-repeated")
        value, is_struck = self._value(), self._fonts[0].is_struck
        if self._runs and type(value) is str:
            self._end_run()
            joined, is_struck = join_runs(self._runs)
            value = joined if isinstance(joined, MarkedCell) else value
        if value:
            self._put(value, repeats, is_struck)
        self._column += repeats

    def start_covered_table_cell(self, attributes: Attributes) -> None:
        self._column += _count(unprefixed(attributes), "number-columns-repeated")

    def start_annotation(self, _attributes: Attributes) -> None:
        self._is_comment = True

    def end_annotation(self) -> None:
        self._is_comment = False

    start_frame = start_custom_shape = start_shapes = start_annotation
    end_frame = end_custom_shape = end_shapes = end_annotation

    def start_p(self, _attributes: Attributes) -> None:
        self.is_listening = not self._is_comment
        self._has_paragraph |= self.is_listening
        if self.text:
            self.add_text("\n")

    def end_p(self) -> None:
        self.is_listening = False

    def start_span(self, attributes: Attributes) -> None:
        self._end_run()
        change = self._font_changes.get(unprefixed(attributes).get("style-name", ""), {})
        self._fonts.append(self._fonts[-1]._replace(**change))

    def end_span(self) -> None:
        self._end_run()
        self._fonts.pop()

    def _end_run(self) -> None:
        if len(self.text) > self._run_start:
            self._runs.append(TextRun(self.text[self._run_start :], self._fonts[-1]))
            self._run_start = len(self.text)

    def start_s(self, attributes: Attributes) -> None:
        self.add_text(" " * min(_count(unprefixed(attributes), "c"), _MOST_SPACES))

    def start_tab(self, _attributes: Attributes) -> None:
        self.add_text("\t")

    def start_line_break(self, _attributes: Attributes) -> None:
        self.add_text("\n")

    def _put(self, value: str, repeats: int, is_struck: bool) -> None:
        Budget(rows=self._row_repeats).spend(cells=self._row_repeats * repeats)  # Refuse before the work.
        for row in range(self._row, self._row + self._row_repeats):
            for column in range(self._column, self._column + repeats):
                self._grid.put(row, column, value, is_struck)
            if self._is_row_hidden and self._grid.hidden_rows[-1:] < [row]:
                self._grid.hidden_rows.append(row)
        if (span := _count(self._cell, "number-rows-spanned")) > 1:
            self._grid.merges.append((self._row, self._column, self._row + span - 1))

    def _value(self) -> str:
        match self._cell.get("value-type"):
            case "error":
                return ErrorCell(self.text or "#N/A")
            case "float" | "currency" | "percentage" if "value" not in self._cell:
                return NO_RESULT
            case "float" | "currency":
                return number_cell(self._cell["value"], self._shown_format())
            case "percentage":
                return number_cell(self._cell["value"], Format("percent"))
            case "date":
                return self._date(self._cell["date-value"])
            case "time":
                return _clock(self._cell["time-value"])
            case "boolean":
                return self._cell["boolean-value"].upper()
            case None if "formula" in self._cell and not self._has_paragraph:
                return NO_RESULT  # A result of "" has no type either, but has its empty paragraph.
        return sys.intern(self._cell.get("string-value") or self.text)

    def _shown_format(self) -> Format:
        unit = self.text.lstrip("-0123456789., \xa0")
        zeros = re.match(r"\d+\.(\d?0)\b|0(\d+)$", self.text)
        return Format(
            unit=unit if unit and read_heading(unit).is_unit else "",
            digits=len(self.text) if zeros and zeros[2] else 0,
            decimals=len(zeros[1] or "") if zeros else 0,
        )

    def _date(self, stored: str) -> DateCell:
        if stored[8:10] == "01" and _MONTH_ONLY.fullmatch(self.text) and not self.text.endswith("-01"):
            return DateCell(stored[:7])
        if "T" not in stored and ":" in self.text:
            return DateCell(f"{stored} 00:00:00")
        return DateCell(stored.replace("T", " "))


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)


def _clock(duration: str) -> str:
    if not (found := _DURATION.fullmatch(duration)):
        return duration
    seconds = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
    return number_cell(repr(seconds / 86400), Format("clock"))
