"""Read files into typed records, for `check`, `import` and the browser.

bytes → `containers` → sheets of cells → `layout` → blocks of rows with a layout → `row_groups` →
`tables`, `values` → plain text → `coatings.core.record_parser` → records.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from coatings.core.columns import Column
from coatings.core.problems import Problem, Refused
from coatings.core.record import Origin, Record, columns_of
from coatings.reading.cells import FIRST_CHUNK_ROWS, Sheet, column_at, source_name
from coatings.reading.containers.file_types import open_sheets
from coatings.reading.layout.header_meanings import is_figure
from coatings.reading.layout.known_names import Known, Names
from coatings.reading.layout.sections import RowBlock, SheetWalker
from coatings.reading.layout_schema import CONVENTIONS, FileLayout, SheetLayout
from coatings.reading.sheets import SheetRead, SheetReader, TableRead
from coatings.reading.side_figures import SideFigure
from coatings.reading.size_limits import LARGEST_FILE, MOST_RECORDS, Unreadable, check_size, too_much
from coatings.reading.tables import SheetSetting, cells_of
from coatings.reading.values.converter import is_small, tidy
from coatings.reading.values.date_and_decimal_format import Conventions, Holds, SampleCell
from coatings.reading.workbooks import first_block, reason_to_leave_out, repeated_sheets
from coatings.records.containers import Container, container_key
from coatings.records.kinds import FILE_KINDS
from vocledger.formula_escape import unguard

Progress = Callable[[int, int], None]

_DEFINES = {
    "lines": ("line", "system"),
    "materials": ("material",),
    "mixes": ("mix",),
    "containers": ("container",),
}


@dataclass(frozen=True)
class InputFile:
    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class KnownNames:
    """What is known of the plant. `materials` has mixes too, and `aliases` gives one by another name."""

    lines: Sequence[str] = ()
    systems: Sequence[str] = ()
    materials: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    zone: tzinfo = field(default_factory=lambda: ZoneInfo("America/New_York"))
    containers: Sequence[str] = ()


@dataclass
class FilesRead:
    """The records, problems and warnings from reading some files.

    `records` has a list for each file. `refused_kinds` are those of which something could not be read.

    `side_figures` must be settled before the records are kept. The rest is for the preview and the saved
    layout: what was given, what each table was taken for, and which questions would make a difference.
    """

    records: list[list[Record]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    refused_kinds: set[type[Record]] = field(default_factory=set)
    tables: list[TableRead] = field(default_factory=list)
    blank_dates: int = 0
    open_questions: set[str] = field(default_factory=set)
    side_figures: list[SideFigure] = field(default_factory=list)
    choices: FileLayout = field(default_factory=FileLayout)


def load_file(path: str | Path) -> InputFile:
    """Load a file from disk. Raises Refused if it is missing, locked or too large."""
    try:
        with Path(path).open("rb") as file:
            check_size(Path(path).stat().st_size)
            content = file.read() if Path(path).is_file() else file.read(LARGEST_FILE + 1)
        return InputFile(Path(path).name, content)
    except Unreadable as error:
        message = str(error)
    except FileNotFoundError:
        message = "There is no such file. Check its name and its folder."
    except (OSError, ValueError) as error:
        cause = "it is a folder" if Path(path).is_dir() else getattr(error, "strerror", None) or error
        message = f"This cannot be read: {cause}. Name a file that no other program has locked."
    raise Refused([Problem(message, Origin(str(path)))])


def read_files(
    files: Sequence[InputFile],
    known: KnownNames | None = None,
    *,
    choices: FileLayout | None = None,
    progress: Progress | None = None,
) -> FilesRead:
    """Read these files into records.

    Problems are returned, not raised. `progress` is told the rows done, and the rows in all.
    """
    return _Reader(known or KnownNames(), choices or FileLayout(), progress).read(files)


class _Reader:
    def __init__(self, stored: KnownNames, choices: FileLayout, progress: Progress | None) -> None:
        lines = Names([*stored.lines, *stored.systems], choices.lines)
        self._known = Known(lines, Names(stored.materials, stored.aliases), stored.containers)
        self._choices, self._progress = choices, progress
        self._read, self._zone = FilesRead(choices=choices), stored.zone
        self._rows = self._rows_done = self._records = 0

    def read(self, files: Sequence[InputFile]) -> FilesRead:
        opened = [self._open(file) for file in files]
        for sheets in opened:
            for source, sheet in sheets.items():
                self._rows += sheet.row_count
                if self._choice(source).use == "read" or not (sheet.is_hidden or self._choice(source).use):
                    self._learn_names(source, sheet)
        for file in files:
            self._read.records.append(self._read_file(file.name, opened.pop(0)))
        self._advance(self._rows, 0)
        return self._read

    def _choice(self, source: str) -> SheetLayout:
        return self._choices.sheets.get(source, SheetLayout())

    def _open(self, file: InputFile) -> dict[str, Sheet]:
        try:
            sheets = open_sheets(file.content)
            if len({sheet.name for sheet in sheets}) < len(sheets):
                raise Unreadable("Two sheets have the same name. Rename one.")
            if not any(sheet.row_count or sheet.separator for sheet in sheets):
                raise Unreadable(_EMPTY)
        except Unreadable as error:
            self._refuse_file(Problem(str(error), Origin(file.name, error.row)))
            return {}
        return {source_name(file.name, sheet): sheet for sheet in sheets}

    def _refuse_file(self, problem: Problem) -> None:
        self._read.problems.append(problem)
        self._read.refused_kinds.update(FILE_KINDS.values())

    def _learn_names(self, name: str, sheet: Sheet) -> None:
        """Collect the names that the sheet defines, since any file's header or cells may use them."""
        with suppress(Unreadable):
            for block in SheetWalker(sheet, self._known, self._choices, name):
                plan = block.section.plan
                for source in plan.sources:
                    if source.column in _DEFINES.get(plan.kind.KIND, ()) and plan.is_complete:
                        self._learn(plan.kind, [unguard(tidy(cell)) for cell in cells_of(source, block.rows)])
                if plan.kind.KIND not in _DEFINES and sheet.row_count > FIRST_CHUNK_ROWS:
                    return

    def _learn(self, kind: type[Record], names: list[str]) -> None:
        if kind is Container:
            self._known.containers.update(container_key(name) for name in names if name)
        else:
            (self._known.lines if kind.KIND == "lines" else self._known.materials).add(names)

    def _read_file(self, name: str, sheets: dict[str, Sheet]) -> list[Record]:
        chosen = self._choose_sheets(name, sheets) if sheets else {}
        separator = "".join(sheet.separator for sheet in chosen.values())
        may_hold_commas = any(sheet.may_hold_commas for sheet in chosen.values())
        choices, first_table = self._with_tables_conventions(chosen), len(self._read.tables)
        conventions = Conventions(partial(self._survey, chosen), choices, separator, may_hold_commas)
        records: list[Record] = []
        for source, sheet in chosen.items():
            setting = SheetSetting(source, sheet, self._known, conventions, [], self._zone)
            sheet_read = SheetReader(setting, self._choices, self._advance).read()
            self._take(sheet_read, setting)
            records += sheet_read.records
        self._read.warnings += repeated_sheets(records) if len(chosen) > 1 else ()
        if chosen and not records and not self._read.problems:
            self._read.warnings.append(Problem("There is a header, but no record under it.", Origin(name)))
        self._keep_conventions(name, conventions, self._read.tables[first_table:])
        self._read.problems += conventions.problems
        self._read.warnings += conventions.warnings
        self._read.open_questions |= conventions.open_questions
        if conventions.problems:
            self._read.refused_kinds.update(map(type, records))
            return []
        return records

    def _with_tables_conventions(self, sheets: dict[str, Sheet]) -> FileLayout:
        """The layout, with the date order and decimal mark of this file's tables where it has none itself."""
        choices = self._choices
        if not any(table.date_order or table.decimal_mark for table in choices.layouts.values()):
            return choices
        for source, sheet in sheets.items():
            if block := first_block(sheet, self._known, choices, source):
                own = block.section.plan.layout
                own = replace(own, date_order="") if block.context.date_order else own  # Its title wins.
                choices = replace(
                    choices, **{name: getattr(choices, name) or getattr(own, name) for name in CONVENTIONS}
                )
        return choices

    def _keep_conventions(self, file_name: str, conventions: Conventions, tables: list[TableRead]) -> None:
        """Write the answers that this file needed into its tables' layouts, and warn of remembered ones."""
        for table in tables if not (conventions.problems or any(one.is_refused for one in tables)) else ():
            table.date_order = conventions.date_order
        for name in sorted(conventions.open_questions):
            if answer := getattr(conventions.choices, name):
                for table in tables:
                    setattr(table.plan.layout, name, answer)
                if not getattr(self._choices, name):
                    said = f"{name} was taken to be {answer}".replace("_", " ")
                    message = f"The {said}, as was said of an earlier file with this header."
                    self._read.warnings.append(Problem(message, Origin(file_name)))

    def _take(self, sheet_read: SheetRead, setting: SheetSetting) -> None:
        self._read.problems += dict.fromkeys(setting.problems)
        self._read.warnings += sheet_read.warnings
        self._read.refused_kinds.update(
            FILE_KINDS.values() if sheet_read.is_cut_short else sheet_read.refused_kinds
        )
        self._read.tables += sheet_read.tables
        self._read.side_figures += sheet_read.side_figures
        self._read.blank_dates += sheet_read.blank_dates
        if not sheet_read.tables and not setting.problems:
            self._refuse_file(Problem(_EMPTY, Origin(setting.source)))

    def _choose_sheets(self, name: str, sheets: dict[str, Sheet]) -> dict[str, Sheet]:
        if len(sheets) == 1 and not any(self._choice(source).use for source in sheets):
            return sheets
        blocks = {
            source: first_block(sheet, self._known, self._choices, source) for source, sheet in sheets.items()
        }
        reasons = {
            source: reason_to_leave_out(sheet, blocks[source], self._known, self._choice(source))
            for source, sheet in sheets.items()
        }
        is_none_read = all(reasons.values()) and not any(self._choice(source).use for source in sheets)
        for source, reason in reasons.items():
            if reason and (block := blocks[source]):
                self._read.tables.append(
                    TableRead(source, block.section.header_row, block.section.plan, left_out=reason)
                )
                told = self._read.problems if is_none_read else self._read.warnings
                told.append(Problem(f"The sheet was left out: {reason}.", Origin(source)))
        if is_none_read:
            self._refuse_file(Problem(_NO_SHEET, Origin(name)))
        return {source: sheet for source, sheet in sheets.items() if not reasons[source]}

    def _survey(self, sheets: dict[str, Sheet], of_dates: bool) -> Iterator[tuple[Holds, SampleCell]]:
        for source, sheet in sheets.items():
            with suppress(Unreadable):  # The reading itself will come to it.
                for block in SheetWalker(sheet, self._known, self._choices, source):
                    yield from _samples(block, source, of_dates)

    def _advance(self, rows: int, records: int) -> None:
        self._rows_done = min(self._rows_done + rows, self._rows)
        self._records += records
        if self._progress and rows:
            self._progress(self._rows_done, self._rows)
        if records and self._records > MOST_RECORDS:
            raise too_much(f"{MOST_RECORDS:,} records in one import")


