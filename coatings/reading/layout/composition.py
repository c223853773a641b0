"""A data sheet's figures, headed in people's words. Where the words leave two meanings, the user is asked."""

from typing import NamedTuple

from coatings.reading.values.measures import HeaderWords, word_set

_ANY = word_set("content total supplied received packaged product sds tds from typical average max maximum")
_LESS = word_set("less minus without excluding excl ex exclusive")
_WATER_AND_EXEMPT = word_set("water exempt solvent compound")
_REGULATORY = word_set("regulatory reg coating lw lwe lwes")
_ACTUAL = word_set("actual material with including incl")
_BASES = word_set("weight volume")
# With one of these a header is about something else, such as a limit or a year's emissions.
_OTHER_MATTERS = word_set(
    "limit allowable allowed emitted emissions emission tons tpy used usage hap haps compliant ok source "
    "date note comment based borne solubility soluble vapor vapour cas type applied"
)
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
    """None if it is not about a material's make-up. A cell's unit may still move it to a sister column."""
    words = heading.words - _ANY
    if words >= {"volatile", "organic"}:
        words = words - {"volatile", "organic", "compound"} | {"voc"}
    if words & _OTHER_MATTERS and words & _OTHER_MATTERS != {"applied"}:
        return None
    if "voc" in words:
        return None if words & {"solids", "applied"} else _voc(words - {"voc"}, heading.unit)
    if words & {"density", "gravity"} or (words <= {"weight"} and heading.unit in ("lb/gal", "kg/L")):
        return _density(words)
    if words >= {"non", "volatile"} or words & {"nonvolatile", "nonvolatiles", "nv", "nvm"}:
        words = words - word_set("non volatile nonvolatile nonvolatiles nv nvm") | {"solids"}
    for part in ("volatile", "exempt", "water", "solids"):
        if part in words:
            return _percentage(part, words - {part, "solvent", "compound", "matter"}, heading.unit)
    return None


def _voc(words: frozenset[str], unit: str) -> CompositionHeader:
    if words == {"weight"} and unit in ("", "%", "fraction"):
        return CompositionHeader("voc_wt_pct")
    if not words and unit == "%":
        return CompositionHeader("voc_wt_pct", remark="was read as a percentage by weight")
    is_per_volume = unit in ("", "lb/gal", "g/L", "kg/L")
    says_less = bool(words & _REGULATORY or (words & _LESS and "water" in words))
    if is_per_volume and says_less and words <= _REGULATORY | _LESS | _WATER_AND_EXEMPT:
        return CompositionHeader("voc_less_water_lb_gal")
    if is_per_volume and words & _ACTUAL and words <= _ACTUAL | _WATER_AND_EXEMPT:
        return CompositionHeader("voc_lb_gal")
    return CompositionHeader("voc_wt_pct", _WHICH_VOC)


def _density(words: frozenset[str]) -> CompositionHeader:
    if words <= word_set("density weight material coating adhesive liquid wet"):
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
