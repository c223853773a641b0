"""The result of every day of a line: the one calculation, whichever way the records came in."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from functools import cache

from coatings.core.figures import Figure
from coatings.core.schedule import days_from
from coatings.records.lines import DAILY, LineSettings
from compliance.rules import equations, line_dates, reduction
from compliance.rules.book import Book
from compliance.rules.day_facts import DayFacts, FactFinder
from compliance.rules.results import RECORDED, UNDETERMINED, ZERO, Day, Verdict, in_order
from compliance.rules.running_sums import RunningSums
from compliance.rules.verdict import judge
from compliance.rules.water_range import Trial, WaterJudge, Wetness, coatings_bearing_on
from compliance.rules.workings import AveragingPeriod, Reduction, UnknownWater, Workings

# Add a version whenever a result or its workings would come out differently. Stored results are then redone,
# and the history of each day whose result changes gives these sentences as the reason.
RULES_CORRECTIONS = {2: "A decision on low temperatures now settles only the hours that it covers."}
RULES_VERSION = max(RULES_CORRECTIONS)
_MOST_KEPT_CALCULATORS = 32


def line_days(book: Book, line: str, first: date, last: date) -> Iterator[tuple[Day, Workings]]:
    """Compute the line's result and workings for each day from `first` to `last`.

    Days outside the line's life, and future ones, are left out.
    """
    start = line_dates.first_day(book, line)
    if start is not None:
        calculator = _Calculator(book, line, start)
        for day in days_from(max(first, start), min(last, book.today)):
            if facts := calculator.facts(day):
                yield calculator.result(facts), facts.workings


def plant_days(book: Book, first: date | None = None, last: date | None = None) -> list[Day]:
    """Every line's days, by date and then line. Without `last`, up to the last day that has records."""
    if last is None:
        last = max(
            (day for line in book.lines() for day in line_dates.recorded_days(book, line)), default=date.min
        )
    days = [day for line in book.lines() for day, _workings in line_days(book, line, first or date.min, last)]
    return sorted(days, key=lambda day: day.date)


