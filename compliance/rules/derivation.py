"""Derives a material's density (D_c), VOC share (W_o) and water (B_w) from its data sheet."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.figures import Range, readable
from coatings.core.problems import Problem, Refused
from coatings.core.record import columns_of
from coatings.core.units import WATER_LB_GAL
from coatings.records.materials import Material
from compliance.rules import data_sheet as forms
from compliance.rules.composition import Composition
from compliance.rules.data_sheet import Form, Sheet
from compliance.rules.results import ZERO
from compliance.rules.sheet_water import most_water

LIGHTEST_LB_GAL, HEAVIEST_LB_GAL = 4, 35
MOST_PARTS_PCT = 102
MOST_RANGES = 8
WATER_LACKING = (
    "The water in this coating is not stated and cannot be derived; taking it as 0 would understate G. Give"
    " it by volume or by weight, or both actual and less-water VOC. If the sheet does not say, set"
    " water_unknown to yes. Give 0 only if it is known to have none."
)
_AGREEMENT = Fraction(105, 100)
_SHEET_ROUNDING = Fraction(2, 100)
_NO_DENSITY = Form("", ZERO, "not stated, so use can be logged only by volume")
_UNKNOWN_WATER = Form("", ZERO, "not known; with none, the pounds of VOC are at their highest")
_BY_DIFFERENCE = ("volatile_wt_pct", "solids_wt_pct")


class Derivation(NamedTuple):
    """A composition with its arithmetic. `stated` has all the forms given of each quantity."""

    composition: Composition
    steps: dict[str, Form]
    stated: dict[str, list[Form]]
    sheet: Sheet


class _Impossible(Exception):
    def __init__(self, column: str, message: str) -> None:
        self.column, self.message = column, message


def derive(material: Material) -> Derivation:
    """The composition, with every range at the end that gives the higher G. Raises Refused."""
    try:
        if material.awaiting_data:
            raise _Impossible("awaiting_data", "This material is awaiting data. Enter its figures first.")
        highest, *others = _corners(material)
        corners = [_derive_at(material, highest), *_possible(material, others)]
        _check_parts(corners)
    except _Impossible as fault:
        raise Refused([Problem(fault.message, material.origin, fault.column)]) from None
    cautious = max(corners, key=_caution)
    return _with_wettest(cautious, corners) if cautious.steps["water"] is _UNKNOWN_WATER else cautious


def _with_wettest(dry: Derivation, corners: list[Derivation]) -> Derivation:
    """Add the most water that any reading of the sheet's ranges allows, and the VOC that goes with it."""
    bounds = (most_water(one.sheet, one.composition, _voc_lost_to_water(one)) for one in corners)
    most = max(bounds, key=lambda form: form.value)
    if lb_lost := _voc_lost_to_water(dry):
        most = most._replace(value=min(most.value, dry.composition.voc_lb_gal / lb_lost))
    if not most.value:
        return dry._replace(
            steps=dry.steps | {"water": Form("", ZERO, "the other figures leave no room for any")}
        )
    wettest = most.value, dry.composition.voc_lb_gal - lb_lost * most.value
    return dry._replace(
        composition=replace(dry.composition, wettest=wettest), steps=dry.steps | {"most water": most}
    )


def _voc_lost_to_water(dry: Derivation) -> Fraction:
    """By how many pounds the VOC falls for each gallon of water, in the form that gives the VOC."""
    form = dry.steps["VOC"]
    if form.column in _BY_DIFFERENCE:
        return WATER_LB_GAL
    return form.operands[0] if "less_water" in form.column else ZERO


def range_notes(material: Material, derivation: Derivation) -> Iterator[str]:
    """Yield a sentence for each figure stated as a range, saying which end was taken."""
    for name, stated in _figures(material).items():
        if stated.low != stated.high and (material.has_density or "_wt_" not in name):
            taken = stated.low if name == "solids_vol_pct" else derivation.sheet[name]
            label = columns_of(Material)[name].label
            yield f"{label} is stated as {stated}. It is taken as {readable(taken)}, the cautious end."


