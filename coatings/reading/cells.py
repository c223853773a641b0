"""Sheets and their cells. A cell is text; a subclass marks what a workbook knew about it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Row = Sequence[str]

# The first chunk is read more than once, to find the header and the names that files define.
FIRST_CHUNK_ROWS = 2_000
CHUNK_ROWS = 20_000


class _Typed(str):
    """The text of a cell whose type a workbook stored.

    Never equal to typed-in text: the number 1.125 is certain, and the text "1.125" may be 1125.
    """

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other


class NumberCell(_Typed):
    """A workbook's number with a decimal point, and the unit that its format shows: `4 %`."""

    __slots__ = ()


class DateCell(_Typed):
    """A workbook's date, time of day, or both, as ISO 8601 writes them."""

    __slots__ = ()


class ErrorCell(_Typed):
    """An error cell, or a formula with no stored result."""

    __slots__ = ()


class MergedCell(_Typed):
    """A cell that is merged with the one above it."""

    original: str

    @classmethod
    def below(cls, original: str) -> "MergedCell":
        copy = cls(original)
        copy.original = original
        return copy


class MarkedCell(_Typed):
    """Text that is partly struck out, or has a footnote mark. It is the text without those parts."""

    whole: str
    is_partly_struck: bool

    @classmethod
    def of(cls, kept: str, whole: str, is_partly_struck: bool) -> "MarkedCell":
        cell = cls(kept)
        cell.whole, cell.is_partly_struck = whole, is_partly_struck
        return cell


NO_RESULT = ErrorCell("a formula with no stored result")


class Chunk(NamedTuple):
    """Rows, which may be of any length, with their numbers as a spreadsheet shows them."""

    numbers: Sequence[int]
    rows: Sequence[Row]


@dataclass
class Sheet:
    """One sheet of a file, whose rows are read in chunks.

    `chunks` starts again from the top at each call. A text file is one sheet, with no name.
    """

    name: str
    chunks: Callable[[], Iterator[Chunk]]
    row_count: int
    separator: str = ""
    is_hidden: bool = False
    hidden_rows: Sequence[int] = ()
    counts_from_1904: bool = False
    may_hold_commas: bool = True
    remarks: list[str] = field(default_factory=list)
    struck_rows: Collection[int] = ()


def source_name(file_name: str, sheet: Sheet) -> str:
    """The `source` of the origin of a record from this sheet."""
    return f'{file_name}, sheet "{sheet.name}"' if sheet.name else file_name


def cell_at(row: Row, index: int) -> str:
    return row[index] if index < len(row) else ""


def column_at(rows: Sequence[Row], index: int) -> list[str]:
    try:
        return [row[index] for row in rows]
    except IndexError:
        return [row[index] if index < len(row) else "" for row in rows]


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := cell.strip())]


def column_letters(index: int) -> str:
    """Return a column's letters: `A` for 0, and `AA` for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
