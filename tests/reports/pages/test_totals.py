"""The Totals page, and the pages into which a total opens.

Each month from January to June 2025 the press uses 100 gal of Solvent 88. That is 750 lb, with 525 lb of VOC,
225 lb of toluene and 75 lb of xylenes. Today is the last day of June.
"""

import csv
import io
import json
from datetime import date

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from compliance.results import jobs, totals
from compliance.services.changes import Change, record
from tests.factories import MATERIALS, rows, store
from tests.report_helpers import noon
from vocledger.accounts.models import Role
from vocledger.ledger.chain import COMMAND_LINE

LINES = "line,option,effective,approval\nPress,totals_only,2025-01-01,Condition 1"
USAGE = "date,line,material,quantity,unit\n" + "\n".join(
    f"2025-0{month}-15,Press,Solvent 88,100,gal" for month in range(1, 7)
)
INGREDIENTS = "material,ingredient,wt_pct\nSolvent 88,Toluene,20-30\nSolvent 88,Xylene,10"
ZEROS = "month,pollutant,emitted_lb,basis\n" + "\n".join(
    f"2024-{month:02},{name},0,New plant" for month in range(2, 13) for name in ("VOC", "HAP")
)


def cap(figure, measure="each_hap", unit="tons", period="12 months"):
    return f"name,measure,cap,cap_unit,period\nThe cap,{measure},{figure},{unit},{period}"


@pytest.fixture(autouse=True)
def press(request, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: noon(date(2025, 6, 30)))
    store(request.getfixturevalue("plant"), MATERIALS, LINES, USAGE)


def test_a_plant_with_no_cap_is_told_what_to_do_and_sees_no_hap(read):
    page = read("totals")
    assert "No cap is entered" in page and "1.575" in page and "All HAP" not in page


def test_a_cap_has_its_headroom_its_history_and_a_forecast(plant, read):
    store(plant, INGREDIENTS, ZEROS, cap(1))
    page = read("totals")
    # 6 × 225 lb is 0.675 tons. The ninth month makes 2,025 lb.
    assert "No single HAP over 1 ton in any 12 months, for the plant." in page
    assert "Toluene, the highest 0.68 tons Headroom 0.33 tons" in page
    assert "Forecast At the rate of March to May, it would be exceeded in September 2025." in page
    assert "Under so far" in page and "5 within" in page and "History of The cap" in page.labels


def test_an_incomplete_total_is_never_shown_as_within_and_says_what_would_settle_it(plant, read):
    store(plant, cap(1))
    page = read("totals")
    assert "1 cap is not certain" in page and "Headroom, at most" in page and "5 undetermined" in page
    assert "within" not in page.text.lower() and "status-compliant" not in page.markup
    assert "does not show that the cap was kept" in read("cap-total", name="The cap")
    links = read("cap-total", name="The cap").links
    assert reverse("material", args=[plant.pk], query={"name": "Solvent 88"}) + "#ingredients" in links
    assert reverse("opening-months", args=[plant.pk]) in links


def test_a_passed_cap_opens_into_its_months_materials_and_records(plant, read):
    waste = "date,line,shipped,unit,manifest,hap_wt_pct,approval\n2025-05-20,Press,100,lb,M-7,Toluene=25,6.1"
    store(plant, INGREDIENTS, waste, cap("0.5"))
    assert "1 cap is exceeded: The cap." in read("totals")
    page = read("cap-total", name="the cap", end="2025-05-31")
    assert "Toluene 1,100.0 lb Xylenes 375.0 lb" in page and "May 2025 200.0 200.0" in page
    assert "1,100 lb ÷ 2,000 lb/ton = 0.55 tons > 0.5 tons" in page
    assert "This is a deviation, dated 2025-05-31" in page
    page = read("month-total", line="Press", month="2025-05", pollutant="Toluene")
    assert "Manifest M-7, 2025-05-20: 100 lb × 25.00 % = 25 lb of Toluene." in page
    assert "Solvent 88 750 lb ×30.00 % =225 −25 ×1 =200" in page


@pytest.mark.parametrize(
    ("given", "end", "words"),
    [
        (cap(90, "material", "gal", "month"), "2025-05-31", "Material used, gal"),
        (cap(500, "voc", "lb", "day"), "2025-05-15", "525 lb > 500 lb"),
        (cap(2, "voc", "tons", "year"), "2025-12-31", "3,150 lb ÷ 2,000 lb/ton = 1.575 tons ≤ 2 tons"),
        (cap(2, "voc", "lb/gal solids"), "2025-05-31", "such as VOC or solids"),
    ],
)
def test_every_sort_of_cap_has_its_page(plant, read, given, end, words):
    store(plant, given)
    assert "The cap" in read("totals")
    assert words in read("cap-total", name="The cap", end=end)
    assert "No more than" in read("reports") and "None" not in read("reports")
    report = read("report", "caps")
    assert "The cap" in report and "Compliant" not in report and "Exceedance" not in report
    read("periodic-report", **{"from": "2025-01-01", "to": "2025-05-31"})


