"""A name or an explanation that looks like a formula, a script or markup comes out as it went in."""

import csv
import io
import json
from datetime import date

import openpyxl
import pytest
from django.utils.html import escape

from reports.notices.mail import queue_notices
from reports.periodic.certification import Signature, certify
from reports.todo.reports_due import items
from tests.factories import MATERIALS, store
from tests.report_helpers import HALF_YEAR, csv_rows, explain_all, pdf_text, written
from vocledger.formula_escape import unguard
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import Attachment
from vocledger.mail import outbox

NAMES = ["=SUM(1,2)", "<script>alert(1)</script>", '#read("x")', "<r><t>x</t></r>", "$a_b$ *c* \\"]
pytestmark = pytest.mark.parametrize("name", NAMES)


def as_csv(*rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def exceed(plant, name, day=date(2025, 3, 3)):
    store(
        plant,
        MATERIALS,
        as_csv(("line", "limit_lb_gal", "end"), (name, "2.1", day)),
        as_csv(("date", "line", "material", "quantity", "unit"), (day, name, "Solvent 88", "1", "gal")),
        as_csv(("cap_tons", "line", "permit_condition"), ("0.001", name, name)),
    )


def test_in_files(plant, name):
    exceed(plant, name)
    explain_all(plant, cause=name)
    for kind, columns in (("daily", ["line"]), ("monthly", ["line"]), ("deviations", ["line", "cause"])):
        header, first, *_ = (
            openpyxl.load_workbook(io.BytesIO(written(plant, kind, "xlsx"))).worksheets[0].rows
        )
        cells = {head.value: cell for head, cell in zip(header, first, strict=True)}
        for column in columns:
            text = csv_rows(written(plant, kind))[0][column]
            assert (unguard(text), text.startswith("=")) == (name, False)
            assert json.loads(written(plant, kind, "json"))[0][column] == name
            assert (cells[column].value, cells[column].data_type) == (name, "s")
        assert _printed(name, written(plant, kind, "pdf")) >= len(columns)


def test_in_the_certified_report(make_plant, name):
    plant = make_plant(name)
    exceed(plant, name)
    explain_all(plant, cause=f"Cause {name}")
    entry = certify(plant, COMMAND_LINE, *HALF_YEAR, Signature(f"Official {name}", "Manager"))
    content = Attachment.objects.get(sha256=entry.detail["pdf_sha256"]).read()
    assert all(_printed(f"{label} {name}", content) for label in ("Plant", "Cause", "Official"))


def test_on_pages(plant, manager, client_for, name):
    exceed(plant, name)
    explain_all(plant, cause=name)
    query = {"line": name, "kind": "exceedance", "from": "2025-01-01", "to": "2025-06-30"}
    reports = ("", "daily/", "deviations/", "monthly/", "periodic/", "periodic/certify/")
    for path in ("deviations/", "deviations/event/", *(f"reports/{report}" for report in reports)):
        page = client_for(manager).get(f"/plants/{plant.pk}/{path}", query).text
        assert escape(name) in page, path
        assert escape(name) == name or name not in page, path


def test_in_mail(plant, manager, mailoutbox, name):
    exceed(plant, name, plant.today())
    queue_notices(plant, items(plant))
    outbox.send_due()
    (mail,) = mailoutbox
    assert f"{name} is over so far" in mail.body
    assert mail.message().get_content_type() == "text/plain"


def _printed(text, content):
    """How often. A long word may have been broken across lines."""
    return pdf_text(content).replace(" ", "").count(text.replace(" ", ""))
