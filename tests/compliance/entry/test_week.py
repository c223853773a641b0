"""A week from paper. Aqua 40 has 0.36 lb of VOC a gallon and is half water; Toluene has 7.2 lb."""

import re
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.records.supply import Share
from coatings.records.usage import Idle, Recovery, Usage
from tests.factories import MATERIALS, store
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord

USE = "date,line,material,quantity,unit\n"
IDLE = "Did not run"


@pytest.fixture
def day(plant):
    """day(0) is last week's Monday."""
    today = plant.today()
    return lambda number: today - timedelta(today.weekday() + 7 - number)


@pytest.fixture
def week(visit, staff, day):
    return lambda line="Press", route="week": visit(staff).open(route, line=line, date=day(2))


@pytest.fixture
def press(plant, day):
    """Its rows are use-0 for Aqua 40 and use-1 for Toluene."""
    usage = f"{USE}{day(-1)},Press,Aqua 40,19,gal\n{day(-1)},Press,Toluene,1,gal"
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{day(-1)}", MATERIALS, usage)
    return plant


def shown(page, weekday):
    """The words of one day's verdict."""
    markup = page.html.partition(f'id="verdict-{weekday}"')[2].partition('id="verdict-')[0]
    return markup.partition("</td>")[0]


def since(records, first: date):
    return sorted((one for one in records if one.date >= first), key=lambda one: one.date)


def test_a_week_is_judged_as_it_is_typed_and_stored_in_one_entry(press, week, day, live, verdict):
    typed = {"use-0-quantity_0": "20", "use-1-quantity_0": "1", "day-note_0": "AB", "use-1-quantity_3": "-"}
    typed |= {"use-0-quantity_1": "20", "use-1-quantity_1": "3", "day-idle_reason_2": IDLE}
    page = week()
    judged = page.live(typed)
    assert "1.44" in shown(judged, 0) and "Compliant" in shown(judged, 0)  # (7.2 + 7.2) / 10
    assert "2.88" in shown(judged, 1) and "Exceedance" in shown(judged, 1)  # (7.2 + 21.6) / 10
    assert "Idle" in shown(judged, 2) and "status" not in shown(judged, 3)
    before = chain.head(press).records
    saved = page.send(typed, attachment=SimpleUploadedFile("sheet.jpg", b"\xff\xd8\xff photo"))
    assert saved.location, saved.text
    stored = StoredRecord.objects.filter(number__gt=before, kind__in=["usage", "idle"])
    assert len(stored) == 5 and len({(one.entry_id, one.attachment) for one in stored}) == 1
    assert stored[0].attachment and since(live(Usage), day(0))[0].note == "Initials: AB"
    assert [verdict(day(one)).status for one in range(4)] == ["compliant", "exceedance", "idle", "missing"]


def test_two_shifts_in_one_box_are_two_uses(press, week, day, live):
    page, typed = week(), {"use-0-quantity_0": "10+10", "use-1-quantity_0": "0.5 gal + 2 1/2"}
    assert "2.88" in shown(page.live(typed), 0)  # (7.2 + 21.6) / 10
    for slip in ("10 +", "10 + -2", "10 + 2 qt"):
        assert not page.send({"use-0-quantity_0": slip}).location
    assert page.send(typed).location
    assert [row.quantity.text for row in since(live(Usage), day(0))] == ["10", "10", "0.5", "2 1/2"]
    assert "10 gal + 10 gal" in week().text


def test_a_form_that_is_sent_twice_is_stored_once(press, week, day, live):
    page, typed = week(), {"use-0-quantity_0": "20"}
    assert page.send(typed).location and page.send(typed).location
    assert not page.send({"use-0-quantity_0": "25"}).location  # Back, changed and sent again
    assert len(since(live(Usage), day(0))) == 1
    again = week()
    assert "use-0-quantity_0" not in again.html and "20 gal" in again.text and "0.72" in shown(again, 0)


def test_a_day_that_a_colleague_entered_meanwhile_is_not_doubled(press, week, day, live):
    page = week()
    store(press, f"{USE}{day(0)},Press,Hot 12,18,gal")
    page = page.send({"use-0-quantity_0": "20", "use-0-quantity_1": "21"})
    assert "has already entered" in page.text and "Also 18 gal of Hot 12" in page.text
    assert "Not saved: 20" in page.text and len(since(live(Usage), day(0))) == 1
    assert page.send().location
    assert [one.quantity.text for one in since(live(Usage), day(0))] == ["18", "21"]


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"use-1-quantity_1": "1,5"}, 'Toluene: "1,5" is not a number'),
        ({"other-0-quantity_1": "5"}, "A spare row, material: Fill this in."),
        ({"day-idle_reason_1": IDLE}, "is ticked as not run"),
    ],
)
def test_a_day_with_a_slip_has_no_verdict_and_nothing_is_stored(press, week, day, live, slip, message):
    page, typed = week(), {"use-0-quantity_0": "20", "use-0-quantity_1": "20", **slip}
    judged = page.live(typed)
    assert message in judged.text and "No verdict" in shown(judged, 1) and "Compliant" in shown(judged, 0)
    page = page.send(typed)
    assert message in page.text and not since(live(Usage), day(0))
    assert {name: page.value(name) for name in typed} == typed


