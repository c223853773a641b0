"""Lists of materials in the words of data sheets and agencies' forms."""

import pytest

from coatings.reading.values.words import choice_for
from tests.coatings.reading.forms import records, refusal


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("coating", "Paint; Catalyst; Hardener (Part B); Wash primer; Solvent-based adhesives; Top coat"),
        ("diluent", "Reducer; Adhesive thinner; Thinner/Reducer; Thinning solvent; Solvent for thinning"),
        ("cleanup", "Clean-up; Gun wash; Adhesive remover; Solvent (cleaning); Cleaner for adhesive"),
        (
            None,
            "Solvent; Thinner/Cleaner; Adhesive solvent; Additive; Reducer 9; No thinner; Paint - thinner",
        ),
    ],
)
def test_a_kind_in_any_words(kind, texts):
    assert {text: choice_for(text) for text in texts.split("; ")} == dict.fromkeys(texts.split("; "), kind)


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Weight/Gallon", "10.5 + or – 0.2 pounds", "density_lb_gal", "10.5 ± 0.2"),
        ("Weight per gallon", "8.4 lb (3.8 kg)", "density_lb_gal", "8.4"),
        ("Gallon Wt.", "9.1 lbs/gal (1.09 kg/L)", "density_lb_gal", "9.1"),
        ("Solids (% by weight)", "55 plus or minus 2%", "solids_wt_pct", "55 ± 2"),
        ("Solids (% by weight)", "55% by weight (typical)", "solids_wt_pct", "55"),
        ("Actual VOC (lb/gal)", "1.75 lbs/gal (209 g/l)", "voc_lb_gal", "1.75"),
        ("Actual VOC (lb/gal)", "209 g/L; 1.75 lb/gal", "voc_lb_gal", "1.75"),
        ("Regulatory VOC", "<50 g/L (0.42 lb/gal), less water", "voc_less_water_lb_gal", "0.42"),
        ("VOC less exempt", "470 Grams/Liter (less water and exempt solvents)", "voc_less_water_g_l", "470"),
        ("V.O.C. as packaged (lbs/gal)", "4.4", "voc_lb_gal", "4.4"),
        ("VOC of Coating (lb/gal) as applied", "1.5", "voc_less_water_lb_gal", "1.5"),
        ("VOC including water (g/L)", "90", "voc_g_l", "90"),
    ],
)
def test_cells_and_headings_as_sheets_print_them(header, cell, column, value):
    [material] = records(f"Product\tspecific_gravity\t{header}\nGlue\t1\t{cell}\n")
    assert material.texts()[column] == value


@pytest.mark.parametrize(
    "cell",
    ["1.75 lb/gal (409 g/L)", "1.75 lb/gal (less water)", "1.75 lb/gal (thinned 10%)", "1.75 (see note)"],
)
def test_a_cell_that_says_something_else_is_refused(cell):
    assert "row 2" in refusal(f"Product\tspecific_gravity\tActual VOC (lb/gal)\nGlue\t1\t{cell}\n")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("VOC as supplied (lb/gal)", "3.2"),
        ("VOC as supplied", "3.2 lb/gal"),
        ("VOC", "3.2 lb/gal as supplied"),
    ],
)
def test_voc_as_supplied_beside_a_less_water_figure_is_the_actual_voc(header, cell):
    [material] = records(f"Product,Density (lb/gal),{header},VOC less water (g/L)\nGlue,8,{cell},511\n")
    assert (material.voc_lb_gal.text, material.voc_less_water_g_l.text) == ("3.2", "511")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("VOC (EPA Method 24; minus water)", "4.6 lb/gal"), ("VOC", "4.6 lbs/gal (EPA Method 24; minus water)")],
)
def test_a_test_methods_name_does_not_hide_the_basis(header, cell):
    [material] = records(f"Product,Density (lb/gal),{header}\nGlue,8,{cell}\n")
    assert material.voc_less_water_lb_gal.text == "4.6"


@pytest.mark.parametrize("header", ["VOC as supplied (lb/gal)", "VOC (EPA Method 24) lb/gal"])
def test_a_lone_voc_with_no_basis_is_still_asked_about(header):
    assert "This VOC could be" in refusal(f"Product,Density (lb/gal),{header}\nGlue,8,4\n")