def disagreements(material: Material, derivation: Derivation) -> Iterator[Problem]:
    """Warnings for a sheet whose figures differ from each other by more than 5 %."""
    for quantity, stated in derivation.stated.items():
        used = derivation.steps[quantity]
        for other in stated:
            low, high = sorted((max(other.value, ZERO), used.value))
            if high > low * _AGREEMENT and high - low > Fraction(1, 200):
                message = (
                    f"The sheet's figures for {quantity} disagree: {used.column} gives"
                    f" {readable(used.value, 3)} and {other.column} gives {readable(other.value, 3)}."
                    f" {used.column} is used. Ask the supplier which is right."
                )
                yield Problem(message, material.origin, other.column)
    if derivation.composition.exempt is None and material.kind == "coating":
        message = (
            "Without the exempt solvents' density their volume is not known, so a line that counts them as"
            " water gets no verdict with this material. Give exempt_density_lb_gal."
        )
        yield Problem(message, material.origin, "exempt_density_lb_gal")


def _figures(material: Material) -> dict[str, Range]:
    values = ((name, getattr(material, name)) for name in columns_of(Material))
    return {name: value for name, value in values if isinstance(value, Range)}


def _corners(material: Material) -> list[Sheet]:
    """Return a version of the sheet for every combination of the ends of its ranges."""
    ends = {}
    for name, stated in _figures(material).items():
        is_percentage = name.endswith("_pct")
        if stated.high is None and not is_percentage:
            raise _Impossible(name, f'"{stated}" has no upper end. Ask the supplier for the figure.')
        high = Fraction(100) if stated.high is None else stated.high
        ends[name] = dict.fromkeys((min(high, Fraction(100)) if is_percentage else high, stated.low))
    if sum(len(pair) > 1 for pair in ends.values()) > MOST_RANGES:
        raise _Impossible("", f"More than {MOST_RANGES} figures are ranges. Give one form of each quantity.")
    return [dict(zip(ends, corner, strict=True)) for corner in product(*ends.values())]


def _possible(material: Material, sheets: list[Sheet]) -> Iterator[Derivation]:
    """Derive a composition from each of these sheets, skipping the impossible ones.

    The low end of a bound such as "<50" is 0, and may not fit the other figures.
    """
    for sheet in sheets:
        with suppress(_Impossible):
            yield _derive_at(material, sheet)


def _derive_at(material: Material, sheet: Sheet) -> Derivation:
    is_coating = material.kind == "coating"
    if not is_coating:
        sheet = {name: value for name, value in sheet.items() if "less_water" not in name}
    stated = {"density": list(forms.density_lb_gal(sheet))}
    steps = {"density": _density(stated["density"]) if stated["density"] else _NO_DENSITY}
    has_exempt_weight = bool(sheet.get("exempt_wt_pct"))
    if not stated["density"]:
        sheet = _without_weights(sheet, is_coating)
    density = steps["density"].value
    stated["exempt"] = list(forms.exempt_by_volume(sheet, density))
    steps["exempt"] = next(iter(stated["exempt"]), Form("", ZERO, "none stated"))
    exempt = steps["exempt"].value
    stated["water"] = list(forms.water_by_volume(sheet, density, exempt))
    is_unknown = is_coating and material.water_unknown and not stated["water"]
    steps["water"] = _UNKNOWN_WATER if is_unknown else _water(stated["water"], is_coating)
    water = steps["water"].value
    stated["VOC"] = list(forms.voc_lb_gal(sheet, density, water, exempt))
    if is_unknown:  # Volatiles less water say nothing against a stated VOC while the water is not known.
        stated["VOC"] = [form for form in stated["VOC"] if form.column not in _BY_DIFFERENCE] or stated["VOC"]
    if not stated["VOC"] and not is_coating:
        stated["VOC"] = [forms.voc_by_difference("", Fraction(100), sheet, density, water)]
    steps["VOC"] = _voc(stated["VOC"], is_coating)
    composition = Composition(
        record=material.origin.number,
        density_lb_gal=density if stated["density"] else None,
        voc_lb_gal=steps["VOC"].value,
        water=water if is_coating else ZERO,
        exempt=None if has_exempt_weight and not stated["exempt"] else exempt,
        solids=material.solids_vol_pct.low / 100 if material.solids_vol_pct else None,
        method24=material.is_method24,
    )
    return Derivation(composition, steps, stated, {**dict.fromkeys(_figures(material), ZERO), **sheet})


