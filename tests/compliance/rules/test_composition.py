from datetime import date
from fractions import Fraction as F

import pytest

from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from coatings.records.materials import Material
from compliance.rules.derivation import derive, disagreements, range_notes
from compliance.rules.material_versions import Versions
from tests.factories import rows


def sheet(text):
    return parse_record(Material, {"material": "Glue", **dict(pair.split("=") for pair in text.split())})


@pytest.mark.parametrize(
    ("stated", "density", "voc", "water"),
    [
        ("specific_gravity=1.2 voc_wt_pct=10 water_vol_pct=0", F("9.996"), F("0.9996"), 0),
        ("density_lb_gal=8.33 volatile_wt_pct=60 water_wt_pct=40", F("8.33"), F("1.666"), F("0.4")),
        ("density_lb_gal=9 voc_lb_gal=0.5 voc_less_water_lb_gal=2 exempt_vol_pct=25", 9, F("0.5"), F("0.5")),
        ("density_lb_gal=9 voc_less_water_lb_gal=2 water_vol_pct=40 exempt_vol_pct=10", 9, 1, F("0.4")),
        # A second figure within 5 % leaves the first; one beyond it wins.
        ("density_lb_gal=10 voc_wt_pct=10 voc_lb_gal=1.05 water_vol_pct=0", 10, 1, 0),
        ("density_lb_gal=10 voc_wt_pct=10 voc_lb_gal=1.06 water_vol_pct=0", 10, F("1.06"), 0),
        # What is left of the solids is no stated VOC figure, and does not win.
        ("density_lb_gal=10 voc_wt_pct=10 solids_wt_pct=50 water_vol_pct=0", 10, 1, 0),
        # More water leaves less volume, so a stated VOC takes the high end. By difference it leaves less VOC.
        ("density_lb_gal=9-10 voc_wt_pct=<4 water_vol_pct=40-50", 10, F("0.4"), F("0.5")),
        ("density_lb_gal=8.33 solids_wt_pct=40-45 water_wt_pct=40-50", F("8.33"), F("1.666"), F("0.4")),
        ("density_lb_gal=9 voc_lb_gal=<0.5 voc_less_water_lb_gal=<1", 9, F("0.5"), F("0.5")),
        # Either density gives one G, and the lower gives more VOC in a pound.
        ("density_lb_gal=7-8 voc_lb_gal=4.2 water_vol_pct=0", 7, F("4.2"), 0),
        ("kind=diluent density_lb_gal=7.2 voc_less_water_lb_gal=1", F("7.2"), F("7.2"), 0),
        ("kind=diluent density_lb_gal=8.33 water_wt_pct=100", F("8.33"), 0, 0),
        ("kind=diluent density_lb_gal=7 exempt_wt_pct=30", 7, F("4.9"), 0),
    ],
)
def test_forms(stated, density, voc, water):
    composition = derive(sheet(stated)).composition
    assert (composition.density_lb_gal, composition.voc_lb_gal, composition.water) == (density, voc, water)


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ("density_lb_gal=1.08 voc_wt_pct=10 water_vol_pct=0", "specific gravity"),
        ("density_lb_gal=36 voc_wt_pct=10 water_vol_pct=0", "outside 4 to 35"),
        ("density_lb_gal=>8 voc_wt_pct=10 water_vol_pct=0", "no upper end"),
        ("voc_wt_pct=10 water_vol_pct=0", "no density"),
        ("density_lb_gal=8 water_vol_pct=0", "VOC is not stated"),
        ("density_lb_gal=9 voc_wt_pct=1 water_wt_pct=95", "fills the whole gallon"),
        ("density_lb_gal=8 voc_lb_gal=2 voc_less_water_lb_gal=1", "swapped"),
        ("density_lb_gal=8 voc_wt_pct=50-60 water_wt_pct=0 solids_wt_pct=53-70", "103.0 % by weight"),
        ("density_lb_gal=8 volatile_wt_pct=30 water_wt_pct=50", "120.0 % by weight"),
        ("density_lb_gal=8 voc_lb_gal=250 water_vol_pct=0", "by weight"),
        ("density_lb_gal=12 voc_wt_pct=1 water_vol_pct=60 solids_vol_pct=50", "by volume"),
    ],
)
def test_impossible_sheets(stated, cause):
    with pytest.raises(Refused, match=cause):
        derive(sheet(stated))


def test_ranges_may_overlap_at_their_high_ends_and_the_record_says_which_end_was_taken():
    material = sheet("density_lb_gal=8 voc_wt_pct=50-60 water_wt_pct=0 solids_wt_pct=50")
    (note,) = range_notes(material, derive(material))
    assert "50-60" in note and "60.00" in note


def test_figures_that_disagree_draw_a_warning():
    material = sheet("density_lb_gal=8 specific_gravity=1.1 voc_wt_pct=10 water_vol_pct=0")
    assert [warning.column for warning in disagreements(material, derive(material))] == ["specific_gravity"]


HEADER = "material,density_lb_gal,water_vol_pct,voc_wt_pct,effective,source,batch,sample_l\n"


@pytest.mark.parametrize(
    ("versions", "day", "batch", "voc_pct"),
    [
        (["10,,,,", "30,2025-03-09,method24,,0.5"], 4, "", 10),
        (["10,,,,", "5,2025-03-09,method24,,1"], 4, "", 5),
        (["10,,,,", "20,2025-03-09,method24,,", "25,,,B1,"], 4, "b 1", 25),
        (["10,,,,", "20,2025-03-09,method24,,", "15,,,B1,"], 4, "B1", 20),
        (["10,,,,", "40,2025-03-09,method24,,", "12,,method24,B1,"], 4, "B1", 12),
        (["10,2025-03-01,,,", "12,2025-03-05,,,", "30,2025-03-09,method24,,"], 4, "", 10),
        (["30,2025-03-04,method24,,"], 3, "", None),
        (["30,2025-03-04,method24,,", "20,2025-03-05,method24,,"], 6, "", 30),
        (["30,2025-03-04,method24,,", "10,2025-03-06,,,"], 6, "", 10),
    ],
)
def test_which_composition_governs(versions, day, batch, voc_pct):
    records = rows(HEADER + "\n".join(f"Glue,10,0,{version}" for version in versions))
    governing = Versions(records).governing(date(2025, 3, day), batch)
    assert (governing and governing.voc_by_weight * 100) == voc_pct
