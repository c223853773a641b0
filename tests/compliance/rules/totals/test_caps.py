"""Caps and monthly totals, worked out from files with no store. Expected figures are done by hand."""

from datetime import date
from fractions import Fraction

import pytest

from coatings.core.names import name_key
from coatings.records.caps import Cap
from coatings.records.lines import LineSettings
from coatings.records.totals import StatedTotal, Waste
from coatings.records.usage import Usage
from compliance.rules import line_dates
from compliance.rules.caps import judge_caps
from compliance.rules.days import line_days
from compliance.rules.totals.emissions import emission_rows
from compliance.rules.totals.line_month import line_months
from compliance.rules.totals.plant_months import PlantMonths, stated_months
from tests.factories import MATERIALS, book, checked

JANUARY, MARCH = date(2025, 1, 1), date(2025, 3, 31)
# They work on no day but Sundays, which are declared idle, so that no day is missing.
LINES = "line,limit_lb_gal,effective,days,control\nA,9,2025-01-01,Sun,none\nB,9,2025-01-01,Sun,recovery"
IDLE = "date,line,idle_reason\n" + "\n".join(
    f"{date.fromordinal(day)},{line},Shut" for line in "AB" for day in range(739256, 739348, 7)
)
USE = "date,line,material,quantity,unit\n"
CAP = "name,measure,counted,period,cap,cap_unit,line,materials,effective,end\n"
TOLUENE = "material,cas,wt_pct\nSolvent 88,108-88-3,40"


def months_of(records, last):
    names, computed = records.names(LineSettings), {}
    for line in names:
        days = line_days(records, line, date.min, last)
        for month, one in line_months(records, line, days, records.of(Waste, line)).items():
            computed.setdefault(month, {})[line] = one
    stated = records.every(StatedTotal)
    starts = {line: line_dates.first_day(records, line) for line in names}
    only = {name_key(one.line) for one in stated if one.line and not records.of(Usage, one.line)}
    return PlantMonths(computed, stated_months(stated), names, starts, only, starts, last, records.today)


def judged(cap, *texts, last=MARCH, lines=LINES):
    records = book(MATERIALS, lines, IDLE, CAP + cap, *texts)
    periods = judge_caps(records.every(Cap), months_of(records, last), JANUARY, last)
    return {str(one.last): one for one in periods}


def emitted(*texts, lines=LINES):
    rows = emission_rows(months_of(book(MATERIALS, lines, IDLE, *texts), MARCH), JANUARY)
    return {(row.month.month, row.line, row.pollutant): row for row in rows}


def test_a_year_is_dated_by_the_month_that_passed_it():
    usage = USE + "\n".join(f"2025-0{month}-10,A,Solvent 88,100,gal" for month in (1, 2, 3))
    (year,) = judged("Y,voc,,year,1000,lb,,,,", usage).values()
    assert (year.status, year.value, year.passed_on, year.passed_value) == (
        "exceeded",
        1575,
        date(2025, 2, 28),
        1050,
    )


def test_a_period_is_judged_by_the_cap_on_its_last_day_and_has_no_row_once_it_is_withdrawn():
    found = judged("M,voc,,month,1,lb,,,,\nM,voc,,month,2,lb,,,2025-02-28,2025-03-30")
    assert {last: one.limit.text for last, one in found.items()} == {"2025-01-31": "1", "2025-02-28": "2"}


@pytest.mark.parametrize(("recovered", "pounds"), [("105", 420), ("525", 0), ("526", 525)])
def test_a_day_takes_its_own_recovery_if_that_is_at_most_its_use_and_no_waste(recovered, pounds):
    found = judged(
        "D,voc,,day,500,lb,B,,,",
        USE + "2025-01-10,B,Solvent 88,100,gal\n2025-01-13,B,Solvent 88,100,gal",
        f"date,line,recovered,unit\n2025-01-10,B,{recovered},lb",
        "date,line,shipped,unit,manifest,voc_wt_pct,approval\n2025-01-10,B,100,lb,M,100,7.2",
    )
    assert (found["2025-01-10"].value, found["2025-01-13"].value) == (pounds, 525)


def test_more_recovered_than_used_leaves_only_a_cap_on_what_is_emitted_undetermined():
    records = USE + "2025-01-10,B,Hot 12,10,gal", "date,line,recovered,unit\n2025-01-10,B,9,lb"
    on_emitted, on_used = (
        judged(f"M,voc,{one},month,10,lb,,,,", *records)["2025-01-31"] for one in ("", "used")
    )
    assert (on_emitted.value, on_emitted.status, on_emitted.flags) == (
        0,
        "undetermined",
        ("recovery_exceeds_use",),
    )
    assert (on_used.value, on_used.status) == (8, "within")


def test_a_ratio_with_no_solids_is_within_only_if_nothing_was_emitted():
    usage = USE + "2025-01-10,A,Wipe,1,gal\n2025-03-10,A,Hot 12,1,gal"
    found = judged("R,voc,,month,1,lb/gal solids,,,,", usage).values()
    assert [(one.value, one.status, one.flags) for one in found] == [
        (None, "undetermined", ()),
        (None, "within", ()),
        (None, "undetermined", ("no_composition",)),
    ]


