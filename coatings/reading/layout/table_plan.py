"""A table's header, and where its layout says that each field of a record comes from."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from coatings.core.record import Record, columns_of
from coatings.reading.cells import DateCell, column_letters
from coatings.reading.layout_schema import (
    HARMLESS,
    MULTIPLIER,
    ROLES,
    UNANSWERED,
    ColumnLayout,
    TableLayout,
    signature,
)
from coatings.reading.values.dates import looks_like_date, spell, split_clock
from coatings.reading.values.measures import read_heading
from coatings.reading.values.numbers import own_mark, read_amount


@dataclass(frozen=True)
class HeaderCell:
    """A column's header and its first different values.

    `readings` are the texts to try: under a row of groups, both rows' words and then the lower row's alone.
    """

    index: int
    text: str
    readings: tuple[str, ...]
    samples: tuple[str, ...]
    is_set_aside: bool = False

    @property
    def title(self) -> str:
        return self.text or column_letters(self.index)

    @property
    def group(self) -> str:
        """The heading above it in a header of two rows."""
        return self.text.removesuffix(self.readings[-1]).strip()

    @cached_property
    def words(self) -> frozenset[str]:
        return read_heading(self.text).words

    @cached_property
    def unit(self) -> str:
        return read_heading(self.text).unit

    @cached_property
    def holds_figures(self) -> bool:
        """Whether most of its first cells are numbers."""
        return 2 * sum(map(is_amount, self.samples)) > len(self.samples)

    @cached_property
    def holds_dates(self) -> bool:
        return any(looks_like_date(cell) or spell(split_clock(cell)[0]) for cell in self.samples)

    @cached_property
    def holds_units(self) -> bool:
        return any((amount := read_amount(cell.strip())) and amount.unit for cell in self.samples)


class ValueSource(NamedTuple):
    """Where a column's values come from: the sheet's column at `place`, or else `text` for every row."""

    column: str
    header: str
    place: int | None = None
    text: str = ""
    unit: str = ""
    zone: str = ""
    date_index: int | None = None


class SeriesColumn(NamedTuple):
    """One of several columns that each give a record, where the row has a figure in it."""

    figure: ValueSource
    fixed: tuple[ValueSource, ...]


@dataclass
class TablePlan:
    """A header with its layout. Reading follows `columns` and `layout`, and nothing else of the header.

    `layout` has what holds for the whole table, and `fixed` has fields that all the rows share. `doubts` are
    the questions about columns that wait for an answer, and `remarks` are told to the user.
    """

    kind: type[Record]
    header: list[HeaderCell]
    columns: dict[int, ColumnLayout] = field(default_factory=dict)
    layout: TableLayout = field(default_factory=TableLayout)
    fixed: dict[str, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    has_day_in_title: bool = False
    score: float = 0

    @cached_property
    def signature(self) -> str:
        return signature([cell.text for cell in self.header])

    @property
    def unit(self) -> str:
        return self.layout.unit

    @property
    def targets(self) -> dict[int, str]:
        """What each column is read as, in the short form of `TableLayout.columns`. Unread ones are absent."""
        return {
            at: _short_form(column)
            for at, column in sorted(self.columns.items())
            if column.read_as not in (HARMLESS, UNANSWERED) and at not in self.doubts
        }

    def places(self, read_as: str) -> list[int]:
        """Return the indexes of the columns that are read as `read_as`, from left to right."""
        return [at for at, column in sorted(self.columns.items()) if column.read_as == read_as]

    def with_fields(self, fixed: dict[str, str]) -> "TablePlan":
        """The plan for rows that have these values for some fields."""
        return replace(self, fixed=self.fixed | fixed) if fixed else self

    @property
    def sources(self) -> list[ValueSource]:
        """The sources of the fields that every record of a row shares."""
        taken = {at for column in self.columns.values() for at in column.beside.values()}
        placed = [
            self._source(at)
            for at, column in sorted(self.columns.items())
            if column.read_as not in ROLES and ":" not in column.read_as
            if not (column.gives_own_record or at in taken or column.read_as in self.fixed)
        ]
        return placed + [ValueSource(name, name, text=text) for name, text in self.fixed.items()]

    @property
    def series(self) -> list[SeriesColumn]:
        found = []
        for at, column in sorted(self.columns.items()):
            if column.gives_own_record:
                title = self.header[at].title
                fixed = [ValueSource(name, title, text=text) for name, text in column.fixed.items()]
                fixed += [ValueSource(name, self.header[i].title, i) for name, i in column.beside.items()]
                found.append(SeriesColumn(self._source(at), tuple(fixed)))
        return found

    def _source(self, at: int) -> ValueSource:
        column = self.columns[at]
        halves = self.places(f"{column.read_as}:date")
        if not halves and column.read_as in ("start", "end") and self.kind.KIND == "malfunctions":
            halves = self.places("start:date")  # A lone "Date" is that of both the start and the end.
        title, half = self.header[at].title, next(iter(halves), None)
        zone = column.zone or (self.columns[half].zone if half is not None else "")
        return ValueSource(column.read_as, title, at, "", column.unit, zone, half)

    @property
    def parts(self) -> list[tuple[list[ValueSource], int | None]]:
        """The sources of each record that a row may give, and the column that must be filled for it."""
        sources, series = self.sources, self.series
        if not series:
            return [(sources, None)]
        parts: list[tuple[list[ValueSource], int | None]] = []
        has_own = any(source.column == series[0].figure.column for source in sources)
        for figure, fixed in series:
            replaced = {figure.column, *(source.column for source in fixed)}
            if has_own:  # The row's unit and batch are those of its own material.
                replaced |= {"unit", "batch", "added_to"}
            shared = [source for source in sources if source.column not in replaced]
            parts.append(([*shared, *fixed, figure], figure.place))
        return [(sources, None), *parts] if has_own else parts

    @property
    def missing(self) -> list[str]:
        """Return the required fields that no column gives, even those that a title or tab may still give."""
        lacking: dict[str, None] = {}
        for sources, _gate in self.parts:
            given = {source.column for source in sources}
            if not self.places(MULTIPLIER):
                given |= {name for name, parts in self.kind.WORKED_FROM.items() if given.issuperset(parts)}
            if any(self._gives_unit(source) for source in sources) or self.unit:
                given |= {name for name, column in columns_of(self.kind).items() if column.units}
            lacking |= {
                name: None
                for name, col in columns_of(self.kind).items()
                if col.required and name not in given
            }
            if self.kind.ONE_OF and given.isdisjoint(self.kind.ONE_OF):
                lacking[" or ".join(self.kind.ONE_OF[:3])] = None
        return list(lacking)

    @property
    def marked_fields(self) -> set[str]:
        """Return the fields that are looked up from a column's values, as `TT-101` may name the sensor."""
        marks = (mark for column in self.columns.values() for mark in column.values.values())
        return {name for mark in marks if isinstance(mark, dict) for name in mark}

    @property
    def is_complete(self) -> bool:
        return not set(self.missing) - self.may_come_from_titles - self.marked_fields

    @property
    def may_come_from_titles(self) -> set[str]:
        columns = columns_of(self.kind).values()
        names = {col.name for col in columns if col.units or (col.name == "line" and col.names != "own")}
        return names | {"date"} if self.has_day_in_title and self.kind.KIND == "usage" else names

    def _gives_unit(self, source: ValueSource) -> bool:
        if source.place is None or not unit_column_of(self.kind, source.column):
            return False
        return bool(source.unit) or self.header[source.place].holds_units


