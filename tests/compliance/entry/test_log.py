"""A gallon of Aqua 40 has 0.36 lb of VOC in half a gallon less water, and one of toluene has 7.2 lb."""

from fractions import Fraction

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from coatings.records.monitoring import PaperChart
from coatings.records.supply import Share
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from compliance.results import jobs
from compliance.services.changes import Change, record
from tests.factories import rows, store
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import StoredRecord

AQUA, TOLUENE = "use-0-quantity", "use-1-quantity"


@pytest.fixture
def operator(works, staff, visit):
    return visit(staff)


def test_usual_materials_are_listed_with_their_last_units(operator):
    page = operator.open("daily-log")
    assert (page.row("Aqua 40"), page.row("Toluene")) == ("use-0", "use-1")
    assert (page.value("use-0-unit"), page.value("use-1-unit"), page.value(AQUA)) == ("gal", "qt", "")
    assert 'name="use-2-material"' not in page.html


def test_a_blank_is_not_used_and_never_zero(operator, live, ago, verdict):
    saved = operator.open("daily-log").send({AQUA: "12.50"})
    assert "saved=1" in saved.location
    assert [(row.material, row.quantity.text) for row in live(Usage) if row.date == ago(0)] == [
        ("Aqua 40", "12.50")
    ]
    assert verdict(ago(0)).n == Fraction("0.72")


def test_figures_follow_the_typing_and_store_nothing(operator, live):
    text = operator.open("daily-log").live({AQUA: "20", TOLUENE: "2"}).text
    # (7.2 + 3.6) / 10 = 1.08, and (21 − 10.8) / 7.2 = 1.416 gal more.
    for shown in ("Compliant", "(N) 1.08 lb/gal", "Margin1.02 lb", "Toluene1.41 gal"):
        assert shown in text
    assert len(live(Usage)) == 2


def test_live_figures_count_what_is_stored_and_say_by_how_much_a_day_is_over(operator, ago):
    text = operator.open("daily-log", date=ago(3)).live({TOLUENE: "4"}).text
    assert "Exceedance" in text and "(N) 2.16" in text and "Over by0.06 lb" in text
    assert "can still be added" not in text


def test_a_row_that_cannot_be_read_leaves_no_live_verdict(operator):
    text = operator.open("daily-log").live({AQUA: "20", TOLUENE: "9,5"}).text
    assert 'Quantity of Toluene: "9,5" is not a number' in text
    assert "Compliant" not in text


def test_a_refused_day_keeps_what_was_typed_and_stores_none_of_it(operator, live):
    page = operator.open("daily-log").send({AQUA: "20", TOLUENE: "-1", "other-0-quantity": "3"})
    assert "Quantity: -1 is negative" in page.text and "Material: Fill this in." in page.text
    assert (page.value(AQUA), page.value(TOLUENE)) == ("20", "-1")
    assert len(live(Usage)) == 2


def test_an_empty_form_is_not_a_day(operator):
    assert "Nothing is filled in" in operator.open("daily-log").send({AQUA: ""}).text


def test_sending_twice_records_once(operator, live):
    page = operator.open("daily-log")
    assert [page.send({AQUA: "21"}).status for _click in range(2)] == [302, 302]
    assert "already sent once" in page.send({AQUA: "22"}).text
    assert len(live(Usage)) == 3


def test_two_people_cannot_double_a_day_unawares(operator, manager, visit, live):
    first, second = operator.open("daily-log"), visit(manager).open("daily-log")
    first.send({AQUA: "21"})
    told = second.send({AQUA: "21"})
    assert "staff recorded something for this day" in told.text and "21 gal of Aqua 40" in told.text
    assert len(live(Usage)) == 3
    assert told.send({AQUA: "2"}).location
    assert len(live(Usage)) == 4


