"""People's words for the choices that columns offer, and for nothing at all."""

import re
import unicodedata

_CHOICES = {
    "coating": "adhesive, adhesives, primer, adhesive primer, glue, cement, contact cement, "
    "contact adhesive, coatings, sealant, hot melt",
    "diluent": "thinner, thinners, reducer, diluents, dilution solvent, thinning solvent, diluent solvent, "
    "solvent thinner, thinner diluent, diluent thinner, make-up solvent",
    "cleanup": "clean-up solvent, cleaner, cleaning, cleaning solvent, wash, wash-up, wash solvent, flush",
    "formulation": "SDS, MSDS, TDS, PDS, CPDS, data sheet, safety data sheet, technical data sheet, "
    "manufacturer, supplier, vendor, formulation data",
    "method24": "M24, EPA Method 24, EPA 24, EPA M24, Reference Method 24, RM 24",
    "none": "no, no control, uncontrolled, not controlled",
    "thermal": "RTO, TO, thermal oxidizer, thermal oxidiser, regenerative thermal oxidizer, "
    "recuperative thermal oxidizer, afterburner, thermal incineration, thermal oxidation",
    "catalytic": "RCO, catox, catalytic oxidizer, catalytic oxidiser, regenerative catalytic oxidizer, "
    "catalytic incineration, catalytic oxidation",
    "recovery": "SRU, carbon adsorber, carbon adsorption, carbon bed, adsorber, condenser, "
    "solvent recovery unit, solvent recovery system",
    "daily_average": "average, daily weighted average, weighted average",
    "firebox": "combustion chamber, chamber, combustion, combustion zone, burn chamber",
    "inlet": "in, bed inlet, catalyst bed inlet, cat inlet, catalyst in, before catalyst, pre-catalyst, "
    "upstream",
    "outlet": "out, bed outlet, catalyst bed outlet, cat outlet, catalyst out, after catalyst, "
    "post-catalyst, downstream",
    "uncaptured": "fugitive, fugitives",
    "weight": "wt, mass",
    "volume": "vol",
}
_NOTHING = re.compile(r"[-–—]+|n/?a|n\.a\.?|not applicable", re.IGNORECASE)


def letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


_BY_WORD = {letters(word): choice for choice, words in _CHOICES.items() for word in words.split(",")}


def choice_for(text: str) -> str | None:
    """The choice that this word means. "Solvent" and "oxidizer" could each mean two, and so mean none."""
    meant = {_BY_WORD.get(letters(part)) for part in re.split(r"[()]", text) if part.strip()}
    return _BY_WORD.get(letters(text)) or (meant.pop() if len(meant) == 1 else None)


def says_nothing(text: str) -> bool:
    """Whether it is a dash or "n/a": a blank that someone filled in."""
    return bool(_NOTHING.fullmatch(text))
