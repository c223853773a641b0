"""The typed record: what a form, a file and the store all turn into."""

import dataclasses
import typing
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, TypeVar, cast

import msgspec

from coatings.core.columns import Column, as_text
from coatings.core.names import name_key


class Origin(msgspec.Struct, frozen=True, gc=False):
    """Where a record came from: a file's row, a stored record's number, or both."""

    source: str = ""
    row: int = 0
    number: int = 0

    def __str__(self) -> str:
        if self.number:
            return f"stored record {self.number}"
        return f"{self.source}, row {self.row}" if self.row else self.source


NOWHERE = Origin()


class Record(msgspec.Struct, kw_only=True, omit_defaults=True, gc=False):
    """One row of one kind. A subclass's annotated fields are its file's columns and its form's fields.

    Treat a record as immutable; `msgspec.structs.replace` makes a changed copy. A stored record leaves out
    the values that are defaults, so a field's name and default never change, and a new field has a default.
    """

    KIND: ClassVar[str]  # The file kind, and the kind under which it is stored. Never changes.
    TITLE: ClassVar[str]  # A list of them, in users' words.
    NOUN: ClassVar[str]  # One of them.
    # The columns that name one thing: two records that agree in these must agree in all.
    # None where two equal rows are two events.
    IDENTITY: ClassVar[tuple[str, ...] | None] = None
    # Whether it keeps its force after its date, like a line's settings, and unlike a day's usage.
    STANDING: ClassVar[bool] = False
    MANAGERS_ONLY: ClassVar[bool] = False
    # Columns that `faults` may ask for, though no one of them is required: a file needs one of these.
    ONE_OF: ClassVar[tuple[str, ...]] = ()

    # For a required column, the others from which `fill_in` works it out where it is blank.
    WORKED_FROM: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    origin: Origin = NOWHERE

    @classmethod
    def fill_in(cls, cells: Mapping[str, Sequence[str]]) -> Mapping[str, Sequence[str]]:
        """Return a table's texts by column, with the blanks that other columns give filled in."""
        return cells

    @property
    def subject(self) -> str:
        """The name of the line, system or material that the record is about."""
        return getattr(self, "line", "")

    @property
    def topic(self) -> str:
        """A second name by which the record is looked up, such as a usage row's material."""
        return ""

    @property
    def day(self) -> date | None:
        """The day that the record is about, or from which it holds."""
        return getattr(self, "date", None) or getattr(self, "effective", None)

    @property
    def last_day(self) -> date | None:
        """The last day that the record is about."""
        return self.day

    def faults(self) -> Iterator[tuple[str, str]]:
        """Yield (column, message) for each thing that is wrong within this one record."""
        return iter(())

    def identity(self) -> Hashable | None:
        return None if self.IDENTITY is None else self._compared(self.IDENTITY)

    def meaning(self) -> Hashable:
        """Return a key that is equal for records that say the same, whatever their spelling or origin."""
        values = list(msgspec.structs.astuple(self)[:-1])
        for index in _name_indexes(type(self)):
            values[index] = name_key(values[index])
        return tuple(values)

    def texts(self) -> dict[str, str]:
        """Each column's value, as a file or a form writes it."""
        return {name: as_text(getattr(self, name)) for name in columns_of(type(self))}

    def _compared(self, names: tuple[str, ...]) -> Hashable:
        values = (getattr(self, name) for name in names)
        return tuple(name_key(value) if isinstance(value, str) else value for value in values)


R = TypeVar("R", bound=Record)


def last_begun(records: Iterable[R], day: date = date.max) -> R | None:
    """Return the record that was the last to take effect by this day. One with no date is from the start."""
    begun = (one for one in records if (one.day or date.min) <= day)
    return max(begun, key=lambda one: one.day or date.min, default=None)


def name_in(column: str) -> str:
    """Return a property that reads a column, for a kind's `subject` or `topic`."""
    return cast(str, property(attrgetter(column)))


def date_in(column: str, blank: date | None = None) -> date:
    """Return a property that reads a column, for a kind's `day` or `last_day`. `blank` stands for no date."""
    return cast(date, property(lambda record: getattr(record, column) or blank))


@cache
def columns_of(kind: type[Record]) -> dict[str, Column]:
    """The kind's columns by name, in order."""
    hints = typing.get_type_hints(kind, include_extras=True)
    return {
        field.name: _described(field, *typing.get_args(hints[field.name]))
        for field in msgspec.structs.fields(kind)
        if typing.get_origin(hints[field.name]) is typing.Annotated
    }


@cache
def _name_indexes(kind: type[Record]) -> list[int]:
    return [kind.__struct_fields__.index(name) for name, column in columns_of(kind).items() if column.names]


def _described(field: msgspec.structs.FieldInfo, hint: Any, column: Column) -> Column:
    value_type = next((part for part in typing.get_args(hint) if part is not type(None)), hint)
    if column.may_be_blank:
        return dataclasses.replace(column, name=field.name, type=value_type, default="")
    default = None if field.required else field.default
    return dataclasses.replace(
        column, name=field.name, type=value_type, required=field.required, default=default
    )


def faults_of_span(first: date, through: date) -> Iterator[tuple[str, str]]:
    if through < first:
        yield "through", f"The last day, {through}, is before the first, {first}. Check both."


def faults_of_end(effective: date | None, end: date | None) -> Iterator[tuple[str, str]]:
    if effective and end and end < effective:
        yield "end", f"The last day, {end}, is before {effective}. Check both dates."
