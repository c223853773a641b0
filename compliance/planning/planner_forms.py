"""The planner's form: a line, a day and the rows of a planned mix."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict

from coatings.core.limits import CATEGORY_NAMES
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Origin, Record
from coatings.core.units import QUANTITY_UNITS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.usage import Recovery, Usage
from compliance.planning import fields
from compliance.planning.estimates.planned_days import plan_day
from compliance.planning.estimates.planner import PlannedDay
from compliance.repository import Store
from compliance.rules.book import Book
from compliance.validation.prepare import prepare
from vocledger.accounts.models import Membership

_MOST_ROWS = 30
_SPARE_ROWS = 3


class DayForm(forms.Form):
    line = forms.ChoiceField(label="Line")
    date = forms.DateField(label="Day", help_text="Its limit, data sheets and test apply.")
    alone = forms.BooleanField(label="Leave out what is already logged for this day", required=False)
    recovered_lb = fields.figure_field("VOC to be recovered, lb", required=False)

    def __init__(self, access: Membership, lines: list[str], data: dict[str, Any]) -> None:
        super().__init__({"line": lines[0], "date": fields.last_day_in_sight(access), **data})
        self._access = access
        fields.offer(self, "line", lines)

    def clean_date(self) -> Any:
        return fields.check_day(self._access, self.cleaned_data["date"])


class RowForm(forms.Form):
    material = forms.ChoiceField(label="Material", error_messages={"required": "Choose the material."})
    quantity = fields.figure_field("Quantity")
    unit = forms.ChoiceField(label="Unit", choices=[(unit, unit) for unit in QUANTITY_UNITS])
    added_to = forms.ChoiceField(label="Thinner added to", required=False)
    category = forms.ChoiceField(label="Category", required=False)

    def fit(self, settings: LineSettings | None, usable: list[str], coatings: list[str]) -> None:
        """Set the row's choices, and drop the fields that do not apply to this line."""
        fields.offer(self, "material", usable, "")
        fields.offer(self, "added_to", coatings, "")
        self.fields["quantity"].error_messages["required"] = "Give the quantity."
        if settings and settings.other_categories:
            keys = filter(None, (settings.category, *settings.other_limits))
            choices = [("", ""), *((key, CATEGORY_NAMES[key]) for key in dict.fromkeys(keys))]
            self.fields["category"] = forms.ChoiceField(label="Category", required=False, choices=choices)
            return
        del self.fields["category"]
        if not settings or settings.option != "each_coating":
            del self.fields["added_to"]


class _BaseMixRows(forms.BaseFormSet):  # type: ignore[type-arg]
    """The rows `row1`, `row2` and so on of the address, and a few spare ones. Only typed rows are bound."""

    def add_prefix(self, index: Any) -> str:
        return f"row{index + 1}"

    def initial_form_count(self) -> int:
        return 0

    def total_form_count(self) -> int:
        last = max(filter(self._is_typed, range(_MOST_ROWS)), default=-1)
        return min(last + 1 + _SPARE_ROWS, _MOST_ROWS)

    def get_form_kwargs(self, index: Any) -> dict[str, Any]:
        data = self.data if self._is_typed(index) else None
        return {"data": data, "files": None, "empty_permitted": False}

    def _is_typed(self, index: int) -> bool:
        return any(self.data.get(f"{self.add_prefix(index)}-{name}") for name in ("material", "quantity"))


MixRows = forms.formset_factory(RowForm, _BaseMixRows)


class PlannedMix:
    """What was typed, and the plan that it gives. `plan` is None while anything is wrong with it."""

    def __init__(self, access: Membership, store: Store, lines: list[str], query: QueryDict) -> None:
        self._store, self._data = store, query.dict()
        self.day_form = DayForm(access, lines, self._data)
        self.settings = self._settings()
        materials = fields.names_in_sight(access, store.standing, Material)
        self.thinners = [name for name in materials if store.standing.material(name).kind == "diluent"]
        self.coatings = [name for name in materials if store.standing.material(name).kind == "coating"]
        coatings = [*self.coatings, *fields.names_in_sight(access, store.standing, Mix)]
        self.rows = MixRows(self._data)
        for number, row in enumerate(self.rows, 1):
            row.fit(self.settings, [*coatings, *self.thinners], coatings)
            for field in row.fields.values():
                field.widget.attrs["aria-label"] = f"{field.label}, row {number}"
        self.plan = self._plan(self.settings) if self.settings and not any(self.errors()) else None

    def errors(self) -> Iterator[str]:
        for number, form in enumerate((self.day_form, *self.rows)):
            for field in form:
                place = f"Row {number}" if number else field.label
                yield from (f"{place}: {error}" for error in field.errors)

    def _settings(self) -> LineSettings | None:
        self.day_form.is_valid()
        line, day = (self.day_form.cleaned_data.get(name) for name in ("line", "date"))
        settings = self._store.standing.settings(line, day) if line and day else None
        if line and day and not settings:
            self.day_form.add_error(
                "date", "The line had not begun on this day, or had ended. Choose another."
            )
        return settings

    def _plan(self, settings: LineSettings) -> PlannedDay | None:
        day, line = self.day_form.cleaned_data["date"], settings.line
        problems: list[Problem] = []
        planned = prepare(
            self._planned(settings, day), self._store.standing, self._store.plant.zone, problems
        )
        for problem in problems:
            self.rows[problem.origin.row - 1].add_error(problem.column, problem.message)
        if problems:
            return None
        start = min(self._store.first_day(line) or day, day)
        logged = self._store.book(line, day, day).records()
        if self.day_form.cleaned_data["alone"]:
            logged = [one for one in logged if not (isinstance(one, Usage | Recovery) and one.date == day)]
        return plan_day(Book([*logged, *planned], self._store.today, {name_key(line): start}), line, day)

    def _planned(self, settings: LineSettings, day: date) -> Iterator[Record]:
        for number, row in enumerate(self.rows, 1):
            if row.is_bound:
                yield Usage(day, settings.line, **row.cleaned_data, origin=Origin("plan", number))
        if settings.control == "recovery" and (pounds := self.day_form.cleaned_data["recovered_lb"]):
            yield Recovery(day, settings.line, pounds, "lb")
