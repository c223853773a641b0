"""One solvent as thinner and as cleanup. A gallon of Heptane has 5.7 lb of VOC, and one of Wipe 6.7 lb."""

from fractions import Fraction

import pytest

from coatings.core.problems import Refused
from coatings.records.materials import Material
from coatings.records.usage import Usage
from compliance.services.changes import Change, record
from tests.factories import MATERIALS, book, checked, rows, store
from tests.report_helpers import table
from tests.reports.inspection.packages import rechecked, stored_report, unpacked
from vocledger.ledger.chain import COMMAND_LINE, Actor

LINE = "line,limit_lb_gal\nPress,2.1"
HEPTANE = "material,kind,density_lb_gal,also_cleanup\nHeptane,diluent,5.7,yes"
USAGE = (
    "date,line,material,quantity,unit,used_as,added_to\n2025-03-03,Press,Hot 12,10,gal,,\n2025-03-03,Press,"
)


@pytest.mark.parametrize(
    ("row", "voc_lb"),
    [
        ("Heptane,1,gal,,", "13.700000"),
        ("Heptane,1,gal,Thinner,", "13.700000"),
        ("Heptane,1,gal,cleanup,", "8.000000"),
        ("Wipe,1,gal,,", "8.000000"),
        ("Wipe,1,gal,diluent,", "14.700000"),
        ("Wipe,1,gal,,Hot 12", "14.700000"),
        ("Thinned,2,gal,,", "15.500000"),
    ],
)
def test_a_solvent_is_in_the_verdict_only_as_thinner(row, voc_lb):
    mix = "mix,recipe,measured_by\nThinned,Hot 12=1; Wipe=1,volume"
    (day,) = checked(LINE, MATERIALS, HEPTANE, mix, USAGE + row)
    assert day["voc_lb"] == voc_lb


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Toluene,1,gal,cleanup,", "manager set also_cleanup"),
        ("Aqua 40,1,gal,cleanup,", "is a coating"),
        ("Aqua 40,1,gal,diluent,", "is a coating"),
        ("Heptane,1,gal,cleanup,Hot 12", "is thinner, not cleanup"),
    ],
)
def test_a_use_that_the_material_cannot_have_is_refused(row, message):
    with pytest.raises(Refused, match=f"row 3, column used_as: .*{message}"):
        book(LINE, MATERIALS, HEPTANE, USAGE + row)


def test_cleanup_may_fall_on_an_idle_day_and_thinning_may_not():
    idle = "date,line,idle_reason\n2025-03-04,Press,No orders"
    usage = "date,line,material,quantity,unit,used_as\n2025-03-04,Press,"
    assert checked(LINE, MATERIALS, HEPTANE, idle, usage + "Heptane,1,gal,cleanup")[0]["status"] == "idle"
    with pytest.raises(Refused, match="both idle and used"):
        book(LINE, MATERIALS, idle, usage + "Wipe,1,gal,diluent")


def test_cleanup_is_in_the_month_and_the_package_stands_by_itself(plant, tmp_path):
    sheets = "material,kind,density_lb_gal,effective,also_cleanup\nHeptane,diluent,5.7,,\n"
    store(
        plant, LINE, MATERIALS, sheets + "Heptane,diluent,6,2025-06-01,yes", USAGE + "Heptane,2,gal,cleanup,"
    )
    assert table(plant, "monthly", line="Press")[0]["emitted_lb"] == "19.400000"
    period = "2025-03-03", "2025-03-03"
    assert rechecked(unpacked(tmp_path, plant, *period)) == stored_report(plant, *period)


def test_the_mark_cannot_be_taken_off_while_rows_rely_on_it(plant, live):
    store(plant, LINE, MATERIALS, HEPTANE, USAGE + "Heptane,2,gal,cleanup,")
    (number,) = (one.origin.number for one in live(Material) if one.also_cleanup)
    change = Change(correct={number: rows(HEPTANE.replace("yes", "no"))[0]}, reason="Not so")
    with pytest.raises(Refused, match="does not fit stored record"):
        record(plant, COMMAND_LINE, change)


def test_the_daily_log_marks_cleanup_in_one_tap(works, staff, visit, ago, live, verdict):
    store(works, HEPTANE, f"date,line,material,quantity,unit\n{ago(2)},Press,Heptane,1,pt")
    page = visit(staff).open("daily-log")
    heptane = page.row("Heptane")
    assert page.text.count("Used for cleanup") == 1  # Toluene has no such box.
    page.send({"use-0-quantity": "20", f"{heptane}-quantity": "1", f"{heptane}-used_as": "cleanup"})
    assert [row.used_as for row in live(Usage) if row.date == ago(0)] == ["", "cleanup"]
    assert verdict(ago(0)).n == Fraction("0.72")
    page = visit(staff).open("daily-log", date=ago(1))
    listed = [(page.value(f"use-{at}-material"), page.value(f"use-{at}-used_as")) for at in (1, 2)]
    assert listed == [("Heptane", ""), ("Heptane", "cleanup")]


def test_only_a_manager_marks_a_thinner_for_cleanup(plant, staff, manager):
    with pytest.raises(Refused, match="Only a manager"):
        store(plant, HEPTANE, actor=Actor.of(staff))
    assert store(plant, HEPTANE, actor=Actor.of(manager)).entry
