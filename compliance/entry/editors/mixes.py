"""A mix's recipe, a row for each material."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

from django.http import QueryDict

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.core.record import Record
from coatings.records.materials import Recipe, named_figures
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import RecordForm, RecordRows, Texts
from compliance.services.changes import Change

_MEASURES = {"parts": "parts", "percent": "% on top"}
_LEAST_ROWS = 3


class _Ingredient(Record):
    """A row of the form. It is never stored."""

    material: Annotated[str, Column("Material", names="material")]
    amount: Annotated[Figure, Column("Amount", positive=True)]
    measure: Annotated[str, Column("Counted as", choices=_MEASURES)] = "parts"


class MixEditor(RecordEditor):
    template = "compliance/entry/mix_form.html"
    live_template = "compliance/entry/live/shares.html"

    def fixed(self) -> Texts:
        return {"recipe": ""}

    def set_up(self) -> None:
        rows = self._rows_of(self.initial().get("recipe", ""))
        self.rows = RecordRows("part", self.data, self._row, [*rows, *[{}] * max(_LEAST_ROWS - len(rows), 1)])

    def parts(self) -> Sequence[RecordForm]:
        return [self.main, *self.rows]

    def build(self) -> Change:
        self.main.fixed["recipe"] = self._recipe()
        if not self.main.fixed["recipe"]:
            raise Refused("The recipe is empty. Choose its materials, and give the amount of each.")
        return super().build()

    def live(self) -> dict[str, Any]:
        try:
            return {"shares": list(Recipe(text).shares.items())} if (text := self._recipe()) else {}
        except Refused:
            return {"lacks": ["Each row needs a material, and an amount of more than 0."]}
        except ValueError as error:
            return {"lacks": [str(error)]}

    def _recipe(self) -> str:
        return "; ".join(
            f"{row.material}={row.amount}{'%' if row.measure == 'percent' else ''}"
            for row in self.read(self.rows)
            if isinstance(row, _Ingredient)
        )

    def _row(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        needs = ("material", "amount")
        return RecordForm(_Ingredient, self.known, data, prefix=prefix, initial=initial, needs=needs)

    @staticmethod
    def _rows_of(recipe: str) -> list[Texts]:
        with suppress(ValueError):  # One that came in the address may be anything.
            return [
                {"material": name, "amount": figure.text, "measure": "percent" if is_percent else "parts"}
                for name, (figure, is_percent) in named_figures(recipe, "").items()
            ]
        return []
