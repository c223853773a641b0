"""Read one sheet: its records, what was left out and why, and what each table was taken to be."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from coatings.core.problems import MOST_PROBLEMS, Problem
from coatings.core.record import Origin, Record
from coatings.core.record_parser import parse_table
from coatings.reading import recorders
from coatings.reading.layout.context import is_not_of_readings
from coatings.reading.layout.material_lists import UNCLEAR
from coatings.reading.layout.review import ColumnReview
from coatings.reading.layout.sections import RowBlock, SheetWalker, TableSection, row_text
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.layout_schema import HARMLESS, LEAVE_OUT, MULTIPLIER, FileLayout, SheetLayout
from coatings.reading.messages import lacks, left_out_columns, left_out_rows, rows_named
from coatings.reading.returns import less_returns
from coatings.reading.row_groups import HOW_TO_ANSWER, RowGroup, RowGrouper, time_zone
from coatings.reading.side_figures import SideFigure, side_figures, without_coating_purpose
from coatings.reading.size_limits import Unreadable
from coatings.reading.table_mistakes import like_fractions, without_overflows
from coatings.reading.tables import SheetSetting, plain_tables
from coatings.records.monitoring import Malfunction, Reading

_OTHER_THAN_USE = re.compile("(?i)inventory|recover|reclaim")


@dataclass
class TableRead:
    """What a header was taken to mean, for a preview. `line` is the one that its tab or title gave."""

    source: str
    header_row: int
    plan: TablePlan
    line: str = ""
    records: int = 0
    left_out: str = ""
    first_header_row: int = 0
    day: str = ""
    doubted_title: str = ""
    is_refused: bool = False
    date_order: str = ""
    rows_left_out: dict[int, str] = field(default_factory=dict)


@dataclass
class SheetRead:
    """What one sheet gave. If `is_cut_short`, the rest was not read, and could hold records of any kind."""

    records: list[Record] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    refused_kinds: set[type[Record]] = field(default_factory=set)
    tables: list[TableRead] = field(default_factory=list)
    side_figures: list[SideFigure] = field(default_factory=list)
    blank_dates: int = 0
    is_cut_short: bool = False


class SheetReader:
    """Reads one sheet. It reports the rows and records read to `advance`, which may raise Unreadable."""

    def __init__(
        self, setting: SheetSetting, choices: FileLayout, advance: Callable[[int, int], None]
    ) -> None:
        self._setting, self._choices, self._advance = setting, choices, advance
        self._source, self._problems = setting.source, setting.problems
        self._choice = choices.sheets.get(setting.source, SheetLayout())
        self._read = SheetRead()
        self._tables: dict[TableSection, TableRead] = {}
        self._reviews: dict[TableSection, ColumnReview] = {}
        self._returns: list[Record] = []
        self._walk = SheetWalker(setting.sheet, setting.known, choices, setting.source)

    def read(self) -> SheetRead:
        walk = self._walk
        try:
            for block in walk:
                self._read_block(block)
                if len(self._problems) > MOST_PROBLEMS or self._read.is_cut_short:
                    self._read.is_cut_short = True
                    break
        except Unreadable as error:
            self._read.is_cut_short = True
            self._problems.append(Problem(str(error), Origin(self._source, error.row)))
        self._combine_rows()
        self._doubt_footer()
        self._tell(walk)
        return self._read

    def _read_block(self, block: RowBlock) -> None:
        table = self._tables.get(block.section) or self._begin(block.section)
        plan, before, count = table.plan, len(self._problems), len(block.rows)
        records: list[Record] = []
        if (block := self._without_chosen_rows(block)).rows and plan.is_complete:
            block = without_overflows(block, self._setting)
        if block.rows and plan.is_complete:
            self._reviews[block.section].review(block.rows)
            groups = RowGrouper(block, self._setting, self._walk.left_out).groups()
            for group in groups if not (plan.doubts or self._doubts_title(block, table)) else ():
                (self._returns if group.is_return else records).extend(self._read_group(group, table))
            if plan.series or len(groups) > 1:
                records.sort(key=lambda record: record.origin.row)
        if len(self._problems) > before or (block.rows and (plan.doubts or not plan.is_complete)):
            self._read.refused_kinds.add(plan.kind)
            table.is_refused = True
        table.records += len(records)
        self._read.records += records
        self._advance(count, len(records))

    def _begin(self, section: TableSection) -> TableRead:
        plan, origin = section.plan, Origin(self._source, section.header_row)
        table = TableRead(self._source, section.header_row, plan, first_header_row=section.first_row)
        self._tables[section], self._reviews[section] = table, ColumnReview(plan, self._setting.known)
        self._read.tables.append(table)
        self._setting.remarks.update((plan.header[at].title, remark) for at, remark in plan.remarks.items())
        if plan.signature in self._choices.layouts:
            self._read.warnings.append(Problem("This table was read by a saved or chosen layout.", origin))
        if not plan.is_complete:
            self._problems += lacks(plan, origin)
            self._read.is_cut_short = True
        return table

    def _without_chosen_rows(self, block: RowBlock) -> RowBlock:
        if not (chosen := self._choice.left_out):
            return block
        rows = dict(zip(block.numbers, block.rows, strict=True))
        for number in sorted(chosen.keys() & rows.keys()):
            if chosen[number] in ("", row_text(rows[number])):
                self._walk.left_out["as chosen"].append(number)
                del rows[number]
        return block._replace(numbers=list(rows), rows=list(rows.values()))

    def _doubts_title(self, block: RowBlock, table: TableRead) -> bool:
        plan, title = table.plan, block.context.doubt
        if plan.kind is Reading:
            title = next(filter(is_not_of_readings, self._walk.first_titles), "")
        if not title or plan.kind.KIND not in ("usage", "temperatures"):
            return False
        table.doubted_title = title
        if not plan.layout.titles_are_harmless:
            meant = "the oxidizer's readings" if plan.kind is Reading else "what was used each day"
            message = (
                f'The title says "{title[:80]}", so these rows may not be {meant}. If they '
                f"are, change the title, or say so {HOW_TO_ANSWER}."
            )
            self._problems.append(Problem(message, Origin(self._source, table.header_row)))
        return not plan.layout.titles_are_harmless

    def _read_group(self, group: RowGroup, table: TableRead) -> list[Record]:
        plan = table.plan.with_fields(self._fields_from_titles(group.block, table) | group.fields)
        block = group.block._replace(section=replace(group.block.section, plan=plan))
        if not (given := self._line_and_unit(block, table)):
            return []
        if plan.kind is Reading:
            block = recorders.without_fault_marks(block, self._walk.left_out[recorders.NO_READINGS])
        records: list[Record] = []
        for plain in plain_tables(block, *given, self._setting):
            as_coating = without_coating_purpose(plain)
            found = parse_table(plain, self._problems)
            self._read.side_figures += side_figures(block, plain, found, as_coating, self._setting)
            records += found
        if plan.kind is Reading:
            skipped = self._walk.left_out[recorders.NO_READINGS]
            records = recorders.possible_readings(records, skipped, self._problems)
        if plan.kind in (Reading, Malfunction):
            self._put_in_zone(records, group.zone, table)
        return records

    def _fields_from_titles(self, block: RowBlock, table: TableRead) -> dict[str, str]:
        plan, context, fields = table.plan, block.context, {}
        if plan.kind.KIND != "usage":
            return {}
        if "date" in plan.missing and (day := self._choice.date or context.day):
            fields["date"], table.day = day, table.day or day
        if context.purpose in ("diluent", "cleanup") and not plan.places("used_as"):
            fields["used_as"] = context.purpose
            self._setting.remarks.add(("", f"Rows were read as {context.purpose} where a heading says so."))
        return fields

    def _put_in_zone(self, records: list[Record], zone: str, table: TableRead) -> None:
        """Give the zone to the times that state none."""
        zone = next((one.zone for one in table.plan.columns.values() if one.zone[:1].isalpha()), zone)
        if not zone:
            return
        if zone == UNCLEAR:
            message = (
                "A title names a time zone that is not understood, so the readings may fall in the wrong "
                f"hours. Write it like America/Chicago or UTC-05:00, or give the zone {HOW_TO_ANSWER}."
            )
            self._problems.append(Problem(message, Origin(self._source, table.header_row)))
            return
        is_own = zone == str(self._setting.zone)
        told = "the plant's local time" if is_own else zone if zone[0].isalpha() else f"UTC{zone}"
        self._setting.remarks.add(("", f"A time zone is stated. The times were read as {told}."))
        stated = time_zone(zone)
        for record in () if is_own else records:
            for name in ("time", "start", "end"):
                if (moment := getattr(record, name, None)) and not moment.tzinfo:
                    setattr(record, name, moment.replace(tzinfo=stated))

    def _doubt_footer(self) -> None:
        conventions = self._setting.conventions
        is_guessed = "date_order" in conventions.open_questions and not self._choices.date_order
        footer = self._walk.changed_by_footer(
            (getattr(one, "unit", "") for one in self._read.records), conventions.date_order * is_guessed
        )
        for table in self._read.tables[-1:] if footer else ():
            table.doubted_title, layout = footer, table.plan.layout
            is_settled = layout.zone or layout.titles_are_harmless or not table.records
            if table.plan.kind.KIND in ("usage", "temperatures") and not is_settled:
                message = (
                    f'A note under the table says "{footer[:100]}", which is not how the rows were read. '
                    "Move it above the header, or if it gives a unit, put that beside the figures. "
                    f"If it changes nothing, say so {HOW_TO_ANSWER}."
                )
                self._problems.append(Problem(message, Origin(self._source)))
                self._read.refused_kinds.add(table.plan.kind)
                table.is_refused = True

    def _combine_rows(self) -> None:
        """Take returns off their uses, and keep the lowest of several thermocouples."""
        read = self._read
        if self._returns and not self._problems:
            read.records = less_returns(read.records, self._returns, self._problems)
            read.refused_kinds.update(map(type, self._returns) if self._problems else ())
            rows = rows_named(sorted({one.origin.row for one in self._returns}))
            self._setting.remarks.add(("", f"Returns were taken off that day's uses: {rows}."))
        if plans := [table.plan for table in read.tables if recorders.has_several_for_one_place(table.plan)]:
            readings = [record for record in read.records if type(record) is Reading]
            read.records = [record for record in read.records if type(record) is not Reading]
            read.records += recorders.lowest_readings(readings, by_row=all(plan.series for plan in plans))
            self._setting.remarks.add(("", "Several thermocouples measure one place. The lowest was taken."))

    def _tell_columns(self, table: TableRead) -> None:
        plan, origin = table.plan, Origin(self._source, table.header_row)
        cure = f"Or say what the column is {HOW_TO_ANSWER}."
        self._problems += (
            Problem(f"{doubt} {cure}", origin, plan.header[at].title) for at, doubt in plan.doubts.items()
        )
        unread = [cell for cell in plan.header if cell.samples and _is_unread(plan, cell.index)]
        if unread and plan.is_complete:
            self._read.warnings.append(Problem(left_out_columns(plan, unread), origin))
        if plan.layout.use_is == "negative":
            self._read.warnings.append(Problem("Negative quantities were read as what was used.", origin))

    def _line_and_unit(self, block: RowBlock, table: TableRead) -> tuple[str, str] | None:
        """Return the line and unit that the tab or titles give, or None if the rows cannot be read."""
        plan, origin = block.section.plan, Origin(self._source, table.header_row)
        missing = plan.missing
        lines = (self._choice.line,) if self._choice.line else block.context.lines
        line = lines[0] if "line" in missing and len(lines) == 1 else ""
        lacks_unit = any(name.endswith("unit") for name in missing)
        unit = plan.unit or (block.context.unit if lacks_unit else "")
        table.line = table.line or line
        if unit and not plan.unit:
            self._setting.remarks.add(("", f"The unit was taken to be {unit}, as the title says."))
        has_sizes = bool(plan.places(MULTIPLIER))  # "5 gal" may give the unit, row by row.
        supplied = {"line": line, "unit": unit or has_sizes, "flow_unit": unit}
        if still := [name for name in missing if not supplied.get(name)]:
            self._read.refused_kinds.add(plan.kind)
            self._problems += [
                p for p in lacks(plan, origin, still, lines, self._setting) if p not in self._problems
            ]
            return None
        return line, unit

    def _tell(self, walk: SheetWalker) -> None:
        sheet, origin, warnings = self._setting.sheet, Origin(self._source), self._read.warnings
        for table in self._read.tables:
            self._tell_columns(table)
            table.rows_left_out = walk.rows_above
        for number in walk.strays:
            message = "This looks like a record, but is above the header. Move the header to the top."
            self._problems.append(Problem(message, Origin(self._source, number)))
            self._read.refused_kinds.add(self._read.tables[0].plan.kind)
        warnings += (Problem(message, origin) for message in left_out_rows(walk.left_out))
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
        if columns := like_fractions(self._read.records):
            message = (
                f"No figure for {columns} is over 1. They were read as percentages: if they are "
                "fractions, multiply them by 100."
            )
            warnings.append(Problem(message, origin))


def _is_unread(plan: TablePlan, index: int) -> bool:
    column = plan.columns.get(index)
    return (not column or column.read_as in (LEAVE_OUT, HARMLESS)) and index not in plan.doubts


def _among(numbers: Collection[int], records: list[Record]) -> list[int]:
    return sorted({record.origin.row for record in records}.intersection(numbers)) if numbers else []
