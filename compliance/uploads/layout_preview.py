"""The layout by which an upload was read, as the preview shows it."""

from msgspec.structs import replace

from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.layout_schema import LEAVE_OUT, UNANSWERED, ColumnLayout
from coatings.reading.messages import is_recognised
from coatings.reading.sheets import TableRead
from compliance.uploads.column_choices import units_of
from compliance.uploads.preview_data import ColumnSeen, SheetSeen, TableSeen


def tables_seen(tables: list[TableRead]) -> list[TableSeen]:
    """Group the tables that were read by their header, for the preview."""
    seen: dict[str, TableSeen] = {}
    for table in sorted(tables, key=lambda table: bool(table.left_out)):
        own = _table_seen(table)
        group = seen.setdefault(table.plan.signature, own)
        if group is not own and not table.left_out:
            _add_questions(group, own)
        group.sheets.append(sheet := _sheet_seen(table))
        group.needs_attention |= sheet.needs_line and not sheet.line and not table.left_out
    return list(seen.values())


def _add_questions(group: TableSeen, other: TableSeen) -> None:
    """Merge a later sheet's marks and doubts into those of the first sheet with the same header."""
    group.needs_attention |= other.needs_attention
    group.doubted_title = group.doubted_title or other.doubted_title
    columns = {column.index: column for column in group.columns}
    for column in other.columns:
        first = columns.setdefault(column.index, column)
        if first.layout and column.layout and first.layout.values:
            first.layout = replace(first.layout, values=column.layout.values | first.layout.values)
        elif first.target == LEAVE_OUT:
            columns[column.index] = column
    group.columns = list(columns.values())


def _sheet_seen(table: TableRead) -> SheetSeen:
    missing = table.plan.missing
    sheet = SheetSeen(table.source, table.records, table.line, "line" in missing, table.left_out)
    sheet.needs_day, sheet.day = "date" in missing and table.plan.kind.KIND == "usage", table.day
    sheet.header_rows = (table.first_header_row or table.header_row, table.header_row)
    return sheet


def _table_seen(table: TableRead) -> TableSeen:
    """Describe one table for the preview.

    A header that fits no kind is offered the columns of usage, which most files are.
    """
    plan, is_known = table.plan, is_recognised(table.plan)
    columns = [_column_seen(plan, cell, is_known) for cell in plan.header if cell.text or cell.samples]
    kind = plan.kind.KIND if is_known else "usage"
    lacks_unit = not is_known or any(name.endswith("unit") for name in set(plan.missing) - plan.marked_fields)
    is_asked = any(UNANSWERED in column.values.values() for column in plan.columns.values())
    is_unread = (
        bool(plan.doubts) or is_asked or not plan.is_complete or (table.is_refused and not table.records)
    )
    is_unread |= table.is_refused and plan.layout.use_is == "negative"
    return TableSeen(
        plan.signature,
        kind,
        columns,
        [],
        needs_unit=bool(units_of(kind) and (lacks_unit or plan.unit)),
        unit=plan.unit,
        needs_attention=is_unread and not table.left_out,
        layout=replace(plan.layout, columns={}),
        doubted_title=table.doubted_title[:200],
    )


def _column_seen(plan: TablePlan, cell: HeaderCell, is_known: bool) -> ColumnSeen:
    layout: ColumnLayout | None = plan.columns.get(cell.index) if is_known else None
    target = "" if cell.index in plan.doubts or not is_known else plan.targets.get(cell.index, LEAVE_OUT)
    if layout and "material" in layout.beside:
        target = f"beside={layout.beside['material']}"
    elif layout and isinstance(said := plan.layout.columns.get(cell.index), str) and target == "material=":
        target = said
    samples = [sample.strip()[:40] for sample in cell.samples[:3]]
    return ColumnSeen(cell.index, cell.title[:200], samples, target, layout, cell.unit, cell.holds_figures)
