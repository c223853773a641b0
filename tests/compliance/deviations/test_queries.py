from datetime import date, timedelta
from fractions import Fraction

import pytest

from coatings.records.reporting import Explanation
from tests.factories import MATERIALS, store
from tests.report_helpers import change, correct_usage, events_of, laminate, march, noon, table

INCINERATOR = (
    "line,limit_lb_gal,control,effective,end,hours\nOven,2.1,thermal,2025-03-03,2025-03-06,06:00-12:00",
    "date,line,capture_pct,destruction_pct,test_temp_c\n2025-01-10,Oven,100,95,800",
    "date,line,material,quantity,unit\n"
    + "".join(f"{march(day)},Oven,Solvent 88,10,gal\n" for day in (3, 4, 5, 6)),
    """
    time,line,sensor,temperature,unit
    2025-03-03 07:00,Oven,firebox,760,C
    2025-03-03 10:00,Oven,firebox,800,C
    2025-03-04 07:00,Oven,firebox,800,C
    2025-03-05 07:00,Oven,firebox,800,C
    2025-03-05 10:00,Oven,firebox,800,C
    2025-03-06 07:00,Oven,firebox,800,C
    2025-03-06 10:00,Oven,firebox,800,C
    """,
    "line,start,end,cause\nOven,2025-03-05 11:00,2025-03-05 12:30,The fan belt broke",
    "date,line,sensor,reading,reference,unit\n2025-03-06,Oven,firebox,800,810,C",
)


def outline(plant):
    return [(one.kind, one.first.day, one.last.day, one.state) for one in events_of(plant)]


def explanation(first, last, kind="exceedance", cause="Wrong drum"):
    return Explanation(march(first), "Laminator", kind, cause, "Labelled", march(last))


def test_days_in_a_row_are_one_event_across_a_weekend(plant):
    laminate(plant)
    missing, exceedance = events_of(plant)
    assert (missing.kind, missing.first, missing.days, missing.excess_lb) == ("missing", march(5), 1, None)
    assert (exceedance.first, exceedance.last, exceedance.days) == (march(7), march(10), 2)
    assert exceedance.value == Fraction("5.25")
    assert exceedance.excess_lb == 10 * Fraction("3.15") + 8 * Fraction("0.925")


def test_a_compliant_day_ends_an_event(plant):
    laminate(plant)
    correct_usage(plant, march(12), "Solvent 88")
    assert outline(plant)[1:] == [("exceedance", 7, 10, "unexplained"), ("exceedance", 12, 12, "unexplained")]


def test_each_lapse_in_monitoring_has_its_size(plant):
    store(plant, MATERIALS, *INCINERATOR)
    found = [
        (row["date"][-2:], row["kind"], row["value"], row["limit"], row["cause"])
        for row in table(plant, "deviations")
    ]
    assert found == [
        ("03", "undetermined", "", "2.100000", ""),
        ("03", "low_temperature", "760.000000", "772.000000", ""),
        ("04", "temperature_missing", "3.000000", "", ""),
        ("05", "malfunction", "1.500000", "", "The fan belt broke"),
        ("06", "calibration_failed", "10.000000", "6.000000", ""),
    ]


def test_a_malfunction_brings_its_cause_and_still_wants_an_action(plant):
    store(plant, MATERIALS, *INCINERATOR)
    malfunction = next(one for one in events_of(plant) if one.kind == "malfunction")
    assert (malfunction.state, malfunction.accounts[0].cause) == ("unexplained", "The fan belt broke")


def test_a_day_over_two_limits_is_one_deviation_with_both_excesses(plant):
    lines = "line,limit_lb_gal,other_categories,end\nLaminator,2.1,wood=0.5,2025-03-03"
    usage = """
        date,line,material,quantity,unit,category
        2025-03-03,Laminator,Solvent 88,10,gal,
        2025-03-03,Laminator,Hot 12,10,gal,wood
    """
    store(plant, MATERIALS, lines, usage)
    (row,) = table(plant, "deviations")
    assert (row["value"], row["limit"], row["excess_lb"]) == ("5.250000", "2.100000", "34.500000")


