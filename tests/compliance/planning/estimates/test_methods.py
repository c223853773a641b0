"""Expected figures are the sources' own, or worked out by hand in the comments beside them."""

from fractions import Fraction

import pytest
from pytest import approx

from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from compliance.planning.estimates.methods import METHODS

BOOTH = {
    "paint_gal": 5, "paint_density_lb_gal": 9.7, "volatile_wt_pct": 53, "thinner_gal": 10,
    "thinner_density_lb_gal": 7.2, "spray": "electrostatic_air", "surface": "flat", "flash_off_pct": 36,
}  # fmt: skip
COIL = {"speed_ft_min": 300, "width_ft": 3}
BALANCE = {"scope": "plant", "solvent_in_lb": 1000}


def sheet(method, **inputs):
    return parse_record(METHODS[method], {key: str(value) for key, value in inputs.items()}).estimate()


def results(method, *keys, **inputs):
    found = sheet(method, **inputs).results
    values = [found[key].value for key in keys]
    return values if len(keys) > 1 else values[0]


def test_ap40_spray_booth_example_without_its_slip():
    assert results("spray_booth", "solvent_lb", "booth_lb", "oven_lb", **BOOTH) == [
        Fraction("97.705"), Fraction("50.8066"), Fraction("46.8984"),
    ]  # fmt: skip


def test_ap40_rule_66_example():
    blend = "saturated hydrocarbons = 1.05; xylene = 1.45; toluene = 10"
    keys = "aromatic_pct", "toluene_group_pct", "reactive", "limit_lb_day", "complies"
    found = results("rule_66", *keys, solvents_gal=blend, emitted_lb_day=50.8)
    assert found == [Fraction("11.6"), 80, True, 40, False]
    found = results("rule_66", "limit_lb_day", "complies", solvents_gal=blend, emitted_lb_day=46.8, oven=True)
    assert found == [15, False]


def test_ap40_conforming_enamel_needs_the_replacement_thinner_too():
    enamel = "saturated hydrocarbons = 2.442; aromatics = 0.198"  # 5 gal × 52.8 % solvent, by Table 233
    thinner = "saturated hydrocarbons = 5.55; toluene = 1.75; saturated esters = 0.9; saturated ethers = 1.8"
    assert results("rule_66", "reactive", solvents_gal=f"{enamel}; toluene = 10") is True
    assert results("rule_66", "reactive", solvents_gal=f"{enamel}\n{thinner}") is False


@pytest.mark.parametrize("method", ["polymeric_coating", "magnetic_tape"])
def test_ap42_hoods_and_adsorber_example(method):
    assert results(method, "coating_control_pct", solvent_lb=1, capture_pct=60, device_pct=90) == 54


def test_the_coil_example_is_the_sources_model_plant():
    per_hour, per_ft2 = results("coil", "lb_per_hour", "lb_per_ft2", **COIL)
    assert (round(per_hour), round(per_ft2, 4)) == (669, Fraction("0.0124"))


@pytest.mark.parametrize(
    ("inputs", "times_the_example"),
    [
        ({"control": "incinerator"}, 0.1),
        ({"capture_pct": 95, "device_pct": 95}, 0.0975),
        ({"control_pct": 80}, 0.2),
        ({"content": "low"}, 20 / 80 / 1.5),
        ({"content": "high"}, 80 / 20 / 1.5),
        ({"coating": "waterborne"}, 10 / 40 / 1.5),
        ({"coating": "waterborne", "voc_vol_pct": 15, "solids_vol_pct": 30}, 15 / 30 / 1.5),
        ({"voc_vol_pct": 50, "dry_film_mil": 0.9}, 0.5 / 1.5),
        ({"resin": "alkyd"}, 80 / 20 / 1.5),
    ],
)
def test_other_coils(inputs, times_the_example):
    assert results("coil", "lb_per_hour", **COIL, **inputs) == approx(668.94 * times_the_example, rel=1e-5)


def test_the_coils_range_is_given_where_its_content_is_not_known():
    found = results("coil", "low_lb_per_hour", "high_lb_per_hour", **COIL)
    assert found == approx([668.94 / 6, 668.94 * 8 / 3], rel=1e-5)


@pytest.mark.parametrize(
    ("control", "polymeric", "tape"),
    [
        ("none", 900, 900),
        ("local_ventilation", 171, 153),
        ("partial_enclosure", 90, 117),
        ("total_enclosure", 63, 63),
        ("total_enclosure_incinerator", 36, 45),
    ],
)
def test_each_industry_has_its_own_table(control, polymeric, tape):
    assert results("polymeric_coating", "coating_lb", solvent_lb=1000, coating_control=control) == polymeric
    assert results("magnetic_tape", "coating_lb", solvent_lb=1000, coating_control=control) == tape


