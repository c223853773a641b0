"""Verdicts for days that use a coating whose water is not known.

Each such coating has a wetness from 0 (no water) to 1 (the most that its sheet allows). Pounds and gallons
are linear in it, so a ratio of them is highest and lowest where each coating is at one of its two ends.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.records.lines import LineSettings
from compliance.rules.day_facts import DayFacts
from compliance.rules.results import (
    COMPLIANT,
    EXCEEDANCE,
    ONE,
    UNDETERMINED,
    WORST_FIRST,
    ZERO,
    Verdict,
    in_order,
)
from compliance.rules.verdict import basis_gal, decide, volume_gal
from compliance.rules.workings import LimitGroup, Reduction, Sums, UnknownWater, WaterCase, WaterRange

# A wetness for each coating, and the lowest and highest wetness of each.
Wetness = tuple[Fraction, ...]
Box = tuple[Wetness, Wetness]
# Where N is a product of two ratios, its bounds are tightened by halving. Beyond this, there is no verdict.
MOST_HALVINGS = 200


class Trial(NamedTuple):
    """One limit's result by the ordinary calculation, at one wetness. `line_voc_lb` is the period's."""

    verdict: Verdict
    group: LimitGroup
    reduction: Reduction
    line_voc_lb: Fraction

    @property
    def pools(self) -> list[Sums]:
        return [pool.sums for pool in self.group.pools] or [self.group.period or self.group.own]


def coatings_bearing_on(group: LimitGroup, day: DayFacts, period: Sequence[DayFacts]) -> list[UnknownWater]:
    """The coatings of unknown water that are in this limit's sums, or whose pounds change the line's R."""
    settings = day.settings
    moves_r = settings.control == "recovery" or (settings.incinerates and len(period) > 1)
    found = {
        UnknownWater(use.material, one): None
        for facts in period
        for other in facts.workings.groups
        for use in other.uses
        if (one := use.composition) and one.wettest
        if (other.limit == group.limit and (facts is day or settings.option != "each_coating"))
        or (moves_r and one.wettest[1] != one.voc_lb_gal)
    }
    return sorted(found, key=lambda coating: (coating.material, coating.composition.wettest))


class _Linear(NamedTuple):
    dry: Fraction
    slopes: tuple[Fraction, ...]

    def at(self, wetness: Wetness) -> Fraction:
        return self.dry + sum(slope * wet for slope, wet in zip(self.slopes, wetness, strict=True))

    def less(self, other: "_Linear", times: Fraction = ONE) -> "_Linear":
        pairs = zip(self.slopes, other.slopes, strict=True)
        return _Linear(self.dry - times * other.dry, tuple(own - times * theirs for own, theirs in pairs))


def _extreme(top: _Linear, bottom: _Linear, box: Box, sign: int) -> tuple[Fraction, Wetness]:
    """The highest (sign 1) or lowest (sign -1) of top ÷ bottom in the box, and the corner that gives it."""
    corner = box[0]
    while True:
        ratio = top.at(corner) / bottom.at(corner) if bottom.at(corner) else ZERO
        gain = top.less(bottom, ratio)
        ends = zip(gain.slopes, *box, strict=True)
        better = tuple(high if sign * slope > 0 else low for slope, low, high in ends)
        if sign * gain.at(better) <= 0:
            return ratio, corner
        corner = better


class WaterJudge:
    """Judges one limit of one day. `trial` calculates it with the coatings at a given wetness."""

    def __init__(
        self, settings: LineSettings, coatings: Sequence[UnknownWater], trial: Callable[[Wetness], Trial]
    ) -> None:
        self._settings, self._coatings, self._trial = settings, coatings, trial
        count = len(coatings)
        self._whole: Box = (ZERO,) * count, (ONE,) * count
        self._dry = trial(self._whole[0])
        self._wet = [trial(tuple(Fraction(at == one) for at in range(count))) for one in range(count)]
        self._tried = dict.fromkeys(self._whole)
        self._line_voc = self._linear(lambda one: one.line_voc_lb)
        self._pools = [self._pool(at) for at in range(len(self._dry.pools))]

    def judge(self) -> tuple[Verdict, WaterRange]:
        """Return the day's verdict, and its best and worst cases over all possible water contents.

        The verdict is undetermined unless it holds in every case. Its pounds are those with no water, the
        highest. Its G, R and N are from the best case for an exceedance, and otherwise from the worst.
        """
        dry = self._dry.verdict
        status = dry.status
        if status != UNDETERMINED and not self._holds_everywhere(status):
            status = UNDETERMINED
        for sign in (1, -1):
            self._bound(self._whole, sign)  # Notes the corners that give the bounds.
        best, *_others, worst = sorted(self._tried, key=self._severity)
        deciding = self._trial(best if status == EXCEEDANCE else worst).verdict
        verdict = replace(deciding, status=status, voc_lb=dry.voc_lb, volume_less_water_gal=None)
        verdict.emitted_lb = dry.emitted_lb
        flags = {*deciding.flags, "water_unknown"}
        if status == UNDETERMINED:
            flags -= {"within_rounding", "exempt_in_volume"}
            verdict.excess_lb = None
        verdict.flags = in_order(flags)
        return verdict, WaterRange(list(self._coatings), self._case(best), self._case(worst))

    def _holds_everywhere(self, status: str) -> bool:
        boxes = [self._whole]
        for _halving in range(MOST_HALVINGS):
            box = boxes.pop(0)
            statuses = self._bound(box, 1 if status == COMPLIANT else -1)
            if min(statuses, key=WORST_FIRST.index) != status:
                if any(self._trial(wetness).verdict.status != status for wetness in self._tried):
                    return False
                boxes += _halves(box)
            if not boxes:
                return True
        return False

    def _bound(self, box: Box, sign: int) -> list[str]:
        """Each pool's status at a bound of N and R in the box: the worst (sign 1) or the best (sign -1)."""

        def extreme(top: _Linear, bottom: _Linear, direction: int = sign) -> Fraction:
            ratio, corner = _extreme(top, bottom, box, direction)
            self._tried[corner] = None
            return ratio

        removed = self._removed_lb(box, sign)
        r, emitted = extreme(removed, self._line_voc, -sign), self._line_voc.less(removed)
        tightest = min if sign > 0 else max
        statuses = []
        for voc, gallons in self._pools:
            # N = G·(1 − R) in two ways. The first is exact if R is fixed, the second if there is one pool.
            n = tightest(
                extreme(voc, gallons) * (1 - r), extreme(emitted, gallons) * extreme(voc, self._line_voc)
            )
            content = n / (1 - r) if r < 1 else ZERO
            statuses.append(decide(self._settings, self._limit, content, Reduction(r, r, r))[0])
        return statuses

    def _removed_lb(self, box: Box, sign: int) -> _Linear:
        """The VOC that control removes: what is proven (sign 1), or the most that may be (sign -1)."""
        dry, line_voc = self._dry.reduction, self._line_voc
        if self._settings.control == "recovery":
            fixed = (ZERO,) * len(self._coatings)
            if dry.recovered_lb is not None and dry.recovered_lb <= line_voc.at(box[1]):
                return _Linear(dry.recovered_lb, fixed)
            return _Linear(ZERO, fixed) if sign > 0 else line_voc  # R is unknown, or may be over 1.
        share = "assured" if sign > 0 else "best"
        return self._linear(lambda one: getattr(one.reduction, share) * one.line_voc_lb)

    @property
    def _limit(self) -> Figure:
        return self._dry.group.limit

    def _pool(self, at: int) -> tuple[_Linear, _Linear]:
        return self._linear(lambda one: one.pools[at].voc_lb), self._linear(
            lambda one: self._gallons(one.pools[at])
        )

    def _linear(self, figure: Callable[[Trial], Fraction]) -> _Linear:
        dry = figure(self._dry)
        return _Linear(dry, tuple(figure(wet) - dry for wet in self._wet))

    def _gallons(self, sums: Sums) -> Fraction:
        return basis_gal(self._settings, sums, self._settings.exempt_as_water)

    def _severity(self, wetness: Wetness) -> tuple[int, Fraction, Fraction, Wetness]:
        case, status = self._case(wetness), self._trial(wetness).verdict.status
        return -WORST_FIRST.index(status), case.n_at_most, case.n_at_least, wetness

    def _case(self, wetness: Wetness) -> WaterCase:
        trial = self._trial(wetness)
        pools = trial.pools
        at = max(range(len(pools)), key=lambda index: pools[index].voc_lb / self._gallons(pools[index]))
        return WaterCase(
            [one.composition.at(wet) for one, wet in zip(self._coatings, wetness, strict=True)],
            trial.group.pools[at].coating if trial.group.pools else "",
            pools[at].voc_lb,
            volume_gal(pools[at], self._settings.exempt_as_water),
            self._gallons(pools[at]),
            trial.reduction,
            trial.verdict.status,
        )


def _halves(box: Box) -> Iterator[Box]:
    low, high = box
    at = max(range(len(low)), key=lambda index: high[index] - low[index])
    middle = (low[at] + high[at]) / 2
    yield low, (*high[:at], middle, *high[at + 1 :])
    yield (*low[:at], middle, *low[at + 1 :]), high
