"""The layout: how a set of files is read. It is stored as JSON, and docs/layouts.md describes it.

Whatever a layout does not say is guessed, so a user's few answers and a whole saved guess have one form.
"""

from collections.abc import Sequence
from typing import Annotated, Final, Literal

import msgspec

from coatings.core.names import name_key
from vocledger.digests import digest

VERSION = 1

# What a column may be read as, besides a column of its kind of record.
LEAVE_OUT: Final = "-"
HARMLESS = "harmless"  # Left out for as long as its values give no reason to ask.
UNANSWERED: Final = "?"
MARKS = "marks"  # Its values say what each row is.
MULTIPLIER = "multiplier"
CHECK_VOC, CHECK_QUANTITY = "check:voc", "check:quantity"
ROLES = (LEAVE_OUT, HARMLESS, UNANSWERED, MARKS, MULTIPLIER, CHECK_VOC, CHECK_QUANTITY)

# What a value in a column of marks may mean, besides LEAVE_OUT, UNANSWERED and values for the row's fields.
READ: Final = "read"
RETURN: Final = "return"
NO_READING: Final = "no_reading"
Mark = Literal["read", "return", "no_reading", "-", "?"] | dict[str, str]

# What a row with no date or no name is. A "by_position" row is left out only at the end of a table.
BY_POSITION: Final = "by_position"
RowRule = Literal["total", "note", "unused", "by_position", "read"]
IN_TITLE: Final = "in_title"

DateOrder = Literal["", "month_first", "day_first", "year_first"]
DecimalMark = Literal["", "point", "comma"]
# The answers about a whole file that are kept with its tables, for the next file with such a header.
CONVENTIONS = ("date_order", "decimal_mark")


class ColumnLayout(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """How one column is read.

    A column of figures with `fixed` or `beside` gives a record of its own in each row where it is filled.
    `fixed` has values for that record's other fields, and `beside` the indexes of columns that give them.
    A column of marks with `of` speaks only of the column with that index.
    """

    read_as: str
    header: str = ""
    unit: str = ""
    zone: str = ""
    fixed: dict[str, str] = {}
    beside: dict[str, int] = {}
    less_water: bool = False
    values: dict[str, Mark] = {}
    of: int | None = None

    @property
    def gives_own_record(self) -> bool:
        return bool(self.fixed or self.beside)


class TitleRule(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """What a title gives to the rows below it. "-" is nothing, and "in_title" is the title's own."""

    line: str = ""
    unit: str = ""
    date: Literal["", "in_title", "-"] = ""
    month: Literal["", "in_title", "-"] | Annotated[int, msgspec.Meta(ge=1, le=12)] = ""
    year: Literal["", "in_title", "-"] | Annotated[int, msgspec.Meta(ge=1900, le=2200)] = ""
    zone: str = ""
    purpose: Literal["", "coating", "diluent", "cleanup", "-"] = ""
    less_water: bool | None = None
    kind: Literal["", "coating", "diluent", "cleanup", "-", "?"] = ""


class TableLayout(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """How the tables that have one header are read.

    `columns` are by index. A text is short for a ColumnLayout whose details come from the header: its
    `read_as`, or `material=`, `material=Toluene`, `line=`, `date=` or `sensor=firebox`. `rows` and `titles`
    are by a row's pattern.
    """

    kind: str = ""
    columns: dict[int, str | ColumnLayout] = {}
    unit: str = ""
    zone: str = ""
    use_is: Literal["", "positive", "negative"] = ""
    other_sign: Literal["", "return", "-"] = ""
    titles_are_harmless: bool = False
    date_order: DateOrder = ""
    decimal_mark: DecimalMark = ""
    rows: dict[str, RowRule] = {}
    titles: dict[str, TitleRule] = {}


class SheetLayout(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """How one sheet is read.

    `header_rows` are the first and the last. `left_out` has each row's text, or "" for any text.
    """

    use: Literal["", "read", "leave_out"] = ""
    line: str = ""
    date: str = ""
    header_rows: tuple[int, int] | None = None
    left_out: dict[int, str] = {}


class FileLayout(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    """The layout of a set of files.

    `layouts` are by `signature`, `sheets` by source, and `lines` gives a line by another name for it.
    """

    layouts: dict[str, TableLayout] = {}
    sheets: dict[str, SheetLayout] = {}
    lines: dict[str, str] = {}
    fill_dates: bool = False
    date_order: DateOrder = ""
    decimal_mark: DecimalMark = ""


def signature(headers: Sequence[str]) -> str:
    """A key for a whole header: what "VOC" meant in one supplier's file says nothing of another's."""
    text = "\n".join(map(name_key, headers)).rstrip("\n")
    return digest(text)[:24]
