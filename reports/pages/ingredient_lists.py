"""A material's lists of ingredients, for its page."""

from fractions import Fraction
from typing import NamedTuple

from coatings.records.ingredients import Ingredient
from compliance.rules.ingredients import IngredientLists
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope


class ShownList(NamedTuple):
    """One list of ingredients. Each row comes with the SHA-256 of its attached file, or ""."""

    rows: list[tuple[Ingredient, str]]
    hap_share: Fraction
    is_in_force: bool

    @property
    def attachment(self) -> str:
        return next((sha256 for _row, sha256 in self.rows if sha256), "")


def ingredient_lists(sight: Scope, material: str) -> list[ShownList]:
    """Return the material's lists of ingredients, newest first."""
    stored = RecordLookup(sight.live(Ingredient, about=material))
    lists = IngredientLists(sight.book(Ingredient, about=material))
    return [
        ShownList(
            [(row, stored.attachment(row.origin.number)) for row in one.rows],
            one.hap_share,
            one is lists.in_force(material, sight.last),
        )
        for one in reversed(lists.of(material))
    ]
