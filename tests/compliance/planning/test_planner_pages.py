from datetime import date

import pytest
from django.urls import reverse

from compliance.planning.what_if_forms import last_twelve_months
from vocledger.ledger import chain


def mix(line, *rows, **more):
    query = {"line": line, **more}
    for number, (material, quantity, *others) in enumerate(rows, 1):
        row = {"material": material, "quantity": quantity, "unit": "gal", **(others[0] if others else {})}
        query |= {f"row{number}-{name}": value for name, value in row.items()}
    return query


@pytest.mark.parametrize("route", ["planner", "what-if-material", "what-if-limit", "what-if-device"])
def test_an_empty_plant_is_told_what_comes_first_and_outsiders_nothing(
    visit, staff, outsider, client_for, route
):
    assert "no line to plan for" in visit(staff, route).words
    assert client_for(outsider).get(reverse(route, args=[staff.plant.pk])).status_code == 404


def test_a_mix_shows_its_figures_and_room_and_stores_nothing(records, visit, inspector):
    head = chain.head(inspector.plant)
    words = visit(inspector, "planner", mix("Laminator", ("Aqua 40", "1,000"))).words
    # 360 lb in 500 gal. 2.1 × 500 − 360 = 690 lb, or 95.833… gal of toluene.
    for expected in (
        "Would comply",
        "0.72 lb/gal",
        "Margin 1.380",
        "Toluene 95.83 gal",
        "Acetone Not limited",
    ):
        assert expected in words
    assert chain.head(inspector.plant) == head


def test_what_is_logged_counts_unless_it_is_left_out(records, visit, staff):
    query = mix("Laminator", ("Hot 12", 10), date="2025-03-04")
    words = visit(staff, "planner", query).words
    # 52.5 + 7.2 + 8 lb in 20 gal is 25.7 lb over. A gallon of Hot 12 makes up 1.3 lb, one of Aqua 40 0.69.
    assert "Would exceed" in words
    assert "Also use Hot 12 19.77 gal Also use Aqua 40 37.25 gal A control efficiency (R) of 38.0 %" in words
    assert "Would comply" in visit(staff, "planner", query | {"alone": "on"}).words


def test_a_recovery_line_is_told_the_gallons_to_recover(records, visit, staff):
    words = visit(staff, "planner", mix("Coater", ("Solvent 88", 10))).words
    assert "at least 31.50 lb" in words
    assert "recovered on 2025-03-03 4.50 gal Toluene 4.38 gal" in words
    assert (
        "Would comply"
        in visit(staff, "planner", mix("Coater", ("Solvent 88", 10), recovered_lb="31.5")).words
    )


def test_mixes_categories_and_each_coating_go_through_the_rules(records, visit, staff):
    thinner = ("Toluene", 1, {"added_to": "Solvent 88"})
    query = mix("Bench", ("Thinned", 10), ("Solvent 88", 10, {"category": "metal"}), thinner)
    answers = visit(staff, "planner", query).context["answers"]
    assert [(one.part.coating, one.part.limit.text, float(one.part.n)) for one in answers] == [
        ("Thinned", "2.1", 1.6),  # (7.2 + 7.2) / 9
        ("Solvent 88", "6", 5.97),
    ]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (mix("Laminator", ("Aqua 40", "lots")), 'Row 1: "lots" is not a number'),
        (mix("Laminator", ("Aqua 40", "-1")), "Row 1: -1 is negative"),
        (mix("Laminator", ("Aqua 40", 1), ("", 5)), "Row 2: Choose the material"),
        (mix("Laminator", ("Toluene", 1)), "Thinner was logged with no coating"),
        (mix("Nowhere"), "Line: Select a valid choice"),
        (mix("Laminator", date="2025-03-06"), "in the future"),
        (mix("Laminator", date="2025-03-02"), "had not begun"),
    ],
)
def test_a_plan_that_cannot_be_judged_says_why(records, visit, staff, query, message):
    words = visit(staff, "planner", query).words
    assert message in words
    assert "Would comply" not in words


@pytest.mark.parametrize(
    ("route", "query", "verdicts", "emitted", "excess"),
    [
        # 10 gal go from 52.5 to 8 lb; the day was 59.7 − 21 lb over.
        (
            "what-if-material",
            {"material": "Solvent 88", "replacement": "Hot 12", "line": "Laminator"},
            1,
            -44.5,
            -38.7,
        ),
        ("what-if-limit", {"line": "Laminator", "limit_lb_gal": "0.7"}, 1, 0, 15),
        ("what-if-device", {"line": "Laminator", "capture_pct": 100, "device_pct": 90}, 1, -86.13, -38.7),
    ],
)
def test_what_if(records, visit, inspector, route, query, verdicts, emitted, excess):
    page = visit(inspector, route, query)
    difference = page.context["difference"]
    found = page.context["new_verdicts"], float(difference.emitted_lb), float(difference.excess_lb)
    assert found == (verdicts, emitted, excess)
    assert "2025-03-04 Laminator Exceedance" in page.words


def test_a_replacement_reaches_every_line_that_used_the_material(records, visit, staff):
    page = (
        visit(staff, "what-if-material", {"material": "Solvent 88", "replacement": "Hot 12"})
        .context["table"]
        .shown
    )
    assert [day.before.line for day in page] == ["Laminator", "Coater", "Oven"]


def test_a_refused_change_names_its_cause(records, visit, staff):
    page = visit(staff, "what-if-material", {"material": "Solvent 88", "replacement": "Toluene"})
    assert "adhesive with an adhesive" in page.context["form"].errors["replacement"][0]


def test_twelve_months_end_on_a_leap_day(staff, monkeypatch):
    monkeypatch.setattr(staff.plant, "today", lambda: date(2024, 2, 29))
    assert last_twelve_months(staff) == (date(2023, 3, 1), date(2024, 2, 29))


def test_an_inspectors_range_holds(records, visit, limited):
    page = visit(limited, "planner", mix("Laminator", date="2025-03-04"))
    assert "outside the dates" in page.words
    assert "Toluene" not in page.words
    assert "What is counted on 2025-03-03" in visit(limited, "planner", {"line": "Laminator"}).words
    page = visit(limited, "what-if-device", {"line": "Laminator", "capture_pct": 100, "device_pct": 90})
    assert page.context["before"].emitted_lb == 36
    assert "2025-03-04" not in page.words
