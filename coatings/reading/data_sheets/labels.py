"""What the words around a figure say that it is."""

import re
from decimal import Decimal

from coatings.reading.data_sheets.amounts import without_units


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.I)


_GAL = r"(?:u\.?s\.? )?gal(?:lon)?\b\.?"
# What a label can be about. The group's name is the subject.
SUBJECT = _words(
    r"(?<![a-z])(?:"
    r"(?P<voc>v\.? ?o\.? ?c\.?(?:'?s)?(?![a-z])"
    r"|volatile organic(?: (?:compound|chemical|content|matter)s?|s)?"
    r"|organic volatiles?)"
    r"|(?P<gravity>specific gravity|spec?\.? ?grav(?:ity|\.)?|sp\.? ?gr\b\.?|rel(?:ative|\.) density|s\.g\.)"
    rf"|(?P<density>density|(?:weight|wt\.?|wgt\.?) ?(?:per|/) ?(?:{_GAL}|vol(?:ume)?\b|lit(?:er|re))"
    rf"|{_GAL} (?:weight|wt\b\.?)|product weight|wpg\b)"
    rf"|(?P<pounds>(?:pounds|lbs?\.?) ?(?:per|/) ?{_GAL}(?! ?(?:of )?voc))"
    r"|(?P<solids>solids\b|solid(?= content|\W*w)|non[- ]?volatiles?\b)"
    r"|(?P<volatile>volatil(?:es?|ity)\b)"
    r"|(?P<water>water(?= (?:content|by )|\W*(?:%|wt|weight|vol)))"
    r"|(?P<exempt>exempt(?: (?:compound|solvent|voc)s?)?(?= (?:content|by )|\W*(?:%|wt|weight|vol)))"
    r")"
)
# Numbers that are not the figure: temperatures, reference values, and the names of methods and rules.
CONDITIONS = _words(
    r"(?:@|\bat\b)? ?(?<![\d.])\d+(?:\.\d+)?(?: ?/ ?\d+(?:\.\d+)?)?"
    r" ?(?:(?:°|o|deg(?:rees?|\.)?) ?)?[cf]\b(?!\.?[fc])"
    r"|(?:@|\bat\b) ?\d+(?:\.\d+)? ?°?"
    r"|\b(?:water|h ?[2₂]? ?[o0]|air)\s?(?:=|equals)\s?1(?:\.0+)?\b|\bh ?2 ?[o0]\b"
    r"|\b(?:method|rule|astm|iso|din|part|section|directive|regulation|title|subpart)"
    r"[ :#]*(?:no\.? ?)?[a-z]?[- ]?"
    r"\d[\w./-]*|\b\d+ ?cfr ?[\d.]*|\b\d+/\d+/e[cu]\b|\bd[- ]?\d{3,4}(?:-\d+)?\b"
    r"|^\W*(?:\d{1,2}(?:\.\d{1,2})*\.?|\(?[a-z]\))\s(?=[a-z%])"
    r"(?!lb|g ?/|kg|gr|pound|percent\W*$|%\W*$|% ?(?:by|w))"
    r"|(?:\. ?){3,}"
    r"|(?:(?<=\breduced )|(?<=\bthinned )|(?<=\bdiluted ))(?:by |up to )?\d+(?:\.\d+)? ?%"
)
NOT_STATED = _words(r"\b(?:not?|none|unknown|unavailable|see|refer|n[./ ]*[ade]v?|nap)\b")
LESS_WATER = _words(
    r"(?:less|minus|excl(?:uding|\.)?|without|w/o|[(\s]-) ?(?:of )?(?:water|h ?2 ?[o0]|(?:federally )?exempt)"
    r"|regulatory|\bcoating v\.?o|c\.?\W+(?:of |content\W+)?coating"
)
_ACTUAL = _words(
    r"actual|\bmaterial\b|as packaged|emitted|(?:incl(?:uding|\.)?|with|w/) ?(?:water|h ?2 ?[o0]|exempt)"
)
MIXED = _words(
    r"\bmixed|combined|as applied|\bcataly[sz]ed|\bactivated|\bthinned|\breduced|\bdiluted"
    r"|ready.to.(?:use|spray)|when used|\+ ?part"
)
_NOT_A_CONTENT = _words(r"limit|allow|categor|compli|standard|exceed|threshold|\bhaps?\b|emission|\btvoc")
_EXEMPT_VOC = _words(r"\W*(?:(?:total|percent|wt|weight)\W+)*exempt v")
# Words that can end a wrapped VOC label, and that with a capital can also begin a row of their own.
OWN_ROW = re.compile(r"\W*(?=[A-Z])(?i:water|exempt|(?:organic )?solvent)")
UNFINISHED = _words(r"(?:\b(?:less|minus|and|or|of|with|without|excluding|including)|[&,/-]|\([^)]*)[\s:]*$")
_ANOTHER_DENSITY = _words(r"vapou?r|\bair\b|bulk|\bgas\b|solvent|\bdry\b|film|cured|smoke|exempt|voc|solids")
_BY_WEIGHT = _words(r"weight|\bwt\b|\bwgt\b|\bw ?/ ?w\b|\bmass\b|\bm/m\b")
_BY_VOLUME = _words(r"volume|\bvol\b|\bv ?/ ?v\b")
# The words that stand in labels and beside figures. Any other word begins something else.
_QUALIFIERS = frozenset(
    re.findall(
        r"\w+",
        """a about activated actual and applied approx approximate approximately as at average avg b by ca
        calc calculated carb catalyzed coating coatings compound compounds content contents emitted epa
        est estimated excl excluding exempt exempts federal federally for formula h in incl including is
        less liquid m mass material max maximum method min minus mixed mixture nominal o of or organic
        packaged part pct per percent percentage product reduced regulatory relative s scaqmd solvent
        solvents specific supplied the theoretical thinned to total typical typically u unmixed
        unreduced unthinned us v value voc vocs vol volatile volume w water weight wgt with without wt""",
    )
)
_RANGES: dict[str, tuple[Decimal | int, Decimal | int]] = {
    "density_lb_gal": (4, 35),
    "density_kg_l": (Decimal("0.45"), Decimal("4.2")),
    "specific_gravity": (Decimal("0.45"), Decimal("4.2")),
    "pct": (0, 100),
    "lb_gal": (0, 15),
    "g_l": (0, 1800),
}


