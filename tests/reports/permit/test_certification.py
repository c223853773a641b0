import io
import zipfile

import pytest
from django.db import connection
from msgspec.structs import replace

from coatings.core.problems import Refused
from coatings.reading.reader import InputFile
from coatings.records.permit import AnnualCertification, Condition, Evidence
from coatings.records.reporting import Certification
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from compliance.results.verify import verify
from reports.inspection.package import write_package
from reports.periodic.certification import Signature, certify
from reports.permit.content import AnnualReport
from reports.permit.status import year_standings
from tests.factories import book, rows, store
from tests.report_helpers import change, pdf_text
from tests.reports.permit.small_permit import YEAR, fill, row_of
from vocledger.administration.plants import create_plant
from vocledger.ledger import triggers
from vocledger.ledger.chain import COMMAND_LINE, Actor
from vocledger.ledger.models import Attachment

pytestmark = pytest.mark.usefixtures("db")
ANSWERS = "condition,period_start,period_end,compliance,statement\n"
FOUND = "condition,start,end,found_on,what_happened,cause,corrective_action\n"


def answer(plant, number, compliance, **more):
    add = rows(f"{ANSWERS}{number},2025-01-01,2025-12-31,{compliance},Walked the floor")
    change(plant, Actor("pat"), add=add, **more)


def sign(plant, reason=""):
    certify(plant, COMMAND_LINE, *YEAR, Signature("Nobody", "Made up", reason), sort=AnnualReport)
    (certification,) = Store(plant).every(AnnualCertification)
    return Attachment.objects.get(sha256=certification.pdf_sha256)


def state(plant):
    return next(one.state for one in year_standings(Basis.stored(plant)) if one.first == YEAR[0])


@pytest.fixture(scope="module")
def plant(module_db):
    return fill(create_plant("Test Plant"))


@pytest.fixture(scope="module")
def certified(plant):
    with pytest.raises(Refused, match=r"must answer for 2 conditions: 3\.1 and 3\.10"):
        sign(plant)
    answer(plant, "3.1", "intermittent")
    answer(plant, "3.10", "continuous")
    return sign(plant)


def test_the_pdf_has_each_row_with_its_source_and_is_no_periodic_report(plant, certified):
    text = pdf_text(certified.read())
    assert "Compliance with 3 permit conditions: 2 continuous and 1 intermittent." in text
    assert "2 operating days, 2 compliant, 363 idle" in text and "Statement of pat" in text
    assert "formed after reasonable inquiry" in text
    assert (state(plant), Store(plant).every(Certification)) == ("certified", [])


@pytest.mark.parametrize(
    "text",
    [
        "date,line,material,quantity,unit\n2025-01-02,Press,Hot 12,1,gal",
        "condition,condition_text\n9,Another.",
        "condition,evidence\n3.10,records",
        f"{ANSWERS}3.2,2025-01-01,2025-12-31,intermittent,A drum was open",
    ],
)
def test_a_certified_year_is_locked(plant, certified, text):
    with pytest.raises(Refused, match="2025-12-31 is certified"):
        change(plant, add=rows(text))


def test_what_begins_or_ends_after_the_year_leaves_it_as_certified(plant, certified):
    change(plant, add=rows("condition,condition_text,effective\n3.2,Reworded.,2026-01-01\n9,New.,2026-01-01"))
    change(plant, add=rows("condition,evidence,effective\n3.10,records,2026-01-01"))
    (link,) = Store(plant).standing.of(Evidence, "3.2")
    change(plant, correct={link.origin.number: replace(link, end=YEAR[1])}, reason="Ended")
    assert state(plant) == "certified"


def test_a_deviation_found_later_overrules_an_answer_and_is_amended(plant, certified):
    found = f"{FOUND}3.10,2025-06-02 08:00,2025-06-02 09:00,2026-01-09,A drum was open,Forgot,Closed it"
    change(plant, add=rows(found), reason="Seen in a photo")
    row = row_of(plant, "3.10")
    assert (row.compliance, row.answer, state(plant)) == ("intermittent", None, "changed")
    text = pdf_text(sign(plant, "A drum was open").read())
    assert "Certified amendment 1" in text and "Compliance: continuous" in text
    assert state(plant) == "certified"


def test_a_reworded_condition_needs_an_amendment(plant, certified):
    (old,) = Store(plant).standing.of(Condition, "3.2")
    change(plant, correct={old.origin.number: replace(old, condition_text="Other words.")}, reason="Typo")
    assert state(plant) == "changed"


def test_it_is_in_the_package_whose_records_can_be_checked_and_verify_guards_it(plant, certified):
    later = "condition,condition_text,effective\n9,New.,2026-01-01", "condition,evidence\n9,records"
    store(plant, *later, reason="Renewed")
    stream = io.BytesIO()
    write_package(stream, plant, *YEAR)
    with zipfile.ZipFile(stream) as package:
        files = {name: package.read(name) for name in package.namelist()}
    assert certified.read() in files.values()
    records = book(*(InputFile(name, data) for name, data in files.items() if name.startswith("records/")))
    assert sorted(records.names(Condition)) == ["3.1", "3.10", "3.2"]

    assert verify(plant).findings == []
    triggers.remove(connection)
    Attachment.objects.filter(pk=certified.pk).update(size=1)
    assert verify(plant).findings == [f'The file "{certified.name}" was changed.']
