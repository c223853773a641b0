from datetime import date, timedelta
from fractions import Fraction

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from coatings.core.figures import Figure
from coatings.core.record_parser import parse_record
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.performance_tests import PerformanceTest
from coatings.records.usage import Recovery, Usage
from compliance.planning.estimates.planned_days import plan_day
from compliance.planning.estimates.planner import STEP, Headroom
from compliance.rules.book import Book
from compliance.rules.days import line_days

DAY = date(2025, 3, 31)
EVE = DAY - timedelta(1)


def record(kind, /, **values):
    return parse_record(kind, {name: str(value) for name, value in values.items()})


def coating(name, voc_lb_gal, water=0, **more):
    return record(
        Material, material=name, density_lb_gal=8, voc_lb_gal=voc_lb_gal, water_vol_pct=water, **more
    )


MATERIALS = [
    coating("Rich", 4, solids_vol_pct=40),
    coating("Lean", "0.5", 50, solids_vol_pct=40),
    coating("Acetone bond", 1, exempt_vol_pct=30, solids_vol_pct=50),
    coating("Later", 1, effective="2026-01-01"),
    record(Material, material="Toluene", kind="diluent", density_lb_gal="7.2"),
    record(Material, material="Water", kind="diluent", density_lb_gal="8.33", voc_wt_pct=0),
]


def line(**values):
    return record(LineSettings, **{"line": "L", "limit_lb_gal": "2.1", "approval": "Permit 4.2", **values})


def use(material, gallons, day=DAY, **more):
    quantity = Figure.of(Fraction(gallons))
    return record(Usage, date=day, line="L", material=material, quantity=quantity, unit="gal", **more)


def recovered(pounds, day=DAY):
    return record(Recovery, date=day, line="L", recovered=Figure.of(Fraction(pounds)), unit="lb")


def device(destruction, day=EVE):
    return record(PerformanceTest, date=day, line="L", capture_pct=100, destruction_pct=destruction)


def plan(*records, today=DAY + timedelta(1)):
    return plan_day(Book([*MATERIALS, *records], today), "L", DAY)


def status(*records):
    return next(line_days(Book([*MATERIALS, *records], DAY + timedelta(1)), "L", DAY, DAY))[0].status


def test_the_most_thinner_is_rounded_down():
    found = plan(line(), use("Lean", 100))
    (part,) = found.parts
    assert (part.g_cw, part.n, part.margin) == (1, 1, Fraction("1.1"))
    # 2.1 × 50 gal − 50 lb = 55 lb, and 55 / 7.2 = 7.6388…
    assert found.most_voc_lb(part) == Headroom(55)
    assert found.most_thinner_gal(part, "Toluene") == Headroom(Fraction("7.63"))
    assert found.most_thinner_gal(part, "Water") == Headroom(None)


def test_what_an_exceedance_would_need_is_rounded_up():
    found = plan(line(control="recovery"), use("Rich", 10))
    (part,) = found.parts
    assert (part.passes, part.margin, found.most_thinner_gal(part, "Toluene")) == (
        False,
        Fraction("-1.9"),
        None,
    )
    assert found.least_r(part) == Fraction("0.475")  # 1 − 2.1 / 4
    assert found.least_coating_gal(part, "Lean") == Fraction("34.55")  # 19 / (2.1 × 0.5 − 0.5) = 34.545…
    assert found.least_coating_gal(part, "Rich") is None
    assert found.least_coating_gal(part, "Later") is None
    assert found.least_recovery() == 19
    assert found.least_recovery(Fraction("7.2")) == Fraction("2.64")  # 19 / 7.2 = 2.638…


def test_a_margin_just_under_zero_is_not_shown_as_zero():
    (part,) = plan(line(limit_lb_gal="3.99999"), use("Rich", 1)).parts
    assert part.margin == Fraction("-0.001")


def test_thinner_is_not_assumed_to_be_recovered():
    found = plan(line(control="recovery"), use("Rich", 10), recovered(30))
    assert found.most_voc_lb(found.parts[0]) == Headroom(11)  # 21 lb allowed, and 40 − 30 emitted


def test_overall_control_sets_no_bound():
    found = plan(line(control="thermal", option="overall_control"), device(85), use("Rich", 10))
    assert found.most_thinner_gal(found.parts[0], "Toluene") == Headroom(None)


def test_coatings_judged_by_themselves_cannot_help_each_other():
    found = plan(line(option="each_coating"), use("Rich", 1), use("Lean", 100))
    assert [(part.coating, part.passes) for part in found.parts] == [("Rich", False), ("Lean", True)]
    assert found.least_coating_gal(found.parts[0], "Lean") is None


