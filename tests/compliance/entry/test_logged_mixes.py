"""Correcting a recipe that has been logged, and correcting a logged mix as a whole."""

from fractions import Fraction

import pytest

from coatings.records.materials import Mix
from coatings.records.reporting import Certification
from coatings.records.usage import Usage
from compliance.results import jobs
from compliance.results.verify import verify
from compliance.services.changes import Change, record
from compliance.services.imports.void import void_import
from tests.factories import MATERIALS, rows, store
from vocledger.ledger.chain import COMMAND_LINE

# 10 gal of Aqua 40 hold 3.6 lb of VOC and 5 gal less water. Toluene weighs 7.2 lb/gal.
WITH_2_PCT, WITH_20_PCT = Fraction("1.008"), Fraction("3.6")


@pytest.fixture
def boss(visit, manager, plant, ago):
    """10.2 gal of Blend are logged on each of the last three days."""
    uses = "".join(f"\n{ago(days)},Press,Blend,10.2,gal" for days in (3, 2, 1))
    store(
        plant,
        f"line,limit_lb_gal,effective\nPress,2.1,{ago(4)}",
        MATERIALS,
        "mix,recipe,measured_by\nBlend,Aqua 40=1; Toluene=2%,volume",
        "date,line,material,quantity,unit" + uses,
    )
    return visit(manager)


@pytest.fixture
def recipe(boss, live):
    return boss.open("record-correct", live(Mix)[0].origin.number)


@pytest.fixture
def parts_on(live):
    return lambda day: {row.material: row.quantity.value for row in live(Usage) if row.date == day}


def test_a_logged_recipe_is_not_corrected_without_saying_why(recipe, live):
    asked = recipe.send({"part-1-amount": "20"}, reason="Misread")
    assert "Choose one: this mix has been logged." in asked.text and asked.value("part-1-amount") == "20"
    assert live(Mix)[0].recipe.text == "Aqua 40=1; Toluene=2%"


def test_a_wrong_recipe_corrects_its_logged_days(recipe, verdict, ago, parts_on):
    asked = recipe.send({"part-1-amount": "20"}, cause="wrong", reason="Misread")
    assert '3 logged uses of "Blend"' in asked.text and "3 days from Compliant to Exceedance" in asked.text
    assert "Was it copied" not in asked.text and verdict(ago(3)).n == WITH_2_PCT
    assert asked.confirm().location
    assert [verdict(ago(days)).n for days in (3, 2, 1)] == [WITH_20_PCT] * 3
    assert parts_on(ago(1)) == {"Aqua 40": Fraction("8.5"), "Toluene": Fraction("1.7")}


def test_a_changed_recipe_holds_from_its_day(recipe, verdict, ago, live):
    asked = recipe.send({"part-1-amount": "20"}, cause="changed", reason="Colder shop")
    assert "Say from which day" in asked.text
    assert asked.send(changed_on=str(ago(1))).confirm().location
    assert [verdict(ago(days)).n for days in (3, 2, 1)] == [WITH_2_PCT, WITH_2_PCT, WITH_20_PCT]
    assert [mix.effective for mix in live(Mix)] == [None, ago(1)]


def test_voiding_a_later_recipe_brings_back_the_earlier_split(boss, recipe, verdict, ago, live):
    recipe.send({"part-1-amount": "20"}, cause="changed", changed_on=str(ago(1)), reason="Colder").confirm()
    boss.open("record-void", live(Mix)[1].origin.number).send(reason="Never used").confirm()
    assert verdict(ago(1)).n == WITH_2_PCT


def test_a_forgotten_ingredient_joins_each_use_and_is_voided_with_it(boss, recipe, ago, live, parts_on):
    added = {"part-2-material": "Acetone", "part-2-amount": "18", "part-2-measure": "percent"}
    recipe.send(added, cause="wrong", reason="Left out").confirm()
    assert parts_on(ago(2)) == {
        "Aqua 40": Fraction("8.5"),
        "Toluene": Fraction("0.17"),
        "Acetone": Fraction("1.53"),
    }
    boss.open("record-void", live(Usage)[-1].origin.number).send(reason="Not used").confirm()
    assert not parts_on(ago(1)) and len(live(Usage)) == 6


