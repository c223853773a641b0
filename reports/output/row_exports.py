"""A report's rows as CSV, JSON or a workbook. They are written as they come, and never all held."""

import io
import json
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import IO, Any, NamedTuple, TextIO

from coatings.core.problems import Refused
from reports.output.csv_files import write_csv
from reports.output.workbooks import new_workbook

MOST_SHEET_ROWS = 1_048_575
_WIDE = {"line": 28, "flags": 36, "cause": 48, "corrective_action": 48, "detail": 48, "note": 60, "kind": 22}


class ReportRows(NamedTuple):
    """A report's columns and rows, ready to be written in any format.

    Every cell is text, as the CSV has it. `about` says whose report it is, and from which ledger head.
    """

    columns: Sequence[str]
    rows: Iterable[Sequence[str]]
    figures: Collection[str]
    title: str = "Report"
    about: Sequence[tuple[str, str]] = ()


def as_csv(stream: IO[bytes], table: ReportRows) -> None:
    with _as_text(stream) as text:
        write_csv(text, table.columns, table.rows, table.figures)


def as_json(stream: IO[bytes], table: ReportRows) -> None:
    """Write the rows as a JSON list of objects. A figure is a number with the CSV's digits, or null."""
    keys = [(json.dumps(column), column in table.figures) for column in table.columns]
    with _as_text(stream) as text:
        text.write("[")
        for index, row in enumerate(table.rows):
            pairs = (
                f"{key}: {(cell or 'null') if is_figure else json.dumps(cell)}"
                for (key, is_figure), cell in zip(keys, row, strict=True)
            )
            text.write(f"{',' if index else ''}\n  {{{', '.join(pairs)}}}")
        text.write("\n]\n")


def as_workbook(stream: IO[bytes], table: ReportRows) -> None:
    """Write the rows as a workbook. Text is written as text, so no name can become a formula or a link."""
    with new_workbook(stream) as workbook:
        sheet = _sheet(workbook, table)
        writers = [_writer(workbook, sheet, column, column in table.figures) for column in table.columns]
        number = 0
        for number, row in enumerate(table.rows, 1):
            if number > MOST_SHEET_ROWS:
                raise Refused(f"A sheet holds {MOST_SHEET_ROWS:,} rows. Choose fewer days, one line, or CSV.")
            for index, cell in enumerate(row):
                if cell:
                    writers[index](number, index, cell)
        sheet.autofilter(0, 0, number, len(table.columns) - 1)
        _add_about(workbook, table)


def _sheet(workbook: Any, table: ReportRows) -> Any:
    sheet = workbook.add_worksheet(table.title)
    heading = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E6EFF4"})
    for index, column in enumerate(table.columns):
        sheet.set_column(index, index, _WIDE.get(column, max(len(column) + 4, 14)))
        sheet.write_string(0, index, column, heading)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet


def _writer(workbook: Any, sheet: Any, column: str, is_figure: bool) -> Callable[[int, int, str], object]:
    if column in ("date", "first", "last"):
        dated = workbook.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        return lambda row, index, cell: sheet.write_datetime(row, index, date.fromisoformat(cell), dated)
    if is_figure:
        digits = workbook.add_format({"num_format": "0" if column.endswith("days") else "0.000000"})
        return lambda row, index, cell: sheet.write_number(row, index, float(cell), digits)
    return lambda row, index, cell: write_text(workbook, sheet, row, index, cell)


def write_text(workbook: Any, sheet: Any, row: int, column: int, text: str) -> None:
    """Write a cell as plain text, whatever it looks like.

    XlsxWriter takes a string of the shape `<r>...</r>` for its own XML. In pieces, it is escaped.
    """
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], workbook.formats[0], text[1:])
    else:
        sheet.write_string(row, column, text)


def _add_about(workbook: Any, table: ReportRows) -> None:
    sheet = workbook.add_worksheet("About")
    sheet.set_column(0, 0, 22, workbook.add_format({"bold": True}))
    sheet.set_column(1, 1, 80)
    for row, (label, text) in enumerate((("Report", table.title), *table.about)):
        sheet.write_string(row, 0, label)
        write_text(workbook, sheet, row, 1, text)


@contextmanager
def _as_text(stream: IO[bytes]) -> Iterator[TextIO]:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    try:
        yield text
    finally:
        text.detach()