def test_a_slip_withholds_the_verdict_of_every_day_that_is_averaged_with_it(plant, week, day):
    line = f"line,limit_lb_gal,effective,averaging,approval\nPress,2.1,{day(-1)},2 days,Letter"
    store(plant, line, MATERIALS, f"{USE}{day(-1)},Press,Aqua 40,20,gal")
    judged = week().live({"use-0-quantity_0": "lots", "use-0-quantity_1": "20"})
    assert "No verdict" in shown(judged, 1)


def test_a_compliant_day_whose_figure_is_over_its_limit_says_why(plant, week, day):
    usage = f"{USE}{day(0)},Press,Aqua 40,20,gal\n{day(0)},Press,Toluene,1,gal"
    line = f"line,limit_lb_gal,effective,rounding,approval\nPress,1.4,{day(0)},yes,Letter"
    store(plant, line, MATERIALS, usage)
    assert "1.44</strong> <small>limit 1.4: passes when rounded" in shown(week(), 0)  # (7.2 + 7.2) / 10


def test_readings_open_at_the_last_closing_but_never_across_a_missing_day(press, week, day, live):
    drum = "material,container,holds,unit\nAqua 40,inch,4,gal"
    store(press, drum, f"date,line,material,opening,closing,unit\n{day(0)},Press,Aqua 40,35,30,inch")
    page = week()
    typed = {"use-0-closing_1": "26", "use-0-added_2": "10", "use-0-closing_2": "31", "use-0-closing_4": "20"}
    refused = page.send(typed | {"use-0-closing_5": "21"}).text
    assert "Give both an opening and a closing" in refused
    # Monday is stored. Friday has no opening, and Saturday closes above Friday.
    assert re.findall(r"\d+ inches used|Was some added\?", refused)[-4:] == [
        "5 inches used", "4 inches used", "5 inches used", "Was some added?",
    ]  # fmt: skip
    assert page.send(typed | {"day-idle_reason_3": IDLE}).location
    stored = [(one.opening.text, one.quantity.value) for one in since(live(Usage), day(1))]
    assert stored == [("30", 16), ("26", 20), ("31", 44)]


def test_a_mix_is_split_and_then_shown_as_it_was_typed(press, week, day, live):
    store(press, "mix,recipe,measured_by\nBlend,Aqua 40=19; Toluene=1,volume")
    assert week().send({"other-0-material": "Blend", "other-0-quantity_0": "20"}).location
    assert sorted(one.quantity.value for one in since(live(Usage), day(0))) == [1, 19]
    assert 'data-stored="20 gal"' in week().html


def test_recovery_is_typed_for_each_day_and_can_follow_its_use(plant, week, day, live):
    store(
        plant,
        f"line,limit_lb_gal,effective,control\nBed,3,{day(-1)},recovery",
        MATERIALS,
        f"{USE}{day(-1)},Bed,Solvent 88,10,gal\n{day(0)},Bed,Solvent 88,10,gal",
        f"date,line,recovered,unit\n{day(-1)},Bed,30,lb",
    )
    page = week("Bed")
    typed = {"recovery-recovered_0": "32.5", "use-0-quantity_1": "10"}
    judged = page.live(typed)
    assert "2.00" in shown(judged, 0) and "Undetermined" in shown(judged, 1)  # (52.5 − 32.5) / 10
    assert page.send(typed).location
    assert [(one.recovered.text, one.unit) for one in since(live(Recovery), day(0))] == [("32.5", "lb")]


def test_a_supplys_week_takes_each_lines_area_and_idles_them_all(plant, week, day, live):
    lines = f"line,limit_lb_gal,effective,system\nEast,3,{day(0)},Tank\nWest,3,{day(0)},Tank"
    store(plant, lines, MATERIALS)
    typed = {"other-0-material": "Hot 12", "other-0-quantity_0": "10", "day-idle_reason_1": IDLE}
    for row in ("share-0", "share-1"):
        typed |= {f"{row}-area_ft2_0": "1,000", f"{row}-dry_weight_lb_ft2": "0.01"}
    assert week("Tank").send(typed).location
    assert [one.line for one in live(Share)] == [one.line for one in live(Idle)] == ["East", "West"]


def test_the_sheet_has_the_grids_rows_and_a_code_opens_the_lines_log(press, week, visit, staff):
    sheet = week(route="week-sheet").text
    places = [
        sheet.index(words) for words in (IDLE, "Aqua 40 Adhesive gal", "Toluene Thinner gal", "Initials")
    ]
    assert places == sorted(places)
    page = week(route="log-codes")
    assert "http://testserver" + visit(staff).url("daily-log", line="Press") in page.text


def test_next_runs_forward_through_the_missing_days(press, visit, staff, day):
    store(press, f"{USE}{day(2)},Press,Aqua 40,20,gal\n{press.today()},Press,Aqua 40,20,gal")
    for entered, following in ((day(-1), day(0)), (day(2), day(3)), (press.today(), day(0))):
        page = visit(staff).open("daily-log", line="Press", date=entered)
        assert f"date={following}" in page.html.partition('id="next"')[2].partition(">")[0]
