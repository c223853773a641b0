"""A line's page, its tests and its temperatures."""

from tests.factories import MATERIALS, store

USE = "date,line,material,quantity,unit\n"
OVEN = "line,category,control,hours\nOven,rubber,thermal,06:00-12:00"
TEST = "date,line,capture_pct,destruction_pct,test_temp_c\n2025-03-01,Oven,90,98,800"
RUNS = "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm\n"


def runs(day, count, uncaptured_ppmv):
    streams = ("inlet,1000,100,dscfm", "outlet,20,6000,dscf/h", f"uncaptured,{uncaptured_ppmv},15000,dscf/h")
    return RUNS + "\n".join(f"{day},Oven,{run + 1},{one},60,0.003" for run in range(count) for one in streams)


def test_the_chart_has_its_figures_in_a_table(plant, read):
    lines = "line,category,limit_lb_gal,effective\nPress,rubber,,2025-03-03\nPress,rubber,0.5,2025-03-04"
    store(plant, lines, MATERIALS, USE + "2025-03-03,Press,Hot 12,1,gal\n2025-03-04,Press,Hot 12,1,gal")
    page = read("line", name="Press", to="2025-03-04")
    assert "2025-03-04: 0.80 lb/gal. Exceedance" in page.labels
    assert "2025-03-04 Exceedance 0.80 0.0 % 0.80 0.5 2025-03-03 Compliant 0.80 0.0 % 0.80 2.1" in page
    assert "From 2025-03-04 Permit limit, lb/gal: blank → 0.5" in page
    assert "the permit's figure for Rubber" in page
    assert "Swap them" in read("line", name="Press", status=400, to="2025-03-04", **{"from": "2025-04-01"})


def test_a_default_limit_names_its_source_and_asks_to_be_confirmed(plant, read, staff):
    store(plant, "line,category,limit_confirmed\nPress,rubber,no\nChecked,rubber,yes")
    page = read("line", name="Press")
    assert "326 IAC 8-22-3" in page
    assert any(link.endswith("/correct/?confirm=limit") for link in page.links)
    assert "Ask a manager to confirm it" in read("line", by=staff, name="Press")
    assert "Nobody has checked" not in read("line", name="Checked")
    assert read("lines").text.count("Not confirmed") == 1


def test_calibrations_show_their_accuracy_check(plant, read):
    made = """
        date,line,sensor,reading,reference,unit,next_due
        2025-03-01,Oven,firebox,800,794,C,2026-03-01
        2025-04-01,Oven,firebox,200,203,C,
    """
    store(plant, OVEN, made)
    page = read("line", name="Oven")
    assert "6 ≤ 6 °C Passes 2026-03-01" in page
    assert "3 > 2.5 °C Fails" in page


def test_a_test_shows_f_e_and_r_by_run_and_overall(plant, read):
    store(plant, OVEN, runs("2025-03-01", 3, 100))
    page = read("test", line="Oven", date="2025-03-01")
    assert "100 dscfm × 60 min/h 1000 ppmv × 6,000 dscf/h = 6,000,000" in page
    assert "6,000,000 ÷ 6,000,000 + 1,500,000 = 0.8" in page
    assert "6,000,000 − 120,000 ÷ 6,000,000 = 0.98" in page
    assert "F = 0.8 + 0.8 + 0.8 ÷ 3 = 0.8" in page
    assert "R = E F = 0.98 × 0.8 = 0.784" in page
    assert "In force" in page
    assert "no test of that date" in read("test", line="Oven", date="2025-03-02", status=404)


def test_a_short_test_says_why_and_asks_for_a_review(plant, read):
    store(plant, OVEN, TEST, runs("2025-06-01", 2, 400))
    page = read("test", line="Oven", date="2025-06-01")
    assert "It has 2 of the 3 runs needed." in page
    assert "The earlier test still counts" in page
    store(plant, "date,line,review_reason\n2025-06-01,Oven,A storm ended it")
    page = read("test", line="Oven", date="2025-06-01")
    assert "A storm ended it" in page
    assert "A manager has to decide" not in page


def test_a_retest_ends_a_tests_force(plant, read):
    store(plant, OVEN, TEST, "date,line,retest_cause\n2025-05-01,Oven,director_order")
    page = read("line", name="Oven")
    assert "Not in force From 2025-05-01 a retest was needed." in page
    assert "No valid test has met it yet." in page
    store(plant, runs("2025-05-20", 3, 100))
    assert "Met by the test of 2025-05-20." in read("line", name="Oven")


def test_temperatures_flag_blocks_and_show_readings_only_for_a_few_days(plant, read):
    readings = """
        time,line,sensor,temperature,unit
        2025-03-03 07:00,Oven,firebox,700,C
        2025-03-03 08:00,Oven,firebox,720,C
    """
    store(plant, OVEN, TEST, MATERIALS, readings, USE + "2025-03-03,Oven,Solvent 88,1,gal")
    page = read("temperatures", line="Oven", to="2025-03-10")
    assert "2025-03-03 772 710.0 Low No record 4 h Decide" in page
    assert "2025-03-03 09:00–12:00: no record" in page
    assert "Firebox" not in page
    assert "Firebox" in read("temperatures", line="Oven", to="2025-03-04", **{"from": "2025-03-03"})
    assert "There are no temperatures for these days" in read("temperatures", line="Oven")
