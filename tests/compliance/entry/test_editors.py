"""The forms for lines, materials, mixes and performance tests."""

from fractions import Fraction

import pytest

from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.performance_tests import PerformanceTest, RunStream
from tests.factories import store


@pytest.fixture
def boss(works, manager, visit):
    return visit(manager)


def test_a_new_line_needs_a_limit_and_a_name_of_its_own(boss, live):
    page = boss.open("record-add", "lines")
    assert "326 IAC 8-22-3" in page.text
    assert "or the permit's “Permit limit, lb/gal”" in page.send(line="Oven").text
    assert "There is a line of this name" in page.send(line="PRESS", category="wood").text
    assert page.send(line="Oven", category="wood").location == boss.url("line", name="Oven")
    assert live(LineSettings)[-1].limit.text == "0.3"


def test_a_change_from_a_date_starts_from_the_current_settings(boss, plant, live, ago):
    store(
        plant,
        f"line,limit_lb_gal,days,rounding,approval,effective\nOven,1.0,Mon-Fri,yes,Condition 4,{ago(9)}",
    )
    boss.open("record-add", "lines", line="oven").send(control="thermal")
    old, new = live(LineSettings)[-2:]
    assert new.texts() == old.texts() | {"control": "thermal", "effective": str(ago(0))}


def test_confirming_the_limit_changes_nothing_else(boss, live):
    (old,) = live(LineSettings)
    page = boss.open("record-correct", old.origin.number, confirm="limit", control="thermal")
    assert "Tick this" in page.send().text
    assert page.send(limit_confirmed="on").location
    assert live(LineSettings)[0].texts() == old.texts() | {"limit_confirmed": "yes"}


def test_a_data_sheet_shows_what_is_derived_and_how(boss):
    page = boss.open("record-add", "materials")
    text = page.live(specific_gravity="1.1", voc_wt_pct="2-5", water_wt_pct="40").text
    # D = 9.163, VOC = 0.45815, B_w = 0.44, and 0.45815 / 0.56 = 0.818
    for shown in (
        "9.163 lb/gal1.1 × 8.33",
        "5.00 %",
        "44.00 %40 % × 9.163 lb/gal ÷ 8.33",
        "0.818",
        "cautious end",
    ):
        assert shown in text
    assert "water in this coating is not stated" in page.live(density_lb_gal="9", voc_wt_pct="5").text


def test_a_new_sheet_carries_over_no_figure(boss, ago):
    page = boss.open("record-add", "materials", material="Toluene")
    assert [page.value(name) for name in ("kind", "density_lb_gal", "effective")] == [
        "diluent",
        "",
        str(ago(0)),
    ]


def test_a_method_24_result_looks_back_and_only_a_manager_undoes_it(boss, staff, visit, live, ago, verdict):
    page = visit(staff).open("record-add", "materials", material="Aqua 40", source="method24")
    asked = page.send(effective=ago(0), density_lb_gal="8.33", volatile_wt_pct="60", water_wt_pct="50")
    assert "1 day from Compliant to Exceedance" in asked.text
    asked.confirm()
    assert verdict(ago(3)).g_cw == (20 * Fraction("0.833") + Fraction("7.2")) / 10
    result = live(Material)[-1]
    assert result.is_method24
    assert visit(staff).open("record-void", result.origin.number).status == 403
    assert "Nothing differs" in boss.open("record-correct", result.origin.number).send(reason="None").text


def test_a_method_24_result_that_would_govern_nothing_is_queried(boss, ago):
    page = boss.open("record-add", "materials", source="method24", effective=ago(0))
    figures = {"density_lb_gal": "8.33", "volatile_wt_pct": "60", "water_wt_pct": "50"}
    assert 'no material named "Aqua 4O". Nearest: "Aqua 40"' in page.send(figures, material="Aqua 4O").text
    assert 'Check that "B1" is the batch' in page.send(figures, material="Aqua 40", batch="B1").text


