"""The liquid material balance: solvent that came in and cannot be shown to have left was emitted."""

from datetime import date
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.units import LB_PER_TON
from compliance.planning.estimates import sources
from compliance.planning.estimates.method import Faults, Method, impossible, quantity
from compliance.planning.estimates.terms import Term, amount, constant, shown
from compliance.planning.estimates.worksheet import Worksheet

# The source warns against "too short a time span" and names none. A quarter is this program's choice.
SHORT_PERIOD_DAYS = 90

_SCOPES = {"plant": "The whole plant", "line": "A line with its own mixing and recovery"}


class MaterialBalance(Method):
    KIND = "material_balance"
    TITLE = "Material balance"
    ABOUT = "Solvent bought or metered, less what can be shown to have left. For a plant or a line."
    SOURCE = sources.load("balance")
    HEADLINES = ("emitted_lb", "emitted_tons", "logged_lb", "gap_lb")
    SECTIONS = {"scope": "What came in", "retained_lb": "What left", "start": "The period"}

    scope: Annotated[str, Column("Balance for", choices=_SCOPES)]
    solvent_in_lb: Annotated[
        Figure,
        quantity(
            "Solvent in, lb",
            "Plant: all that was bought, in coatings, thinners and cleaners. Line: all that was metered "
            "to its mixing area.",
        ),
    ]
    retained_lb: Annotated[Figure | None, quantity("Retained in the product, lb")] = None
    waste_lb: Annotated[Figure | None, quantity("In waste, lb")] = None
    reclaimed_sold_lb: Annotated[Figure | None, quantity("Reclaimed and sold, lb")] = None
    reclaimed_reused_lb: Annotated[
        Figure | None, quantity("Reclaimed and reused, lb", "Comes off for a line, not for a plant.")
    ] = None
    destroyed_lb: Annotated[Figure | None, quantity("Destroyed by an incinerator, lb")] = None
    start: Annotated[date | None, Column("First day")] = None
    end: Annotated[date | None, Column("Last day")] = None
    period_days: Annotated[
        Figure | None, quantity("Length, days", "In place of the two dates.", positive=True)
    ] = None
    logged_lb: Annotated[
        Figure | None, quantity("Emitted by the daily records, lb", "For the same period, to compare.")
    ] = None

    def faults(self) -> Faults:
        yield from self.needs("start", "end")
        yield from self.needs("end", "start")
        yield from self.only_one("start", "period_days")
        if self.start and self.end and self.end < self.start:
            yield "end", f"The last day is before the first, {self.start}. Check both."

    def work(self, sheet: Worksheet) -> None:
        came_in = amount("solvent in", self.solvent_in_lb)
        left = sheet.add("outputs_lb", "Solvent accounted for", self._outputs(sheet), "lb")
        if left.value > came_in.value:
            raise impossible(
                "solvent_in_lb",
                f"The outputs, {shown(left.value, beside=came_in.value)} lb, are more than the "
                f"{came_in.numbers} lb that came in. Check that all are pounds of solvent, for one period.",
            )
        emitted = sheet.add("emitted_lb", "VOC emitted", came_in - left, "lb")
        sheet.add("emitted_tons", "VOC emitted, in tons", emitted / constant(LB_PER_TON, "lb/ton"), "tons")
        self._check_period(sheet)
        if self.logged_lb is not None:
            _compare(sheet, emitted, amount("the daily records' total", self.logged_lb))

    def _outputs(self, sheet: Worksheet) -> Term:
        outputs = amount("retained", self.retained_lb) + amount("waste", self.waste_lb)
        outputs += amount("sold", self.reclaimed_sold_lb)
        if self.scope == "line":
            outputs += amount("reused", self.reclaimed_reused_lb)
        elif self.reclaimed_reused_lb:
            sheet.notes.append("Solvent reused on site is not subtracted: it has already lowered purchases.")
        if self.destroyed_lb and self.destroyed_lb.value:
            outputs += amount("destroyed", self.destroyed_lb)
            sheet.warnings.append(
                "AP-42 advises against a balance where a device destroys solvent, because that output is not "
                "measured as a liquid. The result is only as good as the figure for what was destroyed."
            )
        return outputs

    def _check_period(self, sheet: Worksheet) -> None:
        if self.start and self.end:
            length = (self.end - self.start).days + 1
            days = amount(f"{self.start} to {self.end}", length)
        elif self.period_days:
            days = amount("as given", self.period_days)
        else:
            sheet.notes.append(f"No period is given. Do not rely on one of under {SHORT_PERIOD_DAYS} days.")
            return
        if sheet.add("period_days", "Period", days, "days").value < SHORT_PERIOD_DAYS:
            sheet.warnings.append(
                f"The period is short: under {SHORT_PERIOD_DAYS} days. Buying, production and waste removal "
                "have their own cycles, so a change in stock can pass for emissions. Use a longer one."
            )


def _compare(sheet: Worksheet, emitted: Term, logged: Term) -> None:
    sheet.add("logged_lb", "Emitted by the daily records", logged, "lb")
    gap = sheet.add("gap_lb", "Gap", emitted - logged, "lb").value
    if gap > 0:
        sheet.warnings.append(
            f"The balance is {shown(gap)} lb over the daily records. Unless stock grew, or an output is left "
            "out, that is use that nobody logged."
        )
    elif gap < 0:
        sheet.notes.append(
            f"The balance is {shown(-gap)} lb under the daily records. These take no credit for waste or for "
            "solvent retained. Stock that fell, or purchases left out, would also do this."
        )
