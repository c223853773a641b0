"""XLSX workbooks.

openpyxl's streaming reader gives a formula or its result but not both, and no merged cells; its other
reader holds an object for every cell. Both are needed here, so the sheets' XML is walked directly.
"""

import posixpath
import re
import sys
from functools import lru_cache

from coatings.reading.cells import NO_RESULT, DateCell, ErrorCell, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.number_formats import BUILT_IN, PLAIN, Format, number_cell, read_format
from coatings.reading.containers.parts import Parts, part_name
from coatings.reading.containers.rich_text import REGULAR, Font, TextRun, join_runs
from coatings.reading.containers.xml_walker import Attributes, Walker, unprefixed

_YES = ("1", "true")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_DIGITS = "0123456789"

# Plain text, or runs of text that each have their own font or else the cell's.
_String = str | list[tuple[str, Font | None]]


def read_xlsx(archive: Parts, path: str) -> list[Sheet]:
    folder, name = posixpath.split(path)
    book = _Book(folder)
    for part in (path, posixpath.join(folder, "_rels", f"{name}.rels")):
        book.walk(archive.open(part))
    for role, part in list(book.parts.values()):
        if role in ("styles", "sharedstrings") and part in archive.names:
            book.walk(archive.open(part))
    parts = [book.parts[key] for _grid, key in book.grids]
    if len(set(parts)) < len(parts):
        raise ValueError("two sheets share one part")
    for (grid, _key), (role, part) in zip(book.grids, parts, strict=True):
        if role == "worksheet":
            _Cells(book, grid).walk(archive.open(part))
    return [grid.sheet(book.counts_from_1904) for grid, _key in book.grids]


class _Strings(Walker):
    """Reads a string: its runs of text with their fonts, and without any pronunciation guide."""

    def __init__(self) -> None:
        super().__init__()
        # Where each run ends in `text`, and its font. A run that states none has the cell's.
        self.runs: list[tuple[int, Font | None]] = []
        self.font: Font | None = None
        self._is_guide = False

    def start_t(self, _attributes: Attributes) -> None:
        self.is_listening = not self._is_guide

    def end_t(self) -> None:
        self.is_listening = False

    def start_r(self, _attributes: Attributes) -> None:
        if self.text and not self.runs:
            self.runs.append((len(self.text), None))
        self.font = None

    def end_r(self) -> None:
        self.runs.append((len(self.text), self.font))
        self.check_runs(self.runs)

    def start_rPr(self, _attributes: Attributes) -> None:
        self.font = REGULAR

    start_font = start_rPr

    def start_strike(self, attributes: Attributes) -> None:
        self.font = (self.font or REGULAR)._replace(is_struck=attributes.get("val", "1") in _YES)

    def start_vertAlign(self, attributes: Attributes) -> None:
        place = attributes.get("val")
        self.font = (self.font or REGULAR)._replace(
            is_raised=place == "superscript", is_lowered=place == "subscript"
        )

    def start_rPh(self, _attributes: Attributes) -> None:
        self._is_guide = True

    def end_rPh(self) -> None:
        self._is_guide = False

    def take_string(self) -> _String:
        """Return the string that was just read, and get ready for the next."""
        text, runs, self.text, self.runs = self.text, self.runs, "", []
        if not runs:
            return sys.intern(_unescaped(text))
        starts = [0, *(end for end, _font in runs)]
        ends = [*runs, (len(text), None)]
        return [(_unescaped(text[start:end]), font) for start, (end, font) in zip(starts, ends, strict=True)]


