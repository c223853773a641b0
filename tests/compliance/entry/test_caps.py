"""The form for a cap, and the grid of opening months."""

import pytest

from coatings.records.caps import Cap
from coatings.records.totals import StatedTotal
from compliance.entry.editors.caps import STARTING_POINTS
from tests.factories import MATERIALS, store


@pytest.fixture
def boss(plant, manager, visit):
    store(plant, MATERIALS, "line,limit_lb_gal,effective\nNorth,2.1,2025-03-10\nSouth,2.1,2025-05-01")
    return visit(manager)


def saved(page):
    page = page.confirm() if 'name="confirmed"' in page.html else page
    assert page.status == 302, page.text


def test_a_usual_cap_is_read_back_before_it_is_saved(boss, live):
    page = boss.open("record-add", "caps", start="each-hap")
    assert "No single HAP over 10 tons in any 12 months, for the plant." in page.text
    assert "over 10 lb in a month, for North." in page.live(cap_unit="lb", period="month", line="North").text
    saved(page.send())
    assert [(one.measure, one.limit.text, one.unit) for one in live(Cap)] == [("each_hap", "10", "tons")]


@pytest.mark.parametrize("start", STARTING_POINTS)
def test_each_starting_point_needs_no_more_than_its_figure(boss, start):
    assert ", for the plant." in boss.open("record-add", "caps", start=start).live(cap="7").text


def test_several_lines_and_materials_are_ticked_and_kept_in_a_correction(boss, live):
    page = boss.open("record-add", "caps", start="gallons")
    saved(page.send(cap="500", lines=["North", "South"], materials=["Aqua 40"]))
    correction = boss.open("record-correct", live(Cap)[0].origin.number)
    saved(correction.send(cap="550", reason="Misread"))
    assert live(Cap)[0].sentence() == (
        "No more than 550 gal of material used from Aqua 40 in a month, for North and South."
    )


def test_another_sort_of_cap_cannot_take_a_name_and_so_replace_its_holder(boss, live):
    saved(boss.open("record-add", "caps", start="each-hap").send())
    page = boss.open("record-add", "caps", start="all-hap").send(name="single hap", effective="2025-06-01")
    assert "Another cap has this name" in page.text and "It takes the place of" not in page.text
    change = boss.open("record-add", "caps", name="Single HAP", line="")
    assert "It takes the place of" in change.text
    saved(change.send(cap="9"))
    assert [one.limit.text for one in live(Cap)] == ["10", "9"]


def test_a_cap_that_is_sent_twice_is_refused_in_plain_words(boss, live):
    saved(boss.open("record-add", "caps", start="all-hap").send())
    page = boss.open("record-add", "caps", start="all-hap").send()
    assert "This emission cap is already there" in page.text and len(live(Cap)) == 1


def test_a_cap_in_cap_tons_is_corrected_in_the_same_column(plant, boss, live):
    store(plant, "cap_tons\n25")
    page = boss.open("record-correct", live(Cap)[0].origin.number)
    assert "Nothing differs" in page.send(reason="None").text
    saved(page.send(cap="24", reason="Misread"))
    assert (live(Cap)[0].cap_tons.text, live(Cap)[0].cap) == ("24", None)


def test_opening_months_are_typed_into_a_grid_and_a_blank_is_no_zero(boss, live):
    typed = {"2024-04-VOC-emitted_lb": "900", "2025-03-spare0-emitted_lb": "40"}
    page = boss.open("opening-months").send(typed)
    assert "Choose this column's HAP" in page.text
    page = page.send({"head-0-hap": "Toluene"})
    assert "Fill this in" in page.text and page.value("2024-04-VOC-emitted_lb") == "900"
    assert page.send(basis="The old workbook").status == 302  # Their old dates raise no question.
    stated = [(one.month.text, one.pollutant, one.emitted_lb.text) for one in live(StatedTotal)]
    assert stated == [("2024-04", "VOC", "900"), ("2025-03", "Toluene", "40")]
    assert boss.url("record", live(StatedTotal)[1].origin.number) in boss.open("opening-months").html


def test_tons_typed_for_pounds_are_questioned(boss, live):
    page = boss.open("opening-months").send({"2024-04-VOC-emitted_lb": "2.3"}, basis="The old workbook")
    assert "If the figures are in tons" in page.text and not live(StatedTotal)


def test_one_action_states_zero_for_the_months_before_a_new_line(boss, live):
    saved(boss.open("opening-months", line="South").send(zeros="yes"))
    stated = live(StatedTotal)
    assert (len(stated), stated[0].month.text, stated[-1].month.text) == (22, "2024-06", "2025-04")
    assert {(one.line, one.used_lb.text, one.emitted_lb.text) for one in stated} == {("South", "0", "0")}
    assert "state 0" not in boss.open("opening-months", line="South").text


def test_a_source_with_no_limit_is_added_and_entered_once_a_month(boss):
    page = boss.open("record-add", "lines", option="totals_only")
    assert "Why no limit applies" in page.text and "Default limits" not in page.text
    saved(page.send(line="Washer", effective="2025-03-01", approval="Condition 4"))
    usage = {"date": "2025-03-31", "line": "Washer", "material": "Wipe", "quantity": "10", "unit": "gal"}
    saved(boss.open("record-add", "usage").send(usage))
    day = {"line": "Washer", "date": "2025-03-31"}
    days = {"line": "Washer", "from": "2025-03-30", "to": "2025-03-31"}
    pages = [boss.open("day", **day), boss.open("daily-log", **day), boss.open("report", "daily", **days)]
    assert all("Recorded" in page.text for page in pages)
    pages += [boss.open("lines"), boss.open("line", name="Washer"), boss.open("planner", line="Washer")]
    assert "Recorded" in pages[3].text and "no lb/gal limit" in pages[4].text
    for page in pages:
        assert "None lb" not in page.text and "imit None" not in page.text and "of None" not in page.html, (
            page.url
        )
