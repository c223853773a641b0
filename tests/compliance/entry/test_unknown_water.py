"""A sheet that does not say enough: the form's questions, and the pages of a day that uses it."""

import html
import re

import pytest

from coatings.core.problems import Refused
from coatings.records.materials import Material
from compliance.planning.estimates.planned_days import plan_day
from reports.todo.collect import things_to_do
from tests import factories

# 0.833 lb/gal of VOC, and room for 50 % water: from 0.833 to 1.666 lb/gal less water.
SHEET = {"material": "Bond", "density_lb_gal": "8.33", "voc_wt_pct": "10", "solids_wt_pct": "40"}
UNKNOWN = "material,density_lb_gal,voc_wt_pct,solids_wt_pct,water_unknown\nBond,8.33,10,40,yes"


@pytest.fixture
def form(visit, staff, works):
    return lambda **given: visit(staff).open("record-add", "materials", **given)


def bond(live):
    return next((one for one in live(Material) if one.material == "Bond"), None)


def test_the_form_shows_what_each_answer_on_water_gives(form):
    page = form()
    assert "Is it solvent-based, with no water?" in page.text
    assert "No water0.83 Water not known0.83 to 1.67" in page.live(SHEET).text


def test_unanswered_water_is_refused_and_unknown_water_is_saved(form, live):
    page = form().send(SHEET)
    assert "The figures do not tell the water" in page.text
    assert bond(live) is None
    assert page.send(water="unknown").location
    assert (bond(live).water_unknown, bond(live).water_wt_pct) == (True, None)


def test_a_contradicted_0_is_questioned_on_the_form(form, live):
    page = form().send(SHEET, water="none")
    assert "50 % of its weight is neither solids, VOC nor exempt" in page.text
    assert "may be 1.67 lb/gal, not 0.83" in page.text
    assert bond(live) is None
    assert page.confirm().location
    assert str(bond(live).water_wt_pct) == "0"


@pytest.mark.parametrize(
    ("columns", "figures", "is_questioned"),
    [
        ("solids_wt_pct", "40", True),
        ("volatile_wt_pct", "60", True),
        ("solids_vol_pct", "40", True),
        ("voc_less_water_lb_gal", "1.6", True),
        ("solids_wt_pct", "88", False),
        ("solids_wt_pct", "60-90", False),
        ("solids_wt_pct,exempt_wt_pct", "40,50", False),
        ("manufacturer", "Acme", False),
    ],
)
def test_a_contradicted_0_is_questioned_in_a_file(plant, columns, figures, is_questioned):
    text = f"material,density_lb_gal,voc_wt_pct,water_wt_pct,{columns}\nBond,8.33,10,0,{figures}"
    warnings = factories.store(plant, text).warnings
    assert any("Water is given as 0" in one.message for one in warnings) == is_questioned


def test_an_answer_that_a_typed_figure_contradicts_is_refused(form, live):
    assert "says that it has water" in form().send(SHEET, water="none", water_wt_pct="30").text
    assert bond(live) is None


@pytest.mark.parametrize(("basis", "column"), [("packaged", "voc_g_l"), ("less_water", "voc_less_water_g_l")])
def test_an_unclear_voc_figure_needs_its_basis(form, live, basis, column):
    page = form(material="Bond", density_lb_gal="8.33", water_vol_pct="50", voc_unclear_g_l="120")
    assert "As packaged2.00 Less water1.00" in page.text
    page = page.send(material="Bond")
    assert "If the sheet does not say, ask the supplier" in page.text
    assert page.send(voc_basis=basis).location
    assert bond(live).texts()[column] == "120"


def test_the_request_lists_exactly_what_is_missing(form):
    def asked(**given):
        page = form(material="Bond <7>", **given)
        (url,) = re.findall(r'href="([^"]*materials/request/[^"]*)"', page.html)
        text = page.visitor.client.get(html.unescape(url)).content.decode()
        assert "Bond &lt;7&gt;" in text
        return re.findall(r"^\d\. (\w+ \w+)", text.partition("</textarea>")[0], re.MULTILINE)

    assert asked(density_lb_gal="9", voc_wt_pct="5") == ["Its water"]
    assert asked(voc_unclear_g_l="120", water_vol_pct="5") == ["Its density", "Whether the"]
    assert "materials/request" not in form(density_lb_gal="9", voc_wt_pct="5", water_vol_pct="5").html


@pytest.mark.parametrize(
    ("thinner", "words"),
    [
        (0, "In the worst case for the water that is not known, the line emitted 1.67 lb"),
        (5, "it depends on a coating's water"),
        (20, "In the best case for the water that is not known, the line emitted 2.27 lb"),
    ],
)
def test_the_day_page_works_both_cases(visit, staff, works, ago, thinner, words):
    usage = (
        f"date,line,material,quantity,unit\n{ago(2)},Press,Bond,100,gal\n{ago(2)},Press,Toluene,{thinner},gal"
    )
    factories.store(works, UNKNOWN, usage)
    text = visit(staff).open("day", line="Press", date=ago(2)).text
    pounds = 83.3 + 7.2 * thinner
    assert words in text
    assert "÷ 100 gal÷ 50 gal" in text
    assert f"{pounds / 100:g} lb/gal{pounds / 50:g} lb/gal" in text


def test_the_planner_leaves_only_the_room_of_the_worst_case():
    """(2.1 × 50 − 83.3) / 7.2 = 3.01 gal. With no water it would be 17.59."""
    book = factories.book(
        "line,limit_lb_gal\nL,2.1", factories.MATERIALS, UNKNOWN,
        "date,line,material,quantity,unit\n2026-01-05,L,Bond,100,gal",
    )  # fmt: skip
    plan = plan_day(book, "L", book.today.replace(day=5))
    (part,) = plan.parts
    assert (float(part.n), float(plan.most_thinner_gal(part, "Toluene").most)) == (1.666, 3.01)


def test_the_material_shows_its_range_and_is_among_the_things_to_do(visit, staff, works):
    factories.store(works, UNKNOWN)
    text = visit(staff).open("material", name="Bond").text
    assert "0.83 to 1.67" in text
    assert "Ask the supplier for what is missing" in text
    (todo,) = (one for one in things_to_do(works) if one.key == "water:bond")
    assert "1. Its water" in visit(staff).client.get(todo.url).content.decode()


def test_gallons_less_water_cannot_be_turned_into_gallons_used():
    log = "Date,Line,Material,Gallons less water\n2026-01-05,L,Bond,50"
    with pytest.raises(Refused, match="whose water is known"):
        factories.book("line,limit_lb_gal\nL,2.1", UNKNOWN, log)


def test_the_log_and_the_reports_show_such_days(visit, staff, works, ago):
    usage = "".join(
        f"{ago(back)},Press,Bond,100,gal\n{ago(back)},Press,Toluene,{thinner},gal\n"
        for back, thinner in ((2, 20), (1, 5))
    )
    factories.store(works, UNKNOWN, f"date,line,material,quantity,unit\n{usage}")
    visitor = visit(staff)
    assert "(N) at most 2.39" in visitor.open("daily-log", line="Press", date=ago(1)).text
    assert "2.27" in visitor.open("deviations", **{"from": ago(3), "to": ago(1)}).text