def other_words(text: str) -> list[str]:
    """Return the words outside brackets that neither qualify a figure nor name a unit."""
    outside = without_units(re.sub(r"\([^)]*\)?|\[[^\]]*\]?", " ", text))
    return [word for word in re.findall(r"[a-z]+", outside.lower()) if word not in _QUALIFIERS]


def density_column_by_size(value: Decimal) -> str:
    """Return the one unit in which a density with none can be meant: their ranges hardly meet."""
    return "density_lb_gal" if value > _RANGES["density_kg_l"][1] else "density_kg_l"


def column_for(subject: str, unit: str, label: str, beside: str) -> str | None:
    """Return the figure's column, "" if the sheet does not say which, or None if it is no such figure.

    `beside` are the words of this one figure. They count before the label, which several may share.
    """
    words = f"{label} {beside}"
    if subject in ("density", "gravity", "pounds"):
        return None if _ANOTHER_DENSITY.search(words) else _density_column(subject, unit, label)
    if _NOT_A_CONTENT.search(words) or (subject == "voc" and _EXEMPT_VOC.match(label)):
        return None
    share = _share(beside) or _share(label)
    if subject == "voc":
        return _voc_column(unit, share, label, beside)
    if unit not in ("pct", "") or (subject in ("water", "exempt") and LESS_WATER.search(words)):
        return None
    if subject == "volatile" and share == "vol":
        return None
    return f"{subject}_{share}_pct" if share else ""


def is_possible(column: str, value: Decimal) -> bool:
    lowest, highest = next(bounds for ending, bounds in _RANGES.items() if column.endswith(ending))
    return lowest <= value <= highest


def _density_column(subject: str, unit: str, label: str) -> str | None:
    if unit == "lb_gal" or (unit in ("lb", "") and re.search("gal|wpg", label, re.I)):
        return "density_lb_gal"
    if unit in ("kg_l", "g_l"):
        return "density_kg_l"
    if unit:
        return None
    return "specific_gravity" if subject == "gravity" or re.search("gravity", label, re.I) else ""


def _voc_column(unit: str, share: str, label: str, beside: str) -> str | None:
    words = f"{label} {beside}"
    if unit == "pct" or (not unit and share):
        if share == "vol":
            return None
        is_clear = share and not LESS_WATER.search(words) and not MIXED.search(words)
        return "voc_wt_pct" if is_clear else "voc_unclear_pct"
    if unit == "lb" and re.search("gal", label, re.I):
        unit = "lb_gal"
    if unit not in ("lb_gal", "g_l"):
        return None if unit else ""
    if not MIXED.search(words):
        for text in (beside, label):
            if LESS_WATER.search(text):
                return f"voc_less_water_{unit}"
            if _ACTUAL.search(text):
                return f"voc_{unit}"
    return f"voc_unclear_{unit}"


def _share(text: str) -> str:
    is_weight, is_volume = bool(_BY_WEIGHT.search(text)), bool(_BY_VOLUME.search(text))
    return "" if is_weight == is_volume else "wt" if is_weight else "vol"
