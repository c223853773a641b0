"""A mistyped year is refused or asked about, on every dated record."""

from datetime import date, timedelta

import pytest

from coatings.core.problems import Refused
from coatings.records.reporting import Certification
from coatings.records.usage import Idle, Usage
from compliance.repository import Store
from compliance.services.changes import Change, record
from tests.factories import MATERIALS, rows, store
from vocledger.ledger.chain import COMMAND_LINE

SHEET = "material,density_lb_gal,voc_wt_pct,water_vol_pct,effective\nHot 12,8,50,0,{}"
TEST = "line,capture_pct,destruction_pct,test_temp_c,date,valid_until\nOven,90,95,800,{}"
BYPASS = "line,cause,start,end\nOven,Fan,{}"


@pytest.fixture
def boss(visit, manager, plant, ago):
    """Two lines with no start date. Press was first used three days ago, and Oven yesterday."""
    store(
        plant,
        "line,limit_lb_gal,control\nPress,2.1,none\nOven,2.1,thermal",
        MATERIALS,
        f"date,line,material,quantity,unit\n{ago(3)},Press,Hot 12,10,gal\n{ago(1)},Oven,Hot 12,10,gal",
    )
    return visit(manager)


def use_on(visitor, day):
    return visitor.open("daily-log", line="Press", date=day).send({"use-0-quantity": "7"})


def warnings_of(plant, text):
    return " ".join(one.message for one in record(plant, COMMAND_LINE, Change(add=rows(text))).warnings)


def test_a_use_before_a_lines_first_day_is_asked_about(boss, ago, live):
    asked = use_on(boss, ago(368))
    assert f"moves its first day back to {ago(368)}, which leaves 364 days with no records" in asked.text
    assert len(live(Usage)) == 2
    assert use_on(boss, ago(4)).location, "The day before its first leaves no gap."


def test_it_cannot_open_a_certified_period_past_the_lock(boss, plant, visit, staff, ago, live):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(306), ago(4), "A", "B", "C", "D", "E")]))
    refused = use_on(visit(staff), ago(368))
    assert "check the year. Ask a manager" in refused.text
    assert (
        "Ask a manager"
        in visit(staff).open("daily-log", line="Press", date=ago(368)).send(action="idle").text
    )
    told = use_on(boss, ago(368)).send(reason="An old sheet")
    assert "is certified, and this changes 303 days in it" in told.text
    assert Store(plant).first_day("Press") == ago(3)


def test_voiding_a_first_use_cannot_empty_a_certified_period(boss, plant, visit, staff, ago, live):
    use_on(boss, ago(30)).confirm()
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(20), ago(10), "A", "B", "C", "D", "E")]))
    assert (
        "Ask a manager"
        in visit(staff).open("record-void", live(Usage)[-1].origin.number).send(reason="x").text
    )


def test_an_idle_spell_through_2062_is_asked_about(boss, ago, live):
    page = boss.open("daily-log", line="Press")
    asked = page.send(action="idle", through="2062-01-05")
    assert "would be reported as missing. Check the year." in asked.text and not live(Idle)
    assert page.send(action="idle", through=str(ago(-14))).location


def test_a_data_sheet_from_2062_is_asked_about(boss):
    page = boss.open("record-add", "materials", material="Hot 12")
    asked = page.send(density_lb_gal="8", voc_wt_pct="50", water_vol_pct="0", effective="2062-01-05")
    assert "Until then it does not apply. Check the year." in asked.text


@pytest.mark.parametrize("ahead", [timedelta(365), timedelta(36 * 365)])
@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        "line,limit_lb_gal,effective\nPress,1.0,{}",
        "mix,recipe,measured_by,effective\nBlend,Hot 12=1,volume,{}",
        "cap_tons,effective\n10,{}",
        "report_frequency,effective\nquarterly,{}",
        "report_frequency,reports_from\nquarterly,{}",
        "line,retest_cause,date\nOven,director_order,{}",
        "line,idle_reason,date\nPress,Holiday,{}",
        "line,deviation_kind,cause,corrective_action,date\nPress,missing,Lost,Binder,{}",
        BYPASS.format("2025-03-04 07:00,{} 08:00"),
        "line,cause,start,end,notice_sent\nOven,Fan,2025-03-04 07:00,2025-03-04 08:00,{}",
        TEST.format("{},"),
        "line,recovered,unit,date\nOven,5,lb,{}",
    ],
)
def test_a_date_far_ahead_is_refused_or_warned_of(boss, plant, text, ahead):
    day = plant.today() + ahead
    try:
        said = warnings_of(plant, text.format(day))
    except Refused as refusal:
        said = str(refusal)
    assert f"{day} is in the future" in said or (f"{day} is " in said and "Check the year" in said)


