"""Density, VOC and solids, in the ways that sheets print them."""

import pytest

from coatings.reading.data_sheets.child import read_pdf
from coatings.reading.data_sheets.samples import sheet_pdf

READ = {
    "Density | 0.85 g/ml [Ref Std: WATER=1]": "density_kg_l=0.85",
    "Density at 20 °C (68 °F): | 1,17 g/cm³ (9.76 lbs/gal)": "density_kg_l=1.17 density_lb_gal=9.76",
    "Density | : | ca. 1,020 kg/m3 (73 °F / 23 °C)": "density_kg_l=1.020",
    "Density ( lbs / gal ) | : 10.85": "density_lb_gal=10.85",
    "Density: 7.0 - 8.0": "density_lb_gal=7.0-8.0",
    "Lbs/Gal: 7.35": "density_lb_gal=7.35",
    "Pounds per gallon | 7.35": "density_lb_gal=7.35",
    "Net weight per gallon: | 8.9 ± 0.2 lbs": "density_lb_gal=8.7-9.1",
    "WT/GAL: 9.1 | SP. GR.: 1.09": "density_lb_gal=9.1 specific_gravity=1.09",
    "Specific Gravity (H2O=1) @ 25C: 0.87 Vapor Density (Air=1): 3.1": "specific_gravity=0.87",
    "Specific gravity / density | : 0.79": "specific_gravity=0.79",
    "Density/Specific Gravity: | 0.79 at 20/20 °C": "specific_gravity=0.79",
    "Specific Gravity | 0.9 | Melting point | 12": "specific_gravity=0.9",
    "Vapor density: 3.1 Specific gravity: 0.9": "specific_gravity=0.9",
    "9.13 Relative density: between 0.77 and 0.85": "specific_gravity=0.77-0.85",
    "Specific Gravity | Boiling point\n0.81 | 56": "specific_gravity=0.81",
    "VOC Less H2O & Exempt Solvents | <=500 g/l [Test Method: SCAQMD rule 443.1]": "voc_less_water_g_l=<500",
    "VOC (less water, less | : 281 g/l\nexempt solvents)": "voc_less_water_g_l=281",
    "VOC Less H2O & | 281 g/l\nExempt Solvents": "voc_less_water_g_l=281",
    "Volatile Organic Compounds | 500 g/l [Details: EU VOC content]": "voc_unclear_g_l=500",
    "VOC content: | 3.2 %; 32 g/l (EPA Method 24)": "voc_unclear_pct=3.2 voc_unclear_g_l=32",
    "VOC content: | 61.2 % by weight": "voc_wt_pct=61.2",
    "VOC (Weight %) | 61.2": "voc_wt_pct=61.2",
    "VOC, Wt. % | 61.2": "voc_wt_pct=61.2",
    "VOC content: | 45.0 %\n | 480.5 g/l / 4.01 lb/gl": (
        "voc_unclear_pct=45.0 voc_unclear_g_l=480.5 voc_unclear_lb_gal=4.01"
    ),
    "Coating VOC: 3.5 lb/gal | Material VOC: 1.2 lb/gal": "voc_less_water_lb_gal=3.5 voc_lb_gal=1.2",
    "COATING V.O.C.: 3.5 lb/gl MATERIAL V.O.C.: 1.2 lb/gl": "voc_less_water_lb_gal=3.5 voc_lb_gal=1.2",
    "VOC: | Actual: 120 g/L, Regulatory: 250 g/L": "voc_g_l=120 voc_less_water_g_l=250",
    "VOC: | 250 g/L less water; 120 g/L with water": "voc_less_water_g_l=250 voc_g_l=120",
    "VOC Regulatory | 2.8 lb/gal (336 g/L)": "voc_less_water_lb_gal=2.8 voc_less_water_g_l=336",
    "Lbs VOC/Gallon Less Water: 4.2": "voc_less_water_lb_gal=4.2",
    "Grams VOC/Liter: 420": "voc_unclear_g_l=420",
    "VOC (g/L) | 50": "voc_unclear_g_l=50",
    "Volatile organic compounds (VOC)\n3.1 lb/gal | 371 g/l | less water\n1.5 lb/gal | 180 g/l | actual": (
        "voc_less_water_lb_gal=3.1 voc_less_water_g_l=371 voc_lb_gal=1.5 voc_g_l=180"
    ),
    "VOC, less water (mixed): | 340 g/L": "voc_unclear_g_l=340",
    "VOC: | 0 g/l (Part A and B combined)": "voc_unclear_g_l=0",
    "Volatility | : 55% (v/v), 38.2% (w/w)": "volatile_wt_pct=38.2",
    "% Solid. (w/w) | : 61.8": "solids_wt_pct=61.8",
    "Percent volatile | 70 - 80 % weight": "volatile_wt_pct=70-80",
    "Volume Solids: | 55% ± 2%": "solids_vol_pct=53-57",
    "Solids: | 60% by weight, 45% by volume": "solids_wt_pct=60 solids_vol_pct=45",
    "Solids content\nBy weight | 60%\nBy volume | 45%": "solids_wt_pct=60 solids_vol_pct=45",
    "Non-volatile (wt %): 33": "solids_wt_pct=33",
    "Water content: | 48 % by weight": "water_wt_pct=48",
    "VOC (EC) | 71,5 %\nWater | 0,1 %": "voc_unclear_pct=71.5",
    "VOC, % by weight | 71.5 %\nOrganic solvents | 80 %": "voc_wt_pct=71.5",
    "VOC content less | 2.4 lb/gal\nWater | | Odor | Mild": "voc_less_water_lb_gal=2.4",
    "Density | 6.9 lb/gal\nExempt VOC | 45 %\nNon-exempt VOC | 30 %": "density_lb_gal=6.9 voc_unclear_pct=30",
    "VOC (reduced 10%): 395 g/L": "voc_unclear_g_l=395",
    "VOC (g/L) | 120 | 340": "voc_unclear_g_l=120 voc_unclear_g_l=340",
}
NOT_READ = [
    "Vapor density (air = 1): | 3.1",
    "Relative vapour\ndensity | 2.5",
    "Relative vapor density at 20 °C | 2.5",
    "Bulk density | 0.6 g/cm3",
    "Density | No data available | Flash point | 12",
    "Density: N/A Boiling point: 2.5",
    "Relative density | Not determined\nEvaporation rate | 1.4",
    "Specific gravity:\nEvaporation rate: | 1.4",
    "VOC limit (g/L) | 250",
    "VOC category limit: | 250 g/L",
    "This product complies with the VOC rule of 250 g/L.",
    "VOC: | 7.2 lb/gal solids",
    "VOC % by volume | 95",
    "Volatile by volume: 82 %",
    "Percent volatile: | 100 %",
    "Volume solids, mixed: | 72 %",
    "Solubility in water: 5 % by weight",
    "Water | 7732-18-5 | 50 - 60 %",
    "Specific gravity: 87",
    " | Part A | Part B | Mixed\nDensity (lb/gal) | 9.6 | 8.1 | 8.9",
    " | Part A | Part B\nSpecific gravity | 1.15 | 0.97",
    " | Part A | Part B\nVOC less water | 120 g/L | 340 g/L",
]


@pytest.mark.parametrize(("text", "expected"), [*READ.items(), *((text, "") for text in NOT_READ)])
def test_figures(text, expected):
    figures = read_pdf(sheet_pdf(text)).figures
    assert {f"{one.column}={one.text}" for one in figures} == set(expected.split())


def test_a_typewritten_sheet_is_read():
    pdf = sheet_pdf("FREEZING POINT : N.D. | SPECIFIC GRAVITY: 0.9441", "DejaVu Sans Mono")
    assert [one.text for one in read_pdf(pdf).figures] == ["0.9441"]


def test_a_figure_on_no_stated_basis_is_named_in_a_note():
    assert any("Solids: 25 %" in note for note in read_pdf(sheet_pdf("Solids: | 25 %")).notes)


def test_the_figures_of_several_products_are_not_taken_for_one():
    sheet = read_pdf(sheet_pdf("\n".join(f"Specific gravity: 0.{n}" for n in (81, 84, 87))))
    assert not sheet.figures
    assert any("many values" in note for note in sheet.notes)