def test_staff_cannot_change_certified_days_through_a_recipe(boss, plant, visit, staff, live, ago, verdict):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(3), ago(3), "A", "B", "C", "D", "E")]))
    page = visit(staff).open("record-correct", live(Mix)[0].origin.number)
    assert "Ask a manager" in page.send({"part-1-amount": "20"}, cause="wrong", reason="Misread").text
    assert verdict(ago(3)).n == WITH_2_PCT


@pytest.mark.parametrize(("since", "first_day"), [(None, WITH_20_PCT), (2, WITH_2_PCT)])
def test_an_imported_recipe_splits_its_uses_again_until_it_is_voided(
    boss, plant, ago, live, verdict, since, first_day
):
    recipe = (
        f"mix,recipe,measured_by,effective\nBlend,Aqua 40=1; Toluene=20%,volume,{ago(since) if since else ''}"
    )
    extra = f"date,line,material,quantity,unit\n{ago(4)},Press,Hot 12,1,gal"
    receipt = store(plant, recipe, extra, mode="replace", reason="Misread")
    assert any("This recipe changes the parts of" in warning.message for warning in receipt.warnings)
    assert [verdict(ago(days)).n for days in (3, 2, 1)] == [first_day, WITH_20_PCT, WITH_20_PCT]
    grown = "".join(f"\n{ago(days)},Press,Blend,10.2,gal" for days in (3, 2, 1, 0))
    later = store(plant, "date,line,material,quantity,unit" + grown)
    assert later.added == 2, "The workbook's rows are still known."
    for one in (later, receipt):
        void_import(plant, COMMAND_LINE, one.entry.number, "Wrong file")
    jobs.catch_up(plant)
    assert [verdict(ago(days)).n for days in (3, 2, 1)] == [WITH_2_PCT] * 3
    assert len(live(Usage)) == 6 and not verify(plant).findings


def test_the_same_pail_of_a_mix_every_day_has_no_question(boss, ago):
    for day in (ago(4), ago(0)):
        page = boss.open("daily-log", date=day)
        assert page.send({f"{page.row('Blend')}-quantity": "5"}).location


def test_the_log_corrects_the_quantity_of_the_whole_mix(boss, ago, parts_on):
    page = boss.open("daily-log", date=ago(1))
    assert page.text.count("Correct or void") == 1 and page.value("quantity") == "10.2"
    assert page.send(quantity="20.4", reason="Two pails").confirm().location
    assert parts_on(ago(1)) == {"Aqua 40": 20, "Toluene": Fraction("0.4")}
    assert parts_on(ago(2)) == {"Aqua 40": 10, "Toluene": Fraction("0.2")}


@pytest.mark.parametrize("part", [0, 1])
def test_another_date_moves_the_whole_mix(boss, ago, live, parts_on, part):
    page = boss.open("record-correct", live(Usage)[part].origin.number)
    assert page.send(date=str(ago(4)), reason="Wrong day").confirm().location
    assert not parts_on(ago(3)) and parts_on(ago(4)) == {"Aqua 40": 10, "Toluene": Fraction("0.2")}


def test_a_part_that_was_corrected_alone_keeps_its_amount_and_moves_with_the_mix(boss, ago, live, parts_on):
    alone = boss.open("record-correct", live(Usage)[1].origin.number, part=1)
    assert "date" not in alone.form("quantity")[1]
    alone.send(quantity="1", reason="Topped up").confirm()
    boss.open("record-correct", live(Usage)[0].origin.number).send(date=str(ago(4)), reason="Day").confirm()
    assert parts_on(ago(4)) == {"Aqua 40": 10, "Toluene": 1}


def test_a_mix_that_a_second_person_corrected_is_not_corrected_over(boss, plant, ago, live, parts_on):
    aqua, toluene = live(Usage)[:2]
    page = boss.open("record-correct", aqua.origin.number)
    (more,) = rows(f"date,line,material,quantity,unit,mix\n{ago(3)},Press,Toluene,1,gal,Blend")
    record(plant, COMMAND_LINE, Change(correct={toluene.origin.number: more}, reason="Topped up"))
    assert "has already corrected" in page.send(quantity="5.1", reason="Half").text
    assert parts_on(ago(3)) == {"Aqua 40": 10, "Toluene": 1}
