"""A block of rows to plain tables, a column at a time. Each different cell is converted once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from itertools import compress

from coatings.core.columns import Column
from coatings.core.names import name_key
from coatings.core.problems import MOST_PROBLEMS, Problem
from coatings.core.record import Origin, columns_of
from coatings.core.record_parser import TextTable
from coatings.reading.cells import Row, Sheet, column_at
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.material_lists import UNCLEAR, source_by_columns
from coatings.reading.layout.sections import RowBlock
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, ValueSource, unit_column_of
from coatings.reading.layout_schema import CHECK_QUANTITY
from coatings.reading.values.clocks import (
    NO_PM,
    afternoon_without_pm,
    clock_in,
    date_from_parts,
    with_half_day,
    with_midnights,
)
from coatings.reading.values.converter import Converter, Value
from coatings.reading.values.date_and_decimal_format import Conventions
from coatings.reading.values.dates import DateConvention, plain_date
from coatings.reading.values.words import says_nothing
from coatings.records.containers import container_key

_Given = tuple[str, list[str]]  # A header, and the texts that its column gives.


@dataclass
class SheetSetting:
    """What the blocks of one sheet share. `zone` is the plant's.

    `remarks` has pairs of a header and what was done to its figures.
    """

    source: str
    sheet: Sheet
    known: Known
    conventions: Conventions
    problems: list[Problem]
    zone: tzinfo
    remarks: set[tuple[str, str]] = field(default_factory=set)


def plain_tables(block: RowBlock, line: str, unit: str, setting: SheetSetting) -> list[TextTable]:
    """Convert a block's rows into tables of plain text, one for each record that a row may give.

    `line` and `unit` serve where the table has none. Rows that are refused here are not in the tables.
    """
    tables, plan = [], block.section.plan
    rows_by_use: dict[tuple[str, ...], set[int]] = {}
    for sources, gate in plan.parts:
        part = block if gate is None else _with_figure(block, gate, setting)
        if gate is not None and plan.kind.KIND == "usage":
            _refuse_twins(plan.header[gate], sources, part.numbers, rows_by_use, setting)
        if line and not any(source.column == "line" for source in sources):
            sources = [*sources, ValueSource("line", "line", text=line)]
        if part.rows:
            tables.append(_Builder(part, setting).table(sources, unit))
    return tables


def calendar_of(block: RowBlock, setting: SheetSetting) -> DateConvention:
    return DateConvention(
        setting.conventions.is_day_first,
        setting.sheet.counts_from_1904,
        block.context.year,
        block.context.month,
        setting.conventions.is_year_first,
    )


def cells_of(source: ValueSource, rows: Sequence[Row]) -> list[str]:
    return [source.text] * len(rows) if source.place is None else column_at(rows, source.place)


def _refuse_twins(
    cell: HeaderCell,
    sources: list[ValueSource],
    numbers: Sequence[int],
    rows_by_use: dict[tuple[str, ...], set[int]],
    setting: SheetSetting,
) -> None:
    """Refuse rows in which two columns give one material's quantity, unless under groups such as shifts."""
    names = (name_key(one.text) or str(one.place) for one in sources if one.column != "quantity")
    earlier = rows_by_use.setdefault((cell.group, *names), set())
    message = (
        "Another column gives this material's quantity in this row too. Keep one, so that it counts once."
    )
    for number in sorted(earlier.intersection(numbers))[: MOST_PROBLEMS + 1]:
        setting.problems.append(Problem(message, Origin(setting.source, number), cell.title))
    earlier.update(numbers)


def _with_figure(block: RowBlock, index: int, setting: SheetSetting) -> RowBlock:
    """Return the rows that have a figure in this column. A blank or a dash means no record."""
    cells = column_at(block.rows, index)
    blanks = {cell for cell in set(cells) if not cell.strip() or says_nothing(cell.strip())}
    if any(cell.strip()[:1].isalpha() for cell in blanks):
        setting.remarks.add((block.section.plan.header[index].title, 'has "n/a", which was read as a blank'))
    return block.only([at for at, cell in enumerate(cells) if cell not in blanks]) if blanks else block


