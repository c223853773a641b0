"""What a write does is worked out once, and told to pages, the command and the API alike."""

from datetime import date

import pytest

from coatings.core.problems import Refused
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.changes import Change, plan_change, record
from compliance.services.effects import Unconfirmed, effects_of
from tests.compliance.api.conftest import Caller
from tests.factories import MATERIALS, rows, store
from vocledger.cli import main
from vocledger.ledger.chain import COMMAND_LINE, Actor

USAGE = "date,line,material,quantity,unit\n"
THINNER = {"date": "2025-03-04", "line": "A", "material": "Toluene", "quantity": "2", "unit": "gal"}
THINNER_FILE = USAGE + ",".join(THINNER.values())
# (8 + 14.4) lb in 10 gal are 2.24 lb/gal.
OVERTURNED = 'This changes 1 earlier day of "A" (2025-03-04): 1 from compliant to exceedance.'


@pytest.fixture(autouse=True)
def _line(plant):
    line = "line,limit_lb_gal,effective,end\nA,2.1,2025-03-03,2025-03-10"
    assert not store(plant, line, MATERIALS, USAGE + "2025-03-04,A,Hot 12,10,gal").warnings


def certify(plant, first, last):
    record(plant, COMMAND_LINE, Change(add=[Certification(first, last, "A", "B", "C", "D", "E")]))


def test_a_page_is_asked_what_a_script_is_warned_of(plant):
    with pytest.raises(Unconfirmed) as question:
        record(plant, COMMAND_LINE, Change(add=rows(THINNER_FILE)), confirmed="")
    assert len(Store(plant).every(Usage)) == 1
    receipt = record(plant, COMMAND_LINE, Change(add=rows(THINNER_FILE)))
    assert receipt.warnings == question.value.effects.findings
    assert [warning.message for warning in receipt.warnings] == [OVERTURNED]


def test_the_api_stores_and_warns(plant, staff):
    api = Caller(staff)
    first, second = api.send("usage", THINNER), api.send("usage", THINNER)
    assert (first.status_code, second.status_code) == (201, 201)
    assert [warning["message"] for warning in first.json()["warnings"]] == [OVERTURNED]
    assert "this adds as much again" in second.json()["warnings"][0]["message"]
    assert api.send("usage", THINNER | {"date": "2025-03-05", "material": "Hot 12"}).json()["warnings"] == []


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_the_command_warns(plant, tmp_path, capsys, flags):
    (tmp_path / "more.csv").write_text(THINNER_FILE, encoding="utf-8")
    assert main(["import", str(tmp_path / "more.csv"), "--add", *flags]) == 0
    assert OVERTURNED in capsys.readouterr().err
    assert len(Store(plant).every(Usage)) == (1 if flags else 2)


def test_a_record_that_comes_in_just_before_the_lock_brings_the_question_back(plant):
    change = Change(add=rows(THINNER_FILE))
    shown, others = (
        effects_of(plan_change(plant, change)).confirmation,
        rows(USAGE + "2025-03-04,A,Aqua 40,9,gal"),
    )

    def second_person():
        if others:
            record(plant, COMMAND_LINE, Change(add=[others.pop()]))

    with pytest.raises(Unconfirmed):
        record(plant, COMMAND_LINE, change, confirmed=shown, check=second_person)
    assert [row.material for row in Store(plant).every(Usage)] == ["Hot 12", "Aqua 40"]


@pytest.mark.parametrize("confirmed", ["yes", "1.2.3", "..", "9" * 30 + ".a.b"])
def test_only_the_confirmation_that_was_shown_counts(plant, confirmed):
    with pytest.raises(Unconfirmed):
        record(plant, COMMAND_LINE, Change(add=rows(THINNER_FILE)), confirmed=confirmed)


def test_a_certified_report_is_named_when_its_totals_or_its_cap_change(plant):
    certify(plant, date(2025, 7, 1), date(2025, 12, 31))
    certify(plant, date(2026, 3, 1), date(2026, 3, 31))
    (warning,) = store(plant, USAGE + "2025-03-05,A,Hot 12,3,gal").warnings
    assert "2025-12-31 is certified, and this changes the twelve-month totals" in warning.message
    (warning,) = store(plant, "cap_tons,effective\n10,2026-02-01").warnings
    assert "2026-03-31 is certified, and this changes a cap" in warning.message


def test_staff_cannot_change_a_certified_reports_totals_or_cap(plant, staff):
    def add(text):
        return record(plant, Actor.of(staff), Change(add=rows(text)))

    certify(plant, date(2025, 7, 1), date(2025, 12, 31))
    ingredients = "material,ingredient,wt_pct\nHot 12,Toluene,5"
    for text in (THINNER_FILE, ingredients, "month,pollutant,emitted_lb,basis\n2024-12,VOC,100,Old workbook"):
        with pytest.raises(Refused, match="anager"):
            add(text)
    with pytest.raises(Refused, match="Only a manager"):
        add("cap_tons\n10")
    assert add("date,line,idle_reason\n2025-03-05,A,No orders").entry, "It changes no total."
