"""A layout as a file that people edit, and the whole layout by which some files were read."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, columns_of
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.layout_schema import (
    HARMLESS,
    LEAVE_OUT,
    ROLES,
    UNANSWERED,
    VERSION,
    ColumnLayout,
    FileLayout,
    SheetLayout,
    TableLayout,
)
from coatings.reading.messages import is_recognised
from coatings.reading.reader import FilesRead, load_file
from coatings.reading.row_groups import time_zone
from coatings.records.kinds import FILE_KINDS


class NotALayout(Exception):
    """A text that cannot be taken as a layout. The message says why."""


def layout_of(read: FilesRead) -> FileLayout:
    """Return the whole layout by which files were read: what was given, and all that was guessed."""
    layouts: dict[str, TableLayout] = {}
    sheets = dict(read.choices.sheets)
    for table in read.tables:
        if not table.left_out:
            layouts[table.plan.signature] = _table_layout(table.plan, layouts.get(table.plan.signature))
            given = read.choices.sheets.get(table.source, SheetLayout())
            found = replace(
                given, header_rows=given.header_rows or (table.first_header_row, table.header_row)
            )
            if sheets.get(table.source, given) is given:  # The sheet's first table.
                sheets[table.source] = replace(found, left_out=table.rows_left_out | given.left_out)
    for key, layout in layouts.items():
        orders = {one.date_order for one in read.tables if one.plan.signature == key and one.date_order}
        if len(orders) == 1 and not layout.date_order:
            layouts[key] = replace(layout, date_order=orders.pop())
    return replace(read.choices, layouts=layouts, sheets=sheets)


def _table_layout(plan: TablePlan, earlier: TableLayout | None) -> TableLayout:
    """Return a table's layout, with the marks and rules of the earlier sheets that have the same header."""
    columns: dict[int, str | ColumnLayout] = dict(earlier.columns) if earlier else {}
    is_known = is_recognised(plan) or bool(plan.layout.kind)
    for cell in (cell for cell in plan.header if cell.text or cell.samples):
        column = plan.columns.get(cell.index, ColumnLayout(HARMLESS if plan.is_complete else UNANSWERED))
        is_asked = cell.index in plan.doubts and UNANSWERED not in column.values.values()
        column = ColumnLayout(UNANSWERED) if is_asked or not is_known else column
        before = columns.get(cell.index)
        if not isinstance(before, ColumnLayout) or before.read_as in (HARMLESS, column.read_as):
            values = (before.values if isinstance(before, ColumnLayout) else {}) | column.values
            columns[cell.index] = replace(column, header=cell.text, values=values)
    before_rows, before_titles = (earlier.rows, earlier.titles) if earlier else ({}, {})
    return replace(
        plan.layout,
        kind=plan.kind.KIND if is_known else UNANSWERED,
        columns=columns,
        rows=before_rows | plan.layout.rows,
        titles=before_titles | plan.layout.titles,
    )


def as_data(layout: FileLayout) -> dict[str, Any]:
    data: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(layout))
    return {"version": VERSION, **data}


def layout_text(data: dict[str, Any]) -> bytes:
    return msgspec.json.format(msgspec.json.encode(data), indent=2) + b"\n"


def save_layout(read: FilesRead, path: Path, inputs: Iterable[Path]) -> None:
    """Write the layout by which files were read, never over one of them. Raises Refused."""
    if path.resolve() in {one.resolve() for one in inputs}:
        raise Refused(
            [Problem("This is one of the files to read. Give the layout a new name.", Origin(str(path)))]
        )
    try:
        path.write_bytes(layout_text(as_data(layout_of(read))))
    except OSError as error:
        message = f"The layout cannot be written here: {error.strerror}. Name another file."
        raise Refused([Problem(message, Origin(str(path)))]) from None


def load_layout(path: Path) -> FileLayout:
    """Read and check a layout file. Raises Refused."""
    try:
        return parse_layout(load_file(path).content.removeprefix(b"\xef\xbb\xbf"))
    except NotALayout as error:
        message = f"{error} Mend it, or start again with --save-layout."
        raise Refused([Problem(message, Origin(path.name))]) from None


def parse_layout(content: bytes | str) -> FileLayout:
    """Read and check a layout's JSON. Raises NotALayout."""
    try:
        data = msgspec.json.decode(content, type=dict[str, Any])
        if data.pop("version", None) != VERSION:
            raise ValueError(f'It needs "version": {VERSION}')
        layout = msgspec.convert(data, FileLayout, str_keys=True)
        for table in layout.layouts.values():
            _check(table)
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        raise NotALayout(f"This is not a layout. {str(error).rstrip('.')}.") from None
    return layout


def _check(table: TableLayout) -> None:
    if table.kind not in FILE_KINDS:
        raise ValueError(f'The kind "{table.kind}" is not one of: {", ".join(FILE_KINDS)}')
    names, zones = columns_of(FILE_KINDS[table.kind]), [table.zone]
    for at, said in table.columns.items():
        column = ColumnLayout(said.partition("=")[0]) if isinstance(said, str) else said
        marks = [mark for mark in column.values.values() if isinstance(mark, dict)]
        used = [*column.fixed, *column.beside, *(name for mark in marks for name in mark if name != "zone")]
        used += [] if column.read_as in ROLES else [column.read_as.partition(":")[0]]
        if unknown := [name for name in used if name not in names]:
            raise ValueError(f'Column {at} has "{unknown[0]}", which is not one of: {", ".join(names)}')
        if any(
            place not in table.columns
            for place in (*column.beside.values(), at if column.of is None else column.of)
        ):
            raise ValueError(f"Column {at} refers to a column that the layout does not list")
        zones += [column.zone, *(mark.get("zone", "") for mark in marks)]
    zones += [rule.zone for rule in table.titles.values() if rule.zone not in (LEAVE_OUT, UNANSWERED)]
    for zone in filter(None, zones):
        time_zone(zone)
