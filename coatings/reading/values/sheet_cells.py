"""A material's figures as data sheets print them: `1.75 lb/gal (209 g/L)`, `470 g/L (less water)`."""

import re
from fractions import Fraction

from coatings.reading.values.measures import FACTORS, read_heading
from coatings.reading.values.numbers import Amount, own_mark, read_amount
from coatings.reading.values.words import sheet_words, voc_basis

# A second figure follows the first one's unit: in brackets, or after a slash, a semicolon, "=" or "or".
_TWO_FIGURES = re.compile(r"(.*?\d.*?[a-z.#])\s*(?:[(\[;,=/]|\bor\b)\s*([<≤]? ?\.?\d[^)\]]*)[)\]]?(.*)", re.I)
_TEST_METHOD = re.compile(r"(?i) ?\[test method:[^\]]{0,100}\]$")
_MEASURED_AT = re.compile(r"(?i) ?\(?(?:@|\bat) ?\d\d(?:\.\d)? ?(?:°|º|deg\.? ?)?[cf]\)?$")
# Sheets round each figure by itself, so the two may differ by this share, or by this many lb/gal.
_TOLERANCE, _ROUNDING_LB_GAL = Fraction(5, 100), Fraction(5, 100)


def one_figure(text: str, wanted_unit: str) -> str:
    """Return the cell with one figure, where it gives one in two units. Raises ValueError if they differ.

    The figure in `wanted_unit` is kept, or else the first.
    """
    text = _TEST_METHOD.sub("", text) if text.endswith("]") else text
    text = _MEASURED_AT.sub("", text) if len(text) <= 200 else text
    if len(text) > 200 or not (found := _TWO_FIGURES.fullmatch(text)):
        return text
    amounts = [read_amount(found[1]), read_amount(found[2])]
    first, second = (amount and _in_lb_gal(amount) for amount in amounts)
    if first is not None and amounts[1] and amounts[1].unit == "kg":
        return found[1]  # The weight of a gallon, and the same in kilograms.
    if first is None or second is None:
        return text
    headings = [read_heading(amount.all_words) for amount in amounts if amount]
    is_one_basis = not (headings[0].words and headings[1].words) or headings[0].words == headings[1].words
    if not is_one_basis or abs(first - second) > max(_TOLERANCE * max(first, second), _ROUNDING_LB_GAL):
        raise ValueError(f'"{text}" gives two different figures. Keep the one that this column is for.')
    kept = 1 if headings[1].unit == wanted_unit != headings[0].unit else 0
    return " ".join((found[1 + kept], *sorted(headings[1 - kept].words), found[3])).strip()


def basis_in_cell(cell: str) -> str:
    """Return the basis of VOC that a cell states beside its figure, as `voc_basis` names it, or ""."""
    try:
        amount = read_amount(one_figure(cell.strip(), ""))
    except ValueError:
        return ""
    return voc_basis(read_heading(amount.all_words).words) if amount else ""


def words_fit(words: frozenset[str], column: str) -> bool:
    """Whether the words beside a figure agree with its column, as "by weight" does with `water_wt_pct`."""
    words = words - sheet_words("neutral") - {column.partition("_")[0]}
    if column.startswith("voc_") and "_wt_" not in column:
        return not words or voc_basis(words) == ("less water" if "less_water" in column else "actual")
    fitting = {
        "_wt_": {"weight"},
        "_vol_": {"volume"},
        "minutes": {"min", "minutes"},
        "less_": {"less", "water"},
    }
    return not words or any(part in column and words <= allowed for part, allowed in fitting.items())


def _in_lb_gal(amount: Amount) -> Fraction | None:
    unit = read_heading(amount.unit).unit
    factor = Fraction(1) if unit in ("lb/gal", "lb") else FACTORS.get((unit, "lb/gal"))
    thousands = "." if unit == "g/L" else None
    try:
        first = Amount("{}", amount.numbers[:1], "").plain(
            lambda text: own_mark(text) or thousands or text[-4]
        )
        return factor and factor * Fraction(first)
    except (ValueError, ZeroDivisionError):
        return None
