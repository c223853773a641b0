"""A document's tables as lists on a page."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.text import slugify
from django_tables2 import Column

from reports.output.document import Block, Cell, Heading, Table
from vocledger.lists import FIGURES, ListTable

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


class _ListedRow(NamedTuple):
    cells: list[tuple[Heading, Cell]]
    is_total: bool
    sort_keys: list[float | str]
    words: list[str]


class ReportTable(ListTable):
    """One table of a document. Its cells are in reports/output/table.html."""

    type = "table"
    page_size, find_in = 200, ("words",)

    class Meta:
        attrs = {"class": "table table-sm report-table"}

    def __init__(self, request: HttpRequest, block: Table, prefix: str) -> None:
        self.title, self.anchor, self._headings = block.name, slugify(f"{prefix}table"), block.headings
        columns = [(f"column{at + 1}", _column(one, at)) for at, one in enumerate(block.headings)]
        super().__init__(request, list(_listed(block)), prefix=prefix, extra_columns=columns)

    @property
    def export_parameter(self) -> str:
        return f"{self.prefix}shown"  # `format` asks for the whole report, with its exact figures.

    def export_rows(self) -> Iterator[Sequence[object]]:
        yield [", ".join(filter(None, (one.label, one.unit))) for one in self._headings]
        for row in self.every_row():
            yield [f"{cell.text} {cell.note}".strip() for _heading, cell in row.cells]


def with_lists(request: HttpRequest, blocks: Sequence[Block]) -> list[Block | ReportTable]:
    """Return the blocks for a page, with each table as a list. The first needs no prefix."""
    prefixes = chain([""], (f"table{number}-" for number in count(2)))
    return [ReportTable(request, one, next(prefixes)) if isinstance(one, Table) else one for one in blocks]


def _column(heading: Heading, at: int) -> Column:
    unit = format_html(' <span class="unit d-block">{}</span>', heading.unit) if heading.unit else ""
    header = format_html("<span>{}{}</span>", heading.label, unit)
    return Column(header, f"sort_keys__{at}", attrs=FIGURES if heading.is_figure else {})


def _listed(block: Table) -> Iterator[_ListedRow]:
    """Yield the rows. One whose first cell is blank continues the last, and is sorted and found with it."""
    keys: list[float | str] = []
    words: list[str] = []
    for row in block.rows:
        cells = list(zip(block.headings, row.cells, strict=True))
        if row.cells[0].text or not keys:
            keys, words = [_sort_key(*pair) for pair in cells], []
        words += (f"{cell.text} {cell.note}" for cell in row.cells)
        yield _ListedRow(cells, row.is_total, keys, words)


def _sort_key(heading: Heading, cell: Cell) -> float | str:
    if not heading.is_figure:
        return (cell.text or cell.note).casefold()
    number = _NUMBER.search(cell.text.replace(",", "").replace("−", "-"))
    return float(number[0]) if number else float("-inf")
