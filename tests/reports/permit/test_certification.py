import io
import zipfile
from datetime import date

import pytest
from django.db import connection
from msgspec.structs import replace

from coatings.core.problems import Refused
from coatings.reading.reader import InputFile
from coatings.records.permit import AnnualCertification, Condition, Evidence
from coatings.records.reporting import Certification
from compliance.deviations.report_basis import Basis, basis_of
from compliance.repository import Store
from compliance.results.verify import verify
from reports.inspection.package import write_package
from reports.periodic.certification import Signature, certify
from reports.permit import words
from reports.permit.content import AnnualReport
from reports.permit.status import year_standings
from tests.factories import book, rows, store
from tests.report_helpers import change, pdf_text
from vocledger.ledger import triggers
from vocledger.ledger.chain import COMMAND_LINE, Actor
from vocledger.ledger.models import Attachment

YEAR = date(2025, 1, 1), date(2025, 12, 31)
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


def row_of(plant, number):
    with basis_of(plant) as basis:
        return next(one for one in AnnualReport(basis, *YEAR).rows if one.number == number)


@pytest.fixture
def certified(permitted):
    answer(permitted, "3.1", "intermittent")
    answer(permitted, "3.10", "continuous")
    return sign(permitted)


def test_a_year_waits_for_its_answers(permitted):
    with pytest.raises(Refused, match=r"must answer for 2 conditions: 3\.1 and 3\.10"):
        sign(permitted)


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


@pytest.mark.parametrize(
    ("files", "compliance", "figures"),
    [
        (
            ["condition,evidence,line\n3.10,records,Press"],
            "continuous",
            "365 days, 2 with use recorded, 363 idle.",
        ),
        (
            ["condition,evidence,line,effective\n3.10,records,Press,2025-12-01"],
            "",
            "nothing before 2025-12-01.",
        ),
        (
            ["condition,evidence,evidence_name\n3.10,cap,Unheard of"],
            "",
            "the plant has nothing of this name.",
        ),
        (
            [
                "name,line,measure,period,cap,cap_unit\nUse,Press,material,month,20,gal",
                "condition,evidence,evidence_name,line\n3.10,cap,Use,Press",
            ],
            "continuous",
            "12 periods, 12 within the cap.",
        ),
        (
            ["line,cap_tons\nLaminator,10", "condition,evidence,line\n3.10,cap,Laminator"],
            "",
            "with an incomplete total; nothing before 2025-03-03.",
        ),
        (
            [
                "task,first_due,repeats\nFee,2025-09-01,yearly",
                "task,due,done_on\nFee,2025-09-01,2025-09-01",
                "condition,evidence,evidence_name\n3.10,task,Fee",
            ],
            "continuous",
            "1 date due, 1 on time.",
        ),
        (
            [
                "task,first_due,repeats\nWalk,2025-12-01,monthly",
                "task,due,done_on\nWalk,2025-12-01,2025-12-01",
                "condition,evidence,evidence_name\n3.10,task,Walk",
            ],
            "",
            "nothing before 2025-12-01.",
        ),
        (
            [
                "report,period_start,period_end,submitted_on,sent_how,sent_to\n"
                "periodic,2025-01-01,2025-06-30,2025-08-29,mail,The agency",
                "condition,evidence,evidence_name\n3.10,report,periodic",
            ],
            "continuous",
            "1 submission due, 1 on time.",
        ),
        (["condition,evidence,evidence_name\n3.10,report,periodic"], "", "with no record of being sent."),
    ],
)
def test_what_each_sort_of_evidence_proves(permitted, files, compliance, figures):
    store(permitted, *files)
    row = row_of(permitted, "3.10")
    assert row.compliance == compliance
    assert words.evidence_of(row)[0].endswith(figures)


@pytest.mark.parametrize(
    ("readings", "test", "expected"),
    [("760", "760", "continuous"), ("600", "760", "intermittent"), ("760", "", "")],
)
def test_an_oxidizers_days_are_proven_only_against_a_tested_temperature(permitted, readings, test, expected):
    store(
        permitted,
        "line,limit_lb_gal,control,effective,end\nOven,2.1,thermal,2025-01-01,2025-01-01",
        f"date,line,capture_pct,destruction_pct,test_temp_c\n2024-12-01,Oven,95,98,{test}",
        "date,line,material,quantity,unit\n2025-01-01,Oven,Hot 12,10,gal",
        f"date,line,lowest_mean,unit\n2025-01-01,Oven,{readings},C",
        "condition,evidence\n3.10,temperature",
    )
    assert row_of(permitted, "3.10").compliance == expected


def test_nobody_answers_for_a_year_that_is_not_over(permitted):
    with pytest.raises(Refused, match="Answer for them after that"):
        change(permitted, add=rows(f"{ANSWERS}3.10,2025-01-01,{permitted.today()},continuous,Hope"))
