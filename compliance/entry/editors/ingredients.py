"""A material's whole list of ingredients, entered or corrected in one form."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import zip_longest
from typing import Any

from coatings.core.problems import Problem, Refused
from coatings.core.record import Record, columns_of
from coatings.records.ingredients import Ingredient
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.editors.ingredient_rows import IngredientRows
from compliance.entry.record_forms import RecordForm, Texts
from compliance.repository import Store, typed
from compliance.rules.ingredients import lists_of
from compliance.services.changes import Change
from compliance.services.commit import Conflict, Receipt
from compliance.web.links import material_url


class IngredientsEditor(RecordEditor):
    """Adds a first list or a newer one. Correcting any row opens the list that it belongs to."""

    template = "compliance/entry/ingredients_form.html"
    live_template = "compliance/entry/live/ingredients.html"

    def fixed(self) -> Texts:
        return {name: "" for name in columns_of(Ingredient) if name not in ("material", "effective")}

    def obvious(self) -> dict[str, str]:
        return super().obvious() | ({"effective": str(self.store.today)} if self.earlier_rows else {})

    @cached_property
    def earlier_rows(self) -> list[Ingredient]:
        """The material's latest list, with which a newer one starts."""
        lists = lists_of(self.store.standing.of(Ingredient, self.given.get("material", "")))
        return lists[-1].rows if lists and not self.stored else []

    @cached_property
    def corrected_rows(self) -> list[Ingredient]:
        """The list that is corrected, as it was when the form was opened."""
        if not self.stored:
            return []
        record = typed(self.stored)
        return _list_in(Store(self.access.plant, self.seen), record.subject, record.day)

    def set_up(self) -> None:
        start = [row.texts() for row in self.corrected_rows or self.earlier_rows]
        self.ingredients = IngredientRows(self.known, self.data, start)
        self.signing.fields["attachment"].label = "The safety data sheet"
        if self.earlier_rows:
            self.main.relabel("effective", "In force from", "Earlier days keep the list that they had.")

    def parts(self) -> Sequence[RecordForm]:
        return [
            self.main,
            *self.ingredients.forms_for(self.main.text("material"), self.main.text("effective")),
        ]

    def build(self) -> Change:
        rows = self.parts()[1:]
        records = iter(self.read(rows))
        typed_rows = [None if row.is_blank else next(records) for row in rows]
        if not any(typed_rows):
            raise Refused("The list is empty. Give its ingredients, or say that it holds no HAP.")
        add: list[Record] = []
        correct: dict[int, Record] = {}
        void = []
        for old, new in zip_longest(self.corrected_rows, typed_rows):
            if old and new:
                correct[old.origin.number] = old if old.texts() == new.texts() else new
            elif old:
                void.append(old.origin.number)
            elif new:
                add.append(new)
        return Change(add=add, correct=correct, void=void)

    def check_unchanged(self) -> None:
        """Refuse if somebody has changed the list, or if the material has another list with this date.

        Rows with one date are one list, so saving beside another list would merge the two.
        """
        now, first = Store(self.access.plant), self.read(self.parts()[1:])[0]
        own = {row.origin.number for row in self.corrected_rows}
        if self.stored:
            old = typed(self.stored)
            if {row.origin.number for row in _list_in(now, old.subject, old.day)} != own or not own:
                raise Conflict(
                    "Somebody has changed this list since you opened it. Nothing of yours was stored."
                    " Look at the material's page, then change the list again if need be."
                )
        if any(row.origin.number not in own for row in _list_in(now, first.subject, first.day)):
            message = (
                f"{first.subject} already has a list from {first.day or 'the start'}. Give this one another"
                " date, or correct that list from the material's page."
            )
            raise Refused([Problem(message, self.origin_of(self.main), "effective")])

    def live(self) -> dict[str, Any]:
        return {"ingredients": self.ingredients}

    @property
    def title(self) -> str:
        if self.stored:
            return f"Correct the ingredients of {typed(self.stored).subject}"
        material = self.given.get("material", "a material")
        return f"{'Newer ingredients' if self.earlier_rows else 'Ingredients'} of {material}"

    def leads_to(self, receipt: Receipt) -> str:
        return material_url(self.access.plant_id, self.main.text("material")) + "#ingredients"


def _list_in(store: Store, material: str, effective: date | None) -> list[Ingredient]:
    return [row for row in store.standing.of(Ingredient, material) if row.effective == effective]
