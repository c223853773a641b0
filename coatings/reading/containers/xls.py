"""XLS workbooks, as Excel wrote them until 2007."""

import io
from typing import Any

import xlrd

from coatings.reading.cells import NO_RESULT, ErrorCell, Sheet
from coatings.reading.containers.grid import Budget, Grid
from coatings.reading.containers.number_formats import BUILT_IN, Format, number_cell, read_format
from coatings.reading.containers.rich_text import Font, TextRun, join_runs
from coatings.reading.containers.xls_formulas import doubtful_sheets, uncalculated_cells
from coatings.reading.size_limits import Unreadable

_CANNOT_OPEN = (
    "The workbook is damaged, or has a password, or is not a workbook. Open it in a spreadsheet program, "
    "and save it as XLSX or CSV with no password."
)


def read_xls(content: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
        formats = [_format(book, style.format_key) for style in book.xf_list]
        budget, doubtful = Budget(), doubtful_sheets(book)
        return [_read_sheet(book, index, formats, budget, doubtful) for index in range(book.nsheets)]
    except Unreadable:
        raise
    except Exception:  # xlrd meets damage with whatever error the bad bytes lead to.
        raise Unreadable(_CANNOT_OPEN) from None


def _format(book: Any, key: int) -> Format:
    stated = book.format_map.get(key)
    return read_format((stated and stated.format_str) or BUILT_IN.get(key, ""))


def _read_sheet(
    book: Any, index: int, formats: list[Format], budget: Budget, doubtful: dict[int, int]
) -> Sheet:
    source = book.sheet_by_index(index)
    without_result = uncalculated_cells(book, doubtful[index]) if index in doubtful else set()
    grid = Grid(source.name, budget, bool(source.visibility))
    grid.hidden_rows = sorted(row + 1 for row, about in source.rowinfo_map.items() if about.hidden)
    fonts = [Font(bool(one.struck_out), one.escapement == 1, one.escapement == 2) for one in book.font_list]
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            value = (
                NO_RESULT if (row, column) in without_result else _value(cell, formats, bool(book.datemode))
            )
            font = fonts[book.xf_list[cell.xf_index].font_index]
            if changes := source.rich_text_runlist_map.get((row, column)):
                starts = [(0, font), *((start, fonts[index]) for start, index in changes)]
                grid.put(row + 1, column, *join_runs(_runs(value, starts)))
            else:
                grid.put(row + 1, column, value, font.is_struck)
    for first_row, last_row, column, _last_column in source.merged_cells:
        grid.merge_down(first_row + 1, column, last_row)
    book.unload_sheet(index)
    return grid.sheet(bool(book.datemode))


def _runs(text: str, starts: list[tuple[int, Font]]) -> list[TextRun]:
    ends = [*(start for start, _font in starts[1:]), len(text)]
    return [TextRun(text[start:end], font) for (start, font), end in zip(starts, ends, strict=True)]


def _value(cell: Any, formats: list[Format], counts_from_1904: bool) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return number_cell(repr(cell.value), formats[cell.xf_index], counts_from_1904)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value)
