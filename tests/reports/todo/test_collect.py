"""What puts a thing on the list, and what takes it off."""

from datetime import timedelta

import pytest

from compliance.services.changes import Change, record
from reports.todo.collect import things_to_do
from tests.factories import MATERIALS, rows, store
from vocledger.ledger.chain import COMMAND_LINE

USE = "date,line,material,quantity,unit\n"
OVEN = "line,limit_lb_gal,control,hours\nOven,2.1,thermal,06:00-09:00"
TEST = "date,line,capture_pct,destruction_pct,test_temp_c,valid_until\n2025-03-01,Oven,90,98,{},{}"
CALIBRATION = "date,line,sensor,reading,reference,unit,next_due\n{},Oven,firebox,800,{},C,{}"


@pytest.fixture
def ago(plant):
    return lambda days: plant.today() - timedelta(days)


@pytest.fixture
def listed(plant):
    """Those whose key begins with this word."""
    return lambda sort: [todo for todo in things_to_do(plant) if todo.key.startswith(f"{sort}:")]


def test_yesterday_is_mailed_and_older_days_are_one_thing(plant, ago, listed):
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{ago(4)}", MATERIALS)
    [yesterday], [older] = listed("yesterday"), listed("missing")
    assert (yesterday.is_mailed, older.is_mailed) == (True, False)
    assert yesterday.url.endswith(f"log/?line=Press&date={ago(1)}")
    assert older.text == f"Press: nothing is entered for {ago(2)} and earlier days, 3 since {ago(4)}."
    assert older.url.endswith(f"date={ago(4)}")
    store(plant, f"date,line,idle_reason,through\n{ago(4)},Press,Shut,{ago(1)}")
    assert not listed("yesterday") + listed("missing")


def test_a_day_that_is_being_recomputed_is_not_asked_for(plant, ago, listed):
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{ago(1)}", MATERIALS)
    record(plant, COMMAND_LINE, Change(add=rows(USE + f"{ago(1)},Press,Hot 12,1,gal")))
    assert not listed("yesterday")


def test_an_undetermined_day_is_listed_at_any_age(plant, listed):
    store(
        plant,
        "line,limit_lb_gal,end\nPress,2.1,2025-03-03",
        MATERIALS,
        USE + "2025-03-03,Press,Toluene,1,gal",
    )
    assert [todo.text for todo in listed("undetermined")] == [
        "Press: the records are not enough for a verdict on 2025-03-03."
    ]


def test_only_a_default_limit_that_nobody_checked_is_listed(plant, listed):
    store(plant, "line,category,limit_lb_gal,limit_confirmed\nA,rubber,,no\nB,rubber,,yes\nC,,3,no")
    [todo] = listed("limit")
    assert todo.text.startswith("A: the limit of 2.1 lb/gal")
    assert todo.is_for_managers


def test_a_test_is_needed_then_lapses_then_is_needed_again(plant, ago, listed):
    store(plant, OVEN)
    assert "has no valid performance test" in listed("test")[0].text
    store(plant, TEST.format("", ago(-60)))
    [due] = listed("test-due")
    assert (due.due, due.is_mailed, listed("test")) == (ago(-60), True, [])
    assert len(listed("test-temperatures")) == 1
    store(plant, f"date,line,retest_cause\n{ago(1)},Oven,director_order")
    assert "needs a retest. The Director ordered it" in listed("test")[0].text


def test_a_test_that_holds_for_long_needs_nothing(plant, ago, listed):
    store(plant, OVEN, TEST.format(800, ago(-61)))
    assert not listed("test") + listed("test-due") + listed("test-temperatures")


@pytest.mark.parametrize(("outlet_ppmv", "asked"), [(200, 1), (10, 0)])
def test_a_short_test_is_reviewed_only_if_it_shows_a_lower_r(plant, listed, outlet_ppmv, asked):
    runs = f"""
        date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm
        2025-06-01,Oven,1,inlet,1000,100,dscfm,60,0.003
        2025-06-01,Oven,1,outlet,{outlet_ppmv},100,dscfm,60,0.003
    """
    store(plant, OVEN, TEST.format(800, ""), runs)
    assert len(listed("short-test")) == asked
    store(plant, "date,line,review_reason\n2025-06-01,Oven,A storm ended it")
    assert not listed("short-test")


def test_a_low_block_waits_for_a_decision_even_on_a_day_that_passes(plant, ago, listed):
    reading = f"time,line,sensor,temperature,unit\n{ago(2)} 07:00,Oven,firebox,700,C"
    used = USE + f"{ago(2)},Oven,Hot 12,1,gal\n{ago(1)},Oven,Hot 12,1,gal"
    store(plant, OVEN, TEST.format(800, ""), MATERIALS, reading, used)
    assert f"ran too cold on {ago(2)}." in listed("low")[0].text
    assert f"missing for {ago(1)}." in listed("temperatures")[0].text
    store(plant, f"date,line,decision,decision_reason\n{ago(2)},Oven,stands,The sensor slipped")
    assert not listed("low")


def test_a_calibration_is_lacking_then_fails_then_comes_due(plant, ago, listed):
    store(plant, OVEN)
    assert "has no calibration on record" in listed("calibration")[0].text
    store(plant, CALIBRATION.format(ago(9), 780, ""))
    assert f"failed its calibration on {ago(9)}" in listed("calibration")[0].text
    store(plant, CALIBRATION.format(ago(8), 799, ago(-30)))
    [due] = listed("calibration")
    assert (due.due, due.urgency, due.is_mailed) == (ago(-30), "soon", True)
    store(plant, CALIBRATION.format(ago(7), 799, ago(-31)))
    assert not listed("calibration")


def test_a_recovery_line_needs_a_meter_and_maybe_a_longer_period(plant, ago, listed):
    recovered = f"date,line,recovered,unit\n{ago(1)},Bed,6,lb"
    store(
        plant,
        "line,limit_lb_gal,control\nBed,2.1,recovery",
        MATERIALS,
        USE + f"{ago(1)},Bed,Solvent 88,1,gal",
        recovered,
    )
    assert "longer averaging period" in listed("period")[0].text
    assert "no meter is on record" in listed("meter")[0].text
    store(plant, f"date,line,meter,next_due\n2025-03-01,Bed,FT-1,{ago(1)}")
    assert [todo.text for todo in listed("meter")] == [
        f"Bed: the meter FT-1 was due for calibration on {ago(1)}."
    ]
    urgencies = [todo.urgency for todo in things_to_do(plant)]
    assert urgencies == sorted(urgencies, key=["now", "soon", "later"].index)
