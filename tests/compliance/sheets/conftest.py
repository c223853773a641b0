"""Typeset sheets of made-up products, and a member of staff who drops them."""

from functools import cache

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.reading.data_sheets.child import read_pdf
from coatings.reading.data_sheets.samples import sheet_pdf
from compliance.sheets.models import sheets_of
from tests.compliance.entry.conftest import ago, live, verdict, visit, works  # noqa: F401
from vocledger.background import jobs

ROWS = "Toluene | 108-88-3 | 20 - 30\nHeptane | 142-82-5 | 25"
FIGURES = "Density: | 7.4 lb/gal\nVOC content: | 55 % by weight"


@cache
def safety_sheet(product="Grip 12", rows=ROWS, figures=FIGURES, revised="March 4, 2025"):
    return sheet_pdf(f"""
        SAFETY DATA SHEET
        1. Identification
        Product name: | {product}
        Manufacturer: | Example Adhesives Inc.
        Revision date: {revised}
        3. Composition and information on ingredients
        Chemical name | CAS number | % by weight
        {rows}
        4. First aid measures
        PAGE
        9. Physical and chemical properties
        {figures}""")


@cache
def technical_sheet(product="GRIP 12 Adhesive", figures="VOC less water: | 4.07 lb/gal"):
    return sheet_pdf(f"TECHNICAL DATA SHEET\nProduct name: | {product}\n{figures}")


@pytest.fixture
def clerk(visit, staff):  # noqa: F811
    return visit(staff)


@pytest.fixture
def read_in_process(monkeypatch):
    """The same reader, without the start of a child process for each file."""
    monkeypatch.setattr(
        "compliance.sheets.jobs.read_sheet",
        lambda name, content: msgspec.structs.replace(read_pdf(content), file=name),
    )


def send(visitor, *contents):
    files = [SimpleUploadedFile(f"sheet-{at}.pdf", content) for at, content in enumerate(contents, 1)]
    return visitor.post(visitor.url("data-sheets"), {"sheets": files})


@pytest.fixture
def drop(clerk, plant, read_in_process):
    """Drops the PDFs, lets the job read them, and opens the proposal of the last."""

    def dropped(*contents, **query):
        send(clerk, *contents)
        jobs.run_next()
        return clerk.open("data-sheet-proposal", sheets_of(plant).last().pk, **query)

    return dropped
