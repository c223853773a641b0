"""What a document is made of. All of it is plain text: nothing here is ever read as markup."""

from collections.abc import Sequence

import msgspec


class Cell(msgspec.Struct, gc=False):
    """One cell of a table.

    `note` goes under the text, smaller. `status` and `url` are for the page; a PDF marks `is_alarming`.
    """

    text: str
    note: str = ""
    is_alarming: bool = False
    status: str = ""
    url: str = ""

    @property
    def status_label(self) -> str:
        """The text, if it is to replace the status's usual word, as "Within" does for a cap."""
        return "" if self.text.lower() == self.status else self.text


class Heading(msgspec.Struct):
    """A column's heading. `share` is its part of the width that is left; 0 takes what its cells need."""

    label: str
    unit: str = ""
    is_figure: bool = False
    share: float = 0


class Row(msgspec.Struct, gc=False):
    cells: list[Cell]
    is_total: bool = False


class Block(msgspec.Struct, tag=str.lower):
    @property
    def type(self) -> str:
        return type(self).__name__.lower()


class Section(Block):
    text: str


class Paragraph(Block):
    text: str
    is_strong: bool = False
    is_small: bool = False


class Facts(Block):
    pairs: Sequence[tuple[str, str]]


class Table(Block):
    name: str
    headings: Sequence[Heading]
    rows: list[Row]


class SignatureLine(Block):
    """A line to sign by hand, for an agency that wants a signature in ink."""


class Together(Block):
    """Blocks that must stay on one page."""

    blocks: list[Block]


class Document(msgspec.Struct):
    """A whole report, ready to be typeset. `stamp` is a word or two on every page, such as "Draft"."""

    title: str
    plant: str
    period: str
    facts: Sequence[tuple[str, str]]
    head_hash: str
    blocks: list[Block]
    stamp: str = ""
    is_upright: bool = False


def row(*cells: Cell | str, is_total: bool = False) -> Row:
    return Row([Cell(cell) if isinstance(cell, str) else cell for cell in cells], is_total)
