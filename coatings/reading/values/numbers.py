"""Numbers as people write them: with separators, fractions, ranges, bounds and units."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from coatings.core.figures import LONGEST_NUMBER

_NUMBER = (
    r"(?:\d+[ -])?\d+/\d+"
    r"|\d{1,3}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?"
    r"|(?:\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:e[+-]?\d{1,2}(?!\d))?"
)
_BOUNDS = {
    "<": "<|less than|under|below|up to|max|maximum|not more than|or less",
    ">": ">|more than|greater than|over|above|at least|minimum|or more",
}
_ANY_BOUND = "|".join(_BOUNDS.values())
_AMOUNT = re.compile(
    rf"(?:(?P<before>{_ANY_BOUND}|min|~|approx|ca)[=.:]* ?)?(?P<sign>[-+]?) ?(?P<first>{_NUMBER})"
    rf"(?: ?(?P<early_unit>[^\d±~-]*?) ?(?P<joint>-|to|~|±) ?(?:<=? ?)?(?P<second>{_NUMBER}))?"
    rf" ?(?P<unit>(?:[^\d.,\s].*?)??) ?(?:\b(?P<after>{_ANY_BOUND})\.?)?",
    re.ASCII,
)
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "≤": "<", "≥": ">", "’": "'", "⁄": "/"}
    | {sign: " " + unicodedata.normalize("NFKC", sign).replace("⁄", "/") for sign in "¼½¾⅓⅔⅕⅛⅜⅝⅞"}
)
_PLUS_OR_MINUS = re.compile(r"\+ ?(?:/|or)? ?-|plus or minus|plus/minus")
_UNIT_AND_REMARK = re.compile(r"(.+?)(?: ?[(,] ?| (?=less |minus |excluding ))(?!s\)|us\))(.{4,})")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {",": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+"), ".": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+")}

# Asked for the decimal mark of a number that has a mark in it. It may raise ValueError.
MarkOf = Callable[[str], str]


class Amount(NamedTuple):
    """A number, range or bound as a cell writes it, with its unit.

    `form` has `{}` for each of `numbers`, which are still as written: `<{}`, `{}-{}`.
    """

    form: str
    numbers: tuple[str, ...]
    unit: str
    remark: str = ""  # What follows the unit in brackets or after a comma.

    @property
    def all_words(self) -> str:
        return f"{self.unit} {self.remark}".strip()

    def plain(self, mark_of: MarkOf) -> str:
        return self.form.format(*(_plain_number(number, mark_of) for number in self.numbers))


def read_amount(text: str) -> Amount | None:
    if len(text) > LONGEST_NUMBER:
        return None
    text = " ".join(text.lower().translate(_SIGNS).split())
    text = _PLUS_OR_MINUS.sub("±", text)
    if found := re.fullmatch(r"\(([\d., ]+)\)|([\d.,]+)-", text):  # Negative, as accountants write it.
        text = f"-{found[1] or found[2]}"
    found = _AMOUNT.fullmatch(text)
    if not found or (found["early_unit"] and found["unit"] and found["early_unit"] != found["unit"]):
        return None
    unit = found["unit"] or found["early_unit"] or ""
    unit, remark = parted.groups() if (parted := _UNIT_AND_REMARK.fullmatch(unit)) else (unit, "")
    sign = found["sign"].strip("+")
    if found["second"]:
        form = "{} ± {}" if found["joint"] == "±" else "{}-{}"
        return Amount(sign + form, (found["first"], found["second"]), unit, remark)
    return Amount(
        _bound(found["before"] or found["after"] or "") + sign + "{}", (found["first"],), unit, remark
    )


def own_mark(number: str) -> str | None:
    """Return the number's decimal mark: "" if it has none, and None if it could be either, like `1,250`."""
    marks = re.findall("[.,]", number.rstrip("."))
    if not marks:
        return ""
    if _EITHER_WAY.fullmatch(number):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])


def _bound(word: str) -> str:
    if word == "min":
        return ">"
    if word in ("~", "approx", "ca"):
        return "~"
    return next((sign for sign, words in _BOUNDS.items() if word in words.split("|")), "")


def _plain_number(number: str, mark_of: MarkOf) -> str:
    if "/" in number:
        return number.replace("-", " ")
    mark = "." if own_mark(number) == "" else mark_of(number)
    digits, e, exponent = number.rstrip(".").partition("e")
    whole, point, decimals = digits.partition(mark)
    separator = "," if mark == "." else "."
    if (separator in whole and not _GROUPED[separator].fullmatch(whole)) or re.search("[.,]", decimals):
        raise ValueError(
            f'"{number}" is not a number: its separators are out of place. Write it like 1250.5.'
        )
    plain = re.sub(r"\D", "", whole) + ("." if point else "") + decimals
    return f"{Decimal(plain + e + exponent):f}" if e else plain
