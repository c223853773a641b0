"""Checks of a sheet's figures against each other and against its ingredients."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from coatings.core.figures import Range, readable
from coatings.core.units import LB_GAL_PER_KG_L, WATER_LB_GAL
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from compliance.rules.composition import Composition

_ACETONE = "67-64-1"
_DENSITY_MARGIN = Fraction(105, 100)
_VOC_MARGIN_PCT = 2
# Common solvents and propellants that are VOC. One that is not here is left out of the sum, which is a floor.
_SOLVENTS = frozenset(
    """
    64-17-5 67-56-1 67-63-0 68-12-2 71-23-8 71-36-3 74-98-6 75-28-5 78-83-1 78-93-3 79-01-6 95-47-6 95-63-6
    96-14-0 96-37-7 98-82-8 100-41-4 106-42-3 106-94-5 106-97-8 107-83-5 107-87-9 107-98-2 108-10-1 108-21-4
    108-38-3 108-65-6 108-87-2 108-88-3 108-94-1 109-60-4 109-66-0 109-99-9 110-19-0 110-43-0 110-54-3
    110-82-7 111-76-2 115-10-6 123-42-2 123-86-4 141-78-6 142-82-5 763-69-9 872-50-4 1330-20-7 8032-32-4
    8052-41-3 64742-48-9 64742-49-0 64742-88-7 64742-89-8 64742-95-6
    """.split()  # noqa: SIM905
)


class SheetCheck(NamedTuple):
    title: str
    passes: bool
    text: str


def checks(
    material: Material, composition: Composition | None, ingredients: Sequence[Ingredient]
) -> list[SheetCheck]:
    """Return the checks that these figures allow. `composition` is None while the form lacks something."""
    return [
        *_density_against_gravity(material),
        *_ingredients_against_voc(material, composition, ingredients),
        *_exempt_solvents(material, ingredients),
    ]


def _density_against_gravity(material: Material) -> Iterator[SheetCheck]:
    density, gravity = material.density_lb_gal or material.density_kg_l, material.specific_gravity
    if not (density and gravity and density.high and gravity.high):
        return
    unit, factor = ("lb/gal", Fraction(1)) if material.density_lb_gal else ("kg/L", LB_GAL_PER_KG_L)
    low, high = (end * WATER_LB_GAL / factor for end in (gravity.low, gravity.high))
    passes = density.low <= high * _DENSITY_MARGIN and low <= density.high * _DENSITY_MARGIN
    text = (
        f"A specific gravity of {gravity} is {_span(low, high, 2)} {unit}. The density is {density} {unit}."
    )
    yield SheetCheck("Density against gravity", passes, text + ("" if passes else " Check both on the page."))


def _ingredients_against_voc(
    material: Material, composition: Composition | None, ingredients: Sequence[Ingredient]
) -> Iterator[SheetCheck]:
    solvents = [one for one in ingredients if _cas(one) in _SOLVENTS and one.wt_pct]
    by_weight = composition.voc_by_weight if composition else None
    stated = material.voc_wt_pct.high if material.voc_wt_pct else None
    voc_pct = stated if by_weight is None else 100 * by_weight
    if not solvents or voc_pct is None:
        return
    low, high = _total(solvents)
    passes = low <= voc_pct + _VOC_MARGIN_PCT
    text = (
        f"The listed solvents ({_names(solvents)}) are {_span(low, high, 1)} % of its weight."
        f" The VOC is {readable(voc_pct, 1)} %."
    )
    cure = " It cannot be less than they are. Check the figure and its unit, or ask the supplier."
    yield SheetCheck("Ingredients against VOC", passes, text + ("" if passes else cure))


def _exempt_solvents(material: Material, ingredients: Sequence[Ingredient]) -> Iterator[SheetCheck]:
    exempt = [one for one in ingredients if one.chemical and one.chemical.is_exempt and one.wt_pct]
    entered = material.exempt_wt_pct or material.exempt_vol_pct
    if not exempt:
        if entered and entered.low and ingredients:
            text = "The form has exempt solvents, and no listed ingredient is exempt. Check both."
            yield SheetCheck("Exempt solvents", False, text)
        return
    low, high = _total(exempt)
    span = _span(low, high, 1)
    text = f"The list has {span} % by weight of exempt solvent, which is not VOC: {_names(exempt)}."
    if not entered:
        is_acetone = all(_cas(one) == _ACETONE for one in exempt)
        density = "a density of 6.59 lb/gal" if is_acetone else "its density"
        text += f" Enter it under “Exempt solvents”, with {density}, or it may be counted as VOC or water."
    is_too_much = bool(material.exempt_wt_pct and material.exempt_wt_pct.low > high)
    if is_too_much:
        text += f" The form has {material.exempt_wt_pct} %, which is more."
    yield SheetCheck("Exempt solvents", bool(entered) and not is_too_much, text)


def _cas(ingredient: Ingredient) -> str:
    return ingredient.cas or (ingredient.chemical.cas if ingredient.chemical else "")


def _total(ingredients: Sequence[Ingredient]) -> tuple[Fraction, Fraction]:
    shares: list[Range] = [one.wt_pct for one in ingredients if one.wt_pct]
    low, high = sum(one.low for one in shares), 100 * sum(one.share for one in ingredients)
    return Fraction(low), Fraction(min(high, 100))


def _names(ingredients: Sequence[Ingredient]) -> str:
    return ", ".join(one.label for one in ingredients)


def _span(low: Fraction, high: Fraction, places: int) -> str:
    return " to ".join(dict.fromkeys(readable(end, places) for end in (low, high)))
