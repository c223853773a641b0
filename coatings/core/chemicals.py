"""The lists of hazardous air pollutants (HAP), exempt compounds and solvent blends, in editions.

Totals depend on an edition, so a released one never changes: a changed list is a new edition.
"""

import csv
import re
import tomllib
from datetime import date
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from coatings.core.cas_numbers import passes_check_digit, plain_cas
from coatings.core.names import letters, unknown_name

_DATA = Path(__file__).parents[1] / "data" / "chemicals"
# The edition of an ingredient that names none.
FIRST_EDITION = "1"
VOC, HAP = "VOC", "HAP"

# Words in a name that suggest a member of a listed class.
_CLASS_WORDS = {
    "Antimony Compounds": "antimon",
    "Arsenic Compounds": "arsen",
    "Beryllium Compounds": "beryll",
    "Cadmium Compounds": "cadmium",
    "Chromium Compounds": "chromat|chromi|chrome",
    "Cobalt Compounds": "cobalt",
    "Cyanide Compounds": "cyanide",
    "Glycol Ethers": r"(?<!propylene )glycol.*ether|cellosolve|carbitol|glyme|oxy\)?ethanol",
    "Lead Compounds": r"\blead\b",
    "Manganese Compounds": "mangan",
    "Mercury Compounds": "mercur",
    "Nickel Compounds": "nickel",
    "Selenium Compounds": "selen",
}
_NO_NUMBER = {"proprietary", "tradesecret", "confidential", "mixture", "na", "none", "notavailable", ""}


class Chemical(NamedTuple):
    """One listed chemical, or one listed class of chemicals.

    `pollutant` is the HAP that it is totalled as, or "" if it is no HAP. A class has no `cas`.
    """

    cas: str
    name: str
    pollutant: str = ""
    earns_credit: bool = True
    is_exempt: bool = False


class Blend(NamedTuple):
    """A solvent blend, with the percentage by weight of each HAP that it holds by default."""

    name: str
    cas: str
    hap_wt_pct: dict[str, Fraction]


class ChemicalsEdition:
    """One edition of the lists of chemicals. Its tables are read when they are first needed."""

    def __init__(self, folder: Path) -> None:
        about = tomllib.loads((folder / "about.toml").read_text(encoding="utf-8"))
        self._folder, self.name = folder, folder.name
        self.recorded: date = about["recorded"]
        self.sources: dict[str, str] = about["sources"]

    def by_number(self, cas: str) -> Chemical | None:
        return self._numbers.get(cas)

    def by_name(self, name: str) -> Chemical | None:
        return self._spellings.get(letters(name))

    def blend(self, cas: str, name: str) -> Blend | None:
        """The blend with this name, or else the one with this number that holds the most HAP."""
        named = [one for one in self._blends if name and letters(one.name) == letters(name)]
        numbered = [one for one in self._blends if cas and one.cas == cas]
        return max(named or numbered, key=lambda one: sum(one.hap_wt_pct.values()), default=None)

    @cached_property
    def names(self) -> dict[str, Chemical]:
        """Every known name as it is written, for suggestions. HAP come last, and so win."""
        haps = self._haps
        usual = {row["name"]: self._numbers[row["cas"]] for row in self._rows("usual-names")}
        exempt = {one.name: self._numbers.get(one.cas, one) for one in self._exempt}
        classes = {one.pollutant: one for one in reversed(haps)}
        return exempt | usual | classes | {one.name: one for one in reversed(haps)}

    @cached_property
    def _spellings(self) -> dict[str, Chemical]:
        return {letters(name): one for name, one in self.names.items()}

    @cached_property
    def _numbers(self) -> dict[str, Chemical]:
        usual = [Chemical(row["cas"], row["name"]) for row in reversed(self._rows("usual-names"))]
        exempt = {one.cas for one in self._exempt}
        return {
            one.cas: one._replace(is_exempt=one.cas in exempt)
            for one in (*self._exempt, *usual, *self._haps)
            if one.cas
        }

    @cached_property
    def _haps(self) -> list[Chemical]:
        exempt = {one.cas for one in self._exempt} - {""}
        return [
            Chemical(
                row["cas"], row["name"], row["pollutant"], row["earns_credit"] == "yes", row["cas"] in exempt
            )
            for row in self._rows("hap")
        ]

    @cached_property
    def _exempt(self) -> list[Chemical]:
        return [Chemical(row["cas"], row["name"], is_exempt=True) for row in self._rows("voc-exempt")]

    @cached_property
    def _blends(self) -> list[Blend]:
        return [Blend(row["blend"], row["cas"], self._typical(row)) for row in self._rows("solvent-blends")]

    def _typical(self, row: dict[str, str]) -> dict[str, Fraction]:
        """Read "1% xylene, 1% cumene". A blend that gives no percentages is all its first HAP."""
        parts = re.findall(r"([0-9.]+)% ([^,]+)", row["typical"])
        parts = parts or [(100 * Fraction(row["hap_fraction"]), row["typical"].partition(",")[0])]
        return {found.pollutant: Fraction(pct) for pct, name in parts if (found := self.by_name(name))}

    def _rows(self, table: str) -> list[dict[str, str]]:
        return list(csv.DictReader((self._folder / f"{table}.csv").read_text(encoding="utf-8").splitlines()))


# Oldest first.
EDITIONS = {one.name: ChemicalsEdition(one) for one in sorted(_DATA.iterdir(), key=lambda one: int(one.name))}


def latest_edition() -> ChemicalsEdition:
    return next(reversed(EDITIONS.values()))


def read_cas(text: str) -> str:
    """The number, plainly written, or "" for words such as "trade secret". Raises ValueError."""
    if letters(text) in _NO_NUMBER:
        return ""
    # A spreadsheet takes 7789-06-2 for a date, and gives it back as 7789-06-02.
    cas = plain_cas(
        re.sub(r"^([0-9]{4}-[0-9]{2}-)0([0-9])$", r"\1\2", re.sub("[\u2010-\u2015\u2212]", "-", text))
    )
    if not cas:
        raise ValueError(f'"{text}" is not a CAS number. Write it like 108-88-3, or leave it blank.')
    if not passes_check_digit(cas):
        raise ValueError(f'The CAS number "{text}" fails its check digit. Copy it again from the data sheet.')
    return cas


@cache
def read_hap(text: str) -> str:
    """The HAP that a name or a CAS number is totalled as. Raises ValueError."""
    cas = read_cas(text) if plain_cas(text) else ""
    for edition in reversed(EDITIONS.values()):
        found = edition.by_number(cas) if cas else edition.by_name(text)
        if found and found.pollutant:
            return found.pollutant
    known = [name for name, one in latest_edition().names.items() if one.pollutant]
    raise ValueError(unknown_name("listed HAP", text, known, "Give its listed name or its CAS number."))


def read_pollutant(text: str) -> str:
    """Read a pollutant's name as `VOC`, `HAP` or one listed HAP. Raises ValueError."""
    word = letters(text).removeprefix("total").removeprefix("all").removesuffix("s").upper()
    return word if word in (VOC, HAP) else read_hap(text)


def suggested_class(name: str) -> str:
    """The listed class of which this name sounds like a member, or ""."""
    return next((hap for hap, words in _CLASS_WORDS.items() if re.search(words, name.casefold())), "")
