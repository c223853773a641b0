"""A material's row in the Daily log. It shows only the optional columns that it needs."""

from datetime import timedelta

from django import forms
from django.http import QueryDict

from coatings.core.limits import CATEGORY_NAMES
from coatings.core.names import name_key
from coatings.records.containers import plural_unit
from coatings.records.usage import NO_CONTAINER, SOLVENT_ROLES, Usage
from compliance.entry.log.log_day import LogDay
from compliance.entry.record_forms import RecordForm, Texts
from compliance.entry.widgets import Known, TickBox
from compliance.results.queries import stored_results
from compliance.rules.results import MISSING

_DETAILS = ("batch", "category", "added_to", "used_as", "note")
_READINGS = {"opening": "Opening", "added": "Added", "closing": "Closing"}
_KINDS = {"coating": "Adhesive", "mix": "Mix", "diluent": "Thinner", "cleanup": "Cleanup"}
_OTHER_USES = {"diluent": "Used as thinner", "cleanup": "Used for cleanup"}


class UseRow(RecordForm):
    """A row whose material is chosen on the page. It is of the shift that the whole form names."""

    # A row with any of these is meant, so it is refused without a quantity instead of being dropped.
    TYPED: tuple[str, ...] = ("material", "quantity", "added", "closing", "batch", "note")

    def __init__(
        self, sheet: LogDay, known: Known, data: QueryDict | None, prefix: str, initial: Texts
    ) -> None:
        fixed = {"date": str(sheet.day), "line": sheet.name, "mix": "", **dict.fromkeys(NO_CONTAINER, "")}
        fixed["shift"] = data.get("shift", "") if data is not None else ""
        super().__init__(Usage, known, data, prefix=prefix, initial=initial, fixed=fixed, needs=self.TYPED)
        self.sheet, self.material_kind = sheet, sheet.kind_of(self.text("material"))
        # The opening that the page offered. While it is untouched, it does not count as typed.
        self.fields["last_closing"] = forms.Field(widget=forms.HiddenInput, required=False)
        for name, label in _READINGS.items():
            self.fields[name].label = label
        self.fields["note"].widget = forms.TextInput({"autocomplete": "off"})
        if self.may_be_thinner:
            self.offer("added_to", [("", "None"), *((name, name) for name in sheet.coatings)])
        else:
            self.hide("added_to")
        self.offer("category", [("", "The line's own"), *_other_categories(sheet)])
        self.offer("used_as", [("", "Its usual use"), *SOLVENT_ROLES.items()])
        if not sheet.has_several_limits and not self.text("category"):
            self.hide("category")
        self.step(self.amount.name, *(["batch"] if self.wants("batch") else []))

    def plain(self, name: str, text: str) -> str:
        """With no network the offered opening is a closing as it was typed, such as `1,180`."""
        return super().plain("opening" if name == "last_closing" else name, text)

    @property
    def is_by_readings(self) -> bool:
        return bool(self.text("last_closing"))

    @property
    def amount(self) -> forms.BoundField:
        """The field for the one number that is usually typed."""
        return self["closing" if self.is_by_readings else "quantity"]

    @property
    def is_blank(self) -> bool:
        return super().is_blank and self.text("opening") in ("", self.text("last_closing"))

    def texts(self) -> dict[str, str]:
        """Return the row's texts, without an offered opening beside which only a quantity was typed."""
        texts = super().texts()
        is_offered = self.text("opening") == self.text("last_closing")
        if is_offered and texts["quantity"] and not (texts["closing"] or texts["added"]):
            texts["opening"] = ""
        return texts

    @property
    def may_be_thinner(self) -> bool:
        return True

    @property
    def shown_details(self) -> list[str]:
        """Return the names of the optional fields that are shown unfolded."""
        shown = [
            name for name in _DETAILS if self.shows(name) and (self.wants(name) or self.has_news([name]))
        ]
        if self.is_by_readings:
            return [*shown, "readings", *["quantity"] * self.has_news(["quantity"])]
        return [*shown, *["readings"] * self.has_news(_READINGS)]

    def wants(self, name: str) -> bool:
        if name == "added_to":
            return self.sheet.needs_added_to
        return name == "category" and self.sheet.has_several_limits


class UsualRow(UseRow):
    """A row of one of the line's usual materials."""

    TYPED = ("quantity", "added", "closing", "batch", "note")

    def __init__(
        self, sheet: LogDay, known: Known, data: QueryDict | None, prefix: str, initial: Texts
    ) -> None:
        super().__init__(sheet, known, data, prefix, initial)
        self.hide("material")
        self.offer("unit", [(unit, plural_unit(unit)) for unit in sheet.units_of(self.text("material"))])
        if self.is_by_readings:
            self.attribute("closing", "placeholder", "Closing")
            self.attribute("closing", "aria-label", f"Closing of {self.text('material')}")
        self.other_use = sheet.other_use_of(self.text("material"))
        if self.other_use:
            self.fields["used_as"].widget = TickBox(self.other_use)
            self["used_as"].label = _OTHER_USES[self.other_use]
        elif not self.text("used_as"):
            self.hide("used_as")

    @property
    def may_be_thinner(self) -> bool:
        return self.material_kind == "diluent" or bool(self.text("added_to"))

    @property
    def last_reading(self) -> Usage | None:
        """The row whose closing is this row's opening."""
        last = self.sheet.last_reading(self.text("material"), self.text("unit"))
        return last if last and str(last.closing) == self.text("opening") else None

    @property
    def days_skipped(self) -> int:
        """How many days since the last closing have no records. Their use would be counted in this day."""
        sheet, last = self.sheet, self.last_reading
        if sheet.is_blank or last is None or (sheet.day - last.date).days < 2:
            return 0
        between = stored_results(sheet.store.plant, last.date + timedelta(1), sheet.day - timedelta(1))
        missing = between.filter(status=MISSING, line__in=[name_key(one.line) for one in sheet.lines])
        return len(set(missing.values_list("date", flat=True)))

    @property
    def already(self) -> list[tuple[Usage, str]]:
        """The day's stored uses of this material as they were typed, each with who entered it."""
        key, role = name_key(self.text("material")), self.text("used_as")
        return [
            (row.as_typed(), author)
            for row, author in self.sheet.uses
            if name_key(row.material) == key and row.used_as == role
        ]

    @property
    def kind_label(self) -> str:
        return _KINDS.get(self.material_kind, "")

    def wants(self, name: str) -> bool:
        """Return whether to show this optional field unfolded.

        A material that the line has used keeps its category, so that is not asked again.
        """
        past = self.sheet.past_of(self.text("material"))
        if name == "batch":
            return any(row.batch for row in past)
        if name == "used_as":
            return self.other_use == "cleanup"
        return super().wants(name) and not (name == "category" and past)


def _other_categories(sheet: LogDay) -> list[tuple[str, str]]:
    """Return the choices of the line's other categories, each labelled with the line's limit for it.

    That limit may be the permit's and not the table's.
    """
    limits = {key: limit for line in sheet.lines for key, limit in line.other_limits.items()}
    return [(key, f"{CATEGORY_NAMES[key]} ({limit} lb/gal)") for key, limit in limits.items()]
