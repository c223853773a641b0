"""A document as a PDF."""

from importlib.resources import files

import msgspec

from coatings.core.problems import Refused
from reports.output.document import Document, Table

# Typesetting holds every page in memory, at about 100 kB a row.
MOST_ROWS = 5000


def as_pdf(document: Document) -> bytes:
    """The text reaches the template as JSON data. With typst's own fonts it looks the same anywhere."""
    import typst  # Slow to load.

    check_length(sum(len(block.rows) for block in document.blocks if isinstance(block, Table)))
    template = files(__package__).joinpath("report.typ").read_bytes()
    inputs = {"document": msgspec.json.encode(document).decode()}
    return typst.compile(template, sys_inputs=inputs, ignore_system_fonts=True, pdf_tags=False)


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise Refused(
            f"This report has more than {MOST_ROWS:,} rows, which is too long for a PDF."
            " Choose fewer days or one line, or take it as CSV or a workbook."
        )
