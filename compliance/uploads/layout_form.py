"""The fields of the preview's form that show and change the layout."""

import re
from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.forms import BoundField
from msgspec.structs import replace

from coatings.reading.layout.table_plan import unit_column_of
from coatings.reading.layout_schema import (
    MARKS,
    UNANSWERED,
    ColumnLayout,
    FileLayout,
    SheetLayout,
    TableLayout,
)
from coatings.reading.row_groups import time_zone
from coatings.records.kinds import FILE_KINDS
from compliance.uploads.column_choices import mark_key, mark_label, marks_of, targets_of, units_of
from compliance.uploads.preview_data import ColumnSeen, Preview, SheetSeen, TableSeen

CHOOSE = ("", "Choose…")
# Django refuses a form with 1,000 fields.
_MOST_FIELDS = 900
_MOST_VALUES = 40
_SIGNS = {
    "use_is": ("What was used is", [("positive", "A positive figure"), ("negative", "A negative figure")]),
    "other_sign": ("The other sign is", [("", "Refused"), ("return", "A return"), ("-", "Left out")]),
}


class ColumnFields(NamedTuple):
    seen: ColumnSeen
    target: BoundField | None
    unit: BoundField | None
    values: list[tuple[str, BoundField | None]]


class SheetFields(NamedTuple):
    seen: SheetSeen
    fields: dict[str, BoundField | None]


class TableFields(NamedTuple):
    seen: TableSeen
    title: str
    settings: dict[str, BoundField | None]
    columns: list[ColumnFields]
    sheets: list[SheetFields]


class RowNumbers(forms.CharField):
    """Row numbers written like `4, 7-9`."""

    def clean(self, value: Any) -> list[int]:
        numbers: list[int] = []
        for part in filter(str.strip, super().clean(value).split(",")):
            found = re.fullmatch(r"\s*(\d{1,7})\s*(?:-\s*(\d{1,7})\s*)?", part)
            if not found or not 0 <= int(found[2] or found[1]) - int(found[1]) < 1000:
                raise forms.ValidationError("Write row numbers like 4, or 7-9.")
            numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
        return numbers


def add_field(form: forms.Form, name: str, field: forms.Field) -> BoundField | None:
    """Add an optional field to the form and return it, or return None if the form has too many."""
    if len(form.fields) >= _MOST_FIELDS:
        return None
    field.required = False
    form.fields[name] = field
    return form[name]


def add_select(
    form: forms.Form, name: str, label: str, options: Iterable[Any], initial: str
) -> BoundField | None:
    return add_field(form, name, forms.ChoiceField(label=label, choices=list(options), initial=initial))


def _check_zone(name: str) -> None:
    try:
        time_zone(name)
    except ValueError as error:
        raise forms.ValidationError(str(error)) from None


