"""The Day page. Expected figures are worked by hand from the materials in `tests.factories`."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.results import jobs
from compliance.services.changes import Change, record
from tests.factories import CASES, MATERIALS, case, expected, rows, store
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import StoredRecord

PLAIN = "line,category\nPress,rubber"
USE = "date,line,material,quantity,unit\n"
HOT = "line,category,control,hours\nOven,rubber,thermal,06:00-12:00"
TEST = "date,line,capture_pct,destruction_pct,test_temp_c\n2025-03-01,Oven,90,98,800"
READINGS = "time,line,sensor,temperature,unit\n"
DAY = "2025-03-03"
JUDGED = sorted(
    f"{path.parent.parent.name}/{path.parent.name}"
    for group in ("core", "rule")
    for path in (CASES / group).glob("*/expected.csv")
)


def noon(day):
    return datetime(2025, 3, day, 17, tzinfo=UTC)


def number_of(plant, kind, topic=""):
    return StoredRecord.objects.filter(plant=plant, kind=kind, topic=topic).live().get().number


@pytest.mark.parametrize("name", JUDGED)
def test_every_day_of_every_case_shows_its_status_and_figure(plant, read, name):
    wanted = expected(name)
    store(plant, *case(name))
    for row in wanted:
        page = read("day", line=row["line"], date=row["date"])
        assert row["status"].capitalize() in page
        assert "None" not in page
        if row["n"]:
            # The page shows four decimals or more, and the case six.
            shown = [
                word for word in page.text.replace(",", "").split() if word.replace(".", "", 1).isdigit()
            ]
            assert any(abs(float(word) - float(row["n"])) < 0.00006 for word in shown), (row, page)


def test_the_workings_show_each_equation_with_its_numbers(plant, read):
    used = ("Aqua 40,40,gal", "Solvent 88,75,lb", "Toluene,4,qt", "Wipe,2,gal")
    store(plant, PLAIN, MATERIALS, USE + "\n".join(f"{DAY},Press,{row}" for row in used))
    page = read("day", line="press", date=DAY)
    # 14.4 + 52.5 + 7.2 = 74.1 lb, over 20 + 10 gal: 2.47, which is 0.37 × 30 = 11.1 lb too much.
    assert "The line emitted 2.47 lb of VOC per gallon less water, over its limit of 2.1." in page
    assert "11.10 lb more VOC" in page
    assert "40 gal × 9 lb/gal × 0.04 = 14.4 lb" in page
    assert "75 lb ÷ 7.5 lb/gal = 10 gal" in page
    assert "4 qt ÷ 4 qt/gal = 1 gal" in page
    assert "40 gal × (1 − 0.5) = 20 gal" in page
    assert "2.127.3(c)(1)(i)(C) Gc-w = Mo + Md ÷ Lc-w = 74.1 lb ÷ 30 gal = 2.47 lb/gal" in page
    assert "As thinned: 2.39 lb/gal = 74.1 lb ÷ 31 gal" in page
    assert "Wipe cleanup 2 gal × 6.7 lb/gal × 1 = 13.4 lb" in page
    assert "the table's default for Rubber" in page
    assert "Nobody has yet checked it against the permit" in page
    assert f"/plants/{plant.pk}/records/{number_of(plant, 'usage', 'aqua40')}/" in page.links


def test_an_exceedance_never_looks_equal_to_its_limit(plant, read):
    sheet = "material,density_lb_gal,voc_lb_gal,water_vol_pct\nClose,8,2.100004,0"
    store(plant, PLAIN, sheet, USE + f"{DAY},Press,Close,1,gal")
    page = read("day", line="Press", date=DAY)
    assert "emitted 2.100004 lb" in page
    assert "Over by 0.000004 lb/gal" in page
    assert "2.100004 lb/gal > 2.1 lb/gal" in page


def test_a_method_24_result_shows_why_it_governs_and_the_verdict_that_it_changed(plant, read, manager):
    store(plant, PLAIN, MATERIALS, USE + f"{DAY},Press,Hot 12,10,gal", at=noon(3))
    result = rows(
        "material,source,effective,density_lb_gal,volatile_wt_pct,water_wt_pct\n"
        "Hot 12,method24,2025-03-10,8,30,0"
    )
    report = File("lab.pdf", b"%PDF")
    record(plant, Actor.of(manager), Change(add=result, attachment=report), at=noon(12))
    jobs.catch_up(plant)
    page = read("day", line="Press", date=DAY)
    assert "A Method 24 result, sampled on 2025-03-10" in page
    assert "(30 % volatiles − 0 % water − 0 % exempt) × 8 lb/gal 2.4 lb/gal" in page
    assert "from Compliant 0.80 against 2.1 lb/gal to Exceedance 2.40 against 2.1 lb/gal" in page
    assert "by manager. Entered: Method 24 result: Hot 12" in page
    assert f"/plants/{plant.pk}/attachments/{report.sha256}/" in page.links


def test_the_history_has_a_late_entry_its_correction_and_a_void(plant, read, staff):
    store(plant, PLAIN, MATERIALS, USE + f"{DAY},Press,Hot 12,10,gal\n{DAY},Press,Toluene,5,gal", at=noon(8))
    fewer = {number_of(plant, "usage", "toluene"): rows(USE + f"{DAY},Press,Toluene,0.5,gal")[0]}
    record(plant, Actor.of(staff), Change(correct=fewer, reason="The point slipped"), at=noon(9))
    record(plant, Actor.of(staff), Change(void=[number_of(plant, "usage", "toluene")], reason="None went in"))
    jobs.catch_up(plant)
    page = read("day", line="Press", date=DAY)
    assert "2025-03-08 12:00" in page
    assert "Late: 5 days after the day" in page
    assert "Quantity: 5 → 0.5 Why: The point slipped" in page
    assert "Voided usage row: 0.5 gal of Toluene Why: None went in" in page


def test_a_stale_day_polls_and_shows_no_verdict(plant, read, staff):
    store(plant, PLAIN, MATERIALS, USE + f"{DAY},Press,Hot 12,10,gal")
    record(plant, Actor.of(staff), Change(add=rows(USE + f"{DAY},Press,Toluene,5,gal")))
    page = read("day", line="Press", date=DAY)
    assert "being recomputed" in page
    assert "hx-trigger" in page.markup
    assert "Compliant" not in page
    assert "0.80" not in page
    assert f"Press, {DAY}: Recomputing" in read("overview", month="2025-03").labels
    assert "0.80" not in read("line", name="Press", to=DAY)
    jobs.catch_up(plant)
    page = read("day", line="Press", date=DAY)
    assert "emitted 4.40 lb" in page
    assert "hx-trigger" not in page.markup


def test_r_is_scaled_by_the_credited_hours_and_the_day_does_not_look_clean(plant, read):
    outage = f"line,start,end,cause\nOven,{DAY} 06:00,{DAY} 07:30,Flame out"
    readings = READINGS + f"{DAY} 08:00,Oven,firebox,790,C\n{DAY} 10:00,Oven,firebox,1472,F"
    store(plant, HOT, TEST, MATERIALS, outage, readings, USE + f"{DAY},Oven,Solvent 88,10,gal")
    page = read("day", line="Oven", date=DAY)
    assert "R = E F = 0.98 × 0.9 = 0.882" in page
    assert "R = 0.882 × 4 h 30 min credited ÷ 6 h operating = 0.6615" in page
    assert "5.25 lb/gal × (1 − 0.6615) = 1.7771 lb/gal" in page
    assert "the test's 800 °C less 28 °C: 772 °C" in page
    assert "09:00–12:00 800.0 °C Hot enough" in page
    assert "Flame out" in page
    marked = "Compliant, with a monitoring deviation"
    assert marked in page
    assert f"Oven, {DAY}: {marked}" in read("overview", month="2025-03").labels
    assert f"{DAY} {marked}" in read("line", name="Oven", to=DAY)
    assert "Malfunction" in read("temperatures", line="Oven", to=DAY)


def test_a_low_block_is_for_a_manager_to_decide(plant, read, staff):
    readings = READINGS + f"{DAY} 08:00,Oven,firebox,771.99,C"
    store(plant, HOT, TEST, MATERIALS, readings, USE + f"{DAY},Oven,Solvent 88,10,gal")
    page = read("day", line="Oven", date=DAY)
    assert "06:00–09:00 771.99 °C Low 09:00–12:00 – °C No record" in page
    assert "Counting only proven control N = 5.25 lb/gal × (1 − 0) = 5.25" in page
    assert any("/records/decisions/add/" in link for link in page.links)
    assert not any("decisions" in link for link in read("day", by=staff, line="Oven", date=DAY).links)


def test_the_page_leaves_the_readings_in_the_database(plant, read, monkeypatch):
    readings = "\n".join(f"{DAY} {hour:02}:00,Oven,firebox,800,C" for hour in range(24))
    store(plant, HOT, TEST, MATERIALS, READINGS + readings, USE + f"{DAY},Oven,Solvent 88,10,gal")
    fetched = []
    from_db = StoredRecord.from_db.__func__
    spy = classmethod(lambda cls, *row: fetched.append(from_db(cls, *row)) or fetched[-1])
    monkeypatch.setattr(StoredRecord, "from_db", spy)
    assert "Firebox readings" in read("day", line="Oven", date=DAY)
    packs = [vars(stored) for stored in fetched if stored.kind == "temperatures"]
    assert packs
    assert "800" not in "".join(pack["content"] + pack["text"] for pack in packs)


def test_a_recorder_that_sends_often_does_not_fill_the_history(plant, read, staff):
    store(plant, HOT, TEST, MATERIALS, USE + f"{DAY},Oven,Solvent 88,10,gal")
    for minute in range(10):
        record(plant, Actor.of(staff), Change(add=rows(READINGS + f"{DAY} 07:0{minute},Oven,firebox,800,C")))
    jobs.catch_up(plant)
    page = read("day", line="Oven", date=DAY)
    assert "6 more deliveries of temperature readings" in page


def test_a_period_lists_its_days_and_sums_them(plant, read):
    line = "line,category,control,averaging,approval\nBed,rubber,recovery,3 days,Letter 7"
    used = USE + "2025-03-03,Bed,Solvent 88,10,gal\n2025-03-05,Bed,Solvent 88,30,gal"
    recovered = "date,line,recovered,unit,density_lb_gal\n2025-03-05,Bed,21,gal,7"
    store(plant, line, MATERIALS, used, recovered, "date,line,idle_reason\n2025-03-04,Bed,No orders")
    page = read("day", line="Bed", date="2025-03-05")
    assert "2025-03-03 52.50 10.00 – 2025-03-04 Idle – – – 2025-03-05 157.50 30.00 147.00" in page
    assert "The period 210.00 40.00 147.00" in page
    assert "21 gal × 7 lb/gal = 147 lb" in page
    assert "147 lb ÷ 210 lb = 0.7" in page
    assert "Approval: Letter 7" in page
    assert "The line did not run: No orders" in read("day", line="Bed", date="2025-03-04")


def test_each_coating_is_not_said_to_be_averaged_over_a_longer_period(plant, read):
    line = "line,category,option,averaging,approval\nBench,rubber,each_coating,2 days,Letter 7"
    used = """
        date,line,material,quantity,unit
        2025-03-03,Bench,Aqua 40,10,gal
        2025-03-03,Bench,Toluene,3,gal
        2025-03-04,Bench,Aqua 40,30,gal
        2025-03-04,Bench,Hot 12,10,gal
    """
    store(plant, line, MATERIALS, used)
    page = read("day", line="Bench", date="2025-03-04")
    # Aqua 40 is 10.8 / 15 = 0.72 on the day. Over both days it would be the worst, at 36 / 20 = 1.8.
    assert "The worst coating, Hot 12, emitted 0.80 lb" in page
    assert "Each coating is judged by this day's use alone" in page
    assert "judged by the sums" not in page


def test_the_figures_for_information_are_of_the_worst_coating_where_each_is_judged(plant, read):
    sheets = """
        material,density_lb_gal,voc_lb_gal,water_vol_pct,exempt_vol_pct,solids_vol_pct
        Quick,7,1.5,0,60,20
        Plain,8,1.8,0,0,60
    """
    used = USE + f"{DAY},Bench,Quick,10,gal\n{DAY},Bench,Plain,90,gal"
    store(plant, "line,category,option\nBench,rubber,each_coating", sheets, used)
    page = read("day", line="Bench", date=DAY)
    assert "The worst coating, Plain, emitted 1.80 lb" in page
    assert "passes only because exempt solvents are left in the volume" in page
    # Quick has 15 lb in 4 gal, 2 of them solids. Averaged with Plain it would pass: 177 ÷ 94 = 1.88.
    assert "With exempt solvents as water: 3.75 lb/gal = 15 lb ÷ 4 gal for Quick, before control." in page
    assert "Per gallon of solids: 7.50 lb/gal = 15 lb × (1 − 0) ÷ 2 gal for Quick." in page


def test_a_periods_excess_is_not_said_to_be_what_the_day_emitted(plant, read):
    line = "line,category,averaging,approval\nPress,rubber,2 days,Letter 7"
    used = """
        date,line,material,quantity,unit
        2025-03-03,Press,Solvent 88,10,gal
        2025-03-04,Press,Hot 12,10,gal
        2025-03-05,Press,Hot 12,1,gal
        2025-03-05,Press,Toluene,1,gal
    """
    store(plant, line, MATERIALS, used)
    page = read("day", line="Press", date="2025-03-04")
    # 52.5 + 8 lb in 20 gal is 3.025, or 18.5 lb too much. This day has half of the gallons.
    assert "VOC emitted this day 8.0 lb" in page
    assert "This day's share of the period's excess, by its gallons, is 9.25 lb of VOC." in page
    assert "more VOC on this day" not in page
    page = read("day", line="Press", date="2025-03-05")
    # The period has 8 + 0.8 + 7.2 lb in 11 gal, and the day 8 lb in 1 + 1 gal as thinned.
    assert "the line emitted 1.45 lb" in page
    assert "As thinned: 4.00 lb/gal = 8 lb ÷ 2 gal" in page
    assert "lower figure" not in page


def test_an_exceedance_on_credit_that_is_in_doubt_is_a_least_figure(plant, read):
    line = "line,limit_lb_gal,control,hours\nOven,0.5,thermal,06:00-09:00"
    readings = READINGS + f"{DAY} 08:00,Oven,firebox,700,C"
    store(plant, line, TEST, MATERIALS, readings, USE + f"{DAY},Oven,Solvent 88,10,gal")
    page = read("day", line="Oven", date=DAY)
    # 5.25 × (1 − 0.882) = 0.6195, which is 0.1195 × 10 gal too much. No credit is proven.
    assert "(N), at least 0.62 lb/gal" in page
    assert "VOC emitted this day 52.5 lb" in page
    assert "That is at least 1.20 lb more VOC on this day" in page


def test_a_shared_supply_shows_its_split(plant, read):
    lines = "line,category,system\nNorth,rubber,Kitchen\nSouth,rubber,Kitchen"
    shares = f"""
        date,system,line,area_ft2,dry_weight_lb_ft2
        {DAY},Kitchen,North,3000,0.01
        {DAY},Kitchen,South,500,0.02
    """
    store(plant, lines, MATERIALS, shares, USE + f"{DAY},Kitchen,Hot 12,40,gal")
    page = read("day", line="North", date=DAY)
    assert "3000 ft² × 0.01 lb/ft² 30 lb 75.00 %" in page
    assert "40 gal × 75.00 % share = 30 gal" in page


def test_the_solids_basis_and_overall_control(plant, read):
    lines = """
        line,limit_lb_gal,control,basis,transfer_pct,option,approval
        Solid,4,none,solids,80,daily_average,
        Oven,0.3,thermal,less_water,100,overall_control,Condition 3
    """
    sheet = "material,density_lb_gal,voc_lb_gal,water_vol_pct,solids_vol_pct\nThick,8,4,0,25"
    store(plant, lines, TEST, sheet, USE + f"{DAY},Solid,Thick,10,gal\n{DAY},Oven,Thick,10,gal")
    assert "40 lb ÷ 2.5 gal × 80 % = 20 lb/gal of solids applied" in read("day", line="Solid", date=DAY)
    page = read("day", line="Oven", date=DAY)
    assert "Overall control was 88.2 %, which meets the 85 % required" in page
    assert "Per gallon of solids: 1.89 lb/gal" in page  # 40 × 0.118 ÷ 2.5


def test_a_period_on_the_solids_basis_shows_each_days_solids(plant, read, make_member):
    """A quarter of each gallon is solids: 2.5 gal of the first day's 10, and 5 of the second's 20."""
    line = """
        line,limit_lb_gal,basis,averaging,approval,effective
        Solid,4,solids,2 days,Condition 3,2025-03-03
    """
    sheet = "material,density_lb_gal,voc_lb_gal,water_vol_pct,solids_vol_pct\nThick,8,4,0,25"
    store(plant, line, sheet, USE + "2025-03-03,Solid,Thick,10,gal\n2025-03-04,Solid,Thick,20,gal")
    days = "2025-03-03 40.00 10.00 2.50 2025-03-04 80.00 20.00 5.00 The period 120.00 30.00 7.50"
    assert days in read("day", line="Solid", date="2025-03-04")
    visitor = make_member(
        plant, "visitor", "inspector", first_day=date(2025, 3, 4), last_day=date(2025, 3, 4)
    )
    assert "outside your range 40.00 10.00 2.50" in read("day", by=visitor, line="Solid", date="2025-03-04")


def test_of_several_limits_the_worst_comes_first(plant, read):
    line = "line,category,other_categories\nPress,rubber,wood"
    used = f"""
        date,line,material,quantity,unit,category
        {DAY},Press,Solvent 88,1,gal,
        {DAY},Press,Clear,1,gal,wood
    """
    store(plant, line, MATERIALS, "material,density_lb_gal,voc_lb_gal,water_vol_pct\nClear,9,0.1,0", used)
    text = read("day", line="Press", date=DAY).text
    assert text.index("category Rubber, the line emitted 5.25") < text.index(
        "category Wood, the line emitted 0.10"
    )


def test_a_busy_day_takes_no_more_queries_than_a_quiet_one(plant, read):
    names = ("Aqua 40", "Solvent 88", "Hot 12", "Toluene", "Wipe")
    busy = "".join(f"\n2025-03-04,Press,{name},{gallons},gal" for name in names for gallons in (1, 2, 3))
    store(plant, PLAIN, MATERIALS, USE + f"{DAY},Press,Hot 12,10,gal" + busy)
    read("overview")
    counts = []
    for day in (DAY, "2025-03-04"):
        with CaptureQueriesContext(connection) as queries:
            read("day", line="Press", date=day)
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 21


def test_days_that_are_not_there_say_so(plant, read):
    store(plant, PLAIN, MATERIALS, USE + f"{DAY},Press,Hot 12,10,gal")
    assert "The line was not in service on this day" in read("day", line="Press", date="2025-03-02")
    assert "has not come yet" in read("day", line="Press", date=plant.today() + timedelta(1))
    assert "This day has not been entered yet" in read("day", line="Press")
    assert "nobody said that the line was idle" in read("day", line="Press", date="2025-03-04")
    assert "Write it like 2025-03-04" in read("day", line="Press", date="3/4/25", status=400)
    assert 'no line named "Prss' in read("day", line="Prss\0", date=DAY, status=404)