def test_a_recipe_is_entered_as_rows(boss, live):
    recipe = {
        "part-0-material": "Aqua 40",
        "part-0-amount": "4",
        "part-1-material": "Hot 12",
        "part-1-amount": "1",
    }
    recipe |= {"part-2-material": "Toluene", "part-2-amount": "10", "part-2-measure": "percent"}
    page = boss.open("record-add", "mixes")
    assert "Aqua 4072.73 %Hot 1218.18 %Toluene9.09 %" in page.live(recipe).text  # Of 5.5 parts.
    assert "The recipe is empty" in page.send(mix="Blend", measured_by="volume").text
    assert 'Give "Aqua 40" once' in page.send(recipe | {"part-1-material": "Aqua 40"}).text
    page.send(recipe, mix="Blend", measured_by="volume")
    (mix,) = live(Mix)
    assert mix.recipe.text == "Aqua 40=4; Hot 12=1; Toluene=10%"
    boss.open("record-correct", mix.origin.number).send({"part-0-amount": "5"}, reason="Misread")
    assert live(Mix)[0].recipe.text == "Aqua 40=5; Hot 12=1; Toluene=10%"


def runs(count=3):
    """Each run has 900 × 1,000 in, 18 × 1,000 out and 100 × 1,000 uncaptured: F = 90 %, E = 98 %."""
    typed = {}
    for index, ppmv in enumerate(("900", "18", "100") * count):
        row = {"voc_ppmv": ppmv, "flow": "1000", "minutes": "60", "sample_dscm": "0.004"}
        typed |= {f"stream-{index}-{name}": text for name, text in row.items()}
    return typed


@pytest.fixture
def test_page(boss, plant, ago):
    store(plant, f"line,limit_lb_gal,control,effective\nOven,2.1,thermal,{ago(0)}")
    return boss.open("record-add", "tests", line="Oven", date=ago(0))


def test_a_test_shows_its_outcome_and_why_it_falls_short(test_page):
    per_hour = {"stream-2-flow": "60000", "stream-2-flow_unit": "dscf/h"}
    assert "complete, and gives a control efficiency (R) of 88.20 %" in test_page.live(runs() | per_hour).text
    short = test_page.live(runs(2) | {"stream-0-minutes": "45"}).text
    assert "2 of the 3 runs" in short and "Run 1 sampled for 45" in short
    assert "1 row is unfinished" in test_page.live(runs() | {"stream-8-minutes": ""}).text


def test_an_impossible_stream_is_refused_at_its_row(test_page, live):
    page = test_page.send(runs() | {"stream-4-voc_ppmv": "950"})
    assert "outlet carries more VOC" in page.response.context["editor"].rows[4].errors["voc_ppmv"][0]
    assert not live(RunStream)


def test_stated_efficiencies_need_no_runs(test_page, live):
    assert "has no “Capture efficiency, %”" in test_page.send(destruction_pct="95").text
    assert test_page.send(destruction_pct="95", total_enclosure="on").location
    assert live(PerformanceTest)[0].total_enclosure and not live(RunStream)


def test_a_test_is_corrected_and_voided_as_a_whole(boss, test_page, live, ago):
    test_page.send(runs(), methods=["1", "25"], test_temp_c="760", temp_unit="C")
    assert live(PerformanceTest)[0].methods == "1, 25"
    before = [stream.origin.number for stream in live(RunStream)]
    page = boss.open("record-add", "runs", line="Oven", date=ago(0))
    assert "Correct the test" in page.text
    page = page.send({"stream-0-flow": "1100", "stream-8-voc_ppmv": "", "stream-8-flow": ""}, more="stream")
    added = {
        "run": "3",
        "stream": "uncaptured",
        "voc_ppmv": "50",
        "flow": "900",
        "minutes": "60",
        "sample_dscm": "0.004",
    }
    assert page.send({f"stream-9-{name}": text for name, text in added.items()}, reason="Misread").location
    after = live(RunStream)
    assert [stream.origin.number for stream in after[:7]] == before[1:8]
    assert [stream.flow.text for stream in after[7:]] == ["1100", "900"]
    boss.open("record-void", live(PerformanceTest)[0].origin.number).send(reason="Another line's")
    assert not live(RunStream) and not live(PerformanceTest)


def test_two_people_cannot_enter_one_test_twice(boss, test_page, live, ago):
    second = boss.open("record-add", "tests", line="Oven", date=ago(0))
    assert test_page.send(runs()).location == test_page.send(runs()).location
    assert "has already entered figures for this test" in second.send(runs()).text
    assert len(live(RunStream)) == 9
