"""The preview's form, on which a user changes how the files are read."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec
from django import forms
from django.forms import BoundField

from coatings.reading.choices import Choices, Layout, SheetChoice
from coatings.records.kinds import FILE_KINDS
from compliance.uploads.column_choices import targets_of, units_of
from compliance.uploads.differences import mode_field
from compliance.uploads.models import Upload
from compliance.uploads.preview_data import ColumnSeen, Preview, SheetSeen, TableSeen, UnknownName
from compliance.uploads.remembered import layouts

# Django refuses a form with 1,000 fields.
_MOST_FIELDS = 900
_CHOOSE = ("", "Choose…")
_QUESTIONS = {
    "date_order": ("A date like 3/4/2025 is", {"month_first": "March 4", "day_first": "3 April"}),
    "decimal_mark": ("A number like 1,250 is", {"point": "1250", "comma": "1.25"}),
}


class TableFields(NamedTuple):
    seen: TableSeen
    title: str
    kind: BoundField | None
    unit: BoundField | None
    columns: list[tuple[ColumnSeen, BoundField | None]]
    sheets: list[tuple[SheetSeen, BoundField | None, BoundField | None]]


class MappingForm(forms.Form):
    """Only what the user changed becomes a choice, so the rest is still worked out afresh."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)

    def __init__(self, data: Any, upload: Upload, preview: Preview) -> None:
        super().__init__(data, initial={"version": upload.version})
        self._upload, self._preview, self._choices = upload, preview, upload.choices
        self.questions = self._questions()
        self.names = [(name, self._name_field(at, name)) for at, name in enumerate(self._names())]
        self.tables = [self._table_fields(f"t{at}", table) for at, table in enumerate(preview.tables)]

    def is_changed(self) -> bool:
        return any(name == "fill_dates" or name in self.data for name in self.changed_data)

    def changes(self) -> dict[str, Any]:
        """The upload's new values."""
        choices, aliases = self._choices, dict(self._upload.aliases)
        for name in ("fill_dates", *_QUESTIONS):
            setattr(choices, name, self.cleaned_data.get(name, getattr(choices, name)))
        for unknown, field in self.names:
            names = aliases if unknown.sort == "material" else choices.lines
            names.pop(unknown.name, None)
            if meant := self._value(field):
                names[unknown.name] = meant
        remembered = layouts(self._upload.plant)
        for table in self.tables:
            self._change_layout(table, choices, remembered.get(table.seen.signature, Layout()))
            self._change_sheets(table, choices)
        mode = self.cleaned_data.get("mode") or self._upload.mode
        return {"choices_json": msgspec.json.encode(choices).decode(), "aliases": aliases, "mode": mode}

    def _value(self, field: BoundField | None) -> str:
        return str(self.cleaned_data[field.name]) if field is not None else ""

    def _is_changed(self, field: BoundField | None) -> bool:
        return field is not None and field.name in self.data and self._value(field) != field.initial

    def _change_layout(self, table: TableFields, choices: Choices, remembered: Layout) -> None:
        seen = table.seen
        if self._is_changed(table.kind):
            choices.layouts[seen.signature] = Layout(self._value(table.kind))
            return
        columns = {column.index: self._value(f) for column, f in table.columns if self._is_changed(f)}
        if columns or self._is_changed(table.unit):
            before = choices.layouts.get(seen.signature, remembered)
            choices.layouts[seen.signature] = Layout(
                seen.kind, before.columns | columns, self._value(table.unit)
            )

    def _change_sheets(self, table: TableFields, choices: Choices) -> None:
        for sheet, use, line in table.sheets:
            if self._is_changed(use):
                choice = choices.sheets.setdefault(sheet.source, SheetChoice())
                choice.use = "read" if self._value(use) == "read" else "leave_out"
            if self._is_changed(line):
                choices.sheets.setdefault(sheet.source, SheetChoice()).line = self._value(line)

    def _select(self, name: str, label: str, options: Iterable[Any], initial: str) -> BoundField | None:
        if len(self.fields) >= _MOST_FIELDS:
            return None
        self.fields[name] = forms.ChoiceField(
            label=label, choices=list(options), initial=initial, required=False
        )
        return self[name]

    def _questions(self) -> list[BoundField]:
        if self._preview.unclear or self._upload.mode:
            self.fields["mode"] = mode_field(self._preview.differences, self._upload.mode)
        if count := self._preview.blank_dates:
            label = f"Fill the {count:,} blank date{'s' * (count > 1)} with the date above"
            self.fields["fill_dates"] = forms.BooleanField(
                label=label, initial=self._choices.fill_dates, required=False
            )
        for name in self._preview.questions:
            label, options = _QUESTIONS[name]
            self._select(name, label, [_CHOOSE, *options.items()], getattr(self._choices, name))
        return [self[name] for name in self.fields if name != "version"]

    def _names(self) -> list[UnknownName]:
        """Those that are unknown, and those that the user has matched, so that a match can be undone."""
        matched = [UnknownName("material", other, []) for other in self._upload.aliases]
        matched += [UnknownName("line", other, []) for other in self._choices.lines]
        return [*self._preview.unknown, *matched]

    def _name_field(self, at: int, unknown: UnknownName) -> BoundField | None:
        is_material = unknown.sort == "material"
        known = self._preview.materials if is_material else self._preview.lines
        groups = {"Nearest": unknown.nearest, "All": [name for name in known if name not in unknown.nearest]}
        options = [(title, [(name, name) for name in names]) for title, names in groups.items() if names]
        meant = (self._upload.aliases if is_material else self._choices.lines).get(unknown.name, "")
        return self._select(
            f"name{at}", f'"{unknown.name}" is the {unknown.sort}', [_CHOOSE, *options], meant
        )

    def _table_fields(self, prefix: str, table: TableSeen) -> TableFields:
        kinds = sorted(((name, kind.TITLE) for name, kind in FILE_KINDS.items()), key=lambda pair: pair[1])
        units = [_CHOOSE, *((unit, unit) for unit in units_of(table.kind))]
        return TableFields(
            table,
            FILE_KINDS[table.kind].TITLE,
            self._select(f"{prefix}_kind", "Kind of records", kinds, table.kind),
            self._select(f"{prefix}_unit", "Unit of every row", units, table.unit)
            if table.needs_unit
            else None,
            [(column, self._column_field(prefix, table, column)) for column in table.columns],
            [self._sheet_fields(f"{prefix}_s{at}", sheet) for at, sheet in enumerate(table.sheets)],
        )

    def _column_field(self, prefix: str, table: TableSeen, column: ColumnSeen) -> BoundField | None:
        options = [*([] if column.target else [_CHOOSE]), *targets_of(table.kind).items()]
        return self._select(
            f"{prefix}_c{column.index}", f'"{column.header}" is read as', options, column.target
        )

    def _sheet_fields(
        self, prefix: str, sheet: SheetSeen
    ) -> tuple[SheetSeen, BoundField | None, BoundField | None]:
        uses = [("read", "Read"), ("leave_out", "Left out")]
        use = self._select(f"{prefix}_use", f"{sheet.source} is", uses, uses[bool(sheet.left_out)][0])
        if not sheet.needs_line:
            return sheet, use, None
        lines = [(line, line) for line in dict.fromkeys(filter(None, [*self._preview.lines, sheet.line]))]
        return (
            sheet,
            use,
            self._select(f"{prefix}_line", f"Line of {sheet.source}", [_CHOOSE, *lines], sheet.line),
        )
