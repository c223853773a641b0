"""Units as headers and cells write them, and the exact factors between them."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from coatings.core.units import KG_PER_LB, LB_GAL_PER_KG_L, METRES_PER_FOOT, WATER_LB_GAL

_LB = r"(?:lbs?|pounds?)"
_G = r"(?:g|gms?|grams?)"
_GAL = r"(?:us ?)?(?:gallons?|galones|gals?)(?: us)?"
_L = r"(?:l|ltrs?|lit(?:er|re)s?)"
_PER = r"(?: ?/ ?| per | )"
_FT2 = r"(?:ft ?2|sq ?ft|square f[eo]+t|sf)"
_M2 = r"(?:m ?2|sq ?m|square met(?:er|re)s?)"
_HOUR = r"(?:h|hr|hour)"
_DEGREES = r"(?:deg(?:rees?)? ?)?"
# Compound units come before their parts.
_SPELLINGS = {
    "lb/gal": rf"(?:{_LB}|number){_PER}{_GAL}|ppg",
    "kg/L": rf"kg{_PER}(?:{_L}|dm3)|{_G}{_PER}(?:ml|cc|cm ?3)",
    "g/L": rf"{_G}{_PER}{_L}|kg{_PER}m ?3|gpl",
    "lb/ft3": rf"{_LB}{_PER}(?:ft ?3|cu ft)",
    "lb/ft2": rf"{_LB}{_PER}{_FT2}",
    "g/m2": rf"{_G}{_PER}{_M2}|gsm",
    "ft2": _FT2,
    "m2": _M2,
    "yd2": r"yd ?2|sq ?yds?|square yards?",
    "dscf/h": rf"dscf{_PER}?{_HOUR}",
    "dscfm": rf"dscfm|dscf{_PER}min",
    "dscm/h": rf"dscm{_PER}?{_HOUR}",
    "dscf": "dscf",
    "dscm": "dscm",
    "ppmv": "ppmv?d?",
    "%": "pct|percent(?:age)?|per cent",
    "fraction": "fraction|frac",
    "fl oz": r"(?:us )?(?:fl|fluid) ?(?:oz|ounces?)",
    "oz": "ozs?|ounces?",
    "gal": _GAL,
    "qt": "qts?|quarts?",
    "pt": "pts?|pints?",
    "mL": "ml|cc|millilit(?:er|re)s?",
    "L": _L,
    "lb": _LB,
    "kg": "kgs?|kilos?|kilograms?",
    "g": _G,
    "C": rf"{_DEGREES}(?:c|celsius|centigrade)",
    "F": rf"{_DEGREES}(?:f|fahrenheit)",
}
_UNITS = list(_SPELLINGS)
_UNIT = re.compile(r"\b(?:" + "|".join(f"({spelling})" for spelling in _SPELLINGS.values()) + r")\b")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in {
        r"(?:@|\bat\b) ?\d+ ?[°o]? ?[cf]\b|\(s\)|\((?:optional|required|y/n|yes/no)\)": " ",
        r"\bw/o(?:ut)?\b|(?<=voc) ?\(?- ?(?=water|h2o)": " less ",
        r"\bv\.o\.c\b": " voc ",
        r"\bu\.s\b": " us ",
        r"\b(?:water|h2o) ?= ?1(?:\.0+)?\b": " ",
        r"\bwater[- ]free(?= gal| vol)": " less water ",
        r"\b(dew|flash|set|boiling|reorder) pt\b": r"\1 point",
        r"^(used|applied) on$": r"date \1",
        # A form's number or letter for the column. C, F, G and L are units, unless another one follows.
        rf"^(?:\d\d?[.)]|\(?[abdehijkm-z]\)|\(?[cfgl]\)(?=.*\b(?:{_GAL}|{_LB})\b)) (?=[a-z]{{2}})": "",
        r"\bw/w\b": " weight ",
        r"\bv/v\b": " volume ",
        r"\bw/ ": " with ",
        r"\(#\)": " lb ",
        "%": " pct ",
        "#": " number ",
        r"[°˚]|\bo(?=[cf]\)|[cf]$)": " deg ",
        r"[^\w/]+|_": " ",
        " +": " ",
        rf"\b({_LB}|{_G}) (?:of )?voc\b": r"voc \1",
        rf"\b(?:weight|wt|wgt){_PER}{_GAL}(?: {_LB}\b(?!{_PER}{_GAL}))?": "density lb/gal",
        r"\bwpg\b|\bgal(?:lon)? (?:weight|wt)\b": "density lb/gal",
    }.items()
]
_FOOTNOTE_MARK = re.compile(r"(?<!\bm)(?<!\b[cd]m)(?<!\bft)(?<!\byd)[¹²³⁴-⁹⁰ᵃᵇᶜ]+")
_FILLERS = frozenset(("of", "the", "in", "by", "for", "as", "on", "per", "and", "name", "deg", "degrees"))
_SHORT_FORMS = {
    "qty": "quantity", "qnty": "quantity", "amt": "amount", "matl": "material", "mat": "material",
    "temp": "temperature", "wt": "weight", "wgt": "weight", "mass": "weight", "vol": "volume",
    "desc": "description", "no": "number", "num": "number", "nbr": "number", "id": "number",
    "identifier": "number", "organics": "organic",
    "h2o": "water", "vocs": "voc", "mfr": "manufacturer", "mfg": "manufacturer", "dt": "date",
    "dens": "density", "hrs": "hours", "mins": "minutes", "solid": "solids", "volatiles": "volatile",
    "exempts": "exempt", "solvents": "solvent", "compounds": "compound", "notes": "note",
    "comments": "comment", "remarks": "remark", "materials": "material", "products": "product",
    "units": "unit", "avg": "average", "dates": "date", "moisture": "water",
}  # fmt: skip

# What a figure in the first unit is multiplied by, to be in the second.
FACTORS = {
    ("kg/L", "lb/gal"): LB_GAL_PER_KG_L,
    ("g/L", "lb/gal"): LB_GAL_PER_KG_L / 1000,
    ("lb/ft3", "lb/gal"): Fraction(231, 1728),
    ("specific gravity", "lb/gal"): WATER_LB_GAL,
    ("g/L", "kg/L"): Fraction(1, 1000),
    ("kg/L", "g/L"): Fraction(1000),
    ("fraction", "%"): Fraction(100),
    ("m2", "ft2"): 1 / METRES_PER_FOOT**2,
    ("yd2", "ft2"): Fraction(9),
    ("g/m2", "lb/ft2"): METRES_PER_FOOT**2 / KG_PER_LB / 1000,
    ("dscf", "dscm"): METRES_PER_FOOT**3,
    ("mL", "L"): Fraction(1, 1000),
    ("F", "C"): Fraction(5, 9),
}
_SUFFIXES = {
    "_pct": "%", "_lb_gal": "lb/gal", "_kg_l": "kg/L", "_g_l": "g/L", "_lb_ft2": "lb/ft2", "_ft2": "ft2",
    "_dscm": "dscm", "_ppmv": "ppmv", "_l": "L", "_c": "C", "_lb": "lb", "_gal": "gal",
}  # fmt: skip


class HeaderWords(NamedTuple):
    """A header's words, in their long forms and without fillers, and the units that it names."""

    words: frozenset[str]
    units: frozenset[str]

    @property
    def unit(self) -> str:
        """Return the header's unit. Several are joined with "and", which no column accepts."""
        return " and ".join(sorted(self.units))

    @property
    def is_unit(self) -> bool:
        return len(self.units) == 1 and not self.words


@lru_cache(maxsize=8192)
def read_heading(text: str) -> HeaderWords:
    text = re.sub("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})", " ", text[:300])
    text = _FOOTNOTE_MARK.sub("", text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    units = frozenset(_UNITS[(found.lastindex or 1) - 1] for found in _UNIT.finditer(text))
    words = frozenset(_SHORT_FORMS.get(word, word) for word in _UNIT.sub(" ", text).replace("/", " ").split())
    return HeaderWords(words - _FILLERS, units)


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def own_unit(column_name: str) -> str:
    """The unit that a column's name ends in, if any."""
    return next((unit for suffix, unit in _SUFFIXES.items() if column_name.endswith(suffix)), "")


def in_unit(column_name: str, unit: str) -> str:
    """The name that the column would have for this unit: `voc_lb_gal` in g/L is `voc_g_l`."""
    suffixes = {unit: suffix for suffix, unit in _SUFFIXES.items()}
    return column_name.removesuffix(suffixes[own_unit(column_name)]) + suffixes.get(unit, "?")