def test_an_expiry_may_be_years_ahead_but_not_decades(boss, plant, ago):
    assert "year" not in warnings_of(plant, TEST.format(f"{ago(2)},{ago(-5 * 365)}"))
    assert "Check the year" in warnings_of(plant, TEST.format(f"{ago(1)},2092-01-05"))


@pytest.mark.parametrize("text", [SHEET, TEST.format("{},")])
def test_last_years_date_behind_a_stored_version_is_warned_of(boss, plant, ago, text):
    warnings_of(plant, text.format(ago(100)))
    assert f"one of {ago(100)} is stored. It does not apply" in warnings_of(plant, text.format(ago(365)))


def test_a_bypass_with_last_years_date_is_warned_of(boss, plant, ago):
    both = BYPASS.format(f"{ago(366)} 07:00,{ago(366)} 08:00")
    assert "changes no day on which the line ran. Check the year." in warnings_of(plant, both)
    start = BYPASS.format(f"{ago(365)} 07:00,{ago(1)} 08:00")
    assert "no working control device for 365 days" in warnings_of(plant, start)


def test_a_higher_cap_with_last_years_date_is_warned_of(boss, plant, ago):
    assert not warnings_of(plant, "cap_tons,effective\n10,2020-01-01")
    assert "past months are judged anew" in warnings_of(plant, f"cap_tons,effective\n25,{ago(365)}")


def test_a_use_on_a_day_off_long_ago_is_asked_about(boss, plant):
    store(plant, "line,limit_lb_gal,effective,end,days\nOld,2.1,2025-03-03,2025-03-14,Mon-Fri")
    typed = {"other-0-material": "Hot 12", "other-0-quantity": "5"}
    assert boss.open("daily-log", line="Old", date=date(2025, 3, 7)).send(typed).location
    assert (
        "from Idle to Compliant" in boss.open("daily-log", line="Old", date=date(2025, 3, 8)).send(typed).text
    )


def test_next_does_not_lead_to_a_day_before_a_line_began(boss, ago):
    page = boss.open("daily-log", line="Press", date=ago(3))
    assert page.response.context["next"].day > ago(3)
    page = boss.open("daily-log", line="Oven", date=ago(1))
    assert page.response.context["next"][:2] == ("Press", ago(1))


@pytest.fixture
def running(boss, plant, ago):
    """Old has run for two years, and lately used Aqua 40 each day."""
    uses = "".join(f"\n{ago(days)},Old,Aqua 40,{days},gal" for days in range(22, 10, -1))
    store(
        plant, f"line,limit_lb_gal,effective\nOld,2.1,{ago(730)}", "date,line,material,quantity,unit" + uses
    )


@pytest.mark.usefixtures("running")
def test_a_use_with_last_years_date_on_a_missing_day_is_asked_about_once(boss, ago):
    def log(day):
        typed = {"other-0-material": "Aqua 40", "other-0-quantity": "15"}
        return boss.open("daily-log", line="Old", date=day).send(typed)

    asked = log(ago(366))
    assert f"was for {ago(11)}. Check the year." in asked.text
    assert asked.confirm().location and log(ago(365)).location


@pytest.mark.usefixtures("running")
def test_another_lines_material_is_asked_about_once(boss, ago):
    def log(day):
        typed = {"other-0-material": "Aqua 40", "other-0-quantity": "15"}
        return boss.open("daily-log", line="Press", date=day).send(typed)

    asked = log(ago(1))
    assert f"usually does, and has none on {ago(1)}. Check the line." in asked.text
    assert asked.confirm().location and log(ago(0)).location
