"""The three changes that can be tried on the last twelve months."""

from datetime import date, timedelta
from typing import Any, ClassVar

from django import forms

from coatings.core.names import name_key
from coatings.core.problems import Refused
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from coatings.records.usage import Usage
from compliance.access import visibility
from compliance.planning import fields
from compliance.planning.estimates import what_if
from compliance.repository import Store, supplies
from compliance.rules.book import Book
from compliance.web.form_errors import show_refusal
from vocledger.accounts.models import Membership


def last_twelve_months(access: Membership) -> tuple[date, date]:
    last = fields.last_day_in_sight(access)
    year_before = last.replace(year=last.year - 1, day=28 if (last.month, last.day) == (2, 29) else last.day)
    return visibility.within(access, year_before + timedelta(1), last)


class ChangeForm(forms.Form):
    TITLE: ClassVar[str]
    ASSUMES: ClassVar[str]
    ANY_LINE: ClassVar[str | None] = None

    line = forms.ChoiceField(label="Line")

    def __init__(self, access: Membership, store: Store, data: Any) -> None:
        super().__init__(data)
        self._store = store
        self.first, self.last = last_twelve_months(access)
        self.lines = fields.names_in_sight(access, store.standing, LineSettings)
        fields.offer(self, "line", self.lines, self.ANY_LINE)

    def days(self) -> list[what_if.WhatIfDay] | None:
        """Return each day's result before and after the change.

        Returns None, with the errors in the form, if the change cannot be tried.
        """
        if not self.is_valid():
            return None
        try:
            return [change for line in self._lines_changed() for change in self._compare(line)]
        except Refused as refusal:
            show_refusal(self, refusal)
            return None

    def book_for_totals(self, days: list[what_if.WhatIfDay]) -> Book | None:
        """The standing records by which the changed days are totalled. None if no total can change."""
        return self._store.standing

    def _compare(self, line: str) -> list[what_if.WhatIfDay]:
        book = self._store.book(line, self.first, self.last)
        return what_if.compare(book, self._changed(book, line), [line], self.first, self.last)

    def _lines_changed(self) -> list[str]:
        return [self.cleaned_data["line"]]

    def _changed(self, book: Book, line: str) -> Book:
        raise NotImplementedError


class MaterialChange(ChangeForm):
    TITLE = "Replace a material"
    ASSUMES = (
        "The replacement is taken as it is on the last day. Thinner is added as it was logged, and a "
        "recovery line recovers the same share of its solvent as it did."
    )
    ANY_LINE = "Every line that used it"

    line = forms.ChoiceField(label="Line", required=False)
    material = forms.ChoiceField(label="Replace")
    replacement = forms.ChoiceField(label="With")
    same_solids = forms.BooleanField(label="Apply the same solids, not the same gallons", required=False)
    field_order = ["material", "replacement", "line"]

    def __init__(self, access: Membership, store: Store, data: Any) -> None:
        super().__init__(access, store, data)
        names = fields.names_in_sight(access, store.standing, Material)
        names = [one for one in names if store.standing.material(one).kind != "cleanup"]
        for field in ("material", "replacement"):
            fields.offer(self, field, names, "")

    def book_for_totals(self, days: list[what_if.WhatIfDay]) -> Book | None:
        old, new = self.cleaned_data["material"], self.cleaned_data["replacement"]
        return what_if.count_as_replacement(self._store.standing, days, old, new, self.last)

    def _lines_changed(self) -> list[str]:
        material = name_key(self.cleaned_data["material"])
        rows = self._store.live(Usage).filter(topic=material, day__range=(self.first, self.last))
        users = set(rows.values_list("subject", flat=True).distinct())
        lines = [self.cleaned_data["line"]] if self.cleaned_data["line"] else self.lines
        return [line for line in lines if users & supplies(self._store.standing, line)]

    def _changed(self, book: Book, line: str) -> Book:
        old, new, same_solids = (
            self.cleaned_data[name] for name in ("material", "replacement", "same_solids")
        )
        return what_if.with_material(book, old, new, self.last, same_solids=same_solids)


class LimitChange(ChangeForm):
    TITLE = "A new limit"
    ASSUMES = "The line's own limit changes, on the same basis. Those of its other categories stay."

    limit_lb_gal = fields.figure_field("New limit, lb/gal", positive=True)

    def book_for_totals(self, days: list[what_if.WhatIfDay]) -> Book | None:
        return None

    def _changed(self, book: Book, line: str) -> Book:
        return what_if.with_limit(book, line, self.cleaned_data["limit_lb_gal"])


class DeviceChange(ChangeForm):
    TITLE = "A new control device"
    ASSUMES = "The device takes the place of the line's own, and works at these efficiencies in every hour."

    capture_pct = fields.figure_field("Capture, %", highest=100)
    device_pct = fields.figure_field("Destruction or recovery, %", highest=100)

    def _changed(self, book: Book, line: str) -> Book:
        return what_if.with_device(
            book, line, self.cleaned_data["capture_pct"], self.cleaned_data["device_pct"]
        )


CHANGES: dict[str, type[ChangeForm]] = {
    "material": MaterialChange,
    "limit": LimitChange,
    "device": DeviceChange,
}
