"""A small plant with deviations, and ways to read its reports."""

import csv
import io
from datetime import date, datetime

from msgspec.structs import replace
from pypdf import PdfReader

from coatings.core.figures import Figure
from coatings.records.reporting import Explanation
from coatings.records.usage import Usage
from compliance.deviations.events import events
from compliance.deviations.queries import find
from compliance.deviations.report_basis import basis_of
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, record
from reports.standard.exports import Report
from tests.factories import MATERIALS, ZONE, store
from vocledger.ledger.chain import COMMAND_LINE

HALF_YEAR = date(2025, 1, 1), date(2025, 6, 30)
LINES = """
    line,limit_lb_gal,effective,end,days
    Laminator,2.1,2025-03-03,2025-03-12,Mon-Fri
"""
# Solvent 88 is 5.25 lb/gal, so each gallon of it is 3.15 lb over. With Hot 12 on the 10th, G is 3.025.
# Friday the 7th and Monday the 10th exceed, and the 5th is missing.
USAGE = """
    date,line,material,quantity,unit
    2025-03-03,Laminator,Hot 12,10,gal
    2025-03-04,Laminator,Hot 12,10,gal
    2025-03-06,Laminator,Hot 12,10,gal
    2025-03-07,Laminator,Solvent 88,10,gal
    2025-03-10,Laminator,Solvent 88,4,gal
    2025-03-10,Laminator,Hot 12,4,gal
    2025-03-11,Laminator,Hot 12,10,gal
    2025-03-12,Laminator,Hot 12,10,gal
"""


def march(day):
    return date(2025, 3, day)


def noon(day):
    return datetime(day.year, day.month, day.day, 12, tzinfo=ZONE)


def laminate(plant, at=None):
    store(plant, MATERIALS, LINES, USAGE, at=at)


def change(plant, actor=COMMAND_LINE, at=None, **parts):
    receipt = record(plant, actor, Change(**parts), at)
    jobs.catch_up(plant, at)
    return receipt


def correct_usage(plant, day, material="", quantity="", reason="Misread", **more):
    """The day's first usage row."""
    old = next(row for row in Store(plant).every(Usage) if row.date == day)
    new = replace(
        old, material=material or old.material, quantity=Figure(quantity) if quantity else old.quantity
    )
    return change(plant, correct={old.origin.number: new}, reason=reason, **more)


def events_of(plant, first=date.min, last=date(2199, 1, 1)):
    with basis_of(plant) as basis:
        return events(find(basis, max(first, date(1970, 1, 1)), last))


def explain_all(plant, cause="Wrong drum", action="Drums are labelled", reason=""):
    waiting = [event for event in events_of(plant) if event.state == "unexplained"]
    add = [Explanation(one.first, one.line, one.kind, cause, action, one.last) for one in waiting]
    change(plant, add=add, reason=reason)


def written(plant, kind, form="csv", as_of=None, **asked):
    stream = io.BytesIO()
    with basis_of(plant, as_of) as basis:
        Report.of(basis, kind, **asked).write(form, stream)
    return stream.getvalue()


def table(plant, kind, **asked):
    return csv_rows(written(plant, kind, **asked))


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))