@pytest.mark.parametrize(
    ("method", "inputs", "mixing", "coating"),
    [
        (
            "polymeric_coating",
            {"solvent_lb": 1000, "retained_lb": 100, "coating_control": "partial_enclosure"},
            100,
            80,
        ),
        ("polymeric_coating", {"solvent_lb": 1000, "applied_solvent_lb": 960}, 40, 960),
        ("polymeric_coating", {"applied_lb": 900, "polymer": "rubber"}, 70, 630),
        ("polymeric_coating", {"applied_lb": 900, "polymer": "acrylic"}, 0, 0),
        ("polymeric_coating", {"applied_lb": 900, "solvent_wt_pct": 20, "mixing_loss_pct": 0}, 0, 180),
        ("magnetic_tape", {"applied_gal": 90, "mixing_control": "covers"}, 51, 765),
        ("magnetic_tape", {"solvent_lb": 1000, "mixing_control_pct": 98}, 2, 900),
        # 231,000 ft² × 144 in²/ft² × 0.001 in / 231 in³/gal = 144 gal
        ("magnetic_tape", {"area_ft2": 231_000, "wet_film_mil": 1}, 136, 1224),
    ],
)
def test_the_areas_of_a_web_coater(method, inputs, mixing, coating):
    assert results(method, "mixing_lb", "coating_lb", **inputs) == [mixing, coating]


@pytest.mark.parametrize(
    ("spray", "oversprays"),
    [
        ("air", [50, 85, 90]),
        ("airless", [25, 90, 90]),
        ("electrostatic_disc", [5, 10, 10]),
        ("electrostatic_airless", [20, 30, 30]),
        ("electrostatic_air", [25, 35, 35]),
        ("none", [0, 0, 0]),
    ],
)
def test_the_overspray_table(spray, oversprays):
    inputs = [BOOTH | {"spray": spray, "surface": surface} for surface in ("flat", "table_leg", "bird_cage")]
    assert [results("spray_booth", "overspray_pct", **one) for one in inputs] == oversprays


def test_a_range_is_stated_and_the_oven_gets_its_own_cautious_end():
    found = sheet("spray_booth", **BOOTH | {"spray": "airless"}).results
    assert "20 to 25" in found["overspray_pct"].words
    assert found["oven_high_lb"].value == Fraction("97.705") * Fraction("0.8") * Fraction("0.64")


@pytest.mark.parametrize(
    ("control", "escapes", "warns"),
    [
        ("baffles", "0.5", False),
        ("baffles_lacquer", "1", False),
        ("filters", "0.02", True),
        ("water_curtain", "0.05", True),
    ],
)
def test_particulate(control, escapes, warns):
    found = sheet("spray_booth", **BOOTH, particulate_control=control)
    assert found.results["particulate_lb"].value == Fraction("5.69875") * Fraction(
        escapes
    )  # 48.5 × 0.47 × 0.25
    assert bool(found.warnings) is warns


def test_ventilation_and_the_explosive_limit():
    keys = "exhaust_min_cfm", "exhaust_max_cfm", "concentration_ppm", "lel_pct"
    found = results("booth_ventilation", *keys, opening_ft2=50, solvent="toluene", solvent_lb_hour=92.14)
    # One pound-mole an hour is 386.8 ft³, in 300,000 ft³ of air.
    assert found == approx([5000, 7500, 1289.33, 10.2328], rel=1e-5)
    assert results("booth_ventilation", "ventilation_enough", opening_ft2=50, exhaust_cfm=4999) is False


@pytest.mark.parametrize(
    ("solvent", "quarter"), [("acetone", 5500), ("toluene", 3150), ("mineral spirits", 1940)]
)
def test_table_231s_quarter_of_the_limit(solvent, quarter):
    for ppm, is_within in ((quarter, True), (quarter + 1, False)):
        assert (
            results("booth_ventilation", "within_lel_margin", solvent=solvent, concentration_ppm=ppm)
            is is_within
        )


@pytest.mark.parametrize(
    ("solvent", "most"),
    [("Isophorone", 5), ("xylenes", 8), ("ethyl benzene", 20), ("MIBK", 20), ("trichloroethylene", 20)],
)
def test_a_blend_is_reactive_only_above_its_groups_share(solvent, most):
    assert results("rule_66", "reactive", solvents_gal=f"{solvent} = {most}; MEK = {100 - most}") is False
    assert results("rule_66", "reactive", solvents_gal=f"{solvent} = {most}; MEK = {99 - most}") is True


def test_the_groups_count_together():
    assert results("rule_66", "reactive", solvents_gal="olefins=4; xylene=7; toluene=10; acetone=79") is True


