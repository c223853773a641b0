"""Readings, containers and shifts in the Daily log."""

import pytest

from coatings.records.containers import Container
from coatings.records.usage import Idle, Usage
from tests.factories import store


@pytest.fixture
def operator(works, staff, visit):
    return visit(staff)


@pytest.fixture
def tank(works, ago):
    store(
        works,
        "material,container,holds,unit\nAqua 40,inch,4.3,gal",
        f"date,line,material,opening,closing,unit\n{ago(2)},Press,Aqua 40,34,30,inch",
    )


def test_one_number_is_typed_and_the_next_shift_opens_at_it(tank, operator, live):
    page = operator.open("daily-log")
    assert (page.value("use-0-opening"), page.value("use-0-unit")) == ("30", "inch")
    assert "Nothing is filled in" in page.send(shift="Day").text
    assert page.send({"use-0-closing": "25", "shift": "Day"}).location
    page = operator.open("daily-log")
    assert "Already: 5 inches by" in page.text
    assert page.send({"use-0-closing": "20", "shift": "Night"}).location  # As much again, with no question.
    assert [(row.shift, row.opening.text, row.quantity.text) for row in live(Usage)[-2:]] == [
        ("Day", "30", "21.5"),
        ("Night", "25", "21.5"),
    ]


def test_a_page_that_was_open_during_another_shift_comes_back_with_its_closing(tank, operator, live):
    second = operator.open("daily-log")
    operator.open("daily-log").send({"use-0-closing": "25"})
    again = second.send({"use-0-closing": "21"})
    assert (again.value("use-0-opening"), again.value("use-0-closing")) == ("25", "21")
    assert again.send(shift="").location
    assert [row.typed_quantity.text for row in live(Usage)[-2:]] == ["5", "4"]


def test_an_earlier_day_opens_at_the_closing_before_it(tank, operator, ago):
    operator.open("daily-log").send({"use-0-closing": "25"})
    assert operator.open("daily-log", date=ago(1)).value("use-0-opening") == "30"


def test_nothing_typed_beside_the_closing_is_dropped(tank, operator, live):
    page = operator.open("daily-log")
    assert "less than nothing" in page.send({"use-0-closing": "31"}).text
    for half in ({"use-0-opening": "28"}, {"use-0-added": "4"}):
        assert "Give both an opening and a closing" in page.send(half | {"use-1-quantity": "1"}).text
    assert "Was a refill or a use left out?" in page.send({"use-0-opening": "28", "use-0-closing": "25"}).text
    assert page.send({"use-0-quantity": "3"}).location
    assert (live(Usage)[-1].measurement, len(live(Usage))) == ("3 × inch of 4.3 gal", 4)


def test_a_mix_opens_at_its_last_closing_and_is_corrected_as_typed(works, operator, ago, live):
    store(
        works,
        "mix,recipe,measured_by\nBlend,Aqua 40=9; Hot 12=1,volume",
        "material,container,holds,unit\nBlend,inch,2,gal",
        f"date,line,material,opening,closing,unit,note\n{ago(1)},Press,Blend,30,20,inch,Thick",
    )
    page = operator.open("daily-log")
    assert page.value(page.row("Blend") + "-opening") == "20"
    form = operator.open("record-correct", live(Usage)[-1].origin.number)
    assert [form.value(name) for name in ("closing", "unit", "note")] == ["20", "inch", "Thick"]
    form.send(closing="25", reason="Misread").confirm()
    assert [row.quantity.text for row in live(Usage) if row.mix] == ["9", "1"]


def test_a_reading_is_corrected_in_the_log_and_shown_on_the_day(tank, operator, ago, live):
    operator.open("daily-log", date=ago(2)).send(closing="29", reason="Misread").confirm()
    day = operator.open("day", line="Press", date=ago(2))
    assert "(34 opening − 29 closing) × inch of 4.3 gal = 21.5 gal" in day.text


def test_a_container_is_added_from_its_material_and_offered_for_it_alone(tank, operator, live):
    operator.open("record-add", "containers", material="Aqua 40").send(
        container="pail", holds="5", unit="gal"
    )
    assert [(one.container, one.effective) for one in live(Container)] == [("inch", None), ("pail", None)]
    assert "A new size from a date" in operator.open("material", name="Aqua 40").text
    page = operator.open("daily-log")
    assert "is not a unit known here" in page.send({"use-1-quantity": "1", "use-1-unit": "pail"}).text


def test_use_replaces_did_not_run_once_agreed_and_the_other_days_stay_idle(operator, ago, live, verdict):
    operator.open("daily-log", date=ago(2)).send(idle_reason="Holiday", through=ago(0))
    asked = operator.open("daily-log", date=ago(1)).send({"use-0-quantity": "5"})
    assert ("Did the line run after all?" in asked.text, verdict(ago(1)).status) == (True, "idle")
    assert "0.72" in asked.text
    shown = asked.send(replace_idle="on")
    assert shown.confirm().location == shown.confirm().location is not None
    assert [verdict(ago(days)).status for days in (2, 1, 0)] == ["idle", "compliant", "idle"]
    assert operator.open("daily-log").send({"use-0-quantity": "6"}).send(replace_idle="on").location
    assert ([idle.date for idle in live(Idle)], len(live(Usage))) == ([ago(2)], 4)


def test_a_closing_that_is_carried_into_another_unit_is_asked_about(tank, operator, ago, live):
    asked = operator.open("daily-log").send({"use-0-closing": "25", "use-0-unit": "gal"})
    assert f"but closed at 30 inches on {ago(2)}. Check the unit." in asked.text
    assert len(live(Usage)) == 3


def test_a_number_may_have_the_unit_of_its_row_and_no_other(tank, operator, live):
    page = operator.open("daily-log")
    assert "is not a number" in page.send({"use-0-closing": "25 gal"}).text
    assert "is not a number" in page.send({"use-1-quantity": "1 gal"}).text
    assert page.send({"use-0-closing": '25"', "use-1-quantity": "1 quart"}).location
    assert [row.quantity.text for row in live(Usage)[-2:]] == ["21.5", "1"]


def test_an_untouched_opening_that_was_typed_with_a_comma_is_no_entry(tank, operator):
    offered = {"use-0-opening": "1,180", "use-0-last_closing": "1,180"}
    assert "Nothing is filled in" in operator.open("daily-log").send(offered).text


def test_a_question_about_today_calls_it_over_so_far(tank, operator):
    asked = operator.open("daily-log").send(
        {"use-0-opening": "28", "use-0-closing": "27", "use-1-quantity": "2"}
    )
    assert "Confirm and save" in asked.text and "Exceedance" not in asked.text
    assert asked.text.count("Over so far") > 2


def test_an_opening_says_that_days_since_its_closing_are_not_entered(tank, operator, ago):
    assert "1 day since that closing is not entered" in operator.open("daily-log").text
    assert operator.open("daily-log", date=ago(1)).send(idle_reason="Holiday").location
    assert "since that closing" not in operator.open("daily-log").text
