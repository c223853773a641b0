"""A table's header, and the plan by which the rows under it are read."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from coatings.core.record import Record, columns_of
from coatings.reading.cells import Moment, column_letters
from coatings.reading.choices import signature
from coatings.reading.values.dates import looks_like_date, spell, split_clock
from coatings.reading.values.numbers import read_amount


@dataclass(frozen=True)
class HeaderCell:
    """`readings` are the texts to try: under a row of groups, both rows' words and then the lower's alone."""

    index: int
    text: str
    readings: tuple[str, ...]
    samples: tuple[str, ...]
    is_set_aside: bool = False

    @property
    def title(self) -> str:
        return self.text or column_letters(self.index)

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
    """`targets` says what became of each column, in the terms of `choices.Layout`."""

    kind: type[Record]
    header: list[HeaderCell]
    sources: list[ValueSource] = field(default_factory=list)
    series: list[SeriesColumn] = field(default_factory=list)
    targets: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    unit: str = ""
    score: float = 0

    @cached_property
    def signature(self) -> str:
        return signature([cell.text for cell in self.header])

    @property
    def parts(self) -> list[tuple[list[ValueSource], int | None]]:
        """The sources of each record that a row may give, and the column that must be filled for it."""
        if not self.series:
            return [(self.sources, None)]
        parts: list[tuple[list[ValueSource], int | None]] = []
        has_own = any(source.column == self.series[0].figure.column for source in self.sources)
        for figure, fixed in self.series:
            replaced = {figure.column, *(source.column for source in fixed)}
            if has_own:  # The row's unit and batch are those of its own material.
                replaced |= {"unit", "batch", "added_to"}
            shared = [source for source in self.sources if source.column not in replaced]
            parts.append(([*shared, *fixed, figure], figure.place))
        return [(self.sources, None), *parts] if has_own else parts

    @property
    def missing(self) -> list[str]:
        """Required columns that it lacks. The line and the unit may yet come from a title or a tab."""
        lacking: dict[str, None] = {}
        for sources, _gate in self.parts:
            given = {source.column for source in sources}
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
    def is_complete(self) -> bool:
        return not set(self.missing) - self.may_come_from_titles

    @property
    def may_come_from_titles(self) -> set[str]:
        columns = columns_of(self.kind).values()
        return {col.name for col in columns if col.units or (col.name == "line" and col.names != "own")}

    def _gives_unit(self, source: ValueSource) -> bool:
        if source.place is None or not unit_column_of(self.kind, source.column):
            return False
        return bool(source.unit) or self.header[source.place].holds_units


def unit_column_of(kind: type[Record], figure: str) -> str:
    """The column that gives this figure's unit, or "" for a figure that takes none from a column."""
    columns = columns_of(kind)
    if figure not in ("quantity", "recovered", "flow", "temperature", "reading", "reference", "lowest_mean",
                      "lowest_rise"):  # fmt: skip
        return ""
    return next((name for name, column in columns.items() if column.units), "")


def is_amount(cell: str) -> bool:
    amount = None if isinstance(cell, Moment) else read_amount(cell.strip())
    return amount is not None and len(amount.unit) <= 14