def test_the_caps_report_has_each_status_in_its_own_words(plant, read):
    store(plant, cap(600, "voc", "lb", "month"), USAGE + "\n2025-02-16,Press,Solvent 88,100,gal")
    assert reverse("report", args=[plant.pk, "caps"]) in read("reports").links
    page = read("report", "caps")
    assert all(words in page for words in ("600 lb Within", "600 lb Exceeded", "600 lb Running"))


def test_the_headline_tells_of_an_earlier_period_that_was_exceeded(plant, read):
    store(plant, cap(600, "voc", "lb", "month"), USAGE + "\n2025-02-16,Press,Solvent 88,100,gal")
    answer = "The nearest cap is The cap: 525.0 of 600 lb. Exceeded in an earlier period: The cap."
    assert answer in read("totals")


def test_no_figure_is_shown_while_a_job_recomputes(plant, read, monkeypatch):
    store(plant, INGREDIENTS, cap(1))
    monkeypatch.setattr("compliance.results.jobs.send_lines", lambda *_: None)  # No worker has begun.
    record(plant, COMMAND_LINE, Change(add=rows(USAGE)[-1:]))
    page = read("totals")
    assert "being recomputed" in page and "tons" not in page
    jobs.catch_up(plant)
    assert "at least 0.79 tons" in read("totals")


@pytest.mark.parametrize(
    ("route", "answer"), [(["overview"], "1 cap exceeded"), (["report", "caps"], '"The cap" is exceeded')]
)
def test_other_pages_leave_many_months_to_a_job_and_say_so(plant, read, monkeypatch, route, answer):
    monkeypatch.setattr("compliance.results.jobs.send_lines", lambda *_: None)
    monkeypatch.setattr("compliance.results.totals._MOST_MONTHS_INLINE", 2)
    store(plant, INGREDIENTS, cap("0.5"))
    page = read(*route)
    assert "being recomputed" in page and answer not in page and "nothing to do" not in page
    totals.catch_up(plant)
    assert answer in read(*route)


def test_an_inspector_sees_no_total_that_holds_days_outside_the_range(plant, read, make_member):
    store(plant, INGREDIENTS, cap(1), "name,cap,cap_unit,period\nMonthly,600,lb,month")
    visitor = make_member(
        plant, "visitor", Role.INSPECTOR, first_day=date(2025, 3, 1), last_day=date(2025, 4, 30)
    )
    page = read("totals", by=visitor)
    assert "Its total holds days outside your dates" in page and "April 2025" in page and "525.0" in page
    assert not any(words in page for words in ("February", "May 2025", "Forecast", "0.45", "Add a cap"))
    read("month-total", by=visitor, line="Press", month="2025-04")
    for month in ("2025-02", "2025-05"):
        read("month-total", by=visitor, status=404, line="Press", month=month)
    read("pollutant-total", by=visitor, status=404, year="2025")
    assert "nothing to show" in read("year-total", by=visitor)


def test_a_month_that_an_inspectors_dates_cut_short_says_so(plant, read, make_member):
    store(plant, cap(600, "voc", "lb", "month"))
    visitor = make_member(
        plant, "visitor", Role.INSPECTOR, first_day=date(2025, 3, 20), last_day=date(2025, 5, 10)
    )
    assert "May 2025, only through 2025-05-10" in read("totals", by=visitor)
    for kind in ("emissions", "materials"):
        page = read("report", kind, by=visitor)
        assert "2025-03 counts only the days from 2025-03-20. 2025-05 counts only the days through" in page


def test_a_calendar_year_is_one_page_and_one_export(plant, read, client_for, manager):
    store(plant, INGREDIENTS, ZEROS)
    page = read("year-total")
    assert "VOC All HAP Toluene Xylenes Press 1.575 0.900 0.675 0.225" in page
    assert "The period is not over." in page
    assert "1,350 lb ÷ 2,000 lb/ton = 0.675 tons" in read("pollutant-total", pollutant="Toluene", year="2025")
    assert "incomplete" in read("year-total", year="2024")  # January is not stated.
    assert "VOC: 0 lb emitted. New plant" in read("month-total", month="2024-12")
    sent = client_for(manager).get(reverse("year-export", args=[plant.pk]), {"year": 2025, "format": "csv"})
    table = list(csv.reader(io.StringIO(sent.getvalue().decode("utf-8-sig"))))
    assert ["2025", "", "Toluene", "0.675000", "0.000000", "0.675000", "running"] in table


@pytest.mark.parametrize(
    ("route", "query", "status"),
    [
        ("cap-total", {"name": "Other"}, 404),
        ("month-total", {"month": "soon"}, 400),
        ("month-total", {"month": "2031-01"}, 404),
        ("pollutant-total", {"pollutant": "Water"}, 404),
        ("pollutant-total", {"year": "9999"}, 404),
        ("year-total", {"year": "25"}, 400),
    ],
)
def test_an_address_that_makes_no_sense_is_answered_in_words(read, route, query, status):
    read(route, status=status, **query)


