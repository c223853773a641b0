"""Logs with several materials in a row, each with its own quantity: Coating, Gallons, Thinner, Gallons."""

from itertools import pairwise

from coatings.core.units import QUANTITY_UNITS
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import is_less_water
from coatings.reading.layout.table_plan import HeaderCell
from coatings.reading.layout.word_lists import listed, purposes_in
from coatings.reading.layout_schema import ColumnLayout


def material_pairs(cells: list[HeaderCell], known: Known) -> dict[int, ColumnLayout]:
    """The layouts of the columns in such pairs, or nothing unless every name has just one quantity."""
    names = [cell for cell in cells if _names_materials(cell, known)]
    if len(names) < 2:
        return {}
    amounts = [cell for cell in cells if cell not in names and _is_amount(cell, known)]
    pairs = _by_role(names, amounts) or _by_position(names, amounts)
    units = [cell for cell in cells if cell.words - listed("role") in ({"unit"}, {"uom"})]
    batches = [cell for cell in cells if cell.words - listed("role") - {"number"} in ({"lot"}, {"batch"})]
    columns: dict[int, ColumnLayout] = {}
    for name, amount in pairs:
        column = ColumnLayout("quantity", unit=amount.unit, beside={"material": name.index})
        column.less_water = is_less_water(amount.words)
        columns |= {amount.index: column, name.index: ColumnLayout("material")}
        purposes = purposes_in(name.words)
        if purposes in (["diluent"], ["cleanup"]):
            column.fixed["used_as"] = purposes[0]
        end = min((other.index for other in names if other.index > name.index), default=cells[-1].index + 1)
        shares_unit = len(units) == 1 and not any(cell.unit for cell in amounts)
        for field, found in (("unit", [] if shares_unit else units), ("batch", batches)):
            if own := [cell for cell in found if name.index < cell.index < end]:
                column.beside[field] = own[0].index
                columns[own[0].index] = ColumnLayout(field)
    return columns


def _names_materials(cell: HeaderCell, known: Known) -> bool:
    if any(map(known.materials.get, cell.samples)) and not cell.holds_figures:
        return "added" not in cell.words or "to" not in cell.words
    is_role = bool(cell.words & listed("role")) and cell.words <= listed("role") | {"used", "type"}
    return is_role and not cell.samples and not cell.unit


def _is_amount(cell: HeaderCell, known: Known) -> bool:
    rest = cell.words - listed("role", "filler", "of_use", "of_amount")
    rest -= listed("less", "water") if is_less_water(cell.words) else set()
    says_amount = cell.unit in QUANTITY_UNITS or (
        not cell.unit and cell.words & listed("of_use", "of_amount")
    )
    is_figures = cell.holds_figures or not cell.samples
    return bool(says_amount) and not rest and is_figures and not known.materials.find(cell.text)[0]


def _by_role(names: list[HeaderCell], amounts: list[HeaderCell]) -> list[tuple[HeaderCell, HeaderCell]]:
    """Pair names with quantities by their words: "Thinner" goes with "Thinner used (gal)"."""
    roles = [name.words & listed("role") for name in names]
    found = [[cell for cell in amounts if role and cell.words & listed("role") == role] for role in roles]
    if len(set(roles)) < len(roles) or any(len(cells) != 1 for cells in found):
        return []
    return [(name, cells[0]) for name, cells in zip(names, found, strict=True)]


def _by_position(names: list[HeaderCell], amounts: list[HeaderCell]) -> list[tuple[HeaderCell, HeaderCell]]:
    """Pair names with quantities where their columns take turns, whichever comes first."""
    is_name = [cell in names for cell in sorted([*names, *amounts], key=lambda cell: cell.index)]
    takes_turns = len(names) == len(amounts) and all(a != b for a, b in pairwise(is_name))
    return list(zip(names, amounts, strict=True)) if takes_turns else []