@pytest.mark.parametrize(
    ("solvent", "inputs", "complies"),
    [
        ("toluene", {"emitted_lb_day": 40, "emitted_lb_hour": 8}, True),
        ("toluene", {"emitted_lb_day": 40, "emitted_lb_hour": 8.1}, False),
        ("acetone", {"emitted_lb_day": 3000, "emitted_lb_hour": 450}, True),
        ("acetone", {"emitted_lb_day": 3001}, False),
        ("acetone", {"emitted_lb_day": 15, "emitted_lb_hour": 3.1, "oven": True}, False),
        ("toluene", {"emitted_lb_day": 99, "control_pct": 85}, True),
        ("toluene", {"emitted_lb_day": 99, "control_pct": 84.9}, False),
        ("toluene", {"emitted_lb_day": 99, "control_pct": 85, "incinerator_pct": 90}, True),
        ("toluene", {"emitted_lb_day": 99, "control_pct": 85, "incinerator_pct": 89}, False),
    ],
)
def test_rule_66s_limits(solvent, inputs, complies):
    assert results("rule_66", "complies", solvents_gal=f"{solvent} = 1", **inputs) is complies


def test_a_short_period_and_a_gap_draw_warnings():
    found = sheet("material_balance", **BALANCE, start="2025-01-01", end="2025-03-30", logged_lb=900)
    assert (found.results["period_days"].value, found.results["gap_lb"].value) == (89, 100)
    assert ["short" in found.warnings[0], "nobody logged" in found.warnings[1]] == [True, True]
    assert sheet("material_balance", **BALANCE, period_days=90, logged_lb=1000).warnings == []


@pytest.mark.parametrize(
    ("method", "inputs", "key", "cause"),
    [
        ("material_balance", BALANCE | {"waste_lb": 1001}, "solvent_in_lb", "more than the 1,000 lb"),
        (
            "material_balance",
            BALANCE | {"scope": "line", "reclaimed_reused_lb": 1001},
            "solvent_in_lb",
            "outputs",
        ),
        (
            "material_balance",
            BALANCE | {"start": "2025-02-01", "end": "2025-01-01"},
            "end",
            "before the first",
        ),
        ("material_balance", BALANCE | {"waste_lb": -1}, "waste_lb", "negative"),
        ("polymeric_coating", {}, "solvent_lb", "Give the solvent"),
        (
            "polymeric_coating",
            {"solvent_lb": 100, "capture_pct": 101, "device_pct": 9},
            "capture_pct",
            "over 100",
        ),
        ("polymeric_coating", {"solvent_lb": 100, "capture_pct": 60}, "device_pct", "needs device_pct"),
        ("polymeric_coating", {"solvent_lb": 100, "retained_lb": 91}, "retained_lb", "the 90 lb"),
        ("polymeric_coating", {"solvent_lb": 100, "applied_solvent_lb": 101}, "solvent_lb", "less than"),
        ("polymeric_coating", {"applied_lb": 100}, "solvent_wt_pct", "or its polymer"),
        ("magnetic_tape", {"applied_lb": 1, "mixing_loss_pct": 100}, "mixing_loss_pct", "none was applied"),
        ("magnetic_tape", {"applied_lb": 1, "applied_gal": 1}, "applied_gal", "only one"),
        ("spray_booth", BOOTH | {"surface": ""}, "surface", "flat, table_leg"),
        ("spray_booth", BOOTH | {"paint_density_lb_gal": 1.1}, "paint_density_lb_gal", "under 4"),
        (
            "booth_ventilation",
            {"exhaust_cfm": 9, "solvent": "naphtha", "solvent_lb_hour": 1},
            "molecular_weight",
            "Give it",
        ),
        ("rule_66", {"solvents_gal": "tolune = 1"}, "solvents_gal", 'Nearest: "toluene"'),
        ("rule_66", {"solvents_gal": "mineral spirits = 1"}, "solvents_gal", "aromatics vary"),
        ("rule_66", {"solvents_gal": "toluene = 0"}, "solvents_gal", "no solvent"),
        ("rule_66", {"solvents_gal": "toluene = -1; MEK = 5"}, "solvents_gal", "toluene: -1 is negative"),
        ("coil", COIL | {"voc_vol_pct": 61, "solids_vol_pct": 40}, "solids_vol_pct", "more than 100"),
        ("coil", COIL | {"voc_vol_pct": 100}, "voc_vol_pct", "no film"),
        ("coil", COIL | {"coating": "waterborne", "content": "high"}, "coating", "only an average"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(method, inputs, key, cause):
    with pytest.raises(Refused, match=cause) as refusal:
        sheet(method, **inputs)
    assert [problem.column for problem in refusal.value.problems] == [key]
