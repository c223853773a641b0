"""Warnings about a material whose figures do not fit its kind."""

import re
from collections.abc import Iterator
from fractions import Fraction

from coatings.core.figures import readable
from coatings.core.problems import Problem
from coatings.records.materials import Material
from compliance.rules.derivation import Derivation

_MOST_SOLIDS_OF_A_SOLVENT_PCT = 5
# Resins weigh more than this, so a lighter adhesive is largely solvent. A hot melt has next to no VOC.
_LIGHTEST_RESIN_LB_GAL = Fraction("7.5")
_LITTLE_VOC = Fraction(2, 100), Fraction(15, 100)
_LEAST_VOC_OF_A_THINNER = Fraction(1, 2)
_THINNER_NAME = re.compile(r"(?!.*(wash|clean|purge|flush)).*\b(thinner|reducer|diluent)\b", re.IGNORECASE)
_OTHER_PARTS = ("solids_wt_pct", "solids_vol_pct", "volatile_wt_pct", "exempt_wt_pct", "exempt_vol_pct")


def doubts(material: Material, derivation: Derivation) -> Iterator[Problem]:
    one = derivation.composition
    voc, solids = one.voc_by_weight or Fraction(0), material.solids_wt_pct or material.solids_vol_pct
    if material.kind == "cleanup" and solids and solids.low > _MOST_SOLIDS_OF_A_SOLVENT_PCT:
        message = f"This has {solids} % solids, and as a cleanup solvent it counts in no verdict."
        yield Problem(f"{message} If it is an adhesive, say so.", material.origin, "kind")
    elif material.kind == "cleanup" and _THINNER_NAME.match(material.material):
        message = "This is named as a thinner, and as a cleanup solvent it counts in no verdict."
        yield Problem(f"{message} If it goes into an adhesive, make it a thinner.", material.origin, "kind")
    is_explained = any(getattr(material, name) for name in _OTHER_PARTS)
    has_water = any(figure and figure.high != 0 for figure in (material.water_wt_pct, material.water_vol_pct))
    if material.kind == "diluent" and not (is_explained or has_water) and 0 < voc < _LEAST_VOC_OF_A_THINNER:
        message = (
            f"This thinner has only {readable(100 * voc, 1)} % VOC, and nothing says what the rest is."
            " Check the VOC and its unit. If the rest is water or acetone, enter that."
        )
        yield Problem(message, material.origin, derivation.steps["VOC"].column)
    if material.kind != "coating":
        return
    if voc >= 1:
        message = "This is all VOC, and is taken as a coating. If it is a thinner or for cleanup, say so."
        yield Problem(message, material.origin, "kind")
    is_light = one.density_lb_gal is not None and one.density_lb_gal < _LIGHTEST_RESIN_LB_GAL
    if is_light and not is_explained and _LITTLE_VOC[0] < voc < _LITTLE_VOC[1]:
        message = (
            f"This is as light as a solvent-based adhesive, but has only {readable(100 * voc, 1)} % VOC."
            " Check the VOC and its unit. If the solvent is acetone, enter it as exempt."
        )
        yield Problem(message, material.origin, derivation.steps["VOC"].column)