def test_an_outsized_quantity_is_warned_of_and_must_be_confirmed(operator, plant, live, ago):
    store(
        plant,
        "date,line,material,quantity,unit\n"
        + "\n".join(f"{ago(2)},Press,Aqua 40,{n},gal" for n in (19, 20, 21)),
    )
    page = operator.open("daily-log")
    assert "pounds typed as gallons" in page.live({AQUA: "180"}).text
    asked = page.send({AQUA: "180"})
    assert "Check this before it is saved" in asked.text and len(live(Usage)) == 5
    assert asked.confirm().location and len(live(Usage)) == 6


def test_a_missing_day_is_filled_at_once_and_a_judged_one_after_a_look(operator, ago, verdict):
    assert operator.open("daily-log", date=ago(1)).send({AQUA: "7"}).location
    asked = operator.open("daily-log", date=ago(3)).send({TOLUENE: "4"})
    assert "1 day from Compliant to Exceedance" in asked.text
    assert verdict(ago(3)).status == "compliant"
    asked.confirm()
    assert verdict(ago(3)).status == "exceedance"


def test_did_not_run_for_one_day_or_through_a_date(operator, live, ago, verdict):
    operator.open("daily-log").send(idle_reason="Did not run")
    operator.open("daily-log", date=ago(2)).send(idle_reason="Holiday", through=ago(1))
    assert [verdict(ago(days)).status for days in (0, 1, 2)] == ["idle"] * 3
    assert [idle.idle_reason for idle in live(Idle)] == ["Did not run", "Holiday"]
    assert "recorded as idle" in operator.open("daily-log").send({AQUA: "5"}).text


def test_another_material_and_another_row_without_scripts(operator, live):
    page = operator.open("daily-log").send(
        {"other-0-material": "Hot 12", "other-0-quantity": "8"}, more="other"
    )
    assert page.value("other-0-quantity") == "8" and len(live(Usage)) == 2
    page.send({"other-1-material": "Wipe", "other-1-quantity": "1", "other-1-batch": "B7"})
    assert [(row.material, row.batch) for row in live(Usage)[2:]] == [("Hot 12", ""), ("Wipe", "B7")]


def test_a_stored_row_is_corrected_and_voided_from_the_log(operator, live, ago):
    operator.open("daily-log").send({AQUA: "210"})
    done = operator.open("daily-log", line="Press").send(quantity="21", reason="A slip")
    assert done.location == operator.url("daily-log", line="Press", date=ago(0))
    assert live(Usage)[-1].quantity.text == "21"
    url, values = operator.open("daily-log", line="Press").form("quantity")
    operator.post(url.replace("/correct/", "/void/"), values | {"reason": "Wrong line"})
    assert len(live(Usage)) == 2


def test_a_mix_is_offered_as_one_and_voided_as_one(operator, plant, live, ago):
    store(plant, "mix,recipe,measured_by\nBlend,Aqua 40=9; Toluene=1,volume")
    twice = f"{ago(0)},Press,Blend,10,gal\n" * 2
    record(plant, COMMAND_LINE, Change(add=rows(f"date,line,material,quantity,unit\n{twice}")))
    page = operator.open("daily-log", line="Press")
    assert page.row("Blend") == "use-1"
    url, values = page.form("quantity")
    operator.post(url.replace("/correct/", "/void/"), values | {"reason": "Entered twice"})
    assert [(row.material, row.quantity.text) for row in live(Usage)[2:]] == [
        ("Aqua 40", "9"),
        ("Toluene", "1"),
    ]


@pytest.fixture
def two_blends(operator, plant, live, ago):
    """The numbers of today's four rows: 9 gal of Aqua 40 and 1 gal of toluene, and then the same again."""
    store(plant, "mix,recipe,measured_by\nBlend,Aqua 40=9; Toluene=1,volume")
    operator.open("daily-log").send(
        {"other-0-material": "Blend", "other-0-quantity": "10"}, more="other"
    ).send({"other-1-material": "Blend", "other-1-quantity": "10"})
    return [row.origin.number for row in live(Usage)[2:]]


