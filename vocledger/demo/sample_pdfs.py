"""Small PDFs that stand in for data sheets, laboratory reports and letters."""

import json
from collections.abc import Sequence
from functools import cache

import typst
from django.utils.text import slugify

from coatings.core.record import Record, columns_of
from vocledger.ledger.chain import File

_PAGE = b"""
#let paper = json(bytes(sys.inputs.paper))
#set document(title: paper.title, date: none)
#set page(paper: "us-letter")
= #paper.title
This paper is made up for the vocledger demo. It describes no real product, test or permit.
#for rows in paper.tables { table(columns: (1fr, 1fr), stroke: 0.4pt + gray, ..rows.flatten()) }
"""


def paper(title: str, records: Sequence[Record]) -> File:
    """Make a one-page PDF that states what these records say."""
    given = json.dumps({"title": title, "tables": [_stated(record) for record in records]})
    content = typst.compile(_PAGE, font_paths=_fonts(), sys_inputs={"paper": given})
    return File(f"{slugify(title)}.pdf", content)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _stated(record: Record) -> list[tuple[str, str]]:
    texts = record.texts()
    return [
        (column.label, texts[name])
        for name, column in columns_of(type(record)).items()
        if getattr(record, name) != column.default
    ]
