"""The grid of months before the records begin, so that a twelve-month total is true from the first day."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django import forms

from coatings.core.chemicals import HAP, VOC, latest_edition
from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.records.totals import Month, StatedTotal
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.record_forms import RecordForm, Texts
from compliance.rules.monthly import month_of
from compliance.services.changes import Change

_SPARE_COLUMNS = 2
_NEW_PLANT = "Not yet in operation"


class MonthCell(NamedTuple):
    """One cell of the grid: a figure that is stored already, or else the form for one."""

    stored: StatedTotal | None
    form: RecordForm | None


class SingleHapForm(forms.Form):
    """The field that names the HAP of a spare column."""

    hap = forms.Field(required=False)

    def offer_haps(self) -> "SingleHapForm":
        haps = sorted({one.pollutant for one in latest_edition().names.values() if one.pollutant})
        choices = [("", "A single HAP…"), *((hap, hap) for hap in haps)]
        self.fields["hap"].widget = forms.Select({"aria-label": "A single HAP"}, choices)
        return self


class OpeningMonthsEditor(RecordEditor):
    """The grid of opening months for the plant, or for the line in the address.

    A stored figure is corrected from its own page.
    """

    template = "compliance/entry/opening_months.html"
    title = "Opening months"
    after_adding = "totals"
    nothing_to_store = "There was nothing new to save. Type a figure for at least one month."

    @property
    def line(self) -> str:
        return self.known["line"].get(name_key(self.given.get("line", "")), "")

    def fixed(self) -> Texts:
        return dict.fromkeys(("month", "pollutant", "emitted_lb", "used_lb", "line"), "")

    def set_up(self) -> None:
        self.main.relabel(
            "basis", "Where the figures come from", "Like the workbook that you kept until now."
        )
        self.signing.fields["attachment"].label = "The earlier records"
        starts = [self.store.first_day(line) for line in ([self.line] if self.line else self.known["line"])]
        self.start = min(filter(None, starts), default=self.store.today)
        months = [month_of(self.start, back) for back in range(-11, 0 if self.start.day == 1 else 1)]
        stated = {
            (one.day, one.pollutant): one
            for one in self.store.every(StatedTotal)
            if name_key(one.line) == name_key(self.line) and one.day in months
        }
        self.pollutants = [VOC, HAP, *sorted({pollutant for _, pollutant in stated} - {VOC, HAP})]
        self.spare_heads = [
            SingleHapForm(self.data, prefix=f"head-{at}").offer_haps() for at in range(_SPARE_COLUMNS)
        ]
        self.grid = [(month, self._row(month, stated)) for month in months]

    def _row(self, month: date, stated: dict[tuple[date, str], StatedTotal]) -> list[MonthCell]:
        """Return one month's cells.

        Fields are named for their pollutant, so a column that somebody adds meanwhile moves no figure.
        """
        cells = []
        columns = [(pollutant, pollutant) for pollutant in self.pollutants]
        columns += [(f"spare{at}", head["hap"].value() or "") for at, head in enumerate(self.spare_heads)]
        for key, pollutant in columns:
            form = self._cell_form(month, key, pollutant)
            stored = stated.get((month, key)) if form.is_blank else None
            cells.append(MonthCell(stored, None if stored else form))
        return cells

    def _cell_form(self, month: date, key: str, pollutant: str) -> RecordForm:
        texts = {"month": f"{month:%Y-%m}", "pollutant": pollutant, "line": self.line}
        form = RecordForm(
            StatedTotal,
            self.known,
            self.data,
            prefix=f"{month:%Y-%m}-{key.replace(' ', '-')}",
            fixed=texts | {"basis": self.main.text("basis")},
            needs=("emitted_lb", "used_lb"),
        )
        for name, verb in (("emitted_lb", "emitted"), ("used_lb", "used")):
            form.attribute(name, "aria-label", f"{pollutant or 'Single HAP'} {verb} in {month:%B %Y}, lb")
        return form

    def parts(self) -> Sequence[RecordForm]:
        return [self.main, *(cell.form for _, cells in self.grid for cell in cells if cell.form)]

    @property
    def shows_used(self) -> bool:
        return any(form.text("used_lb") for form in self.parts()[1:])

    @property
    def empty_months(self) -> list[date]:
        return [month for month, cells in self.grid if all(one.form and one.form.is_blank for one in cells)]

    def build(self) -> Change:
        forms_typed = [form for form in self.parts()[1:] if not form.is_blank]
        if unnamed := [form for form in forms_typed if not form.text("pollutant")]:
            message = "Choose this column's HAP at its head."
            raise Refused([Problem(message, self.origin_of(form), "emitted_lb") for form in unnamed])
        return Change(add=[*self.read(forms_typed), *(self._zeros() if self.sent("zeros") else ())])

    def _zeros(self) -> list[StatedTotal]:
        zero, basis = Figure("0"), _NEW_PLANT
        return [
            StatedTotal(Month(f"{month:%Y-%m}"), pollutant, zero, basis, self.line, zero)
            for month in self.empty_months
            for pollutant in (VOC, HAP)
        ]
