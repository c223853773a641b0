"""The equations of 2.127.3(c), one function each.

The text's factor 1.717 is never applied: its symbols are already in pounds and gallons.
"""

from collections.abc import Iterable
from fractions import Fraction

from coatings.core.figures import sum_of_products

Pairs = Iterable[tuple[Fraction, Fraction]]


def voc_used_lb(gallons_and_voc_lb_gal: Pairs) -> Fraction:
    """VOC used in coatings and diluents: M_o + M_d = Σ L_c·(D_c·W_o) + Σ L_d·D_d. (c)(1)(i)(A)"""
    return sum_of_products(gallons_and_voc_lb_gal)


def coating_less_water_gal(gallons_and_share_not_water: Pairs) -> Fraction:
    """Gallons of coating less water, without diluents: L_c-w = Σ L_c·(1 − B_w). (c)(1)(i)(B)"""
    return sum_of_products(gallons_and_share_not_water)


def coating_solids_gal(gallons_and_share_solids: Pairs) -> Fraction:
    """Gallons of solids, for a limit per gallon of solids: L_s = Σ L_c·V_s. Symbols of 2.127.2."""
    return sum_of_products(gallons_and_share_solids)


def average_content_lb_gal(voc_lb: Fraction, volume_gal: Fraction) -> Fraction:
    """Average VOC content: G_c-w = (M_o + M_d) / L_c-w. (c)(1)(i)(C)"""
    return voc_lb / volume_gal


def carbon_flow(ppmv_and_dscf_h: Pairs) -> Fraction:
    """Carbon flow in some gas streams: Σ C·Q, with every flow in one unit. (c)(2)(i)"""
    return sum_of_products(ppmv_and_dscf_h)


def capture_fraction(inlet_flow: Fraction, uncaptured_flow: Fraction) -> Fraction:
    """Fraction of the VOC that is captured: F = Σ C_b·Q_b / (Σ C_b·Q_b + Σ C_f·Q_f). (c)(2)(i)(A)"""
    return inlet_flow / (inlet_flow + uncaptured_flow)


def destruction_fraction(inlet_flow: Fraction, outlet_flow: Fraction) -> Fraction:
    """Fraction of the captured VOC destroyed: E = (Σ C_b·Q_b − Σ C_a·Q_a) / Σ C_b·Q_b. (c)(2)(i)(B)"""
    return (inlet_flow - outlet_flow) / inlet_flow


def incinerator_reduction(destruction: Fraction, capture: Fraction) -> Fraction:
    """Overall reduction by an incinerator: R = E·F. (c)(2)(i)(C)"""
    return destruction * capture


def emitted_lb_gal(content_lb_gal: Fraction, reduction: Fraction) -> Fraction:
    """VOC emitted per gallon, after control: N = G_c-w·(1 − R). (c)(2)(iii)"""
    return content_lb_gal * (1 - reduction) if reduction else content_lb_gal


def recovered_lb(liquid_lb: Fraction, voc_share: Fraction) -> Fraction:
    """VOC recovered: M_r = L_r·D_r, counting only the VOC in the liquid. (c)(3)(ii)"""
    return liquid_lb * voc_share


def recovery_reduction(recovered_voc_lb: Fraction, voc_lb: Fraction) -> Fraction:
    """Overall reduction by solvent recovery: R = M_r / (M_o + M_d). (c)(3)(iii)"""
    return recovered_voc_lb / voc_lb
