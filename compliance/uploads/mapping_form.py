"""The preview's form, on which a user changes how the files are read."""

from typing import Any

import msgspec
from django import forms
from django.forms import BoundField

from coatings.reading.layout_files import NotALayout, parse_layout
from coatings.reading.layout_schema import FileLayout
from compliance.uploads.differences import mode_field
from compliance.uploads.layout_form import CHOOSE, LayoutFields, add_select
from compliance.uploads.models import Upload
from compliance.uploads.preview_data import Preview, UnknownName
from compliance.uploads.saved_choices import layouts

_QUESTIONS = {
    "date_order": (
        "A date like 3/4/2025 is",
        {"month_first": "March 4", "day_first": "3 April", "year_first": "Year first, as in 25/03/04"},
    ),
    "decimal_mark": ("A number like 1,250 is", {"point": "1250", "comma": "1.25"}),
}
# The text is sent with every answer, and Django refuses a form of 2.5 MB.
_LONGEST_LAYOUT = 300_000


class LayoutText(forms.CharField):
    """A whole layout, as a layout file has it. Spaces and line endings are no change."""

    widget = forms.Textarea(attrs={"rows": 20, "spellcheck": "false"})

    def has_changed(self, initial: Any, data: Any) -> bool:
        return data is not None and bool(data.split() != initial.split())


class MappingForm(forms.Form):
    """The form that changes how an upload's files are read.

    Only what the user changed becomes a choice, so the rest is still worked out afresh.
    """

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)

    def __init__(self, data: Any, upload: Upload, preview: Preview) -> None:
        super().__init__(data, initial={"version": upload.version})
        self._upload, self._preview, self._choices = upload, preview, upload.choices
        self.questions = self._questions()
        if 0 < len(preview.layout_json) <= _LONGEST_LAYOUT:
            self.fields["whole_layout"] = LayoutText(
                label="The layout, as JSON",
                help_text="The same text as in a layout file. Empty it to take back your changes.",
                initial=preview.layout_json,
                required=False,
            )
        self.names = [(name, self._name_field(at, name)) for at, name in enumerate(self._names())]
        self._layout = LayoutFields(self, preview, self._choices)
        self.tables = self._layout.tables

    def clean_whole_layout(self) -> FileLayout | None:
        """Return the layout that was typed, or None if the text was not changed."""
        if "whole_layout" not in self.changed_data:
            return None
        text = self.cleaned_data["whole_layout"]
        try:
            typed = parse_layout(text) if text else FileLayout()
        except NotALayout as error:
            raise forms.ValidationError(f"{error} Mend it, or empty the box to start again.") from None
        # The text also shows the plant's remembered names for lines. They stay with their own imports.
        shown = msgspec.json.decode(self._preview.layout_json).get("lines", {})
        remembered = shown.items() - self._choices.lines.items()
        typed.lines = dict(pair for pair in typed.lines.items() if pair not in remembered)
        return typed

    def is_changed(self) -> bool:
        return any(name == "fill_dates" or name in self.data for name in self.changed_data)

    def changes(self) -> dict[str, Any]:
        """Return the upload's fields as the submitted form changes them.

        An edited whole layout replaces the earlier choices, and the other changed fields apply on top of it.
        """
        choices, aliases = self.cleaned_data.get("whole_layout") or self._choices, dict(self._upload.aliases)
        for name in {"fill_dates", *_QUESTIONS}.intersection(self.changed_data):
            setattr(choices, name, self.cleaned_data[name])
        for unknown, field in self.names:
            if field is None or field.name not in self.changed_data:
                continue
            names = aliases if unknown.sort == "material" else choices.lines
            names.pop(unknown.name, None)
            if meant := self.cleaned_data[field.name]:
                names[unknown.name] = meant
        self._layout.apply(choices, layouts(self._upload.plant))
        mode = self.cleaned_data.get("mode") or self._upload.mode
        return {"choices_json": msgspec.json.encode(choices).decode(), "aliases": aliases, "mode": mode}

    def _questions(self) -> list[BoundField]:
        if self._preview.unclear or self._preview.differences.is_partial or self._upload.mode:
            self.fields["mode"] = mode_field(self._preview.differences, self._upload.mode)
        if count := self._preview.blank_dates:
            label = f"Fill the {count:,} blank date{'s' * (count > 1)} with the date above"
            self.fields["fill_dates"] = forms.BooleanField(
                label=label, initial=self._choices.fill_dates, required=False
            )
        for name in self._preview.questions:
            label, options = _QUESTIONS[name]
            add_select(self, name, label, [CHOOSE, *options.items()], getattr(self._choices, name))
        return [self[name] for name in self.fields if name != "version"]

    def _names(self) -> list[UnknownName]:
        """Return the names to ask about: unknown ones, and matched ones, so that a match can be undone."""
        matched = [UnknownName("material", other, []) for other in self._upload.aliases]
        matched += [UnknownName("line", other, []) for other in self._choices.lines]
        return [*self._preview.unknown, *matched]

    def _name_field(self, at: int, unknown: UnknownName) -> BoundField | None:
        is_material = unknown.sort == "material"
        known = self._preview.materials if is_material else self._preview.lines
        groups = {"Nearest": unknown.nearest, "All": [name for name in known if name not in unknown.nearest]}
        options = [(title, [(name, name) for name in names]) for title, names in groups.items() if names]
        meant = (self._upload.aliases if is_material else self._choices.lines).get(unknown.name, "")
        return add_select(
            self, f"name{at}", f'"{unknown.name}" is the {unknown.sort}', [CHOOSE, *options], meant
        )