class _Builder:
    def __init__(self, block: RowBlock, setting: SheetSetting) -> None:
        self._block, self._setting = block, setting
        self._plan: TablePlan = block.section.plan
        self._columns = columns_of(self._plan.kind)
        self._given: dict[str, list[_Given]] = {}
        self._refused: set[int] = set()
        self._calendar = calendar_of(block, setting)

    def table(self, sources: list[ValueSource], usual_unit: str) -> TextTable:
        for source in sources:
            self._convert(source, self._cells(source))
        self._fill_blank_quantities(sources)
        cells = {name: self._merged(self._columns[name], given) for name, given in self._given.items()}
        usual_unit = usual_unit or next((s.unit for s in sources if self._unit_column(s) and s.unit), "")
        for name, column in self._columns.items():
            if column.units and usual_unit and not any(source.column == name for source in sources):
                cells[name] = [text or usual_unit for text in cells.get(name, [""] * len(self._block.rows))]
        if self._plan.kind.KIND == "materials":
            context = self._block.context
            self._fill_from_title(cells, "kind", context.kind)
            self._fill_from_title(cells, "source", context.source or source_by_columns(self._plan))
        numbers = self._block.numbers
        if self._refused:
            keep = [index not in self._refused for index in range(len(numbers))]
            numbers = list(compress(numbers, keep))
            cells = {name: list(compress(texts, keep)) for name, texts in cells.items()}
        headers = {name: given[0][0] for name, given in self._given.items()}
        return TextTable(self._plan.kind, self._setting.source, numbers, cells, headers)

    def _fill_from_title(self, cells: dict[str, list[str]], name: str, said: str) -> None:
        column = self._columns[name]
        texts = cells.get(name, [""] * len(self._block.rows))
        if said in ("", column.default) or all(texts) or (said == UNCLEAR and name in cells):
            return
        if said == UNCLEAR:
            message = (
                f"The tab, a title or a header puts the {name} of these materials in doubt. Add a {name} "
                f"column, with {' or '.join(column.choices)} in each row."
            )
            self._refuse({0: message}, name)
            self._refused.update(range(len(texts)))
        else:
            cells[name] = [text or said for text in texts]
            self._setting.remarks.add(("", f"The {name} was taken to be {said}, as the tab or a title says."))

    def _unit_column(self, source: ValueSource) -> Column | None:
        return self._columns.get(unit_column_of(self._plan.kind, source.column))

    def _converter(self, source: ValueSource) -> Converter:
        column = self._columns[source.column]
        names = self._setting.known.names_for(column)
        return Converter(
            column,
            self._columns,
            self._unit_column(source),
            source.unit,
            source.zone if column.type is datetime and not source.zone[:1].isalpha() else "",
            self._calendar,
            self._setting.conventions,
            names.meant_by if names else None,
            self._setting.known.containers,
        )

    def _fill_blank_quantities(self, sources: list[ValueSource]) -> None:
        """Use a second quantity, such as pounds beside gallons, in the rows where the first is blank."""
        plan, rows = self._plan, self._block.rows
        own = [cells_of(source, rows) for source in sources if source.column == "quantity" and source.unit]
        for at in plan.places(CHECK_QUANTITY) if len(own) == 1 and not plan.series else ():
            cells = [
                "" if first.strip() else cell for first, cell in zip(own[0], column_at(rows, at), strict=True)
            ]
            if any(cells):
                self._convert(
                    ValueSource("quantity", plan.header[at].title, at, "", plan.columns[at].unit), cells
                )

    def _convert(self, source: ValueSource, cells: list[str]) -> None:
        converter = self._converter(source)
        distinct = set(cells)
        values: dict[str, Value] = {}
        errors: dict[str, str] = {}
        for cell in converter.not_plain(distinct) if self._setting.sheet.separator else distinct:
            try:
                values[cell] = converter.read(cell)
            except ValueError as error:
                errors[cell], values[cell] = str(error), Value("")
        if errors:
            self._refuse({at: errors[c] for at, c in enumerate(cells) if c in errors}, _named(source))
        self._setting.remarks.update((source.header, remark) for remark in converter.all_remarks())
        self._give(source, cells, values)

    def _cells(self, source: ValueSource) -> list[str]:
        """The source's cells, joined with any parts of a date or a time that are in other columns."""
        cells = self._with_days(source)
        if self._columns[source.column].type is not datetime:
            return cells
        if halves := self._part(source, "half"):
            return list(map(with_half_day, cells, halves))
        if source.column == "time" and (at := afternoon_without_pm(cells)) is not None:
            self._refuse({at: NO_PM}, _named(source))
        return cells

    def _part(self, source: ValueSource, part: str) -> list[str]:
        places = self._plan.places(f"{source.column}:{part}")
        return column_at(self._block.rows, places[0]) if places else []

    def _whole_days(self, source: ValueSource, days: list[str]) -> list[str]:
        years, months = self._part(source, "year"), self._part(source, "month")
        return list(map(date_from_parts, years, months, days)) if years and months else days

    def _with_days(self, source: ValueSource) -> list[str]:
        cells = cells_of(source, self._block.rows)
        if source.date_index is not None:
            days = self._whole_days(source, column_at(self._block.rows, source.date_index))
            clocks = {cell: clock_in(cell) for cell in set(cells)}
            plain_days = {cell: self._day(cell) for cell in set(days)}
            return [
                cell if clocks[cell] is None else f"{plain_days[day]} {clocks[cell]}"
                for day, cell in zip(days, cells, strict=True)
            ]
        if self._columns[source.column].type is datetime and not self._setting.sheet.separator:
            return with_midnights(cells)
        return self._whole_days(source, cells)

    def _day(self, cell: str) -> str:
        return plain_date(cell, self._calendar) or cell

    def _give(self, source: ValueSource, cells: list[str], values: dict[str, Value]) -> None:
        for name in {source.column, *(value.column for value in values.values() if value.column)}:
            texts = {
                cell: text
                for cell, value in values.items()
                if (text := value.text if (value.column or source.column) == name else "") != cell
                or type(cell) is not str
            }
            column = [texts.get(cell, cell) for cell in cells] if texts else cells
            self._given.setdefault(name, []).append((source.header, column))
        unit_column = self._unit_column(source)
        if unit_column and (units := {cell: value.unit for cell, value in values.items() if value.unit}):
            self._given.setdefault(unit_column.name, []).append(
                (source.header, [units.get(cell, "") for cell in cells])
            )

    def _merged(self, column: Column, given: list[_Given]) -> list[str]:
        """Merge several columns that give one field, and refuse the rows in which they disagree."""
        if len(given) == 1:
            return given[0][1]
        rows = list(zip(*(texts for _header, texts in given), strict=True))
        merged = {row: _agreed(column, row) for row in set(rows)}
        headers = [header for header, _texts in given]
        wrong = {
            at: _disagreement(column, headers, row) for at, row in enumerate(rows) if merged[row] is None
        }
        self._refuse(wrong, " and ".join(dict.fromkeys(headers)))
        return [merged[row] or "" for row in rows]

    def _refuse(self, messages: dict[int, str], header: str) -> None:
        self._refused.update(messages)
        for at in list(messages)[: MOST_PROBLEMS + 1]:
            origin = Origin(self._setting.source, self._block.numbers[at])
            self._setting.problems.append(Problem(messages[at], origin, header))


def _named(source: ValueSource) -> str:
    return (
        source.column if source.header.casefold() == source.column else f"{source.header} ({source.column})"
    )


def _agreed(column: Column, texts: tuple[str, ...]) -> str | None:
    stated = list(dict.fromkeys(filter(None, texts)))
    if len(stated) < 2 or column.name == "note":
        return "; ".join(stated)
    try:
        values = {name_key(text) if column.names else _compared(column, text) for text in stated}
    except ValueError:
        return None
    return stated[0] if len(values) == 1 else None


def _compared(column: Column, text: str) -> object:
    value = column.read(text)
    return container_key(value) if column.units else value


def _disagreement(column: Column, headers: list[str], texts: tuple[str, ...]) -> str:
    stated = " but ".join(
        f'{header} gives "{text}"' for header, text in zip(headers, texts, strict=True) if text
    )
    return f"Two columns give the {column.name} differently: {stated}. Make them agree, or remove one column."
