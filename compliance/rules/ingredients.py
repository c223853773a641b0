"""A material's list of ingredients in force on a day, and the HAP in it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.ingredients import Ingredient
from compliance.rules.book import Book
from compliance.rules.results import ONE, ZERO


class HapShare(NamedTuple):
    """One ingredient that is a HAP: its part of the weight, and the part of that which can be emitted."""

    pollutant: str
    share: Fraction
    emittable: Fraction
    earns_credit: bool


class IngredientList:
    """A material's ingredients as of one date. `haps` is empty if the material holds no HAP."""

    def __init__(self, rows: list[Ingredient]) -> None:
        self.rows, self.since = rows, rows[0].effective or date.min
        self.haps = [
            HapShare(hap.pollutant, row.share, row.emitted_pct.value / 100, hap.earns_credit)
            for row in rows
            if (hap := row.hap)
        ]
        # Upper ends can add up to more than the material weighs. These bring all HAP together back to that.
        self.used_scale = 1 / max(sum((one.share for one in self.haps), ZERO), ONE)
        self.emitted_scale = 1 / max(sum((one.share * one.emittable for one in self.haps), ZERO), ONE)

    @property
    def hap_share(self) -> Fraction:
        """All HAP together, as a part of the material's weight."""
        return sum((one.share for one in self.haps), ZERO) * self.used_scale


def lists_of(rows: Iterable[Ingredient]) -> list[IngredientList]:
    """Group one material's ingredient rows into dated lists, oldest first."""
    by_date: dict[date, list[Ingredient]] = defaultdict(list)
    for row in rows:
        by_date[row.effective or date.min].append(row)
    return [IngredientList(by_date[since]) for since in sorted(by_date)]


class IngredientLists:
    """The lists of a book's materials, each worked out once."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._lists: dict[str, list[IngredientList]] = {}

    def of(self, material: str) -> list[IngredientList]:
        key = name_key(material)
        if key not in self._lists:
            self._lists[key] = lists_of(self._book.of(Ingredient, key))
        return self._lists[key]

    def in_force(self, material: str, day: date) -> IngredientList | None:
        """Return the material's list of ingredients in force on the day.

        None means that the material's HAP is unknown, which is never taken as zero.
        """
        return next((one for one in reversed(self.of(material)) if one.since <= day), None)
