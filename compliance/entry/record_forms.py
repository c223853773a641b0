"""The part of a form that gives one record, and rows of such parts."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from coatings.core import degrees
from coatings.core.columns import Column, as_text
from coatings.core.record import Record, columns_of
from coatings.core.typed_numbers import plain_number
from coatings.core.units import TEMPERATURE_UNITS
from coatings.records.containers import without_unit
from compliance.entry.widgets import Known, SelectWidget, field_for

Texts = Mapping[str, str]

# Few enough that a form stays within DATA_UPLOAD_MAX_NUMBER_FIELDS. forms.js has the same figure.
MOST_ROWS = 500
_AMOUNTS = ("quantity", "opening", "added", "closing", "recovered", "holds")
_COLUMN_NAME = re.compile(r"\b[a-z]+(?:_[a-z0-9]+)+\b")


class RecordForm(forms.Form):
    """The form for one record of any kind.

    A field for each of the kind's columns, but for those that are `fixed`.

    With `needs`, the part is optional: it gives a record only if one of those columns is filled in.
    """

    # Columns that are percentages on this form, by the unit chosen beside them. They take `4%`.
    percentages: Collection[str] = ()

    def __init__(
        self,
        kind: type[Record],
        known: Known,
        data: QueryDict | None,
        *,
        prefix: str | None = None,
        initial: Texts | None = None,
        fixed: Texts | None = None,
        needs: Collection[str] = (),
    ) -> None:
        self.kind, self.fixed, self.needs = kind, dict(fixed or {}), needs
        self.columns = columns_of(kind)
        defaults = {name: _opening_text(column) for name, column in self.columns.items()}
        super().__init__(data, prefix=prefix, initial={**defaults, **(initial or {})})
        for name, column in self.columns.items():
            if name not in self.fixed:
                text = self.initial[name] if data is None else data.get(self.add_prefix(name), "")
                self.fields[name] = field_for(column, known, text)
                if column.required and not needs:
                    self.attribute(name, "aria-required", "true")

    def text(self, name: str) -> str:
        if name in self.fixed:
            return self.fixed[name]
        return self.plain(name, as_text(self[name].value()).replace("\r\n", "\n").strip())

    def plain(self, name: str, text: str) -> str:
        """Return a figure of this column without separators or the unit that is chosen beside it."""
        column = self.columns.get(name)
        if text and name in _AMOUNTS and "unit" in self.columns:
            text = without_unit(text, self.text("unit"))
        return plain_number(column, text, is_percentage=name in self.percentages) if column else text

    def texts(self) -> dict[str, str]:
        return {name: self.text(name) for name in self.columns}

    @property
    def is_blank(self) -> bool:
        return bool(self.needs) and not any(map(self.text, self.needs))

    def has_news(self, names: Collection[str]) -> bool:
        """Whether these fields hold anything but their defaults, and so must not be folded away."""
        return any(
            name in self.errors or self.text(name) not in ("", as_text(self.columns[name].default))
            for name in names
            if name in self.columns
        )

    def shows(self, name: str) -> bool:
        return name in self.fields and not self.fields[name].widget.is_hidden

    def hide(self, *names: str) -> None:
        for name in names:
            self.fields[name].widget = forms.HiddenInput()

    def offer(self, name: str, choices: Sequence[tuple[str, str]]) -> None:
        """Limit a field to these choices, keeping its present value among them."""
        text = self.text(name)
        kept = [] if text in dict(choices) else [(text, text)]
        self.fields[name].widget = SelectWidget(lambda: [*choices, *kept])

    def relabel(self, name: str, label: str, help_text: str = "") -> None:
        for field in (self.fields[name], self[name]):  # A bound field keeps its own copy.
            field.label, field.help_text = label, help_text

    def attribute(self, name: str, attribute: str, value: str | bool = True) -> None:
        self.fields[name].widget.attrs[attribute] = value

    def step(self, *names: str) -> None:
        """Make the Enter key move from each of these fields to the next."""
        for name in names:
            self.attribute(name, "enterkeyhint", "next")

    def complain(self, name: str, message: str) -> None:
        if (worded := self.wording(name, message)) not in self.errors.get(name, ()):
            self.add_error(name, worded)

    def wording(self, name: str, message: str) -> str:
        """Reword a message that was written for a file's cell so that it suits a form's field."""
        return "Fill this in." if not self.text(name) and " is blank." in message else self.in_labels(message)

    def in_labels(self, message: str) -> str:
        """Replace the file's column names in a message with the form's labels."""
        labels = {name: f"“{column.label}”" for name, column in self.columns.items()}
        return _COLUMN_NAME.sub(lambda found: labels.get(found[0], found[0]), message)


def _opening_text(column: Column) -> str:
    return degrees.current_unit() if column.units == TEMPERATURE_UNITS else as_text(column.default)


class RecordRows(forms.BaseFormSet):  # type: ignore[type-arg]
    """A formset whose rows are made by `make`. The button `more=prefix` adds a row that holds `spare`.

    The rows are counted by the field names that were sent, so pages and saved drafts need no management form.
    """

    renderer = None
    can_order = can_delete = False
    min_num = 0

    def __init__(
        self,
        prefix: str,
        data: QueryDict | None,
        make: Callable[[QueryDict | None, str, Texts], RecordForm],
        initial: Sequence[Texts],
        spare: Texts | None = None,
    ) -> None:
        super().__init__(data, prefix=prefix)
        sent = (int(found[1]) for key in data or () if (found := re.match(rf"{prefix}-([0-9]{{1,3}})-", key)))
        self._make, self._sent = make, max(sent, default=-1) + 1
        adds_one = data and data.get("more") == prefix and self._sent < MOST_ROWS
        self._unsent = initial if data is None else [spare or {}] if adds_one else []

    def initial_form_count(self) -> int:
        return self._sent

    def total_form_count(self) -> int:
        return self._sent + len(self._unsent)

    def get_form_kwargs(self, index: Any) -> dict[str, Any]:
        return {} if index < self._sent else {"data": None, "initial": self._unsent[index - self._sent]}

    def form(self, data: QueryDict | None, prefix: str, initial: Texts | None = None, **_: Any) -> RecordForm:  # type: ignore[override]
        return self._make(data, prefix, initial or {})

    def __bool__(self) -> bool:
        return bool(self.forms)


class FieldGroup(NamedTuple):
    """Columns that belong together. Folded ones open on request, or when they hold something."""

    title: str
    names: Sequence[str]
    text: str = ""
    is_folded: bool = False


class LaidOut(NamedTuple):
    section: FieldGroup
    fields: list[forms.BoundField]
    is_open: bool


def lay_out(part: RecordForm, sections: Sequence[FieldGroup]) -> list[LaidOut]:
    """Arrange a form's fields into these sections.

    A section with no names takes the columns that no other names, so that a new column is never lost.
    """
    placed = {name for section in sections for name in section.names}
    laid = []
    for section in sections:
        wanted = section.names or [name for name in part.fields if name not in placed]
        if names := [name for name in wanted if part.shows(name)]:
            laid.append(LaidOut(section, [part[name] for name in names], part.has_news(names)))
    return laid