class LayoutFields:
    """Adds the layout's fields to a form.

    Only what the user changed is kept, so the rest is still guessed afresh.
    """

    def __init__(self, form: forms.Form, preview: Preview, choices: FileLayout) -> None:
        self._form, self._preview, self._choices = form, preview, choices
        self._select = partial(add_select, form)
        self.tables = [self._table(f"t{at}", table) for at, table in enumerate(preview.tables)]

    def apply(self, choices: FileLayout, remembered: dict[str, TableLayout]) -> None:
        """Put the valid form's changes into `choices`."""
        for table in self.tables:
            key = table.seen.signature
            before = choices.layouts.get(key) or remembered.get(key) or TableLayout()
            if (after := self._changed_layout(table, before)) is not before:
                choices.layouts[key] = after
            for sheet in table.sheets:
                if changes := self._changes(sheet.fields):
                    source = sheet.seen.source
                    choices.sheets[source] = _changed_sheet(
                        choices.sheets.get(source, SheetLayout()), changes
                    )

    def _changes(self, fields: dict[str, BoundField | None]) -> dict[str, Any]:
        form = self._form
        return {
            name: form.cleaned_data[field.name]
            for name, field in fields.items()
            if field is not None and field.name in form.data and field.name in form.changed_data
        }

    def _changed_layout(self, table: TableFields, before: TableLayout) -> TableLayout:
        settings = self._changes(table.settings)
        if kind := settings.pop("kind", ""):
            return TableLayout(kind)
        columns: dict[int, str | ColumnLayout] = {}
        for column in table.columns:
            columns |= self._changed_columns(column, table)
        if "titles_are_harmless" in settings:
            settings["titles_are_harmless"] = bool(settings["titles_are_harmless"])
        if not (settings or columns):
            return before
        pairs = {
            one.index: one.layout
            for one in table.seen.columns
            if one.layout and (one.layout.beside or one.index in _beside(table.seen))
        }  # Columns that go together stay so, whichever of them is changed.
        return replace(
            before, kind=table.seen.kind, columns={**before.columns, **pairs, **columns}, **settings
        )

    def _changed_columns(self, column: ColumnFields, table: TableFields) -> dict[int, str | ColumnLayout]:
        seen, changes = column.seen, self._changes({"target": column.target, "unit": column.unit})
        if (target := changes.get("target", "")).startswith("beside="):
            name = int(target.partition("=")[2])
            own = ColumnLayout("quantity", unit=seen.unit_in_header, beside={"material": name})
            return {seen.index: own, name: ColumnLayout("material")}
        if target or not seen.layout:
            return {seen.index: target} if target else {}
        marks = marks_of(table.seen.kind)
        answers = {
            text: marks[key][1] for text, key in self._changes(dict(column.values)).items() if key in marks
        }
        if not (answers or "unit" in changes):
            return {}
        values = {text: mark for text, mark in (seen.layout.values | answers).items() if mark != UNANSWERED}
        return {seen.index: replace(seen.layout, values=values, unit=changes.get("unit", seen.layout.unit))}

    def _table(self, prefix: str, table: TableSeen) -> TableFields:
        return TableFields(
            table,
            FILE_KINDS[table.kind].TITLE,
            self._settings(prefix, table),
            [self._column(f"{prefix}_c{column.index}", table, column) for column in table.columns],
            [self._sheet(f"{prefix}_s{at}", sheet) for at, sheet in enumerate(table.sheets)],
        )

    def _settings(self, prefix: str, table: TableSeen) -> dict[str, BoundField | None]:
        kinds = sorted(((name, kind.TITLE) for name, kind in FILE_KINDS.items()), key=lambda pair: pair[1])
        fields = {"kind": self._select(f"{prefix}_kind", "Kind of records", kinds, table.kind)}
        if table.needs_unit:
            units = [CHOOSE, *((unit, unit) for unit in units_of(table.kind))]
            fields["unit"] = self._select(f"{prefix}_unit", "Unit of every row", units, table.unit)
        for name, (label, options) in _SIGNS.items() if table.kind == "usage" else ():
            fields[name] = self._select(
                f"{prefix}_{name}", label, options, getattr(table.layout, name) or options[0][0]
            )
        if table.kind in ("usage", "temperatures"):
            zone = forms.CharField(
                label="Time zone", initial=table.layout.zone, validators=[_check_zone], max_length=60
            )
            zone.widget.attrs["placeholder"] = "As stated, or the plant's"
            fields["zone"] = add_field(self._form, f"{prefix}_zone", zone)
        if table.doubted_title:
            label = f'The rows under "{table.doubted_title[:60]}" are'
            options = [CHOOSE, ("yes", "Each day's use")]
            fields["titles_are_harmless"] = self._select(
                f"{prefix}_titles", label, options, "yes" * table.layout.titles_are_harmless
            )
        return fields

    def _column(self, name: str, table: TableSeen, column: ColumnSeen) -> ColumnFields:
        options: list[Any] = [*([] if column.target else [CHOOSE]), *targets_of(table.kind).items()]
        if table.kind == "usage" and (column.holds_figures or "=" in column.target):
            others = [one for one in table.columns if not one.holds_figures and one is not column]
            options += [
                (f"beside={one.index}", f'Quantity of the material in "{one.header[:40]}"')
                for one in others[:50]
            ]
            options.append(
                ("Quantity of one material", [(f"material={one}", one) for one in self._preview.materials])
            )
        target = self._select(name, f'"{column.header}" is read as', options, column.target)
        layout, unit = column.layout, None
        if layout and column.target and unit_column_of(FILE_KINDS[table.kind], layout.read_as):
            units = [
                ("", "Unit as stated elsewhere"),
                *((one, one) for one in dict.fromkeys(filter(None, [*units_of(table.kind), layout.unit]))),
            ]
            unit = self._select(f"{name}_unit", f'Unit of "{column.header}"', units, layout.unit)
        has_marks = layout is not None and layout.read_as == MARKS
        return ColumnFields(column, target, unit, self._values(name, table.kind, column) if has_marks else [])

    def _values(self, prefix: str, kind: str, column: ColumnSeen) -> list[tuple[str, BoundField | None]]:
        """Add a field for the meaning of each value in a column of marks, unanswered ones first."""
        assert column.layout
        marks = sorted(column.layout.values.items(), key=lambda pair: pair[1] != UNANSWERED)
        offered = {key: label for key, (label, _mark) in marks_of(kind).items()}
        fields = []
        for at, (text, mark) in enumerate(marks[:_MOST_VALUES]):
            key = mark_key(kind, mark)
            options = {key: mark_label(kind, mark)} | offered
            value = f'"{text[:80]}"' if text else "blank"
            label = f"Rows whose {column.header} is {value} are"
            fields.append((text, self._select(f"{prefix}_v{at}", label, options.items(), key)))
        return fields

    def _sheet(self, prefix: str, sheet: SheetSeen) -> SheetFields:
        form, source = self._form, sheet.source
        choice = self._choices.sheets.get(source, SheetLayout())
        uses = [("read", "Read"), ("leave_out", "Left out")]
        fields = {"use": self._select(f"{prefix}_use", f"{source} is", uses, uses[bool(sheet.left_out)][0])}
        if sheet.needs_line:
            lines = [(line, line) for line in dict.fromkeys(filter(None, [*self._preview.lines, sheet.line]))]
            fields["line"] = self._select(f"{prefix}_line", f"Line of {source}", [CHOOSE, *lines], sheet.line)
        if sheet.needs_day:
            day = forms.DateField(
                label=f"Day of {source}", initial=date.fromisoformat(choice.date) if choice.date else None
            )
            day.widget.attrs["placeholder"] = sheet.day or "Like 2025-03-04"
            fields["date"] = add_field(form, f"{prefix}_date", day)
        header = "-".join(map(str, dict.fromkeys(sheet.header_rows)))
        left_out = ", ".join(map(str, choice.left_out))
        for name, label, text in (
            ("header_rows", "Header rows", header),
            ("left_out", "Rows to leave out", left_out),
        ):
            fields[name] = add_field(
                form, f"{prefix}_{name}", RowNumbers(label=f"{label} of {source}", initial=text)
            )
        return SheetFields(sheet, fields)


def _beside(table: TableSeen) -> set[int]:
    return {at for column in table.columns if column.layout for at in column.layout.beside.values()}


def _changed_sheet(choice: SheetLayout, changes: dict[str, Any]) -> SheetLayout:
    if "date" in changes:
        changes["date"] = str(changes["date"] or "")
    if "header_rows" in changes:
        rows = changes["header_rows"]
        changes["header_rows"] = (min(rows), max(rows)) if rows else None
    if "left_out" in changes:
        changes["left_out"] = dict.fromkeys(changes["left_out"], "")
    return replace(choice, **changes)