def test_solids_by_weight_take_the_higher_end_of_the_volatiles():
    sheet = "material,density_lb_gal,voc_wt_pct,water_vol_pct,volatile_wt_pct\nGlue,10,50,0,50-60"
    found = judged("R,voc,,month,2,lb/lb solids,,,,", sheet, USE + "2025-01-10,A,Glue,1,gal")
    assert found["2025-01-31"].value == Fraction(5, 4)


def test_a_cap_on_some_materials_is_not_flagged_for_others():
    usage = USE + "2025-01-10,A,Solvent 88,10,gal\n2025-01-10,A,Hot 12,10,gal"
    one = judged("H,hap,used,month,30,lb,,Solvent 88,,", usage, TOLUENE)["2025-01-31"]
    assert (one.value, one.status) == (30, "within")


def test_supply_that_is_not_split_counts_once_and_only_for_the_plant():
    lines = "line,limit_lb_gal,effective,days,system\nA,9,2025-01-01,Sun,K\nB,9,2025-01-01,Sun,K"
    usage = USE + "2025-01-10,K,Solvent 88,10,gal"
    plant, own = (
        judged(f"H,hap,,month,30,lb,{line},,,", usage, TOLUENE, lines=lines)["2025-01-31"]
        for line in ("", "A")
    )
    assert (plant.value, plant.status, own.value, own.flags) == (30, "within", 0, ("no_shares",))


def test_stated_months_count_for_pounds_and_leave_other_caps_undetermined():
    stated = "month,line,pollutant,emitted_lb,basis\n2025-02,A,VOC,7,Meter"
    usage = USE + "2025-01-10,A,Hot 12,1,gal"
    found = {
        cap: judged(f"C,{cap},,,,", stated, usage)["2025-02-28"]
        for cap in ("voc,,month,9,lb", "voc,used,month,9,lb", "hap,,month,9,lb", "material,,month,9,gal")
    }
    assert [(one.value, one.flags) for one in found.values()] == [
        (7, ()),
        (7, ("no_composition",)),
        (0, ("hap_unknown",)),
        (0, ("no_composition",)),
    ]


def test_history_is_short_unless_every_line_of_the_cap_states_the_month():
    stated = "month,line,pollutant,emitted_lb,basis\n" + "\n".join(
        f"2024-{n:02},A,VOC,1,Old" for n in range(2, 13)
    )
    own, plant = (judged(f"C,voc,,,99,lb,{line},,,", stated)["2025-01-31"] for line in ("A", ""))
    assert (own.value, own.flags, plant.value, plant.flags) == (11, (), 11, ("short_history",))


def test_a_later_list_replaces_the_earlier_whole_from_its_day():
    lists = "material,cas,wt_pct,effective\nSolvent 88,108-88-3,40,\nSolvent 88,110-54-3,>60,2025-01-11"
    rows = emitted(lists, USE + "2025-01-10,A,Solvent 88,10,gal\n2025-01-11,A,Solvent 88,10,gal")
    assert [rows[1, "A", name].emitted_lb for name in ("Toluene", "Hexane", "HAP")] == [30, 75, 105]


def test_all_hap_emitted_is_scaled_only_if_what_can_be_emitted_passes_the_whole():
    lists = "material,cas,wt_pct,emitted_pct,approval\nWipe,108-88-3,<80,,\nWipe,101-68-8,<80,10,6.3"
    row = emitted(lists, USE + "2025-01-10,A,Wipe,100,lb")[1, "A", "HAP"]
    assert (row.used_lb, row.emitted_lb) == (100, 88)


def test_a_source_with_no_limit_misses_a_month_only_if_nothing_accounts_for_it():
    days = checked(
        MATERIALS,
        "line,option,approval,effective,end\nWasher,totals_only,2.4,2025-01-15,2025-05-20",
        "date,line,idle_reason,through\n2025-01-15,Washer,Shut,2025-02-27",
        USE + "2025-03-03,Washer,Wipe,1,gal",
        "month,line,pollutant,emitted_lb,basis\n2025-04,Washer,VOC,1,Invoice",
        last=date(2025, 6, 30),
    )
    assert [
        (day["date"], day["status"], day["voc_lb"], day["limit"]) for day in days if day["status"] != "idle"
    ] == [
        ("2025-02-28", "missing", "", ""),
        ("2025-03-03", "recorded", "6.700000", ""),
        ("2025-05-20", "missing", "", ""),
    ]


def test_a_source_with_no_limit_and_a_control_device_needs_every_day():
    days = checked(
        MATERIALS,
        "line,option,approval,effective,control\nBooth,totals_only,2.4,2025-01-01,thermal",
        "date,line,capture_pct,destruction_pct\n2025-01-01,Booth,100,90",
        USE + "2025-01-02,Booth,Solvent 88,100,gal",
    )
    assert [(day["status"], day["emitted_lb"]) for day in days] == [
        ("missing", ""),
        ("recorded", "52.500000"),
    ]
