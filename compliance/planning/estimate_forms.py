"""A method's form, made from the description of its inputs, and the forms around it."""

import re
from datetime import date
from typing import Any

from django import forms

from coatings.core.columns import LONGEST_NAME, Column, as_text
from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.core.record import columns_of
from coatings.core.record_parser import parse_record
from compliance.planning import fields
from compliance.planning.estimates.method import Method
from vocledger.accounts.models import Membership


class MethodForm(forms.Form):
    use_required_attribute = False

    def __init__(self, method: type[Method], data: Any = None, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        self.method = method
        self.fields.update({key: _field(column) for key, column in columns_of(method).items()})

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        sections: list[tuple[str, list[forms.BoundField]]] = []
        for field in self:
            if field.name in self.method.SECTIONS:
                sections.append((self.method.SECTIONS[field.name], []))
            sections[-1][1].append(field)
        return sections

    def inputs(self) -> Method:
        """Parse the form into the method's inputs. Raises Refused."""
        return parse_record(self.method, {key: as_text(value) for key, value in self.cleaned_data.items()})

    def refuse(self, refusal: Refused) -> None:
        """Show a refusal's problems on the form, with the fields' labels in place of a file's keys."""
        for problem in refusal.problems:
            self.add_error(
                problem.column or None, re.sub(r"\b[a-z0-9]+(_[a-z0-9]+)+\b", self._label, problem.message)
            )

    def _label(self, key: re.Match[str]) -> str:
        return f"“{self.fields[key[0]].label}”" if key[0] in self.fields else key[0].replace("_", " ")


def _field(column: Column) -> forms.Field:
    common: dict[str, Any] = {"label": column.label, "help_text": column.help, "required": column.required}
    if column.choices:
        blank = [] if column.default else [("", "")]
        return forms.ChoiceField(choices=[*blank, *column.choices.items()], **common)
    if column.type is Figure:
        return fields.FigureField(column)
    if column.type is date:
        return forms.DateField(**common)
    if column.type is bool:
        return forms.BooleanField(**common)
    return forms.CharField(widget=forms.Textarea({"rows": "5"}), **common)


class FillForm(forms.Form):
    prefix = "records"
    use_required_attribute = False

    line = forms.ChoiceField(label="Records of", required=False)
    first = forms.DateField(label="From")
    last = forms.DateField(label="To")

    def __init__(self, access: Membership, lines: list[str], data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self._access = access
        fields.offer(self, "line", lines, "The whole plant")

    def clean_first(self) -> date:
        return fields.check_day(self._access, self.cleaned_data["first"])

    def clean_last(self) -> date:
        last = fields.check_day(self._access, self.cleaned_data["last"])
        if last < self.cleaned_data.get("first", last):
            raise forms.ValidationError("The last day is before the first. Check both.")
        return last


class SaveForm(forms.Form):
    estimate = forms.CharField(label="Name", max_length=LONGEST_NAME)
    token = forms.CharField(widget=forms.HiddenInput, max_length=64)


class RemoveForm(forms.Form):
    reason = forms.CharField(label="Why remove it?", max_length=500)
