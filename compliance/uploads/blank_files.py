"""Blank templates: a CSV file for each kind, and one workbook with a tab for each."""

import io
from datetime import date, datetime
from typing import Any

import xlsxwriter
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.record import Record, columns_of
from coatings.records.kinds import FILE_KINDS
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", Figure: "General"}
_ROWS_WITH_LISTS = 20_000
_LONGEST_LIST = 255  # Excel's limit.


@for_readers
@require_safe
def blank_file(request: HttpRequest, access: Membership, kind: str) -> HttpResponse:
    if kind not in FILE_KINDS:
        raise Http404
    header = ",".join(columns_of(FILE_KINDS[kind])) + "\r\n"
    return _download(header.encode("utf-8-sig"), "text/csv; charset=utf-8", f"{kind}.csv")


@for_readers
@require_safe
def blank_workbook(request: HttpRequest, access: Membership) -> HttpResponse:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        _add_guide(book)
        for kind in FILE_KINDS.values():
            _add_tab(book, kind)
    return _download(content.getvalue(), _XLSX, "vocledger-template.xlsx")


def _download(content: bytes, content_type: str, name: str) -> HttpResponse:
    return HttpResponse(
        content, content_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def _add_guide(book: Any) -> None:
    sheet = book.add_worksheet("Read me")
    sheet.write_string(
        0, 0, "Fill in the tabs that you need. Bold columns are required; empty tabs do no harm."
    )
    sheet.write_row(2, 0, ["Tab", "Column", "What it holds"], book.add_format({"bold": True}))
    described = [(name, column) for name, kind in FILE_KINDS.items() for column in columns_of(kind).values()]
    for row, (name, column) in enumerate(described, 3):
        options = ", ".join(_options(column))
        sheet.write_row(row, 0, [name, column.name, f"{column.label}. {column.help} {options}".strip()])
    sheet.set_column(0, 1, 24)
    sheet.set_column(2, 2, 110)


def _add_tab(book: Any, kind: type[Record]) -> None:
    """Add a blank tab for one kind of record to the workbook.

    Columns of text are formatted as text, or a spreadsheet would make a date of the range 10-20.
    """
    sheet = book.add_worksheet(kind.KIND)
    sheet.freeze_panes(1, 0)
    for index, column in enumerate(columns_of(kind).values()):
        cells = book.add_format({"num_format": _FORMATS.get(column.type, "@")})
        sheet.set_column(index, index, max(len(column.name) + 3, 16), cells)
        sheet.write_string(0, index, column.name, book.add_format({"bold": column.required, "bottom": 1}))
        if options := _options(column):
            takes_containers = bool(column.units and column.reader)
            rule = {"validate": "list", "source": options, "show_error": not takes_containers}
            sheet.data_validation(1, index, _ROWS_WITH_LISTS, index, rule)


def _options(column: Column) -> list[str]:
    options = ["yes", "no"] if column.type is bool else [*column.choices, *column.units]
    return options if len(",".join(options)) <= _LONGEST_LIST else []
