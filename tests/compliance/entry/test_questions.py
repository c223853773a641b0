"""When a page asks before it stores, and that it then stores exactly what it showed."""

from fractions import Fraction

import pytest

from coatings.records.reporting import Certification
from coatings.records.usage import Recovery, Usage
from compliance.services import preview
from compliance.services.changes import Change, record
from tests.factories import rows, store
from vocledger.ledger.chain import COMMAND_LINE

USAGE = "date,line,material,quantity,unit\n"
USED = {"other-0-material": "Solvent 88", "other-0-quantity": "50"}
RECOVERED = {"recovery-recovered": "15", "recovery-unit": "gal", "recovery-density_lb_gal": "7.2"}


@pytest.fixture
def boss(visit, manager, works):
    return visit(manager)


@pytest.fixture
def tape(visit, staff, works, ago):
    """Opens the log of a recovery line, so many days ago."""
    store(works, f"line,limit_lb_gal,control,effective\nTape,2.1,recovery,{ago(2)}")
    return lambda days=0: visit(staff).open("daily-log", line="Tape", date=ago(days))


@pytest.fixture
def correction(boss, live):
    """The question after 4 qt of thinner, three days ago, are corrected to 12 qt."""
    return boss.open("record-correct", live(Usage)[1].origin.number).send(quantity="12", reason="Misread")


@pytest.fixture
def calculations(monkeypatch):
    """The lines whose days a preview has calculated."""
    lines, books_around = [], preview.books_around

    def noted(plan, line, first, last):
        lines.append(line)
        return books_around(plan, line, first, last)

    monkeypatch.setattr(preview, "books_around", noted)
    return lines


def enter(plant, text):
    record(plant, COMMAND_LINE, Change(add=rows(text)))


def test_a_normal_day_has_no_question(tape, boss, ago):
    assert tape(1).send(USED).location
    assert tape(1).send(RECOVERED).location, "The recovery is read the next morning."
    assert tape().send(RECOVERED | USED | {"other-0-quantity": "45"}).location
    assert tape().send(USED | {"other-0-quantity": "12"}).location, "The next shift used more."
    assert boss.open("daily-log", line="Press", date=ago(2)).send(action="idle").location


@pytest.mark.parametrize("again", ["15", "18"])
def test_a_second_recovery_is_asked_about(tape, verdict, ago, live, again):
    """262.5 lb were used in 50 gal, and 108 lb recovered: N = 3.09. Twice that would give 0.93."""
    tape().send(USED | RECOVERED)
    asked = tape().send(RECOVERED | {"recovery-recovered": again})
    assert "already has 15 gal recovered" in asked.text and "from Over so far to Compliant" in asked.text
    assert verdict(ago(0), "Tape").n == Fraction("3.09")
    assert asked.confirm().location and len(live(Recovery)) == 2


@pytest.mark.parametrize(
    ("stored", "quantity", "unit"),
    [(["50"], "50", "gal"), (["50"], "375", "lb"), (["50"], "189", "L"), (["20", "30"], "50", "gal")],
)
def test_the_same_use_typed_again_is_asked_about(tape, plant, ago, live, stored, quantity, unit):
    enter(plant, USAGE + "".join(f"{ago(0)},Tape,Solvent 88,{one},gal\n" for one in stored))
    asked = tape().send(USED | {"other-0-quantity": quantity, "other-0-unit": unit})
    assert "this adds as much again" in asked.text and len(live(Usage)) == 2 + len(stored)


def test_a_question_names_the_records_the_days_and_the_totals(correction, ago):
    """7.2 lb of VOC in the adhesive, and 7.2 lb in each gallon of thinner."""
    assert "Records: usage, 1 corrected." in correction.text
    assert "1 day from Compliant to Exceedance" in correction.text
    assert f"{ago(3):%B %Y}, Press: from 14.40 to 28.80 lb" in correction.text


def test_a_total_includes_the_days_of_its_month_that_do_not_change(boss, plant, live):
    days = "".join(f"2025-03-{day:02},Old,Hot 12,10,gal\n" for day in (2, 15, 30))
    store(plant, "line,limit_lb_gal,end\nOld,2.1,2025-03-31", USAGE + days)
    page = boss.open("record-correct", live(Usage)[-2].origin.number)
    assert "March 2025, Old: from 24.00 to 32.00 lb" in page.send(quantity="20", reason="Misread").text


def test_what_a_second_person_changed_meanwhile_is_shown_again(correction, plant, ago, verdict):
    enter(plant, f"{USAGE}{ago(3)},Press,Hot 12,10,gal")
    again = correction.confirm()
    assert "This is not what you confirmed" in again.text and "from 22.40 to 36.80 lb" in again.text
    assert again.confirm().location and verdict(ago(3)).n == Fraction("1.84")


def test_a_period_certified_meanwhile_is_shown_too(correction, plant, ago):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(9), ago(1), "A", "B", "C", "D", "E")]))
    assert f"The period from {ago(9)} to {ago(1)} is certified" in correction.confirm().text


def test_a_form_that_was_changed_after_its_question_is_asked_again(correction, live):
    assert not correction.confirm(quantity="13").location
    assert live(Usage)[1].quantity.text == "4"


def test_a_preview_is_calculated_once(boss, tape, plant, ago, live, calculations):
    page = boss.open("record-correct", live(Usage)[1].origin.number)
    calculations.clear()
    asked = page.send(quantity="12", reason="Misread")
    enter(plant, f"{USAGE}{ago(0)},Tape,Hot 12,10,gal")
    assert asked.confirm().location and calculations.count("press") == 1


def test_a_managers_correction_says_that_it_touches_a_certified_period(boss, plant, ago, live):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(9), ago(1), "A", "B", "C", "D", "E")]))
    page = boss.open("record-correct", live(Usage)[1].origin.number)
    assert "is certified, and this changes 1 day in it" in page.send(quantity="5", reason="Misread").text
    asked = boss.open("record-void", live(Usage)[1].origin.number).send(reason="Not used")
    assert "is certified, and this changes 1 day in it" in asked.text


def test_an_explanation_of_certified_days_is_confirmed(boss, plant, ago):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(9), ago(1), "A", "B", "C", "D", "E")]))
    page = boss.open("deviation", line="Press", kind="missing", **{"from": ago(2), "to": ago(1)})
    asked = page.send(cause="Lost sheet", corrective_action="New binder", reason="Found out late")
    assert "is certified" in asked.text and not asked.location
    assert asked.confirm().location and plant.entries.filter(reason="Found out late").count() == 1