class _Calculator:
    def __init__(self, book: Book, line: str, start: date) -> None:
        self._book, self._start = book, start
        self._name = book.of(LineSettings, line)[0].line
        self._finder = FactFinder(book, line)
        self._has_periods = any(settings.averaging != DAILY for settings in book.of(LineSettings, line))
        self._running_sums: dict[Figure, RunningSums] = defaultdict(RunningSums)
        self._known: dict[date, DayFacts | None] = {}
        self._with_water: dict[frozenset[tuple[UnknownWater, Fraction]], _Calculator] = {}

    def facts(self, day: date) -> DayFacts | None:
        if day in self._known:
            return self._known[day]
        settings = self._book.settings(self._name, day)
        facts = self._finder.facts(settings, day) if settings else None
        if self._has_periods:
            self._known[day] = facts
        return facts

    def result(self, facts: DayFacts) -> Day:
        settings, workings = facts.settings, facts.workings
        day = Day(facts.date, self._name, settings.control, [], facts.has_records, facts.voc_lb, facts.voc_lb)
        day.cleanup_lb = facts.cleanup_lb
        if workings.recovered:
            day.recovered_lb = sum((one.voc_lb or ZERO for one in workings.recovered), ZERO)
        if facts.unsplit_lb:
            day.system, day.unsplit_lb = settings.system, facts.unsplit_lb
        if facts.rest or "no_shares" in facts.flags:
            ran = RECORDED if settings.is_totals_only else UNDETERMINED
            day.verdicts = [Verdict(facts.rest or ran, settings.limit, in_order(facts.flags))]
            return day
        period = [facts] if settings.averaging.days == 1 else self._sum_period(facts)
        workings.reduction = _reduction(facts, period)
        day.emitted_lb = equations.emitted_lb_gal(facts.voc_lb, workings.reduction.assured)
        if settings.is_totals_only:
            day.verdicts = [_recorded(facts, day, workings.reduction)]
        else:
            day.verdicts = _verdicts(facts, workings.reduction)
            for at, group in enumerate(workings.groups):
                if coatings := coatings_bearing_on(group, facts, period):
                    day.verdicts[at] = self._over_water(facts, at, day.verdicts[at], coatings)
        return day

    def _over_water(self, facts: DayFacts, at: int, dry: Verdict, coatings: list[UnknownWater]) -> Verdict:
        """The verdict of the limit at this index, for every water content that the coatings may have."""
        if dry.g_cw is None:
            dry.flags, dry.volume_less_water_gal = in_order((*dry.flags, "water_unknown")), None
            return dry

        @cache
        def trial(wetness: Wetness) -> Trial:
            given = frozenset(pair for pair in zip(coatings, wetness, strict=True) if pair[1])
            if given not in self._with_water:
                if len(self._with_water) >= _MOST_KEPT_CALCULATORS:
                    self._with_water.clear()
                book = self._book.with_water(dict(given))
                self._with_water[given] = _Calculator(book, self._name, self._start)
            return self._with_water[given]._trial(facts.settings, facts.date, at)

        verdict, facts.workings.groups[at].water = WaterJudge(facts.settings, coatings, trial).judge()
        return verdict

    def _trial(self, settings: LineSettings, day: date, at: int) -> Trial:
        facts = self.facts(day)
        assert facts is not None
        period = [facts] if settings.averaging.days == 1 else self._sum_period(facts)
        day_reduction, voc_lb = _reduction(facts, period), sum((one.voc_lb for one in period), ZERO)
        return Trial(_verdicts(facts, day_reduction)[at], facts.workings.groups[at], day_reduction, voc_lb)

    def _sum_period(self, facts: DayFacts) -> list[DayFacts]:
        """Note the period and its sums in the day's workings, and return its days so far."""
        book = self._book
        first, last = facts.settings.averaging.period(facts.date)
        first = max(first, self._start)
        days = [found for day in days_from(first, min(last, book.today)) if (found := self.facts(day))]
        is_running = facts.settings.averaging.days is None and any(
            book.settings(self._name, day) for day in days_from(book.today, last)
        )
        gaps = [day.date for day in days if not day.can_be_summed and day is not facts]
        facts.workings.period = AveragingPeriod(first, last, gaps, is_running)
        for group in facts.workings.groups:
            alike = [other.own for day in days for other in day.workings.groups if other.limit == group.limit]
            group.period = self._running_sums[group.limit].of(alike)
        return days


def _reduction(facts: DayFacts, period: list[DayFacts]) -> Reduction:
    if facts.settings.control == "recovery":
        recovered = [one for day in period for one in day.workings.recovered]
        return reduction.of_recovery(recovered, sum((day.voc_lb for day in period), ZERO))
    if facts.reduction is None:
        return reduction.NO_CONTROL
    if len(period) == 1:
        return facts.reduction
    days = [(day.voc_lb, day.reduction or reduction.NO_CONTROL) for day in period]
    return reduction.of_incinerator_period(facts.reduction, days)


def _recorded(facts: DayFacts, day: Day, day_reduction: Reduction) -> Verdict:
    """Build the report row of a source with no limit.

    It has no G to keep cleanup out of, so its pounds include cleanup.
    """
    if "no_composition" in facts.flags:
        return Verdict(RECORDED, None, in_order(facts.flags))
    verdict = Verdict(RECORDED, None, in_order((*facts.flags, *day_reduction.flags)), r=day_reduction.r)
    verdict.voc_lb, verdict.emitted_lb = day.voc_lb + day.cleanup_lb, day.emitted_lb + day.cleanup_lb
    return verdict


def _verdicts(facts: DayFacts, day_reduction: Reduction) -> list[Verdict]:
    groups, period = facts.workings.groups, facts.workings.period
    flags = tuple(facts.flags)
    if period and (period.gaps or period.is_running):
        flags += ("period_incomplete", "period_running") if period.is_running else ("period_incomplete",)
    # A recovery line's R is the whole line's, so one unknown material leaves every limit without it.
    lacks_r = facts.settings.control == "recovery" and any(
        "no_composition" in group.flags for group in groups
    )
    return [
        Verdict(UNDETERMINED, group.limit, in_order((*facts.flags, "no_composition")))
        if lacks_r or "no_composition" in group.flags
        else judge(facts.settings, group, day_reduction, flags)
        for group in groups
    ]
