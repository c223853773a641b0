"""The forms in which a data sheet states density, exempt solvents, water and VOC.

Each function lists what every stated form gives, in the order of preference.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import readable
from coatings.core.units import LB_GAL_PER_KG_L, WATER_LB_GAL
from compliance.rules.results import ZERO

# A sheet's figures by column, with each range at one of its ends.
Sheet = Mapping[str, Fraction]


class Form(NamedTuple):
    """What one column gives, and the arithmetic: a template with a place for each of `operands`."""

    column: str
    value: Fraction
    template: str = "as stated"
    operands: tuple[Fraction, ...] = ()

    @property
    def arithmetic(self) -> str:
        return self.template.format(*(readable(value, 4).rstrip("0").rstrip(".") for value in self.operands))


def density_lb_gal(sheet: Sheet) -> Iterator[Form]:
    if (stated := sheet.get("density_lb_gal")) is not None:
        yield Form("density_lb_gal", stated)
    if (metric := sheet.get("density_kg_l")) is not None:
        yield Form("density_kg_l", metric * LB_GAL_PER_KG_L, "{} kg/L × {}", (metric, LB_GAL_PER_KG_L))
    if (gravity := sheet.get("specific_gravity")) is not None:
        yield Form("specific_gravity", gravity * WATER_LB_GAL, "{} × 8.33 lb/gal", (gravity,))


def exempt_by_volume(sheet: Sheet, density: Fraction) -> Iterator[Form]:
    if (stated := sheet.get("exempt_vol_pct")) is not None:
        yield Form("exempt_vol_pct", stated / 100)
    if "exempt_wt_pct" in sheet and "exempt_density_lb_gal" in sheet:
        operands = (sheet["exempt_wt_pct"], density, sheet["exempt_density_lb_gal"])
        value = operands[0] / 100 * density / operands[2]
        yield Form("exempt_wt_pct", value, "{} % × {} lb/gal ÷ {} lb/gal", operands)


def water_by_volume(sheet: Sheet, density: Fraction, exempt: Fraction) -> Iterator[Form]:
    if (stated := sheet.get("water_vol_pct")) is not None:
        yield Form("water_vol_pct", stated / 100)
    if (weight := sheet.get("water_wt_pct")) is not None:
        value = weight / 100 * density / WATER_LB_GAL
        yield Form("water_wt_pct", value, "{} % × {} lb/gal ÷ 8.33 lb/gal", (weight, density))
    actual = next(_per_gallon(sheet, "voc"), None) or next(_voc_by_weight(sheet, density), None)
    less_water = next(_per_gallon(sheet, "voc_less_water"), None)
    if actual and less_water and less_water.value:
        template = "1 − {} lb/gal actual ÷ {} lb/gal less water − {} exempt"
        operands = (actual.value, less_water.value, exempt)
        yield Form(less_water.column, 1 - actual.value / less_water.value - exempt, template, operands)


def voc_lb_gal(sheet: Sheet, density: Fraction, water: Fraction, exempt: Fraction) -> Iterator[Form]:
    yield from _voc_by_weight(sheet, density)
    yield from _per_gallon(sheet, "voc")
    if (volatile := sheet.get("volatile_wt_pct")) is not None:
        yield voc_by_difference("volatile_wt_pct", volatile, sheet, density, water)
    if (solids := sheet.get("solids_wt_pct")) is not None:
        yield voc_by_difference("solids_wt_pct", 100 - solids, sheet, density, water)
    for form in _per_gallon(sheet, "voc_less_water"):
        template = "{} lb/gal less water × (1 − {} water − {} exempt)"
        yield Form(form.column, form.value * (1 - water - exempt), template, (form.value, water, exempt))


def voc_by_difference(
    column: str, volatile_pct: Fraction, sheet: Sheet, density: Fraction, water: Fraction
) -> Form:
    operands = (volatile_pct, *water_and_exempt_wt_pct(sheet, density, water), density)
    value = (volatile_pct - operands[1] - operands[2]) / 100 * density
    return Form(column, value, "({} % volatiles − {} % water − {} % exempt) × {} lb/gal", operands)


def water_and_exempt_wt_pct(sheet: Sheet, density: Fraction, water: Fraction) -> tuple[Fraction, Fraction]:
    """Return the percentages by weight of water and of exempt solvent.

    Exempt solvent whose weight cannot be had counts as none, which leaves it in the VOC.
    """
    exempt_lb = sheet.get("exempt_vol_pct", ZERO) * sheet.get("exempt_density_lb_gal", ZERO)
    return (
        sheet.get("water_wt_pct", 100 * water * WATER_LB_GAL / density),
        sheet.get("exempt_wt_pct", exempt_lb / density),
    )


def _voc_by_weight(sheet: Sheet, density: Fraction) -> Iterator[Form]:
    if (weight := sheet.get("voc_wt_pct")) is not None:
        yield Form("voc_wt_pct", weight / 100 * density, "{} % × {} lb/gal", (weight, density))


def _per_gallon(sheet: Sheet, stem: str) -> Iterator[Form]:
    if (stated := sheet.get(f"{stem}_lb_gal")) is not None:
        yield Form(f"{stem}_lb_gal", stated)
    if (metric := sheet.get(f"{stem}_g_l")) is not None:
        factor = 1000 / LB_GAL_PER_KG_L
        yield Form(f"{stem}_g_l", metric / factor, "{} g/L ÷ {}", (metric, factor))
