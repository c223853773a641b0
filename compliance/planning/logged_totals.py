"""What the daily records say of a period, for filling in an estimate and for checking one."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from functools import cached_property

from coatings.core.chemicals import VOC
from coatings.core.figures import Figure, fixed
from coatings.core.names import name_key
from compliance.repository import Store
from compliance.results import queries
from compliance.rules.results import MISSING, UNDETERMINED, ZERO
from compliance.rules.totals.line_month import line_months
from compliance.rules.totals.pollutants import NO_POUNDS
from compliance.rules.workings import Use, Workings
from vocledger.accounts.models import Plant


class LoggedTotals:
    """The logged totals of a line, or of the plant, over some days.

    The caller must check that the account may read them.
    """

    def __init__(self, plant: Plant, first: date, last: date, line: str) -> None:
        self._plant, self.first, self.last, self.line = plant, first, last, line
        self.days = list(queries.current_days(plant, first, last, line))

    @property
    def emitted_lb(self) -> Fraction:
        """Return the pounds of VOC emitted, as in the monthly totals but before waste is taken off.

        A balance has waste as a term of its own.
        """
        book, by_line = Store(self._plant).standing, defaultdict(list)
        for result in queries.stored_results(self._plant, self.first, self.last, self.line).iterator():
            by_line[result.line].append((result.day, result.workings))
        months = (one for line, days in by_line.items() for one in line_months(book, line, days).values())
        return sum((one.pollutants.get(VOC, NO_POUNDS).emitted_lb for one in months), self._unsplit_lb)

    @property
    def destroyed_lb(self) -> Fraction:
        return sum((day.voc_lb - day.emitted_lb for day in self.days if day.control != "recovery"), ZERO)

    def caveats(self) -> Iterator[str]:
        today = self._plant.today()
        statuses = [day.status for day in self.days if day.has_records or day.date < today]
        missing, undetermined = statuses.count(MISSING), statuses.count(UNDETERMINED)
        if not any(day.has_records for day in self.days):
            yield f"The daily records have nothing from {self.first} to {self.last}."
        elif missing or undetermined:
            yield (
                f"The daily records from {self.first} to {self.last} are incomplete. "
                f"Days missing: {missing}. Days undetermined: {undetermined}. Their figures may be off."
            )

    @property
    def _unsplit_lb(self) -> Fraction:
        """Return the pounds of VOC from shared supplies that were not divided among lines.

        Every line of a shared supply carries what was not split. It is the plant's, and counts once.
        """
        supplies = {(day.date, name_key(day.system)): day.unsplit_lb for day in self.days if day.unsplit_lb}
        return ZERO if self.line else sum(supplies.values(), ZERO)

    @cached_property
    def _workings(self) -> list[Workings]:
        stored = queries.stored_results(self._plant, self.first, self.last, self.line).order_by("date")
        return [result.workings for result in stored.only("workings_json").iterator()]

    def _balance(self) -> dict[str, str]:
        """Return the inputs of a solvent balance that the records can fill in.

        The solvent that came in is left out: a balance that began with the logged use could never show a gap.
        """
        return {
            "scope": "line" if self.line else "plant",
            "start": str(self.first),
            "end": str(self.last),
            "period_days": "",
            "logged_lb": "",
            "reclaimed_reused_lb": _text(sum((day.recovered_lb for day in self.days), ZERO)),
            "destroyed_lb": _text(self.destroyed_lb),
        }

    def _web_coating(self) -> dict[str, str]:
        used = sum((day.voc_lb for day in self.days), self._unsplit_lb)
        inputs = {"solvent_lb": _text(used), "capture_pct": "", "device_pct": ""}
        ran = [workings for workings in self._workings if workings.groups] if self.line else []
        if ran and (test := ran[-1].test) and test.capture and test.destruction:
            inputs |= {"capture_pct": _text(test.capture * 100), "device_pct": _text(test.destruction * 100)}
        return inputs

    def _spray_booth(self) -> dict[str, str]:
        """Return the inputs of the spray booth method that the records can fill in.

        VOC stands for the volatiles, and a thinner counts for the gallons of it that are VOC.
        """
        uses = [use for day in self._workings for group in day.groups for use in group.uses]
        uses += (use for day in self._workings for use in day.unassigned)
        gallons, pounds, voc_lb = _amounts([use for use in uses if use.kind == "coating"])
        thinner_gal, thinner_lb, thinner_voc_lb = _amounts([use for use in uses if use.kind == "diluent"])
        return {
            "paint_gal": _text(gallons),
            "paint_density_lb_gal": _text(pounds / gallons) if pounds else "",
            "volatile_wt_pct": _text(100 * voc_lb / pounds) if gallons else "",
            "thinner_gal": _text(thinner_gal * thinner_voc_lb / thinner_lb) if thinner_gal else "",
            "thinner_density_lb_gal": _text(thinner_lb / thinner_gal) if thinner_lb else "",
        }


FILLERS = {
    "material_balance": LoggedTotals._balance,
    "polymeric_coating": LoggedTotals._web_coating,
    "magnetic_tape": LoggedTotals._web_coating,
    "spray_booth": LoggedTotals._spray_booth,
}


def _amounts(uses: list[Use]) -> tuple[Fraction, Fraction, Fraction]:
    """Gallons, pounds, and pounds of VOC, of the rows of known composition. Pounds need every density."""
    known = [(use.gallons, use.composition) for use in uses if use.gallons and use.composition]
    return (
        sum((gallons for gallons, _ in known), ZERO),
        sum((gallons * (one.density_lb_gal or 0) for gallons, one in known), ZERO)
        if all(one.density_lb_gal for _, one in known)
        else ZERO,
        sum((gallons * one.voc_lb_gal for gallons, one in known), ZERO),
    )


def _text(value: Fraction) -> str:
    return Figure.of(Fraction(fixed(value, 4))).text
