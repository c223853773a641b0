"""The form field for a column. Fields only carry text: `parse_record` is the one validation."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from functools import partial
from html import escape
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.names import name_key

# For each sort of name that a column may hold, the known ones by name key.
Known = Mapping[str, Mapping[str, str]]

_PROSE = (
    "what_happened",
    "preventive_measure",
    "send_to",
    "note",
    "cause",
    "corrective_action",
    "decision_reason",
    "condition_text",
    "compliance_method",
    "statement",
    "review_reason",
)
_UNIT_LABELS = {"C": "°C", "F": "°F"}


class SelectWidget(forms.Select):
    """A select that is quick with hundreds of materials: it lists them only if drawn, with no template."""

    def __init__(self, list_choices: Callable[[], Iterable[tuple[str, str]]]) -> None:
        super().__init__()
        self._list_choices = list_choices

    def render(
        self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None
    ) -> SafeString:
        held = self.format_value(value)
        options = "".join(
            f'<option value="{escape(text)}"{" selected" if text in held else ""}>{escape(label)}</option>\n'
            for text, label in self._list_choices()
        )
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>\n{}</select>', name, attributes, SafeString(options))


class TickBox(forms.CheckboxInput):
    """A checkbox that gives its field one fixed text when it is ticked, and leaves it blank otherwise."""

    def __init__(self, text: str) -> None:
        super().__init__(check_test=lambda value: value == text)
        self.text = text

    def format_value(self, value: Any) -> str:
        return self.text

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str:
        return self.text if data.get(name) else ""


class ListBoxes(forms.CheckboxSelectMultiple):
    """Checkboxes for a column that holds several texts, like `North; South` or `1, 2, 25`."""

    def __init__(self, choices: Iterable[tuple[str, str]], separator: str) -> None:
        super().__init__(choices=list(choices))
        self._separator = separator

    def format_value(self, value: Any) -> Any:
        return split_list(value or "", self._separator)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        return f"{self._separator} ".join(data.getlist(name))


def split_list(text: str, separator: str) -> list[str]:
    return [part.strip() for part in text.split(separator) if part.strip()]


def name_boxes(known: Mapping[str, str], text: str) -> ListBoxes:
    """Return a checkbox for each known name, and for each that the column's `text` has already."""
    names = {**known, **{name_key(name): name for name in split_list(text, ";")}}
    return ListBoxes(((name, name) for _key, name in sorted(names.items())), ";")


def field_for(column: Column, known: Known, text: str) -> forms.Field:
    """Build the form field for a column.

    `text` is what the field will hold. A widget that could not show it unchanged is not chosen.
    """
    widget = _widget(column, known, text)
    return forms.Field(label=column.label, help_text=column.help, widget=widget, required=False)


def _widget(column: Column, known: Known, text: str) -> forms.Widget:
    if column.type is bool:
        return forms.CheckboxInput(check_test=lambda value: value in (True, "yes"))
    if column.units or column.choices or column.names in known:
        return SelectWidget(partial(_choices, column, known, text))
    if column.type is date:
        return forms.DateInput()
    if column.type is datetime:
        step = "1" if text.count(":") > 1 else "60"
        return forms.TextInput({"type": "datetime-local", "step": step})
    if column.name in _PROSE or "\n" in text:
        return forms.Textarea()
    # A tablet's decimal keypad has no minus sign.
    keypad = {"inputmode": "decimal"} if column.type is Figure and column.lowest >= 0 else {}
    return forms.TextInput({"autocomplete": "off", **keypad})


def _choices(column: Column, known: Known, text: str) -> list[tuple[str, str]]:
    if column.units:
        choices = [(unit, _UNIT_LABELS.get(unit, unit)) for unit in column.units]
        containers = known.get("container", {}).values() if column.reader else ()
        choices += ((name, name) for name in sorted(containers))
    elif column.choices:
        choices = list(column.choices.items())
    else:
        choices = [(name, name) for _key, name in sorted(known[column.names].items())]
    # A name that was stored in another spelling keeps it, so that it does not count as corrected.
    choices = [(text if name_key(value) == name_key(text) else value, label) for value, label in choices]
    if text and text not in dict(choices):
        choices.append((text, text))
    if column.default or (text and column.units):
        return choices
    return [("", "Choose…" if column.required else "None"), *choices]
