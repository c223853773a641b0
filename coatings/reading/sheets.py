"""Read one sheet: its records, what was left out and why, and what it was taken to be."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from coatings.core.figures import Figure, Range
from coatings.core.parsing import parse_table
from coatings.core.problems import MOST_PROBLEMS, Problem
from coatings.core.record import Origin, Record, columns_of
from coatings.reading.cells import Row, cell_at, filled
from coatings.reading.choices import LEAVE_OUT, Choices, SheetChoice
from coatings.reading.layout.header_search import columns_beyond, sample_late_columns
from coatings.reading.layout.sections import RowBlock, TableSection, Walk
from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.messages import lacks, left_out_columns, rows_named
from coatings.reading.size_limits import Unreadable
from coatings.reading.tables import SheetSetting, plain_tables

_OTHER_THAN_USE = re.compile("(?i)purchas|inventory|recover|reclaim|deliveries")
# Validation warns of a test's efficiency under 1, wherever it was entered.
_MAY_HAVE_FRACTIONS = ("materials", "recovery", "lines")
_DIGITS = re.compile(r"\d+(?:\.\d+)?")


@dataclass
class TableRead:
    """What a header was taken to mean, for a preview. `line` is the one that its tab or title gave."""

    source: str
    header_row: int
    plan: TablePlan
    line: str = ""
    records: int = 0
    left_out: str = ""


@dataclass
class SheetRead:
    """`is_cut_short`: the rest of the sheet was not read, and could hold records of any kind."""

    records: list[Record] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    refused_kinds: set[type[Record]] = field(default_factory=set)
    tables: list[TableRead] = field(default_factory=list)
    blank_dates: int = 0
    is_cut_short: bool = False


class SheetReader:
    """`advance` is told of rows and records as they are read, and may raise Unreadable."""

    def __init__(self, setting: SheetSetting, choices: Choices, advance: Callable[[int, int], None]) -> None:
        self._setting, self._choices, self._advance = setting, choices, advance
        self._source, self._problems = setting.source, setting.problems
        self._choice = choices.sheets.get(setting.source, SheetChoice())
        self._read = SheetRead()
        self._tables: dict[TableSection, TableRead] = {}
        self._told_beyond: dict[TableSection, set[int]] = {}

    def read(self) -> SheetRead:
        walk = Walk(self._setting.sheet, self._setting.known, self._choices)
        try:
            for block in walk:
                self._read_block(block)
                if len(self._problems) > MOST_PROBLEMS or self._read.is_cut_short:
                    self._read.is_cut_short = True
                    break
        except Unreadable as error:
            self._read.is_cut_short = True
            self._problems.append(Problem(str(error), Origin(self._source, error.row)))
        self._tell(walk)
        return self._read

    def _read_block(self, block: RowBlock) -> None:
        table = self._tables.get(block.section) or self._begin(block.section)
        plan, before = table.plan, len(self._problems)
        if late := sample_late_columns(plan, block.rows, self._setting.known):
            self._tell_doubts(table, [cell.index for cell in late if cell.index in plan.doubts])
            self._tell_unread(table, late)
        told = self._told_beyond.setdefault(block.section, set())
        if beyond := [cell for cell in columns_beyond(plan, block.rows) if cell.index not in told]:
            told.update(cell.index for cell in beyond)
            self._tell_unread(table, beyond)
        records: list[Record] = []
        if (given := self._line_and_unit(block, table)) and block.rows:
            for plain in plain_tables(self._without_overflows(block), *given, self._setting):
                records += parse_table(plain, self._problems)
        if plan.series:
            records.sort(key=lambda record: record.origin.row)
        if len(self._problems) > before or (not given and block.rows):
            self._read.refused_kinds.add(plan.kind)
        table.records += len(records)
        self._read.records += records
        self._advance(len(block.rows), len(records))

    def _begin(self, section: TableSection) -> TableRead:
        plan, origin = section.plan, Origin(self._source, section.header_row)
        table = self._tables[section] = TableRead(self._source, section.header_row, plan)
        self._read.tables.append(table)
        self._tell_doubts(table, plan.doubts)
        self._setting.remarks.update((plan.header[at].title, remark) for at, remark in plan.remarks.items())
        if plan.signature in self._choices.layouts:
            self._read.warnings.append(
                Problem("This header was read as it was mapped in the browser.", origin)
            )
        if not plan.is_complete:
            self._problems += lacks(plan, origin)
            self._read.is_cut_short = True
        else:
            self._tell_unread(table, plan.header)
        return table

    def _tell_doubts(self, table: TableRead, places: Collection[int]) -> None:
        plan, origin = table.plan, Origin(self._source, table.header_row)
        self._problems += (Problem(plan.doubts[at], origin, plan.header[at].title) for at in places)

    def _tell_unread(self, table: TableRead, cells: list[HeaderCell]) -> None:
        plan, origin = table.plan, Origin(self._source, table.header_row)
        if unread := [cell for cell in cells if cell.samples and _is_unread(plan, cell.index)]:
            self._read.warnings.append(Problem(left_out_columns(plan, unread), origin))

    def _line_and_unit(self, block: RowBlock, table: TableRead) -> tuple[str, str] | None:
        """What the tab or the titles supply. None if the table cannot be read."""
        plan, origin = table.plan, Origin(self._source, table.header_row)
        if not plan.is_complete or plan.doubts:
            return None
        missing = plan.missing
        lines = (self._choice.line,) if self._choice.line else block.context.lines
        line = lines[0] if "line" in missing and len(lines) == 1 else ""
        unit = plan.unit or (block.context.unit if set(missing) - {"line"} else "")
        table.line = table.line or line
        if unit and not plan.unit:
            self._setting.remarks.add(("", f"The unit was taken to be {unit}, as the title says."))
        if still := [name for name in missing if not (line if name == "line" else unit)]:
            if block.rows:
                self._problems += [
                    p for p in lacks(plan, origin, still, lines, self._setting) if p not in self._problems
                ]
            return None
        return line, unit

    def _without_overflows(self, block: RowBlock) -> RowBlock:
        """In a text file, a row with more cells than the header has lost its alignment, as with 1,250."""
        plan, separator = block.section.plan, self._setting.sheet.separator
        width = block.section.width
        if separator in ("", "\t") or max(map(len, block.rows)) <= width:
            return block
        kept = []
        for number, row in zip(block.numbers, block.rows, strict=True):
            if len(row) > width and (
                filled(row[width:]) or (separator == "," and _splits_a_figure(plan, row))
            ):
                message = (
                    f'The row has more cells than the header. If a "{separator}" is part of a number or a '
                    "note, put that in quotation marks; if not, give the last column a header."
                )
                self._problems.append(Problem(message, Origin(self._source, number)))
            else:
                kept.append((number, row))
        return block._replace(numbers=[number for number, _ in kept], rows=[row for _, row in kept])

    def _tell(self, walk: Walk) -> None:
        sheet, origin, warnings = self._setting.sheet, Origin(self._source), self._read.warnings
        for number in walk.strays:
            message = "This looks like a record, but is above the header. Move the header to the top."
            self._problems.append(Problem(message, Origin(self._source, number)))
            self._read.refused_kinds.add(self._read.tables[0].plan.kind)
        if walk.left_out:
            reasons = "; ".join(
                f"{rows_named(numbers)} ({reason})" for reason, numbers in walk.left_out.items()
            )
            warnings.append(Problem(f"Left out: {reasons}.", origin))
        self._read.blank_dates = len(walk.blank_dates)
        if walk.blank_dates and self._choices.fill_dates:
            warnings.append(
                Problem(f"The date above was filled into {rows_named(walk.blank_dates)}.", origin)
            )
        if hidden := _among(sheet.hidden_rows, self._read.records):
            warnings.append(Problem(f"Hidden rows were read like the others: {rows_named(hidden)}.", origin))
        if struck := _among(sheet.struck_rows, self._read.records):
            message = f"Rows with struck-out cells were read like the others: {rows_named(struck)}."
            warnings.append(Problem(f"{message} Delete any that were meant to be cancelled.", origin))
        warnings += (Problem(remark, origin) for remark in sheet.remarks)
        title = next(filter(_OTHER_THAN_USE.search, walk.first_titles), "")
        if title and self._read.tables[0].plan.kind.KIND == "usage":
            message = f'The title says "{title[:80]}", but by its header the table is usage, and was read so.'
            warnings.append(Problem(message, origin))
        for header, remark in sorted(self._setting.remarks):
            warnings.append(Problem(f"This {remark}." if header else remark, origin, header))
        if columns := _like_fractions(self._read.records):
            message = (
                f"No figure for {columns} is over 1. They were read as percentages: if they are "
                "fractions, multiply them by 100."
            )
            warnings.append(Problem(message, origin))


def _is_unread(plan: TablePlan, index: int) -> bool:
    return plan.targets.get(index, LEAVE_OUT) == LEAVE_OUT and index not in plan.doubts


def _splits_a_figure(plan: TablePlan, row: Row) -> bool:
    places = [index for index in plan.targets if plan.header[index].holds_figures]
    return any(cell_at(row, at).isdigit() and _DIGITS.fullmatch(cell_at(row, at + 1)) for at in places)


def _like_fractions(records: list[Record]) -> str:
    """The percentage columns in which no figure is over 1: a CSV of percent cells may have 0.04."""
    if not records or records[0].KIND not in _MAY_HAVE_FRACTIONS:
        return ""
    sizes = [
        (name, value.value if isinstance(value, Figure) else value.low)
        for record in records
        for name, column in columns_of(type(record)).items()
        if isinstance(value := getattr(record, name), Figure | Range)
        if name.endswith("_pct") and value != column.default
    ]
    large = {name for name, size in sizes if size > 1}
    return ", ".join(dict.fromkeys(name for name, size in sizes if size and name not in large))


def _among(numbers: Collection[int], records: list[Record]) -> list[int]:
    return sorted({record.origin.row for record in records}.intersection(numbers)) if numbers else []