def _short_form(column: ColumnLayout) -> str:
    if "sensor" in column.fixed:
        return f"sensor={column.fixed['sensor']}"
    return next((f"{name}=" for name in ("material", "line", "date") if name in column.fixed), column.read_as)


def unit_column_of(kind: type[Record], figure: str) -> str:
    """The column that gives this figure's unit, or "" for a figure that takes none from a column."""
    columns = columns_of(kind)
    if figure not in ("quantity", "recovered", "flow", "temperature", "reading", "reference", "lowest_mean",
                      "lowest_rise", "opening", "added", "closing", "holds"):  # fmt: skip
        return ""
    return next((name for name, column in columns.items() if column.units), "")


def is_amount(cell: str) -> bool:
    amount = None if isinstance(cell, DateCell) else read_amount(cell.strip())
    return amount is not None and len(amount.unit) <= 14


@lru_cache(maxsize=16384)
def rough_size(cell: str) -> float | None:
    """A cell's first number, for judging it and never for a record. `1,250` is taken as 1250."""
    amount = read_amount(cell.strip()) if is_amount(cell) else None
    try:
        first = amount.plain(lambda number: own_mark(number) or ".") if amount else ""
        found = re.search(r"-?\d*\.?\d+", first)
    except ValueError:
        return None
    return float(found[0]) if found else None
