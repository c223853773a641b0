"""The fields and filters that the pages of reports and deviations share."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from coatings.core.columns import FIRST_DAY, LAST_DAY, LONGEST_NAME, LONGEST_TEXT, Column
from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from compliance.access.visibility import is_limited, results_for
from compliance.repository import Store, load
from reports.standard.exports import CONTENT_TYPES
from vocledger.accounts.models import Membership


class DayField(forms.DateField):
    def __init__(self, label: str, *, required: bool = False) -> None:
        super().__init__(label=label, required=required, input_formats=["%Y-%m-%d"])
        self.error_messages["invalid"] = "This is not a date. Write it like 2025-03-04."

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not FIRST_DAY <= value <= LAST_DAY:
            raise forms.ValidationError(
                f"{value} is not between {FIRST_DAY.year} and {LAST_DAY.year}. Check the year."
            )


class LineField(forms.ChoiceField):
    """A choice of line that accepts its name in any case and spacing."""

    def __init__(self, names: Mapping[str, str]) -> None:
        super().__init__(
            label="Line",
            required=False,
            choices=[("", "All lines"), *((name, name) for name in sorted(names.values()))],
        )
        self.error_messages["invalid_choice"] = (
            'There is no line named "%(value)s". Choose one from the list.'
        )
        self._names = names

    def to_python(self, value: Any) -> str:
        return self._names.get(name_key(value or ""), value or "")


class TextField(forms.CharField):
    """A text field that accepts only what a record may hold."""

    def __init__(self, label: str, help_text: str = "", *, rows: int = 0, required: bool = True) -> None:
        widget = forms.Textarea({"rows": rows}) if rows else forms.TextInput()
        longest = LONGEST_TEXT if rows else 2 * LONGEST_NAME
        super().__init__(
            label=label, help_text=help_text, widget=widget, max_length=longest, required=required
        )

    def to_python(self, value: Any) -> str:
        try:
            return str(Column("", default="").read((value or "").replace("\r\n", "\n")))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class DateRangeForm(forms.Form):
    """A form with the dates `from` and `to`. They are added by name, as `from` is a keyword."""

    needs_days = False

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        days = {name: DayField(name.capitalize(), required=self.needs_days) for name in ("from", "to")}
        self.fields = {**days, **self.fields}

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and first > last:
            self.add_error("to", f"{last} is before the first day, {first}. Swap them.")

    @property
    def days(self) -> tuple[Any, Any]:
        return self.cleaned_data["from"], self.cleaned_data["to"]


class LineFilter(DateRangeForm):
    format = forms.ChoiceField(
        choices=[(name, name) for name in CONTENT_TYPES], required=False, widget=forms.HiddenInput
    )

    def __init__(self, query: QueryDict, access: Membership) -> None:
        super().__init__(query)
        self.fields["line"] = LineField(_lines_in_sight(access))


class ReportFilter(LineFilter):
    as_of = DayField("As it stood on")


def put(form: forms.Form, **values: object) -> None:
    """Replace some of the values that a bound form shows."""
    sent = form.data
    lists = sent.lists() if isinstance(sent, MultiValueDict) else ((name, [sent[name]]) for name in sent)
    form.data = MultiValueDict({**dict(lists), **{name: [value] for name, value in values.items()}})


def _lines_in_sight(access: Membership) -> dict[str, str]:
    settings = load(Store(access.plant).live(LineSettings))
    names = {name_key(one.subject): one.subject for one in reversed(settings)}
    if not is_limited(access):
        return names
    seen = set(results_for(access).values_list("line", flat=True).distinct())
    return {key: name for key, name in names.items() if key in seen}
