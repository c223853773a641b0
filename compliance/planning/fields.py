"""Form fields that read what is typed as a file's column would be read."""

from datetime import date
from typing import Any

from django import forms

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.core.typed_numbers import plain_number
from compliance.access import visibility
from compliance.rules.book import Book
from vocledger.accounts.models import Membership


class FigureField(forms.CharField):
    """A field for a number, which cleans to a Figure, or to None if it is blank."""

    def __init__(self, column: Column) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(label=column.label, help_text=column.help, required=column.required, widget=widget)
        self._column = column

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self._column.read(plain_number(self._column, text))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def figure_field(label: str, **bounds: Any) -> FigureField:
    return FigureField(Column(label, type=Figure, **{"highest": 10**9, "required": True, **bounds}))


def offer(form: forms.Form, field: str, names: list[str], blank: str | None = None) -> None:
    choices = [(name, name) for name in names]
    chooser = form.fields[field]
    assert isinstance(chooser, forms.ChoiceField)
    chooser.choices = choices if blank is None else [("", blank), *choices]


def names_in_sight(access: Membership, standing: Book, kind: type[Record]) -> list[str]:
    """The lines, materials or mixes that this account may know of."""
    names = list(standing.names(kind).values())
    if visibility.is_limited(access):
        seen = set(visibility.records_for(access).filter(kind=kind.KIND).values_list("subject", flat=True))
        names = [name for name in names if name_key(name) in seen]
    return sorted(names, key=str.casefold)


def last_day_in_sight(access: Membership) -> date:
    return visibility.within(access, last=access.plant.today())[1]


def check_day(access: Membership, day: date) -> date:
    if day > access.plant.today():
        raise forms.ValidationError("This day is in the future. Choose today or an earlier day.")
    first, last = visibility.within(access, day, day)
    if first > last:
        raise forms.ValidationError(
            "This day is outside the dates that your account can see. Choose another."
        )
    return day