def test_a_correction_leaves_the_deviation_visible_as_cleared(plant):
    laminate(plant)
    entry = correct_usage(plant, march(7), "Hot 12").entry
    assert outline(plant)[1:] == [("exceedance", 7, 7, "cleared"), ("exceedance", 10, 10, "unexplained")]
    cleared = events_of(plant)[1]
    assert (cleared.cleared_by, cleared.value) == ((entry.number,), Fraction("5.25"))
    assert [row["date"] for row in table(plant, "deviations")] == ["2025-03-05", "2025-03-10"]


def test_an_explanation_covers_its_own_kind_only(plant):
    laminate(plant)
    change(plant, add=[explanation(3, 12)])
    assert outline(plant) == [("missing", 5, 5, "unexplained"), ("exceedance", 7, 10, "explained")]


def test_an_explanation_does_not_cover_a_day_that_fails_later(plant):
    laminate(plant)
    change(plant, add=[explanation(3, 12)])
    correct_usage(plant, march(11), "Solvent 88")
    assert outline(plant)[1] == ("exceedance", 7, 11, "unexplained")
    assert [row["cause"] for row in table(plant, "deviations")] == ["", "Wrong drum", "Wrong drum", ""]


def test_a_deviation_that_comes_back_needs_a_new_explanation(plant):
    laminate(plant)
    change(plant, add=[explanation(7, 10)])
    correct_usage(plant, march(7), "Hot 12")
    correct_usage(plant, march(7), "Solvent 88")
    assert outline(plant)[1:] == [("exceedance", 7, 10, "unexplained")]
    change(plant, add=[explanation(7, 7, cause="After all")])
    assert [account.cause for account in events_of(plant)[1].accounts] == ["After all", "Wrong drum"]


def test_an_explanation_does_not_cover_days_that_were_still_to_come(plant):
    store(plant, "line,limit_lb_gal,effective,end\nLaminator,2.1,2025-03-03,2025-03-06", at=noon(march(4)))
    change(plant, add=[explanation(3, 6, "missing")], at=noon(march(4)))
    assert [bool(row["cause"]) for row in table(plant, "deviations")] == [True, True, False, False]


def test_explanations_imported_with_their_usage_cover_it(plant):
    store(plant, MATERIALS, "line,limit_lb_gal,effective,end\nLaminator,2.1,2025-03-03,2025-03-03")
    store(
        plant,
        "date,line,material,quantity,unit\n2025-03-03,Laminator,Solvent 88,1,gal",
        "date,line,deviation_kind,cause,corrective_action\n2025-03-03,laminator,exceedance,Drum,Labelled",
    )
    assert sorted(outline(plant)) == [("exceedance", 3, 3, "explained"), ("missing", 3, 3, "cleared")]


def test_today_is_not_missing_yet(plant):
    today = plant.today()
    store(plant, f"line,limit_lb_gal,effective\nLaminator,2.1,{today - timedelta(1)}")
    assert [row["date"] for row in table(plant, "deviations", last=today)] == [str(today - timedelta(1))]


@pytest.mark.parametrize(("stood_on", "kinds"), [(march(31), []), (date(2025, 4, 1), ["exceedance"])])
def test_a_running_month_is_no_deviation_until_it_is_over(plant, stood_on, kinds):
    lines = "line,limit_lb_gal,effective,averaging,approval\nLaminator,2.1,2025-03-31,month,Letter"
    usage = "date,line,material,quantity,unit\n2025-03-31,Laminator,Solvent 88,1,gal"
    store(plant, MATERIALS, lines, usage, at=noon(march(31)))
    assert [row["kind"] for row in table(plant, "deviations", as_of=stood_on)] == kinds
