"""A tired person's slips on the forms. None may give a false pass, or lose what was typed."""

from fractions import Fraction

import pytest

from coatings.records.caps import Cap
from coatings.records.lines import LineSettings
from coatings.records.performance_tests import PerformanceTest
from coatings.records.usage import Usage
from tests.factories import MATERIALS, store


@pytest.fixture
def oven(plant, ago):
    """Yesterday it was cold from 12:00 to 15:00, and had no reading from 09:01 to 14:50."""
    readings = (("09:01", 800), ("14:50", 700))
    store(
        plant,
        f"line,limit_lb_gal,control,hours,effective\nOven,3,thermal,09:00-15:00,{ago(1)}",
        MATERIALS,
        f"date,line,capture_pct,destruction_pct,test_temp_c\n{ago(9)},Oven,100,90,800",
        f"date,line,material,quantity,unit\n{ago(1)},Oven,Solvent 88,40,gal",
        "time,line,sensor,temperature,unit\n"
        + "\n".join(f"{ago(1)} {at},Oven,firebox,{c},C" for at, c in readings),
    )


def saved(page):
    """Confirms, if the form asks."""
    page = page if page.location else page.confirm()
    assert page.location, page.text
    return page


def test_a_limit_in_grams_a_litre_is_refused_on_the_form(visit, manager, live):
    page = visit(manager).open("record-add", "lines").send(line="Press", limit_lb_gal="250")
    assert "2.086 lb/gal" in page.text and not live(LineSettings)


def test_a_tests_temperatures_need_their_unit_and_are_kept_exactly(oven, visit, manager, live, ago):
    typed = {
        "date": ago(0),
        "capture_pct": "100",
        "destruction_pct": "95",
        "test_temp_c": "1500",
        "test_rise_c": "90",
    }
    page = visit(manager).open("record-add", "tests").send(typed, temp_unit="")
    assert "°C or °F" in page.text
    assert "that is 815.6 °C" in page.send(temp_unit="C").text
    assert page.send(temp_unit="F").location
    test = live(PerformanceTest)[-1]
    assert (test.test_temp_c.value, test.test_rise_c.value) == (Fraction(1468 * 5, 9), 50)
    page = visit(manager).open("record-correct", test.origin.number)
    assert [page.value(name) for name in ("test_temp_c", "test_rise_c", "temp_unit")] == ["1500", "90", "F"]


def test_a_decision_starts_from_the_cold_hours_and_settles_only_its_own(oven, visit, manager, verdict, ago):
    def form():
        return visit(manager).open("record-add", "decisions", line="Oven", date=ago(1))

    assert form().value("hours") == "12:00-15:00"
    saved(form().send(decision="withdrawn", decision_reason="Flame out", hours="12:00-12:01"))
    assert verdict(ago(1), "Oven").status == "undetermined"
    assert "Not yet decided: 12:01-15:00" in visit(manager).open("day", line="Oven", date=ago(1)).text
    saved(form().send(decision="stands", decision_reason="Sensor fault"))
    assert verdict(ago(1), "Oven").status == "compliant"


def test_a_days_longest_gap_is_shown(oven, visit, staff, ago):
    assert "5 h 49 min, 09:01-14:50" in visit(staff).open("day", line="Oven", date=ago(1)).text
    assert "5 h 49 min" in visit(staff).open("temperatures", line="Oven").text


def test_a_lines_first_cap_holds_from_the_start(works, visit, manager, live, ago):
    store(works, "cap_tons\n25")
    saved(visit(manager).open("record-add", "caps").send(line="Press", cap="10"))
    assert [(cap.line, cap.effective) for cap in live(Cap)] == [("", None), ("Press", None)]
    change = visit(manager).open("record-add", "caps", line="Press")
    assert change.value("effective") == str(ago(0)) and '<select name="line"' not in change.html


def test_a_material_without_its_quantity_is_not_dropped(works, visit, staff, live):
    page, before = visit(staff).open("daily-log"), len(live(Usage))
    typed = {page.row("Aqua 40") + "-quantity": "20"}
    for slip in ({"other-0-material": "Solvent 88"}, {page.row("Toluene") + "-batch": "B7"}):
        assert "Fill this in" in page.send(typed | slip).text
    assert len(live(Usage)) == before


@pytest.fixture
def carbon_bed(plant, ago):
    store(
        plant,
        f"line,limit_lb_gal,control,effective\nBed,2.1,recovery,{ago(1)}",
        MATERIALS,
        f"date,line,material,quantity,unit\n{ago(1)},Bed,Solvent 88,40,gal",
        f"date,line,recovered,unit,density_lb_gal,material\n{ago(1)},Bed,19,gal,7.3,Toluene",
    )


def test_yesterdays_density_is_questioned_only_for_another_solvent(carbon_bed, visit, staff):
    page = visit(staff).open("daily-log")
    typed = {page.row("Solvent 88") + "-quantity": "41", "recovery-recovered": "20"}
    assert "weighs 6.70 lb/gal, but 7.3" in page.send(typed | {"recovery-material": "Wipe"}).text
    assert page.send(typed).location


def test_a_day_without_its_recovery_still_needs_entry(carbon_bed, visit, staff, ago):
    page = visit(staff).open("daily-log")
    saved(page.send({page.row("Solvent 88") + "-quantity": "41"}))
    today, yesterday = (visit(staff).open("daily-log", line="Bed", date=ago(days)) for days in (0, 1))
    assert "still needs the solvent recovered" in today.text and "Next: Bed" in yesterday.text
    assert "No other day" not in today.text + yesterday.text
    saved(today.send({"recovery-recovered": "20"}))
    assert "No other day needs entry" in visit(staff).open("daily-log").text


def test_a_log_with_150_usual_materials_can_be_saved(works, visit, staff, live, ago):
    names = [f"Glue {number}" for number in range(150)]
    store(
        works,
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\n" + "\n".join(f"{name},8,10,0" for name in names),
        "date,line,material,quantity,unit\n" + "\n".join(f"{ago(2)},Press,{name},1,gal" for name in names),
    )
    page = visit(staff).open("daily-log")
    assert len(page.form("other-0-material")[1]) > 1000
    saved(page.send({page.row("Glue 149") + "-quantity": "2"}))
    assert live(Usage)[-1].material == "Glue 149"


def test_of_many_recent_materials_the_last_days_and_the_most_used_are_listed(works, visit, staff, ago):
    names = [f"Glue {number:02} <&>" for number in range(40)]
    used = {2: names[:2], 3: names[18:], 4: names[2:]}
    store(
        works,
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\n" + "\n".join(f"{name},8,10,0" for name in names),
        "line,limit_lb_gal\nRoller,2.1",
        "date,line,material,quantity,unit\n"
        + "\n".join(f"{ago(days)},Roller,{name},1,gal" for days, some in used.items() for name in some),
    )
    page = visit(staff).open("daily-log", line="Roller")
    fields = page.form("other-0-material")[1]
    listed = [
        value[0] for name, value in fields.items() if name.startswith("use-") and name.endswith("-material")
    ]
    assert listed == names[:2] + names[18:]
    saved(page.send({"other-0-material": names[5], "other-0-quantity": "1"}))
