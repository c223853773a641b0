"""Numbers, ranges and bounds as data sheets print them, each with the unit that follows it."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

_GALLON = r"(?:u\.?s\.? ?)?(?:gal(?:lons?|s)?|gl)\b\.?"
_LITRE = r"(?:lit(?:er|re)s?|ltr?|l)\b"
_PER = r"\.? ?(?:voc ?)?(?:/|per) ?"
_UNITS = {
    "other": rf"(?:lbs?|pounds?|kg|g){_PER}(?:lb|kg|g\b|ft|cu|mol|(?:{_GALLON}|{_LITRE}) ?(?:of )?solid)"
    r"|ppm|ppb|[mμu]g\b|mm|[hk]?pa\b|psi|cps?\b|mils?\b|mppcf|°|deg|h(?:ou)?rs?\b|days?\b|sq|ft",
    "lb_gal": rf"(?:lbs?|pounds?|#){_PER}(?:{_GALLON}|g\b)|(?:lbs?|pounds?)\.? {_GALLON}|ppg\b",
    "kg_l": rf"(?:g|gms?|gr|grams?){_PER}(?:cm ?\^?3|c\.?c\b|ml\b|ccm|cubic cent\w+)"
    rf"|kg{_PER}(?:{_LITRE}|dm3)",
    "g_l": rf"(?:g|gms?|gr|grams?){_PER}(?:{_LITRE}|[1I]\b)|kg{_PER}m ?\^?3|gpl\b",
    "lb": r"(?:lbs?|pounds?)\b\.?",
    "pct": r"(?:(?:wt|weight|vol)\.? ?-?)?%|percent\b|pct\b",
}
_ANY_UNIT = "|".join(_UNITS.values())
_UNIT_PATTERNS = {
    name: re.compile(rf"(?<![a-z])(?:{one})|(?=%)(?:{one})", re.I) for name, one in _UNITS.items()
}
_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?![\d]|[.,]\d)"
_UNDER = r"< ?/? ?=?|≤|=<|less than(?: or equal to)?|up to|max(?:imum|\.)?|below|under|not? more than"
_OVER = r"> ?/? ?=?|≥|=>|(?:greater|more) than(?: or equal to)?|min(?:imum|\.)?|above|over|at least"
_AMOUNT = re.compile(
    rf"(?:(?P<under>{_UNDER})\s?|(?P<over>{_OVER})\s?|(?P<between>between )|(?<![\w.,/#-]))"
    rf"(?P<first>{_NUMBER})"
    rf"(?:(?: ?(?:{_ANY_UNIT}))?"
    rf"(?:\s?(?P<tolerance>±|\+ ?/? ?-|\+ or -)|\s?(?:-+|~|to\b|(?(between)and|(?!)))\s?(?:{_UNDER})?"
    rf"|\s?(?:≤|<=?) ?[xc] ?(?:≤|<=?)|(?(over)\s?(?:and |, ?)?(?:{_UNDER})|(?!)))\s?(?P<second>{_NUMBER}))?"
    rf"(?:\s?(?P<unit>{_ANY_UNIT})|(?![a-z/]|-[a-z\d]))"
    r"(?: ?(?P<at_most>max(?:imum)?\b\.?|or less\b)| ?(?P<at_least>min(?:imum)?\b\.?|or more\b))?",
    re.I,
)


class PrintedAmount(NamedTuple):
    """A number, range or bound that was found in a line of text, with its unit.

    `unit` is a key of the units above, or blank. `start` and `stop` are its place in the text.
    """

    low: Decimal | None
    high: Decimal | None
    unit: str
    start: int
    stop: int


def amounts_in(text: str) -> Iterator[PrintedAmount]:
    for match in _AMOUNT.finditer(text):
        units = units_in(match["unit"] or "") or units_in(match[0])
        unit = units[0] if units else ""
        first = _number(match["first"], unit)
        low: Decimal | None = first
        high: Decimal | None = first
        if match["tolerance"]:
            spread = _number(match["second"], unit)
            low, high = max(first - spread, Decimal(0)), first + spread
        elif match["second"]:
            low, high = sorted((first, _number(match["second"], unit)))
        elif match["under"] or match["at_most"]:
            low = None
        elif match["over"] or match["at_least"]:
            high = None
        yield PrintedAmount(low, high, unit, *match.span())


def units_in(text: str) -> list[str]:
    """Return the units that the text names, in its order."""
    found = []
    for name, pattern in _UNIT_PATTERNS.items():
        found += [(match.start(), name) for match in pattern.finditer(text)]
        text = blanked(pattern, text)
    return [name for _at, name in sorted(found)]


def without_units(text: str) -> str:
    for pattern in _UNIT_PATTERNS.values():
        text = blanked(pattern, text)
    return text


def blanked(pattern: re.Pattern[str], text: str) -> str:
    """Replace what matches with spaces, so that everything else keeps its place."""
    return pattern.sub(lambda match: re.sub(r"[^\t]", " ", match[0]), text)


def _number(text: str, unit: str) -> Decimal:
    """Read a printed number.

    Only grams a litre run into thousands. In any other figure a comma is a decimal mark.
    """
    is_thousands = unit == "g_l" and re.fullmatch(r"[1-9],\d{3}", text)
    return Decimal(text.replace(",", "" if is_thousands else "."))
