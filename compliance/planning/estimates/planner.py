"""What a day can still take, and what it would need, asked of the rules that give its verdict.

Every answer is found by trying amounts against `rules.verdict.decide`, so each option, basis and rounding
allowance counts as it will on the day, and an answer is always an amount that was seen to pass.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from coatings.core.figures import Figure
from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.usage import Usage
from compliance.rules import equations, reduction, uses
from compliance.rules.book import Book
from compliance.rules.day_facts import DayFacts, FactFinder
from compliance.rules.results import COMPLIANT, ZERO, Day
from compliance.rules.verdict import basis_gal, decide, volume_gal
from compliance.rules.workings import Recovered, Reduction, Sums, Workings

STEP = Fraction(1, 100)  # Of a gallon or a pound.
R_STEP = Fraction(1, 1000)
_MOST_STEPS = 10**8
_ONE_GALLON = Figure("1")


@dataclass(frozen=True, eq=False)
class JudgedGroup:
    """What is held against one limit: the day's rows, the period's, or one `coating` with its thinner.

    `n` is on the R that is assured, so it equals the content while R is unknown.
    """

    limit: Figure
    coating: str
    sums: Sums
    volume_gal: Fraction
    basis_gal: Fraction
    n: Fraction
    passes: bool

    @property
    def g_cw(self) -> Fraction:
        return equations.average_content_lb_gal(self.sums.voc_lb, self.volume_gal)

    @property
    def margin(self) -> Fraction:
        """The limit less N, in lb/gal, rounded down to a thousandth."""
        return Fraction(math.floor((self.limit.value - self.n) * 1000), 1000)


@dataclass(frozen=True)
class Headroom:
    """The most that can be added. None where the limit sets no bound, as on a thinner with no VOC."""

    most: Fraction | None


class PlannedDay:
    """A day with planned use, which answers how much more it can take and what it needs to pass.

    `day` is the verdict as it would be. `parts` is empty where no amount of anything gives a verdict.
    """

    def __init__(self, book: Book, settings: LineSettings, day: Day, workings: Workings) -> None:
        self._book, self.settings, self.day, self.workings = book, settings, day, workings
        self.reduction = workings.reduction or reduction.NO_CONTROL
        self.parts = self._parts()

    def most_thinner_gal(self, part: JudgedGroup, thinner: str) -> Headroom | None:
        """Return how many more gallons of a thinner can be used within the limit.

        None if the part is already over, or the thinner has no composition in force.
        """
        gallon = self.gallon_of(thinner)
        return None if gallon is None else self._room(part, gallon)

    def most_voc_lb(self, part: JudgedGroup) -> Headroom | None:
        """Return how many more pounds of VOC, from any thinner, can be used within the limit."""
        return self._room(part, Sums(voc_lb=Fraction(1)))

    def least_coating_gal(self, part: JudgedGroup, coating: str) -> Fraction | None:
        """Return how many gallons of a coating would bring the part under its limit.

        None if no amount would, or if the line's coatings are not averaged.
        """
        gallon = self.gallon_of(coating)
        if gallon is None or part.coating:
            return None
        steps = _first(lambda count: part in self._passing(part, _times(gallon, count * STEP)), _MOST_STEPS)
        if steps is None or not self._holds(part, _times(gallon, steps * STEP)):
            return None
        return steps * STEP

    def least_r(self, part: JudgedGroup) -> Fraction:
        """The overall reduction with which the part passes, rounded up to a tenth of a percent."""

        def is_enough(count: int) -> bool:
            r = count * R_STEP
            return self._passes(part.limit, part.sums, Reduction(r, r, r))

        return bisect_left(range(R_STEP.denominator), True, key=is_enough) * R_STEP

    def least_recovery(self, voc_lb_each: Fraction = Fraction(1)) -> Fraction | None:
        """How much more a recovery line must recover to pass every limit.

        In pounds of VOC, or in gallons if `voc_lb_each` is that of a gallon of the liquid.
        """
        known = sum((one.voc_lb or ZERO for one in self._recovered), ZERO)
        if self.settings.control != "recovery" or not self.parts or not voc_lb_each:
            return None

        def is_enough(count: int) -> bool:
            more = Recovered(0, Figure("0"), "lb", 0, voc_lb=count * STEP * voc_lb_each)
            r = reduction.of_recovery([*self._recovered, more], self._voc_lb)
            return all(self._passes(part.limit, part.sums, r) for part in self.parts)

        steps = _first(is_enough, min(int(max(self._voc_lb - known, ZERO) / voc_lb_each / STEP), _MOST_STEPS))
        return None if steps is None else steps * STEP

    def gallon_of(self, material: str) -> Sums | None:
        """Return what one gallon of a material adds to the day's sums, or None if that is not known."""
        row = Usage(self.day.date, self.day.line, material, _ONE_GALLON, "gal")
        use = uses.as_use(self._book, row, row.date, self.settings.exempt_as_water)
        (group,), _unassigned = uses.group_by_limit(self.settings, [use])
        is_uncertain = use.composition and use.composition.wettest
        return None if is_uncertain or "no_composition" in group.flags else group.own

    def _parts(self) -> list[JudgedGroup]:
        flags, period = self.day.flags, self.workings.period
        if {"no_composition", "no_shares", "unassigned_diluent"} & set(flags) or (period and period.gaps):
            return []
        judged = [
            (group.limit, pool.coating, pool.sums) for group in self.workings.groups for pool in group.pools
        ]
        if self.settings.option != "each_coating":
            judged = [(group.limit, "", group.period or group.own) for group in self.workings.groups]
        return [self._part(*one) for one in judged if self._basis_gal(one[2])]

    def _part(self, limit: Figure, coating: str, sums: Sums) -> JudgedGroup:
        n = equations.emitted_lb_gal(self._content(sums), self.reduction.assured)
        volume = volume_gal(sums, self.settings.exempt_as_water)
        passes = self._passes(limit, sums, self.reduction)
        return JudgedGroup(limit, coating, sums, volume, self._basis_gal(sums), n, passes)

    def _room(self, part: JudgedGroup, each: Sums) -> Headroom | None:
        if not part.passes:
            return None
        too_many = _first(lambda count: not self._holds(part, _times(each, count * STEP)), _MOST_STEPS)
        return Headroom(None if too_many is None else (too_many - 1) * STEP)

    def _holds(self, part: JudgedGroup, added: Sums) -> bool:
        """Return whether the part passes with this added, and the other parts that passed still do."""
        return self._passing(part, added) >= {part, *(other for other in self.parts if other.passes)}

    def _passing(self, part: JudgedGroup, added: Sums) -> set[JudgedGroup]:
        r = self._reduction_with(added.voc_lb)
        sums = {one: one.sums for one in self.parts} | {part: uses.add_sums([part.sums, added])}
        return {one for one in self.parts if self._passes(one.limit, sums[one], r)}

    def _passes(self, limit: Figure, sums: Sums, r: Reduction) -> bool:
        return decide(self.settings, limit, self._content(sums), r)[0] == COMPLIANT

    def _content(self, sums: Sums) -> Fraction:
        return equations.average_content_lb_gal(sums.voc_lb, self._basis_gal(sums))

    def _basis_gal(self, sums: Sums) -> Fraction:
        return basis_gal(self.settings, sums, self.settings.exempt_as_water)

    def _reduction_with(self, more_voc_lb: Fraction) -> Reduction:
        """Return the line's reduction R if this much more VOC were used.

        More VOC lowers a recovery line's R, and gives this day more weight in an incinerator's period.
        """
        if self.settings.control == "recovery" and "recovery_exceeds_use" not in self.reduction.flags:
            return reduction.of_recovery(self._recovered, self._voc_lb + more_voc_lb)
        if self.workings.period and self.workings.monitoring:
            own = reduction.of_incinerator(self.workings.test, self.workings.monitoring)
            return reduction.of_incinerator_period(own, [(self._voc_lb, self.reduction), (more_voc_lb, own)])
        return self.reduction

    @cached_property
    def _period(self) -> list[DayFacts]:
        period, finder = self.workings.period, FactFinder(self._book, self.day.line)
        days = days_from(period.first, min(period.last, self._book.today)) if period else [self.day.date]
        return [finder.facts(one, day) for day in days if (one := self._book.settings(self.day.line, day))]

    @cached_property
    def _voc_lb(self) -> Fraction:
        return sum((day.voc_lb for day in self._period), ZERO)

    @cached_property
    def _recovered(self) -> list[Recovered]:
        return [one for day in self._period for one in day.workings.recovered]


def _first(is_so: Callable[[int], bool], most: int) -> int | None:
    """Return the smallest count up to `most` for which the test is true, or None."""
    return bisect_left(range(most), True, key=is_so) if is_so(most) else None


def _times(each: Sums, count: Fraction) -> Sums:
    solids = None if each.solids_gal is None else each.solids_gal * count
    return Sums(each.voc_lb * count, each.less_water_gal * count, each.less_exempt_gal * count, solids)
