"""How D_c, W_o and B_w come from a data sheet, as rows for a table."""

from fractions import Fraction
from typing import NamedTuple

from coatings.core.record import columns_of
from coatings.records.materials import Material
from compliance.rules.composition import Composition
from compliance.rules.data_sheet import Form
from compliance.rules.derivation import derive, disagreements, range_notes
from compliance.rules.results import ONE
from reports.templatetags.pages import trimmed


class DerivationRow(NamedTuple):
    """One step from a data sheet's figures to a composition.

    `stated` is the label and the text of the sheet's figure that it starts from, if it starts from one.
    """

    name: str
    symbol: str
    stated: tuple[str, str] | None
    arithmetic: str
    value: Fraction | None
    unit: str


class Derived(NamedTuple):
    composition: Composition
    rows: list[DerivationRow]
    notes: list[str]


def derived(material: Material) -> Derived:
    derivation = derive(material)
    one, steps = derivation.composition, derivation.steps
    is_coating = material.kind == "coating"
    rows = [_row(material, "Density", "D_c" if is_coating else "D_d", steps["density"], "lb/gal")]
    rows[0] = rows[0]._replace(value=one.density_lb_gal)
    if is_coating:
        rows += _volumes(material, steps, one)
    rows.append(_row(material, "VOC as received", "", steps["VOC"], "lb/gal"))
    if one.density_lb_gal:
        by_weight = f"{trimmed(one.voc_lb_gal)} lb/gal ÷ {trimmed(one.density_lb_gal)} lb/gal"
        rows.append(DerivationRow("VOC", "W_o", None, by_weight, one.voc_by_weight, "by weight"))
    if is_coating and one.wettest:
        wet, most = one.at(ONE), steps["most water"]
        rows.append(DerivationRow("Water, at most", "B_w", None, most.arithmetic, wet.water, "by volume"))
        rows.append(_less_water(wet, ", with that water"))
    if is_coating:
        rows.append(_less_water(one, ", with no water" if one.wettest else ""))
    warnings = (problem.message for problem in disagreements(material, derivation))
    return Derived(one, rows, [*range_notes(material, derivation), *warnings])


def _less_water(one: Composition, case: str) -> DerivationRow:
    arithmetic = f"{trimmed(one.voc_lb_gal)} lb/gal ÷ (1 − {trimmed(one.water)})"
    return DerivationRow(f"VOC less water{case}", "", None, arithmetic, one.voc_less_water_lb_gal(), "lb/gal")


def _volumes(material: Material, steps: dict[str, Form], one: Composition) -> list[DerivationRow]:
    rows = [_row(material, "Exempt solvents", "", steps["exempt"], "by volume")] if one.exempt else []
    rows.append(_row(material, "Water", "B_w", steps["water"], "by volume"))
    if one.solids is not None:
        rows.append(_row(material, "Solids", "V_s", Form("solids_vol_pct", one.solids), "by volume"))
    return rows


def _row(material: Material, name: str, symbol: str, form: Form, unit: str) -> DerivationRow:
    stated = None
    if form.column:
        stated = columns_of(Material)[form.column].label, str(getattr(material, form.column))
    return DerivationRow(name, symbol, stated, form.arithmetic, form.value, unit)
