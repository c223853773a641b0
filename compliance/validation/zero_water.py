"""Question a 0 for water that the sheet's other figures contradict: it would understate G."""

from fractions import Fraction

from msgspec.structs import replace

from coatings.core.figures import Range, readable
from coatings.core.problems import Problem, Refused
from coatings.records.materials import Material
from compliance.rules.derivation import Derivation, derive
from compliance.rules.results import ZERO

# Sheets round, so less than this share of a coating may go unexplained.
_MARGIN = Fraction(5, 100)
# Pentane, and the heaviest usual exempt solvent (PCBTF).
_LIGHTEST_VOC_LB_GAL, _HEAVIEST_EXEMPT_LB_GAL = Fraction("5.2"), Fraction("11.2")


def doubt(material: Material, derivation: Derivation) -> Problem | None:
    step = derivation.steps["water"]
    stated = material.water_vol_pct or material.water_wt_pct
    if material.kind != "coating" or not stated or stated.high != 0 or material.is_method24:
        return None
    if not (sign := _sign_of_water(material, derivation)):
        return None
    message = f"Water is given as 0, but {sign}."
    try:
        unknown = replace(material, water_vol_pct=None, water_wt_pct=None, water_unknown=True)
        wet = derive(unknown).composition.at(Fraction(1)).voc_less_water_lb_gal()
        dry = derivation.composition.voc_less_water_lb_gal()
        message += f" With water, the VOC less water may be {readable(wet)} lb/gal, not {readable(dry)}."
    except Refused:
        pass
    cure = "If the rest is acetone, enter it as exempt. If the sheet does not say, mark it as water_unknown."
    return Problem(f"{message} {cure}", material.origin, step.column)


def _sign_of_water(material: Material, derivation: Derivation) -> str:
    """Return, in words, what in the sheet's figures points to water, or "".

    Each range is taken at the end that leaves least to explain.
    """
    one = derivation.composition
    implied = [form.value for form in derivation.stated["water"] if "less_water" in form.column]
    if implied and implied[0] > _MARGIN and one.exempt is not None:
        return f"the actual and less-water VOC differ as if it were {_percent(implied[0])} water by volume"
    direct = [form.value for form in derivation.stated["VOC"] if form.column.startswith("voc_")]
    if not direct:
        return ""
    exempt_gal = max(_high(material.exempt_vol_pct), one.exempt or ZERO)
    volatiles = [1 - _high(material.solids_wt_pct)] if material.solids_wt_pct else []
    volatiles += [material.volatile_wt_pct.low / 100] if material.volatile_wt_pct else []
    if volatiles and one.density_lb_gal:
        exempt = _high(material.exempt_wt_pct) or exempt_gal * _HEAVIEST_EXEMPT_LB_GAL / one.density_lb_gal
        rest = min(volatiles) - max(direct) / one.density_lb_gal - exempt
        return f"{_percent(rest)} of its weight is neither solids, VOC nor exempt" if rest > _MARGIN else ""
    if material.solids_vol_pct and one.exempt is not None:
        rest = 1 - _high(material.solids_vol_pct) - max(direct) / _LIGHTEST_VOC_LB_GAL - exempt_gal
        if rest > _MARGIN:
            return f"at least {_percent(rest)} of its volume is neither solids, VOC nor exempt"
    return ""


def _high(percentage: Range | None) -> Fraction:
    if percentage is None:
        return ZERO
    return Fraction(1) if percentage.high is None else percentage.high / 100


def _percent(share: Fraction) -> str:
    return f"{readable(100 * share, 0)} %"