_EMPTY = "The file is empty. Give one with a header and rows."
_NO_SHEET = (
    "No sheet holds records under a header that tells their kind. Usage, for example, needs the columns "
    "date, line, material, quantity and unit."
)


def _samples(block: RowBlock, source_name: str, of_dates: bool) -> Iterator[tuple[Holds, SampleCell]]:
    """Each different date, or each different figure, with the first row that has it."""
    plan = block.section.plan
    if of_dates and block.rows and block.context.day and "date" in plan.missing:
        yield "dates", SampleCell(block.context.day, source_name, block.section.header_row, "")
    for source in dict.fromkeys(source for sources, _gate in plan.parts for source in sources):
        holds = _holds(columns_of(plan.kind)[source.column], source.unit)
        if holds and (holds == "dates") == of_dates and block.rows:
            halves = [] if source.date_index is None else [column_at(block.rows, source.date_index)]
            for cells in (*halves, cells_of(source, block.rows)):
                keys = list(map(_without_time, cells)) if of_dates else cells
                firsts = dict(zip(reversed(keys), reversed(range(len(keys))), strict=True))
                for at in sorted(firsts.values()):
                    place = source_name, block.numbers[at], source.header
                    yield holds, SampleCell(cells[at], *place, block.context.date_order)


def _without_time(cell: str) -> str:
    """The cell without its time of day, roughly, so that each day is sampled only once."""
    day = cell.partition(" ")[0]
    return day if len(day) >= 6 and day[0].isdigit() and len(cell) > 10 else cell


def _holds(column: Column, unit: str) -> Holds | None:
    if column.type in (date, datetime):
        return "dates"
    if not is_figure(column):
        return None
    return "small" if is_small(column) and unit != "g/L" else "figures"
