"""A day under one limit: its stored figures, arranged for the verdict and the workings."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from coatings.core.figures import readable
from coatings.records.lines import LineSettings
from compliance.rules import equations
from compliance.rules.composition import Composition
from compliance.rules.results import COMPLIANT, EXCEEDANCE, WORST_FIRST, ZERO, Day, Verdict
from compliance.rules.verdict import basis_gal, volume_gal
from compliance.rules.workings import (
    LimitGroup,
    Reduction,
    Sums,
    UnknownWater,
    Use,
    WaterCase,
    Workings,
)
from compliance.web.figures import distance
from compliance.web.status_labels import Mark, mark_of
from reports.pages.limits import Limit, limits_of


class UsageTerm(NamedTuple):
    """A usage row's part in each sum. The volumes are None for a diluent."""

    use: Use
    voc_lb: Fraction | None
    volume_gal: Fraction | None
    solids_gal: Fraction | None


class CoatingContent(NamedTuple):
    """One coating with its diluent, on a line that judges each by itself."""

    coating: str
    voc_lb: Fraction
    gallons: Fraction
    content: Fraction


@dataclass
class LimitOutcome:
    settings: LineSettings
    verdict: Verdict
    group: LimitGroup
    reduction: Reduction
    is_so_far: bool = False

    @property
    def mark(self) -> Mark:
        return mark_of(self.verdict.status, self.verdict.flags, self.is_so_far)

    @property
    def sources(self) -> list[Limit]:
        return [limit for limit in limits_of(self.settings) if limit.figure == self.verdict.limit]

    @property
    def categories(self) -> str:
        return "; ".join(limit.category for limit in self.sources if limit.category)

    @cached_property
    def terms(self) -> list[UsageTerm]:
        """Return each usage row's part in the sums, coatings first, as in the equation."""
        return [self._term(use) for use in sorted(self.group.uses, key=lambda use: use.kind)]

    @property
    def coatings(self) -> list[UsageTerm]:
        return [term for term in self.terms if term.use.kind == "coating"]

    @property
    def mixes(self) -> dict[str, Fraction]:
        """Return the total gallons used of each mix, by the mix's name."""
        gallons: dict[str, Fraction] = {}
        for use in self.group.uses:
            if use.mix:
                gallons[use.mix] = gallons.get(use.mix, ZERO) + (use.gallons or ZERO)
        return gallons

    @property
    def is_summed(self) -> bool:
        """Return whether the sums are complete.

        One that lacks a material is not shown, as it would mislead.
        """
        return self.verdict.voc_lb is not None

    @property
    def sums(self) -> Sums:
        return self.group.period or self.group.own

    @property
    def water_cases(self) -> list[WaterCase]:
        """The best case and the worst, where a coating's water is not known."""
        return [self.group.water.best, self.group.water.worst] if self.group.water else []

    @property
    def water_rows(self) -> list[tuple[UnknownWater, Fraction, list[Composition]]]:
        """Each coating of unknown water, its gallons on this day, and its composition in the two cases."""
        return [
            (coating, self._gallons_of(coating), [case.compositions[at] for case in self.water_cases])
            for at, coating in enumerate(self.group.water.coatings if self.group.water else ())
        ]

    def _gallons_of(self, coating: UnknownWater) -> Fraction:
        own = (use for use in self.group.uses if (use.material, use.composition) == coating)
        return sum((use.gallons or ZERO for use in own), ZERO)

    @property
    def _has_one_content(self) -> bool:
        return self.verdict.g_cw is not None and self.group.water is None

    @property
    def own_volume_gal(self) -> Fraction:
        return volume_gal(self.group.own, self.settings.exempt_as_water)

    @cached_property
    def alone(self) -> list[CoatingContent]:
        """Return each coating's own figures, the worst first, on a line that judges each by itself."""
        if not self._has_one_content:
            return []
        found = (self._alone(pool.coating, pool.sums) for pool in self.group.pools)
        return sorted(found, key=lambda one: one.content, reverse=True)

    @property
    def judged_pool(self) -> CoatingContent | None:
        """The VOC and the gallons of the limit's basis that N is computed from."""
        if not self._has_one_content:
            return None
        return self.alone[0] if self.alone else self._alone("", self.sums)

    @property
    def solids_gal(self) -> Fraction | None:
        """The gallons of solids (L_s) in what is judged, on the solids basis."""
        return self.judged_pool.gallons * 100 / self.settings.transfer_pct.value if self.judged_pool else None

    @property
    def is_decided(self) -> bool:
        return self.verdict.status in (COMPLIANT, EXCEEDANCE)

    @property
    def figure(self) -> Fraction | None:
        return self.verdict.judged if self.is_decided else self.verdict.n

    @property
    def lacks_credit(self) -> bool:
        """Whether it is judged on less R than the records may come to prove."""
        return self.verdict.status != EXCEEDANCE and self.reduction.assured != self.reduction.best

    @property
    def is_least(self) -> bool:
        """Whether it fails on more R than the records prove."""
        return self.verdict.status == EXCEEDANCE and self.reduction.assured != self.reduction.best

    @property
    def is_over(self) -> bool:
        return self.verdict.share_of_limit > 1

    @property
    def passes_on_control(self) -> bool:
        required = self.settings.required_control_pct.value / 100
        return self.settings.option == "overall_control" and self.reduction.assured >= required

    @property
    def control_pct(self) -> str:
        return readable(100 * self.reduction.assured, 1, beside=self.settings.required_control_pct.value)

    @property
    def distance(self) -> str:
        """Return the distance from the limit, over or under, as text that never rounds to zero."""
        return distance(self.group.limit.value - (self.verdict.judged or ZERO))

    @property
    def gauge(self) -> tuple[str, str]:
        """Where the figure and the limit lie along a bar, in percent."""
        figure, limit = self.figure or ZERO, self.group.limit.value
        length = max(figure * Fraction(21, 20), limit * Fraction(4, 3))
        return readable(100 * figure / length, 1), readable(100 * limit / length, 1)

    @property
    def as_thinned(self) -> CoatingContent | None:
        """Return the VOC content with the thinner counted in the volume too.

        Water and acetone are not VOC, so suppliers leave them out.
        """
        thinners = [
            (use.gallons or ZERO, use.composition.voc_by_weight)
            for use in self.group.uses
            if use.kind == "diluent" and use.composition
        ]
        if any(share is None for _gallons, share in thinners):
            return None
        added_gal = sum(gallons * (share or ZERO) for gallons, share in thinners)
        if not added_gal or not self._has_one_content:
            return None
        voc_lb, gallons = self.group.own.voc_lb, self.own_volume_gal + added_gal
        return CoatingContent("", voc_lb, gallons, voc_lb / gallons)

    @property
    def per_solids(self) -> CoatingContent | None:
        """Return the VOC emitted per gallon of solids, after control, where the limit is on another basis."""
        if self.settings.basis == "solids" or not (worst := self._worst_per(lambda sums: sums.solids_gal)):
            return None
        return worst._replace(content=equations.emitted_lb_gal(worst.content, self.reduction.assured))

    @property
    def less_exempt(self) -> CoatingContent | None:
        """The VOC content (G) with exempt solvents counted as water, where that differs."""
        worst = self._worst_per(lambda sums: sums.less_exempt_gal)
        if self.settings.exempt_as_water or worst == self._worst_per(lambda sums: sums.less_water_gal):
            return None
        return worst

    @property
    def has_other_figures(self) -> bool:
        return any(one is not None for one in (self.as_thinned, self.per_solids, self.less_exempt))

    def _worst_per(self, gallons_of: Callable[[Sums], Fraction | None]) -> CoatingContent | None:
        """What would be judged if the limit were per these gallons. None where some are not known."""
        if not self._has_one_content:
            return None
        found = []
        for coating, sums in [(pool.coating, pool.sums) for pool in self.group.pools] or [("", self.sums)]:
            if not (gallons := gallons_of(sums)):
                return None
            found.append(CoatingContent(coating, sums.voc_lb, gallons, sums.voc_lb / gallons))
        return max(found, key=lambda one: one.content)

    def _term(self, use: Use) -> UsageTerm:
        one, gallons = use.composition, use.gallons
        if one is None or gallons is None or use.kind != "coating":
            return UsageTerm(use, use.voc_lb, None, None)
        counted = one.not_water_or_exempt if self.settings.exempt_as_water else one.not_water
        return UsageTerm(use, use.voc_lb, gallons * counted, gallons * one.solids if one.solids else None)

    def _alone(self, coating: str, sums: Sums) -> CoatingContent:
        gallons = basis_gal(self.settings, sums, self.settings.exempt_as_water)
        return CoatingContent(
            coating, sums.voc_lb, gallons, equations.average_content_lb_gal(sums.voc_lb, gallons)
        )


def outcomes_of(
    settings: LineSettings, day: Day, workings: Workings, is_so_far: bool = False
) -> list[LimitOutcome]:
    """Return a day's outcome under each limit, the worst first. Empty if nothing was summed."""
    if workings.reduction is None or settings.is_totals_only:
        return []
    pairs = zip(day.verdicts, workings.groups, strict=True)
    worst_first = sorted(pairs, key=lambda pair: WORST_FIRST.index(pair[0].status))
    return [
        LimitOutcome(settings, verdict, group, _deciding(verdict, group) or workings.reduction, is_so_far)
        for verdict, group in worst_first
    ]


def _deciding(verdict: Verdict, group: LimitGroup) -> Reduction | None:
    """R in the case that decides, where a coating's water is not known."""
    if group.water is None:
        return None
    return (group.water.best if verdict.status == EXCEEDANCE else group.water.worst).reduction
