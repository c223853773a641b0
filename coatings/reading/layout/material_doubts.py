"""Judge a spare column in a list of materials, which could give a material's kind or another VOC."""

from collections.abc import Sequence

from coatings.core.units import LB_GAL_PER_KG_L
from coatings.reading.cells import Row, cell_at
from coatings.reading.layout.by_values import holds_whole_dates
from coatings.reading.layout.header_meanings import meanings_of
from coatings.reading.layout.series import is_less_water
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed
from coatings.reading.values.measures import own_unit, read_heading
from coatings.reading.values.numbers import read_amount
from coatings.reading.values.words import choice_for, voc_basis

_IN_LB_GAL = {"lb/gal": 1, "kg/L": float(LB_GAL_PER_KG_L), "g/L": float(LB_GAL_PER_KG_L) / 1000}
# The highest VOC content that a figure with no unit could be, in each unit.
_HIGHEST = {"%": 100, "lb/gal": 9, "g/L": 1100}
# Sheets round each figure by itself.
_TOLERANCE = 1.02


class MaterialJudge:
    """Judges one unread column, by its header and the `rows` in which it is filled."""

    def __init__(self, plan: TablePlan, cell: HeaderCell, rows: Sequence[Row]) -> None:
        self._plan, self._cell, self._rows = plan, cell, rows
        self._is_passed_over = bool(meanings_of(plan.kind, cell.readings[-1]))  # For a better column.
        self._is_harmless_by_header = bool(cell.words & listed("harmless"))

    def doubt(self) -> str:
        """Return the question about the column, or "" if it is harmless."""
        checks = (self._about_materials, self._laboratory, self._basis, self._content_unit, self._other_voc)
        return next(filter(None, (check() for check in checks)), "")

    def _about_materials(self) -> str:
        cell = self._cell
        other = next((text for text in cell.samples if choice_for(text) in ("diluent", "cleanup")), "")
        if other and not self._plan.places("kind"):
            return (
                f'This says "{other}" of some materials, which are otherwise read as coatings. Head it kind.'
            )
        is_content = cell.unit in ("lb/gal", "g/L") and cell.holds_figures and not self._is_passed_over
        if is_content and not (self._is_harmless_by_header or cell.words & {"voc", "allowable", "water"}):
            return "These figures could be the VOC content. Head the column with what it is."
        return ""

    def _other_voc(self) -> str:
        """Ask about figures that could be a higher VOC than the one that is read."""
        cell = self._cell
        is_figure = cell.holds_figures and not holds_whole_dates(cell)
        if self._is_passed_over or not is_figure or _names_something_else(cell):
            return ""
        for row in self._rows:
            text = cell_at(row, cell.index).strip()
            size, stated = rough_size(text), _stated_voc(self._plan, row)
            if not size or not stated:
                continue
            if any(size > _TOLERANCE * stated.get(unit, 0) for unit in _possible_units(cell, text, size)):
                return (
                    f'The figure "{text}" could be a higher VOC content than the one that is read. Head the '
                    "column with what it is, or remove it if it is not the VOC."
                )
        return ""

    def _laboratory(self) -> str:
        cell = self._cell
        is_figure = cell.holds_figures and not holds_whole_dates(cell) and "number" not in cell.words
        is_bare = cell.words <= listed("measured") | {"voc", "test", "method", "24", "epa", "weight"}
        if is_figure and is_bare and cell.words & (listed("measured") | {"24"}):
            return (
                "These figures may be a laboratory's, which govern over the data sheet's. Give each result "
                "a row of its own, with method24 in a source column."
            )
        return ""

    def _content_unit(self) -> str:
        stated = {column.unit for column in self._plan.columns.values()}
        for text in () if self._cell.holds_figures else self._cell.samples:
            heading = read_heading(text)
            if heading.is_unit and heading.unit in {"lb/gal", "g/L", "kg/L"} - stated:
                return f'This says "{text}", but no figure is read in that unit. Put it in their cells.'
        return ""

    def _basis(self) -> str:
        """Ask about a column that gives the VOC another basis than the one that it is read by."""
        plan = self._plan
        is_bare_percentage = any(
            plan.header[at].words <= {"voc", "content"} for at in plan.places("voc_wt_pct")
        )
        has_less_water = any(target.startswith("voc_less_water") for target in plan.targets.values())
        for text in self._cell.samples:
            words = read_heading(text).words
            if (words == {"volume"} and is_bare_percentage) or (
                voc_basis(words) == "less water" and is_less_water(words) and not has_less_water
            ):
                return (
                    f'This says "{text}", but the VOC is not read so. Give each basis a column of its own: '
                    "voc_wt_pct, voc_lb_gal (actual) or voc_less_water_lb_gal."
                )
        return ""


def _names_something_else(cell: HeaderCell) -> bool:
    words = cell.words - {"value"}
    is_like_voc = "voc" in words or words >= {"organic", "solvent"}
    if is_like_voc or (cell.unit in _IN_LB_GAL and words & {"emission", "emissions", "emitted"}):
        return bool(words & listed("not_a_content", "money"))
    return bool(words & listed("harmless", "money", "multiplier", "not_a_content", "other_properties"))


def _possible_units(cell: HeaderCell, text: str, size: float) -> list[str]:
    if unit := _unit_in(text) or cell.unit:
        return [unit] if unit in ("%", *_IN_LB_GAL) else []
    return [unit for unit, highest in _HIGHEST.items() if size <= highest]


def _unit_in(text: str) -> str:
    amount = read_amount(text.strip())
    return (read_heading(amount.unit).unit or amount.unit) if amount else ""


def _stated_voc(plan: TablePlan, row: Row) -> dict[str, float]:
    """Return roughly the highest VOC that the row states, in each unit that it can be converted to."""
    figures: dict[str, float] = {}
    for at, column in plan.columns.items():
        if (size := rough_size(cell_at(row, at))) is not None:
            unit = _unit_in(cell_at(row, at)) or column.unit or own_unit(column.read_as)
            figures[column.read_as] = size * _IN_LB_GAL.get(unit, 1)
    density = figures.get("density_lb_gal") or figures.get("density_kg_l")
    density = density or figures.get("specific_gravity", 0) * _IN_LB_GAL["kg/L"]
    per_gallon = [size for name, size in figures.items() if name.startswith("voc") and "_wt_" not in name]
    percent = figures.get("voc_wt_pct")
    if percent is None and not per_gallon and figures.keys() & {"volatile_wt_pct", "solids_wt_pct"}:
        volatile = figures.get("volatile_wt_pct", 100 - figures.get("solids_wt_pct", 0))
        percent = volatile - figures.get("water_wt_pct", 0) - figures.get("exempt_wt_pct", 0)
    if percent is None and not per_gallon:
        return {}
    pounds = max([*per_gallon, (percent or 0) * density / 100])
    by_weight = 100 * pounds / density if density else percent or 0
    return {"%": by_weight} | {unit: pounds / factor for unit, factor in _IN_LB_GAL.items()}