@pytest.mark.parametrize("through", ["Aqua 40", "Toluene"])
def test_a_mix_is_voided_with_its_corrected_part(operator, two_blends, live, through):
    aqua, toluene, *second = two_blends
    for quantity in ("1.5", "1.25"):
        operator.open("record-correct", toluene, part=1).send(quantity=quantity, reason="Measured again")
        toluene = live(Usage)[-1].origin.number
    assert live(Usage)[-1].quantity.text == "1.25"
    operator.open("record-void", aqua if through == "Aqua 40" else toluene).send(reason="Entered twice")
    assert [row.origin.number for row in live(Usage)[2:]] == second


def test_a_voided_part_does_not_join_one_use_of_a_mix_to_the_next(operator, plant, two_blends, live):
    first_aqua, first_toluene, _aqua, toluene = two_blends
    record(plant, COMMAND_LINE, Change(void=[first_aqua], reason="Only thinner was drawn"))
    operator.open("record-void", toluene).send(reason="Entered twice").confirm()
    assert [row.origin.number for row in live(Usage)[2:]] == [first_toluene]


def test_a_recovery_line_takes_the_solvent_recovered(operator, plant, live, ago, verdict):
    store(plant, f"line,limit_lb_gal,control,effective\nTape,2.1,recovery,{ago(0)}")
    page = operator.open("daily-log", line="Tape")
    used = {f"{page.row('Solvent 88')}-quantity": "10"}
    # 52.5 lb were used, and 21 lb may be emitted.
    assert "31.50 lb more VOC is recovered" in page.live(used).text
    page.send(used | {"recovery-recovered": "42", "recovery-unit": "lb"})
    assert verdict(ago(0), "Tape").r == Fraction("0.8") and len(live(Recovery)) == 1


def test_an_incinerator_line_takes_its_hours_and_its_chart(operator, plant, live, ago):
    store(plant, f"line,limit_lb_gal,control,effective\nOven,2.1,thermal,{ago(0)}")
    chart = SimpleUploadedFile("chart.png", b"\x89PNG\r\n\x1a\n pixels")
    page = operator.open("daily-log", line="Oven").send(
        {AQUA: "5", "hours-hours": "07:00-19:00"}, attachment=chart
    )
    assert "Read its lowest three-hour mean" in page.text
    page.send({"chart-lowest_mean": "1400", "chart-unit": "F"})
    assert (live(DayHours)[0].hours.text, live(PaperChart)[0].lowest_mean.text) == ("07:00-19:00", "1400")
    assert list(StoredRecord.objects.exclude(attachment="").values_list("kind", flat=True)) == ["charts"]


def test_a_day_without_its_temperatures_does_not_look_clean(operator, plant, ago):
    store(
        plant,
        f"line,limit_lb_gal,control,effective\nOven,2.1,thermal,{ago(1)}",
        f"date,line,material,quantity,unit\n{ago(1)},Oven,Aqua 40,5,gal",
    )
    assert "Deviation" in operator.open("daily-log", line="Oven").text.partition("Daily log Oven")[2]


def test_a_day_that_passes_on_overall_control_says_so(operator, plant, ago):
    store(
        plant,
        f"line,limit_lb_gal,control,option,approval,effective\nOven,0.3,thermal,overall_control,Permit,{ago(0)}",
        f"date,line,capture_pct,destruction_pct\n{ago(0)},Oven,100,90",
    )
    page = operator.open("daily-log", line="Oven")
    used = {f"{page.row('Solvent 88')}-quantity": "10"}  # N = 0.525
    assert "passes because the control efficiency is at least the 85 %" in page.live(used).text
    page.send(used)
    assert "passes on its control efficiency (R) of 90.0 %" in operator.open("daily-log", line="Oven").text