class _Book(_Strings):
    """What the sheets share: their names, the strings and the number formats."""

    def __init__(self, folder: str) -> None:
        super().__init__()
        self.grids: list[tuple[Grid, str]] = []
        self.parts: dict[str, tuple[str, str]] = {}
        self.strings: list[_String] = []
        self.formats: dict[str, Format] = {}
        self.style_fonts: dict[str, Font] = {}
        self._fonts: dict[str, Font] = {}
        self.counts_from_1904 = self.was_never_calculated = False
        self._folder, self._budget, self._shared = folder, Budget(), Budget()
        self._codes = dict(BUILT_IN)
        self._section = ""

    def start_workbookPr(self, attributes: Attributes) -> None:
        self.counts_from_1904 |= attributes.get("date1904") in _YES

    def start_calcPr(self, attributes: Attributes) -> None:
        self.was_never_calculated = attributes.get("fullCalcOnLoad") in _YES

    def start_sheet(self, attributes: Attributes) -> None:
        is_hidden = attributes.get("state", "visible") != "visible"
        self.grids.append((Grid(attributes["name"], self._budget, is_hidden), unprefixed(attributes)["id"]))

    def start_Relationship(self, attributes: Attributes) -> None:
        self._shared.spend(rows=10)
        role = attributes["Type"].rpartition("/")[2].lower()
        self.parts[attributes["Id"]] = role, part_name(attributes["Target"], self._folder)

    def start_numFmts(self, _attributes: Attributes) -> None:
        self._section = "codes"

    def start_cellXfs(self, _attributes: Attributes) -> None:
        self._section = "cells"

    def start_fonts(self, _attributes: Attributes) -> None:
        self._section = "fonts"

    def end_numFmts(self) -> None:
        self._section = ""

    end_cellXfs = end_fonts = end_numFmts

    def end_font(self) -> None:
        if self._section == "fonts":
            self._shared.spend(rows=10)
            self._fonts[str(len(self._fonts))] = self.font or REGULAR

    def start_numFmt(self, attributes: Attributes) -> None:
        if self._section == "codes":
            self._shared.spend(rows=10)
            self._codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")

    def start_xf(self, attributes: Attributes) -> None:
        if self._section == "cells":
            self._shared.spend(rows=10)
            code = self._codes.get(int(attributes.get("numFmtId", 0)), "")
            self.style_fonts[str(len(self.formats))] = self._fonts.get(attributes.get("fontId", ""), REGULAR)
            self.formats[str(len(self.formats))] = read_format(code)

    def end_si(self) -> None:
        self._shared.spend(cells=3 + 3 * len(self.runs))
        self.strings.append(self.take_string())


class _Cells(_Strings):
    """Reads one sheet's cells into its grid."""

    def __init__(self, book: _Book, grid: Grid) -> None:
        super().__init__()
        self._book, self._grid = book, grid
        self._row, self._column = 0, -1
        self._cell: Attributes = {}
        self._stored: str | None = None
        self._inline = ""
        self._is_formula = False

    def start_row(self, attributes: Attributes) -> None:
        self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        if attributes.get("hidden") in _YES:
            self._grid.budget.spend(cells=1)
            self._grid.hidden_rows.append(self._row)

    def start_c(self, attributes: Attributes) -> None:
        place = attributes.get("r")
        self._column = _column_index(place.rstrip(_DIGITS)) if place else self._column + 1
        self._cell, self.text, self._stored, self._is_formula = attributes, "", None, False

    def start_f(self, _attributes: Attributes) -> None:
        self._is_formula = True

    def start_v(self, _attributes: Attributes) -> None:
        self._inline, self.text, self.is_listening = self.text, "", True

    def end_v(self) -> None:
        self._stored, self.text, self.is_listening = self.text, self._inline, False

    def end_c(self) -> None:
        """Put the cell that has just ended into the grid.

        A cell may have both a stored value and an inline string. Its type says which one counts.
        """
        inline = self.take_string() if self.text or self.runs else ""
        if self._is_formula and not inline and self._lacks_result():
            self._grid.put(self._row, self._column, NO_RESULT)
        elif inline and (self._cell.get("t") == "inlineStr" or not self._stored):
            self._put(inline)
        elif self._stored:
            self._put(self._value(self._stored))

    def start_mergeCell(self, attributes: Attributes) -> None:
        if found := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", attributes["ref"]):
            self._grid.merge_down(int(found[2]), _column_index(found[1]), int(found[3]))

    def _put(self, value: _String) -> None:
        font = self._book.style_fonts.get(self._cell.get("s", "0"), REGULAR)
        if isinstance(value, str):
            self._grid.put(self._row, self._column, value, font.is_struck)
        else:
            self._grid.budget.spend(cells=len(value))
            runs = [TextRun(text, own or font) for text, own in value]
            self._grid.put(self._row, self._column, *join_runs(runs))

    def _lacks_result(self) -> bool:
        """Return whether this formula has no stored result.

        A program that writes formulas and cannot work them out stores nothing, or else a 0.
        """
        if self._stored:
            return self._stored == "0" and self._book.was_never_calculated
        return self._stored is None or self._cell.get("t") != "str"

    def _value(self, stored: str) -> _String:
        match self._cell.get("t", "n"):
            case "s":
                return self._book.strings[int(stored)]
            case "n":
                form = self._book.formats.get(self._cell.get("s", "0"), PLAIN)
                return number_cell(stored.strip(), form, self._book.counts_from_1904)
            case "b":
                return "TRUE" if stored in _YES else "FALSE"
            case "e":
                return ErrorCell(stored)
            case "d":
                return DateCell(stored.removesuffix("Z").replace("T", " ").strip())
        return sys.intern(_unescaped(stored))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1