def test_a_running_month_is_planned_on_its_days_so_far():
    found = plan(line(averaging="month"), use("Lean", 60, EVE), use("Lean", 40), today=DAY)
    assert found.day.status == "undetermined"
    assert found.most_voc_lb(found.parts[0]) == Headroom(55)


@pytest.mark.parametrize(
    "records",
    [
        [line(), use("Toluene", 1)],
        [line(), use("Lean", 10), use("Later", 1)],
        [line(option="each_coating"), use("Lean", 10), use("Rich", 1), use("Toluene", 1)],
        [line(averaging="7 days", effective="2025-03-01"), use("Lean", 10)],
        [line(effective="2025-03-01")],
    ],
    ids=["no coating", "no composition", "unassigned thinner", "missing days", "nothing used"],
)
def test_no_room_is_promised_on_a_guess(records):
    assert plan(*records).parts == []


def test_a_day_outside_the_lines_life_has_no_plan():
    assert plan(line(effective="2025-04-01")) is None


@st.composite
def plants(draw):
    """A line with any settings, and two days of use."""
    control = draw(st.sampled_from(["none", "thermal", "recovery"]))
    options = ["daily_average", "each_coating"] + ["overall_control"] * (control != "none")
    records = [
        line(
            control=control,
            limit_lb_gal=draw(st.sampled_from(["1.2", "2.1", "3.55", "6"])),
            option=draw(st.sampled_from(options)),
            basis=draw(st.sampled_from(["less_water", "solids"])),
            transfer_pct=draw(st.sampled_from([100, 70])),
            averaging=draw(st.sampled_from(["day", "month", "7 days"])),
            rounding=draw(st.sampled_from(["no", "yes"])),
            exempt_as_water=draw(st.sampled_from(["no", "yes"])),
            other_categories="metal=4.5",
        )
    ]
    for day in (EVE, DAY):
        for name in draw(st.sets(st.sampled_from(["Rich", "Lean", "Acetone bond"]), min_size=1).map(sorted)):
            category = draw(st.sampled_from(["", "", "metal"]))
            records.append(use(name, Fraction(draw(st.integers(1, 900)), 7), day, category=category))
        if control == "thermal" and draw(st.booleans()):
            records.append(device(draw(st.integers(30, 95)), day))
        if control == "recovery" and draw(st.booleans()):
            records.append(recovered(draw(st.integers(0, 200)), day))
    return records


def added_to(part, material, gallons):
    category = "metal" if part.limit == Figure("4.5") else ""
    if part.coating or material != "Toluene":
        return use(material, gallons, category=category, added_to=part.coating)
    return use(material, gallons, category=category or "wood")


def with_own_category(records):
    """Thinner can only name the line's own limit by its category."""
    return [parse_record(LineSettings, records[0].texts() | {"category": "wood"}), *records[1:]]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(plants().map(with_own_category))
def test_logging_the_most_thinner_complies_and_a_little_more_does_not(records):
    found = plan(*records)
    assert all(part.passes for part in found.parts) == (found.day.status == "compliant")
    if found.day.status != "compliant":
        return
    for part in found.parts:
        most = found.most_thinner_gal(part, "Toluene").most
        event("unbounded" if most is None else "bounded")
        assert status(*records, added_to(part, "Toluene", 10**5 if most is None else most)) == "compliant"
        if most is not None and "recovery_exceeds_use" not in found.day.flags:
            assert status(*records, added_to(part, "Toluene", most + STEP)) != "compliant"


@settings(max_examples=300, derandomize=True, deadline=None)
@given(plants())
def test_each_remedy_is_enough_and_a_little_less_is_not(records):
    found = plan(*records)
    failing = [part for part in found.parts if not part.passes]
    if len(failing) == 1 and (gallons := found.least_coating_gal(failing[0], "Lean")):
        event("coating")
        assert status(*records, added_to(failing[0], "Lean", gallons)) == "compliant"
        if "recovery_exceeds_use" not in found.day.flags:
            assert status(*records, added_to(failing[0], "Lean", gallons - STEP)) != "compliant"
    if failing and (pounds := found.least_recovery()):
        event("recovery")
        assert status(*records, recovered(pounds)) == "compliant"
        assert status(*records, recovered(pounds - STEP)) != "compliant"
    if failing and found.settings.control == "thermal":
        event("R")
        needed = max(map(found.least_r, failing + found.parts)) * 100
        others = [one for one in records if not isinstance(one, PerformanceTest)]
        assert status(*others, device(Figure.of(needed))) == "compliant"
        assert status(*others, device(Figure.of(needed - Fraction(1, 10)))) == "exceedance"
