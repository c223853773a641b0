"""Match a header in people's words to one of a material's figures, or say why it could be two of them."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from coatings.reading.values.measures import HeaderWords, read_heading, word_set
from coatings.reading.values.sheet_cells import basis_in_cell
from coatings.reading.values.words import sheet_words, voc_basis

_BASES = word_set("weight volume")
_VOC_COLUMNS = {"weight": "voc_wt_pct", "actual": "voc_lb_gal", "less water": "voc_less_water_lb_gal"}
_PER_VOLUME = ("", "lb/gal", "g/L", "kg/L")
_AS_APPLIED = "is the VOC as applied. If that includes thinner, do not log the thinner as well"
_WHICH_VOC = (
    "This VOC could be by weight, actual (per gallon as received) or less water, which give different "
    "results. "
    "Head the column voc_wt_pct, voc_lb_gal or voc_g_l (actual), or voc_less_water_lb_gal or "
    "voc_less_water_g_l, as the data sheet says."
)


class CompositionHeader(NamedTuple):
    column: str
    doubt: str = ""
    remark: str = ""


def read_composition(heading: HeaderWords) -> CompositionHeader | None:
    """Return which of a material's figures a header names, or None if it is not about its make-up."""
    words = _own_words(heading)
    if words & sheet_words("other_matters"):
        return None
    if "voc" in words:
        return None if "solids" in words else _voc(words - {"voc"}, heading.unit)
    if words & {"density", "gravity"} or (words <= {"weight", "net"} and heading.unit in ("lb/gal", "kg/L")):
        return _density(words)
    if words >= {"non", "volatile"} or words & sheet_words("solids"):
        words = words - {"non", "volatile"} - sheet_words("solids") | {"solids"}
    for part in ("volatile", "exempt", "water", "solids"):
        if part in words:
            words -= {"packaged", "received"}
            return _percentage(part, words - {part, "solvent", "compound", "matter"}, heading.unit)
    return None


def settle_voc(columns: Mapping[int, tuple[str, Sequence[str]]]) -> dict[int, CompositionHeader | None]:
    """Decide the VOC columns that their own header cannot, from their cells and the other headers.

    `columns` has each header's text and first cells. None marks a column that others make needless.
    """
    headings = {at: read_heading(text) for at, (text, cells) in columns.items() if cells}
    found = {at: one for at, heading in headings.items() if (one := read_composition(heading))}
    voc = {at: one for at, one in found.items() if one.column.startswith("voc")}
    settled: dict[int, CompositionHeader | None] = {}
    bare = [at for at in voc if _own_words(headings[at]) == {"voc"} and voc[at].doubt]
    for at in bare:
        bases = {basis_in_cell(cell) for cell in columns[at][1] if any(map(str.isdigit, cell))}
        if len(bases) == 1 and (basis := bases.pop()):
            settled[at] = voc[at] = CompositionHeader(_VOC_COLUMNS[basis])
    sure = {at: one.column for at, one in voc.items() if not one.doubt and one.remark != _AS_APPLIED}
    for at in voc.keys() - sure.keys() if sure else ():
        unit = headings[at].unit
        beside = {column for other, column in sure.items() if headings[other].unit == unit}
        is_only_one = [headings[other].unit for other in bare].count(unit) == 1
        is_actual = is_only_one and unit in _PER_VOLUME and beside == {"voc_less_water_lb_gal"}
        is_actual |= set(sure.values()) == {"voc_less_water_lb_gal"} and _is_as_supplied(*columns[at])
        if at in bare and is_actual:
            remark = "was read as actual VOC, as another column is less water"
            settled[at] = CompositionHeader("voc_lb_gal", "", remark)
        elif voc[at].remark == _AS_APPLIED or _own_words(headings[at]) == {"voc", "volume"}:
            settled[at] = None
    return settled


def _is_as_supplied(header: str, cells: Sequence[str]) -> bool:
    """Return whether each figure is a weight per volume that it or its header calls "as supplied"."""
    said = [read_heading(f"{header} {cell}") for cell in cells if any(map(str.isdigit, cell))]
    return bool(said) and all("supplied" in one.words and _is_per_volume(one.units) for one in said)


def _is_per_volume(units: Collection[str]) -> bool:
    return bool(units) and set(units) <= set(_PER_VOLUME)


def _own_words(heading: HeaderWords) -> frozenset[str]:
    words = heading.words - sheet_words("neutral")
    if words >= {"volatile", "organic"}:
        return words - {"volatile", "organic", "compound"} | {"voc"}
    return words


def _voc(words: frozenset[str], unit: str) -> CompositionHeader | None:
    if not words and unit == "%":
        return CompositionHeader("voc_wt_pct", remark="was read as a percentage by weight")
    basis, is_applied = voc_basis(words - {"applied"}), "applied" in words
    if basis and unit in (("", "%", "fraction") if basis == "weight" else _PER_VOLUME):
        return CompositionHeader(_VOC_COLUMNS[basis], remark=_AS_APPLIED if is_applied else "")
    return None if is_applied else CompositionHeader("voc_wt_pct", _WHICH_VOC)


def _density(words: frozenset[str]) -> CompositionHeader:
    if words <= sheet_words("density") | {"packaged", "received"}:
        return CompositionHeader("density_lb_gal")
    if "gravity" in words and words <= word_set("specific gravity water 1"):
        return CompositionHeader("specific_gravity")
    cure = "density_lb_gal, density_kg_l, specific_gravity or exempt_density_lb_gal"
    return CompositionHeader(
        "density_lb_gal", f"It is not clear which density this is. Head the column {cure}."
    )


def _percentage(part: str, words: frozenset[str], unit: str) -> CompositionHeader:
    by_weight, by_volume = f"{part}_wt_pct", f"{part}_vol_pct"
    if unit in ("", "%", "fraction") and words <= _BASES:
        if words == {"weight"}:
            return CompositionHeader(by_weight)
        if words == {"volume"} and part != "volatile":
            return CompositionHeader(by_volume)
    cure = by_weight if part == "volatile" else f"{by_weight} or {by_volume}"
    return CompositionHeader(
        by_weight,
        f"It is not clear that this is a percentage by weight or by volume. Head the column {cure}, "
        "as the data sheet says.",
    )
