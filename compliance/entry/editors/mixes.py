"""A mix's recipe, a row for each material."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, Any

from django.http import QueryDict
from msgspec.structs import replace

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.records.materials import Mix, Recipe, named_figures
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import RecordForm, RecordRows, Texts
from compliance.repository import typed
from compliance.services.changes import Change
from compliance.services.logged_mixes import is_logged

_MEASURES = {"parts": "parts", "percent": "% on top"}
_LEAST_ROWS = 3
_CAUSES = {
    "wrong": "It was wrong: correct the days that are logged",
    "changed": "It has changed: earlier days keep the old recipe",
}


class _Ingredient(Record):
    """One material of a recipe, as a row of the form. It is never stored."""

    material: Annotated[str, Column("Material", names="material")]
    amount: Annotated[Figure, Column("Amount", positive=True)]
    measure: Annotated[str, Column("Counted as", choices=_MEASURES)] = "parts"


class _Cause(Record):
    """Why a recipe that has been logged is corrected. It is never stored."""

    cause: Annotated[str, Column("Was the recipe wrong, or has it changed?", choices=_CAUSES)]
    changed_on: Annotated[date | None, Column("First day of the new recipe", "Only if it has changed.")] = (
        None
    )


class MixEditor(RecordEditor):
    template = "compliance/entry/mix_form.html"
    live_template = "compliance/entry/live/shares.html"

    def fixed(self) -> Texts:
        return {"recipe": ""}

    def set_up(self) -> None:
        rows = self._rows_of(self.initial().get("recipe", ""))
        self.rows = RecordRows("part", self.data, self._row, [*rows, *[{}] * max(_LEAST_ROWS - len(rows), 1)])
        self.cause = None
        if self.stored and is_logged(self.store, self.stored.subject):
            self.cause = RecordForm(_Cause, self.known, self.data, needs=("cause",))
            self.cause.offer("cause", [("", "Choose"), *_CAUSES.items()])

    def parts(self) -> Sequence[RecordForm]:
        return [self.main, *self.rows, *([self.cause] if self.cause else [])]

    def build(self) -> Change:
        self.main.fixed["recipe"] = self._recipe()
        if not self.main.fixed["recipe"]:
            raise Refused("The recipe is empty. Choose its materials, and give the amount of each.")
        if not (self.stored and self.cause):
            return super().build()
        new, *causes = self.read([self.main, self.cause])
        old, here = typed(self.stored), self.origin_of(self.cause)
        assert isinstance(new, Mix) and isinstance(old, Mix)
        cause = next((one for one in causes if isinstance(one, _Cause)), None)
        if cause is None and (new.recipe, new.measured_by) != (old.recipe, old.measured_by):
            raise Refused([Problem("Choose one: this mix has been logged.", here, "cause")])
        if cause is None or cause.cause == "wrong":
            return super().build()
        first = cause.changed_on or (new.effective if new.effective != old.effective else None)
        if first is None or first <= (old.effective or date.min):
            after = f" It must be after {old.effective}, when the old one began." if old.effective else ""
            raise Refused(
                [Problem(f"Say from which day the new recipe was used.{after}", here, "changed_on")]
            )
        return Change(add=[replace(new, effective=first)])

    @property
    def title(self) -> str:
        return f"Correct the recipe of {typed(self.stored).subject}" if self.stored else super().title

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
        row = RecordForm(_Ingredient, self.known, data, prefix=prefix, initial=initial, needs=needs)
        row.percentages = ["amount"] if row.text("measure") == "percent" else []
        return row

    @staticmethod
    def _rows_of(recipe: str) -> list[Texts]:
        with suppress(ValueError):  # One that came in the address may be anything.
            return [
                {"material": name, "amount": figure.text, "measure": "percent" if is_percent else "parts"}
                for name, (figure, is_percent) in named_figures(recipe, "").items()
            ]
        return []