def test_a_supply_is_split_by_its_shares(operator, plant, live, ago, verdict):
    store(plant, f"line,limit_lb_gal,system,effective\nA,2.1,Kitchen,{ago(1)}\nB,2.1,Kitchen,{ago(1)}")
    page = operator.open("daily-log")
    assert "Kitchen (a shared supply)" in page.text
    shares = {"share-0-area_ft2": "300", "share-1-area_ft2": "100"}
    page.send({AQUA: "40", "share-0-dry_weight_lb_ft2": "0.01", "share-1-dry_weight_lb_ft2": "0.01"} | shares)
    assert [verdict(ago(0), line).voc_lb for line in "AB"] == [Fraction("10.8"), Fraction("3.6")]
    assert len(live(Share)) == 2
    operator.open("daily-log", line="Kitchen", date=ago(1)).send(idle_reason="Did not run")
    assert [idle.line for idle in live(Idle)] == ["A", "B"]


def test_a_line_with_several_limits_offers_only_its_own_categories(operator, plant, ago):
    store(plant, f"line,limit_lb_gal,other_categories,effective\nMany,2.1,wood=0.4,{ago(0)}")
    page = operator.open("daily-log", line="Many")
    assert "Wood (0.4 lb/gal)" in page.text and "Metal" not in page.text
    assert "is not one of" in page.send({AQUA: "5", "use-0-category": "metal"}).text


def test_the_verdict_polls_while_it_is_stale_and_leads_on(operator, plant, ago):
    record(
        plant,
        COMMAND_LINE,
        Change(add=rows(f"date,line,material,quantity,unit\n{ago(0)},Press,Solvent 88,1,gal")),
    )
    waiting = operator.open("daily-log", line="Press", part="verdict")
    assert "Recomputing" in waiting.text and "hx-get" in waiting.html
    jobs.catch_up(plant)
    done = operator.open("daily-log", line="Press", part="verdict")
    assert (
        "Over so far VOC emitted per gallon (N) 5.25 against a limit of 2.1" in done.text
        and "hx-get" not in done.html
    )
    assert f"date={ago(2)}" in done.html.partition('id="next"')[2]


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ({"date": "soon"}, "is not a date"),
        ({"date": "2199-01-01"}, "in the future"),
        ({"line": "Pres"}, "Nearest"),
    ],
)
def test_a_bad_address_leads_to_today_with_the_cause(operator, query, told):
    assert told in operator.open("daily-log", **query).text


def test_a_day_before_the_line_began_has_no_form(operator, ago):
    page = operator.open("daily-log", line="Press", date=ago(9))
    assert "not in service on this day" in page.text and AQUA not in page.html


def test_an_empty_plant_says_what_to_add(plant, manager, staff, visit):
    assert "Add a line" in visit(manager).open("daily-log").text
    assert "Ask a manager" in visit(staff).open("daily-log").text
    store(plant, "line,limit_lb_gal\nPress,2.1")
    assert "Add a material" in visit(staff).open("daily-log").text


def test_an_inspector_has_no_log(operator, inspector, visit, live):
    url, values = operator.open("daily-log").form(AQUA)
    assert visit(inspector).open("daily-log").status == 403
    assert visit(inspector).post(url, values | {AQUA: "5"}).status == 403
    assert len(live(Usage)) == 2


def test_queries_do_not_grow_with_rows_or_lines(operator, plant, ago):
    def count():
        with CaptureQueriesContext(connection) as queries:
            operator.open("daily-log", line="Press", date=ago(3))
        return len(queries)

    few = count()
    more = "".join(f"{ago(3)},Press,Hot 12,{n},gal\n" for n in range(1, 20))
    lines = "".join(f"Line {n},2.1,{ago(30)}\n" for n in range(5))
    store(
        plant,
        f"date,line,material,quantity,unit\n{more}",
        f"line,limit_lb_gal,effective\n{lines}",
        mode="add",
    )
    assert count() <= few <= 25