def _without_weights(sheet: Sheet, is_coating: bool) -> Sheet:
    """The figures that can be used with no density: those per gallon or by volume, and a weight of 0."""
    kept = {name: value for name, value in sheet.items() if "_wt_" not in name}
    per_gallon = [name for name in kept if name.startswith("voc_")]
    if sheet.get("water_wt_pct") == 0:
        kept["water_wt_pct"] = ZERO
    needs_water = is_coating and sheet.get("water_wt_pct") and "water_vol_pct" not in kept
    if not per_gallon or (needs_water and len({"less_water" in name for name in per_gallon}) < 2):
        message = (
            "There is no density, and the VOC and water cannot be had without one. Give lb/gal, kg/L or a"
            " specific gravity."
        )
        raise _Impossible("density_lb_gal", message)
    for name in per_gallon:
        if name.endswith("_lb_gal") and kept[name] > HEAVIEST_LB_GAL:
            raise _Impossible(name, "No gallon holds so much VOC. Check whether the figure is in g/L.")
    return kept


def _density(stated: list[Form]) -> Form:
    if not LIGHTEST_LB_GAL <= stated[0].value <= HEAVIEST_LB_GAL:
        message = (
            f"This is a density of {readable(stated[0].value)} lb/gal, outside {LIGHTEST_LB_GAL} to"
            f" {HEAVIEST_LB_GAL}. Check that it is in the right column: about 1 is a specific gravity."
        )
        raise _Impossible(stated[0].column, message)
    return stated[0]


def _water(stated: list[Form], is_coating: bool) -> Form:
    if not is_coating:
        return next(iter(stated), Form("", ZERO, "none stated"))
    if not stated:
        raise _Impossible("water_vol_pct", WATER_LACKING)
    first = stated[0]
    if first.value >= 1:
        raise _Impossible(first.column, "By this figure the water fills the whole gallon. Check it.")
    if first.value < -_SHEET_ROUNDING:
        message = "The VOC less water is too low for the actual VOC. Check whether the two are swapped."
        raise _Impossible(first.column, message)
    return first._replace(value=max(first.value, ZERO))


def _voc(stated: list[Form], is_coating: bool) -> Form:
    if not stated:
        message = (
            "The VOC is not stated. Give it by weight, actual or less water, or give volatiles or solids."
        )
        raise _Impossible("voc_wt_pct", message)
    first = stated[0]._replace(value=max(stated[0].value, ZERO))
    direct = [form for form in stated if form.column not in _BY_DIFFERENCE]
    highest = max(direct, key=lambda form: form.value, default=first)
    return highest if is_coating and highest.value > first.value * _AGREEMENT else first


def _check_parts(corners: list[Derivation]) -> None:
    for basis, add_up in (("weight", _parts_by_weight_pct), ("volume", _parts_by_volume_pct)):
        least = min(map(add_up, corners))
        if least > MOST_PARTS_PCT:
            message = (
                f"Its parts add up to {readable(least, 1)} % by {basis}, more than the whole. Check the VOC,"
                " water, exempt solvents and solids, and whether each is by weight or by volume."
            )
            raise _Impossible("", message)


def _parts_by_weight_pct(corner: Derivation) -> Fraction:
    sheet, density = corner.sheet, corner.composition.density_lb_gal
    if density is None:
        return ZERO
    others = sum(forms.water_and_exempt_wt_pct(sheet, density, corner.steps["water"].value))
    first = corner.stated["VOC"][0]
    volatiles = max(100 * max(first.value, ZERO) / density + others, sheet.get("volatile_wt_pct", ZERO))
    solids = sheet.get("solids_wt_pct", ZERO)
    if first.column == "volatile_wt_pct" and first.value < 0:
        solids = max(solids, 100 - sheet["volatile_wt_pct"])
    return max(volatiles + solids, 100 * corner.composition.voc_lb_gal / density)


def _parts_by_volume_pct(corner: Derivation) -> Fraction:
    return 100 * (
        corner.steps["water"].value + corner.steps["exempt"].value + (corner.composition.solids or 0)
    )


def _caution(corner: Derivation) -> tuple[Fraction, ...]:
    """Return a sort key that is highest for the composition with the highest G.

    Where G is the same, it prefers more pounds of VOC, by the gallon or by weight.
    """
    one = corner.composition
    return (
        one.voc_less_water_lb_gal(),
        one.voc_less_water_lb_gal(True),
        one.voc_lb_gal,
        one.voc_by_weight or ZERO,
    )
