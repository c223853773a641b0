"""A material's lists of ingredients, for its page."""

from fractions import Fraction
from typing import NamedTuple

from django.http import HttpRequest

from coatings.records.ingredients import Ingredient
from compliance.rules.ingredients import IngredientLists
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope
from reports.pages.tables import IngredientTable


class ShownList(NamedTuple):
    """One list of ingredients. `attachment` is the SHA-256 of its file, or ""."""

    first: Ingredient
    table: IngredientTable
    attachment: str
    hap_share: Fraction
    is_in_force: bool


def ingredient_lists(request: HttpRequest, sight: Scope, material: str) -> list[ShownList]:
    """Return the material's lists of ingredients, newest first."""
    stored = RecordLookup(sight.live(Ingredient, about=material))
    lists = IngredientLists(sight.book(Ingredient, about=material))
    return [
        ShownList(
            one.rows[0],
            IngredientTable(request, list(one.rows), prefix=f"ingredients{at}-"),
            stored.attachment(*(row.origin.number for row in one.rows)),
            one.hap_share,
            one is lists.in_force(material, sight.last),
        )
        for at, one in enumerate(reversed(lists.of(material)), 1)
    ]
