"""How much water a data sheet's other figures leave room for."""

from collections.abc import Iterator
from fractions import Fraction

from coatings.core.units import WATER_LB_GAL
from compliance.rules import data_sheet as forms
from compliance.rules.composition import Composition
from compliance.rules.data_sheet import Form, Sheet
from compliance.rules.results import ZERO

# A coating is not all water. Without this, a sheet with no other bound would allow a volume of 0.
LEAST_NOT_WATER = Fraction(1, 1000)


def most_water(sheet: Sheet, dry: Composition, lb_lost: Fraction) -> Form:
    """The most water by volume. A gallon of water takes the place of `lb_lost` of the coating's VOC."""
    least = min(_bounds(sheet, dry, lb_lost), key=lambda form: form.value)
    return least._replace(value=max(least.value, ZERO))


def _bounds(sheet: Sheet, dry: Composition, lb_lost: Fraction) -> Iterator[Form]:
    exempt, solids = dry.exempt or ZERO, max(dry.solids or ZERO, LEAST_NOT_WATER)
    yield Form("", 1 - exempt - solids, "1 − {} exempt − {} solids, at the least", (exempt, solids))
    if not (density := dry.density_lb_gal):
        return
    volatile_pct = min(sheet.get("volatile_wt_pct", Fraction(100)), 100 - sheet.get("solids_wt_pct", ZERO))
    _water_pct, exempt_pct = forms.water_and_exempt_wt_pct(sheet, density, ZERO)
    room_lb = (volatile_pct - exempt_pct) / 100 * density
    template, operands = "({} % volatiles − {} % exempt) × {} lb/gal", (volatile_pct, exempt_pct, density)
    if not any(name.startswith("voc_") for name in sheet):
        yield Form("", room_lb / WATER_LB_GAL, template + " ÷ 8.33 lb/gal", operands)
    elif lb_lost < WATER_LB_GAL:
        value = (room_lb - dry.voc_lb_gal) / (WATER_LB_GAL - lb_lost)
        template = f"({template} − {{}} lb/gal VOC) ÷ " + ("(8.33 − {}) lb/gal" if lb_lost else "8.33 lb/gal")
        yield Form("", value, template, (*operands, dry.voc_lb_gal, lb_lost))