def test_the_monthly_report_leads_with_the_answer_and_folds_the_lines(read):
    page = read("report", "monthly", to="2025-05-31")
    assert "VOC emitted in May 2025 525.0 lb In the twelve months to then 1.31 tons" in page
    report = page.markup
    assert report.index("Whole plant") < report.index("report-fold") < report.index(">Press</td>")


def test_the_planner_says_what_a_planned_day_does_to_each_cap(plant, read):
    store(plant, "line,limit_lb_gal,effective\nOven,6,2025-06-30", INGREDIENTS, ZEROS, cap("0.7"))
    mix = {"line": "Oven", "row1-material": "Solvent 88", "row1-quantity": "40", "row1-unit": "gal"}
    # 40 gal hold 90 lb of toluene, which makes 1,440 lb.
    assert "Exceeded From 0.68 to 0.72 of 0.7 tons 12 months to June 2025, Toluene." in read("planner", **mix)


def test_the_planner_says_what_a_replaced_material_does_to_each_cap(plant, read):
    only = "name,measure,cap,cap_unit,period,materials\nHot,material,90,gal,month,Hot 12"
    store(plant, INGREDIENTS, ZEROS, cap(1), only)
    change = {"material": "Solvent 88", "replacement": "Hot 12"}
    assert "Some HAP is unknown" in read("what-if-material", **change)
    store(plant, "material,ingredient,wt_pct,effective\nHot 12,Toluene,5,2025-06-01")
    page = read("what-if-material", **change)
    # 600 gal × 8 lb/gal × 5 % = 240 lb
    assert (
        "Under so far From 0.68 to 0.12 of 1 tons" in page and "Exceeded From 0.0 to 100.0 of 90 gal" in page
    )


def test_a_month_shows_its_recovery_and_how_all_hap_is_scaled(plant, read):
    store(
        plant,
        "line,limit_lb_gal,control,effective,end\nAdsorber,9,recovery,2025-05-05,2025-05-05",
        "date,line,material,quantity,unit\n2025-05-05,Adsorber,Toluene,10,gal",
        "date,line,recovered,unit\n2025-05-05,Adsorber,54,lb",
        "material,ingredient,wt_pct\nToluene,Toluene,>60\nToluene,Xylene,10-25",
    )
    page = read("month-total", line="Adsorber", month="2025-05", pollutant="HAP")
    assert "1 − 54 lb recovered ÷ 72 lb of VOC used = 0.25" in page
    # The shares add up to 125 %, so 72 lb of toluene count as 57.6 lb, and a quarter of that is emitted.
    assert "× 0.8 = 57.6" in page and "× 0.8 = 14.4" in page and "Used 72.0 lb Emitted 18.0 lb" in page


def test_a_month_shows_supply_that_was_not_split(plant, read):
    lines = "line,limit_lb_gal,system,effective\nNorth,9,Kitchen,2025-05-05\nSouth,9,Kitchen,2025-05-05"
    store(plant, lines, "date,line,material,quantity,unit\n2025-05-05,Kitchen,Hot 12,10,gal")
    page = read("month-total", month="2025-05")
    assert "Shared supply that was not split" in page and "2025-05-05 8 lb" in page


def test_a_ratio_shows_its_pounds_over_its_solids(plant, read):
    store(
        plant,
        "material,density_lb_gal,voc_wt_pct,water_vol_pct,solids_vol_pct\nPrimer,8,25,0,40-50",
        "line,option,effective,approval\nBooth,totals_only,2025-05-01,Condition 2",
        "date,line,material,quantity,unit\n2025-05-05,Booth,Primer,10,gal",
        "name,line,cap,cap_unit,period\nRatio,Booth,4.5,lb/gal solids,month",
    )
    page = read("cap-total", name="Ratio", line="Booth", end="2025-05-31")
    assert "20 lb ÷ 4 gal of solids = 5 lb/gal solids > 4.5" in page and "This is a deviation" in page


def test_a_withdrawn_cap_keeps_its_history_and_leaves_the_headline(plant, read):
    store(plant, "name,cap,cap_unit,period,end\nOld,500,lb,month,2025-03-31", cap(600, "voc", "lb", "month"))
    page = read("totals")
    assert "The nearest cap is The cap" in page and "withdrawn" in page.text.lower()
    history = read("cap-total", name="Old")
    assert "March 2025 525.0 lb 500 Exceeded" in history and "April 2025" not in history
    assert "Withdrawn after 2025-03-31" in read("reports")


def test_the_year_is_exported_as_json_and_as_a_workbook(plant, client_for, manager):
    def export(form):
        url = reverse("year-export", args=[plant.pk])
        return client_for(manager).get(url, {"year": 2025, "format": form}).getvalue()

    store(plant, INGREDIENTS)
    tons = {(row["line"] or "", row["pollutant"]): row["emitted_tons"] for row in json.loads(export("json"))}
    assert float(tons["Press", "Toluene"]) == float(tons["", "Toluene"]) == 0.675
    rows = [row for sheet in load_workbook(io.BytesIO(export("xlsx"))) for row in sheet.values]
    assert ("Press", "Toluene", 0.675, 0, 0.675) in [row[1:6] for row in rows]
