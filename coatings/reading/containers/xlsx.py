"""XLSX workbooks.

openpyxl's streaming reader gives a formula or its result but not both, and no merged cells; its other
reader holds an object for every cell. Both are needed here, so the sheets' XML is walked directly.
"""

import posixpath
import re
import sys
from functools import lru_cache
from zipfile import ZipFile

from coatings.reading.cells import NO_RESULT, Broken, Moment, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.number_formats import BUILT_IN, PLAIN, Format, number_cell, read_format
from coatings.reading.containers.xml_walker import Attributes, Walker, unprefixed

_YES = ("1", "true")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_DIGITS = "0123456789"


def read_xlsx(archive: ZipFile, path: str) -> list[Sheet]:
    folder, name = posixpath.split(path)
    book = _Book(folder)
    for part in (path, posixpath.join(folder, "_rels", f"{name}.rels")):
        book.walk(archive.open(part))
    for role, part in list(book.parts.values()):
        if role in ("styles", "sharedStrings"):
            book.walk(archive.open(part))
    parts = [book.parts[key] for _grid, key in book.grids]
    if len(set(parts)) < len(parts):
        raise ValueError("two sheets share one part")
    for (grid, _key), (role, part) in zip(book.grids, parts, strict=True):
        if role == "worksheet":
            _Cells(book, grid).walk(archive.open(part))
    return [grid.sheet(book.counts_from_1904) for grid, _key in book.grids]


class _Strings(Walker):
    """Text comes in runs, among which a pronunciation guide is not part of it."""

    _is_guide = False

    def start_t(self, _attributes: Attributes) -> None:
        self.is_listening = not self._is_guide

    def end_t(self) -> None:
        self.is_listening = False

    def start_rPh(self, _attributes: Attributes) -> None:
        self._is_guide = True

    def end_rPh(self) -> None:
        self._is_guide = False

    def string(self) -> str:
        return sys.intern(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), self.text))


class _Book(_Strings):
    """What the sheets share: their names, the strings and the number formats."""

    def __init__(self, folder: str) -> None:
        super().__init__()
        self.grids: list[tuple[Grid, str]] = []
        self.parts: dict[str, tuple[str, str]] = {}
        self.strings: list[str] = []
        self.formats: dict[str, Format] = {}
        self.struck_styles: set[str] = set()
        self._struck_fonts: set[str] = set()
        self._fonts = 0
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
        path = posixpath.normpath(posixpath.join(self._folder, attributes["Target"])).lstrip("/")
        self.parts[attributes["Id"]] = attributes["Type"].rpartition("/")[2], path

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
        self._fonts += 1

    def start_strike(self, attributes: Attributes) -> None:
        if self._section == "fonts" and attributes.get("val", "1") in _YES:
            self._shared.spend(rows=10)
            self._struck_fonts.add(str(self._fonts))

    def start_numFmt(self, attributes: Attributes) -> None:
        if self._section == "codes":
            self._shared.spend(rows=10)
            self._codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")

    def start_xf(self, attributes: Attributes) -> None:
        if self._section == "cells":
            self._shared.spend(rows=10)
            code = self._codes.get(int(attributes.get("numFmtId", 0)), "")
            if attributes.get("fontId") in self._struck_fonts:
                self.struck_styles.add(str(len(self.formats)))
            self.formats[str(len(self.formats))] = read_format(code)

    def end_si(self) -> None:
        self._shared.spend(cells=3)
        self.strings.append(self.string())
        self.text = ""


class _Cells(_Strings):
    def __init__(self, book: _Book, grid: Grid) -> None:
        super().__init__()
        self._book, self._grid = book, grid
        self._row, self._column = 0, -1
        self._cell: Attributes = {}
        self._is_formula = self._has_value = False

    def start_row(self, attributes: Attributes) -> None:
        self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        if attributes.get("hidden") in _YES:
            self._grid.budget.spend(cells=1)
            self._grid.hidden_rows.append(self._row)

    def start_c(self, attributes: Attributes) -> None:
        place = attributes.get("r")
        self._column = _column_index(place.rstrip(_DIGITS)) if place else self._column + 1
        self._cell, self.text = attributes, ""
        self._is_formula = self._has_value = False

    def start_f(self, _attributes: Attributes) -> None:
        self._is_formula = True

    def start_v(self, _attributes: Attributes) -> None:
        self.is_listening = self._has_value = True

    def end_v(self) -> None:
        self.is_listening = False

    def end_c(self) -> None:
        if self._is_formula and self._lacks_result():
            self._grid.put(self._row, self._column, NO_RESULT)
        elif self.text:
            self._grid.put(
                self._row, self._column, self._value(), self._cell.get("s") in self._book.struck_styles
            )

    def start_mergeCell(self, attributes: Attributes) -> None:
        if found := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", attributes["ref"]):
            self._grid.merge_down(int(found[2]), _column_index(found[1]), int(found[3]))

    def _lacks_result(self) -> bool:
        """A program that writes formulas and cannot work them out stores nothing, or else a 0."""
        if self.text:
            return self.text == "0" and self._book.was_never_calculated
        return not (self._has_value and self._cell.get("t") == "str")

    def _value(self) -> str:
        match self._cell.get("t", "n"):
            case "s":
                return self._book.strings[int(self.text)]
            case "n":
                form = self._book.formats.get(self._cell.get("s", "0"), PLAIN)
                return number_cell(self.text.strip(), form, self._book.counts_from_1904)
            case "b":
                return "TRUE" if self.text in _YES else "FALSE"
            case "e":
                return Broken(self.text)
            case "d":
                return Moment(self.text.removesuffix("Z").replace("T", " ").strip())
        return self.string()


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1])) - 1
