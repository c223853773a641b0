"""Whether a check passed, whether a period has its check, and whether a failure was put right in time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import letters, name_key
from coatings.core.schedule import MINUTES_A_DAY, days_from
from coatings.records import permit
from coatings.records.checks import CHECK_OUTCOMES, FAIL, NOT_RUNNING, PASS, CheckResult, RecurringCheck
from coatings.records.lines import LineSettings
from compliance.rules.book import Book
from compliance.rules.check_schedule import CheckPeriod, CheckSchedule
from compliance.rules.conditions import linked_to

# A result that its check's settings cannot judge, as they were changed afterwards. It does not count.
UNJUDGED = "unjudged"
DONE, MISSED, STILL_OPEN, NOT_DUE = "done", "missed", "still_open", "not_due"
FAILED, PUT_RIGHT = "failed", "put_right"


class JudgedResult(NamedTuple):
    """A result with its outcome. `period` is None if it fits none, and `settings` if none were in force."""

    result: CheckResult
    settings: RecurringCheck | None
    period: CheckPeriod | None
    outcome: str

    @property
    def day(self) -> date:
        """The day that it counts for."""
        return self.period.first if self.period and self.period.shift else self.result.date

    @property
    def shift(self) -> int:
        return self.period.shift if self.period else 0

    @property
    def in_words(self) -> str:
        result = self.result
        said = (
            "Does not count: the check has changed"
            if self.outcome == UNJUDGED
            else CHECK_OUTCOMES[self.outcome]
        )
        reading = f"{result.reading} {result.reading_unit}" if result.reading else ""
        parts = said, reading, f"{result.date} {result.time_of_day or ''}", result.checked_by
        return " · ".join(part.strip() for part in parts if part)

    def counts_for(self, period: CheckPeriod) -> bool:
        return period.first <= self.day <= period.last and period.shift in (0, self.shift)

    def order(self) -> tuple[date, int, int]:
        """Return a key that sorts results by time, as far as it is known, and then by entry."""
        clock = self.result.time_of_day
        minute = clock.minutes if clock else self.period.minutes[0] if self.period else 0
        return self.result.date, minute, self.result.origin.number

    def moments(self, zone: tzinfo) -> tuple[datetime, datetime]:
        """Return the earliest and latest moment at which it can have been taken, in UTC."""
        if clock := self.result.time_of_day:
            minutes = clock.minutes, clock.minutes
        else:
            minutes = self.period.minutes if self.period else (0, MINUTES_A_DAY)
        midnight = datetime.combine(self.result.date, time.min, zone)
        start, end = (
            [(midnight + timedelta(minutes=at)).replace(fold=fold).astimezone(UTC) for fold in (0, 1)]
            for at in minutes
        )
        return min(start), max(end)


class PeriodOutcome(NamedTuple):
    period: CheckPeriod
    state: str
    results: Sequence[JudgedResult]


class CheckFailure(NamedTuple):
    """A failed result. `hours` and `deadline` are None unless a condition allows time to put it right."""

    failed: JudgedResult
    state: str
    hours: Figure | None
    deadline: datetime | None
    passed: JudgedResult | None


def broken_bound(settings: RecurringCheck, reading: Figure) -> Figure | None:
    """Return the end of the range that the reading is beyond. The ends themselves pass."""
    if settings.lowest and reading.value < settings.lowest.value:
        return settings.lowest
    return settings.highest if settings.highest and reading.value > settings.highest.value else None


def is_in_unit(result: CheckResult, settings: RecurringCheck) -> bool:
    """Return whether the reading is in the check's unit, however that is punctuated. A blank one is."""
    return not result.reading_unit or letters(result.reading_unit) == letters(settings.reading_unit)


def judge_result(schedule: CheckSchedule, result: CheckResult) -> JudgedResult:
    """Judge a result by the settings that were in force when it was taken."""
    period = schedule.period_of(result)
    settings = period.settings if period else schedule.on(result.date)
    return JudgedResult(result, settings, period, _outcome(settings, result))


def _outcome(settings: RecurringCheck | None, result: CheckResult) -> str:
    if result.result in (FAIL, NOT_RUNNING):
        return result.result
    if settings is None:
        return UNJUDGED
    if not settings.reading_unit:
        return result.result or UNJUDGED
    if not result.reading or not is_in_unit(result, settings):
        return UNJUDGED
    return FAIL if broken_bound(settings, result.reading) else PASS


def hours_to_fix(book: Book, schedule: CheckSchedule, day: date) -> Figure | None:
    """Return the shortest time that the check's conditions allow. If one of them allows none, none is."""
    linked = linked_to(book, permit.CHECK, day, schedule.name, schedule.line)
    allowed = [one.fix_within_hours for one in linked]
    if not all(hours and hours.value for hours in allowed):
        return None
    return min(filter(None, allowed), key=lambda hours: hours.value, default=None)


@dataclass
class CheckJudge:
    """Judges periods and failures as of the book's today.

    `ran` says, by line's name key and day, whether the line ran or may have. For a day that it lacks, the
    line's operating days decide. `is_open` says whether a day's records may still be entered in time.
    """

    book: Book
    zone: tzinfo
    ran: Mapping[tuple[str, date], bool]
    is_open: Callable[[date], bool]

    def periods(
        self, periods: Iterable[CheckPeriod], results: Sequence[JudgedResult]
    ) -> Iterator[PeriodOutcome]:
        """Yield the outcome of each of one check's periods that has begun."""
        by_day = defaultdict(list)
        for one in results:
            by_day[one.day].append(one)
        for period in periods:
            if period.first <= self.book.today:
                near = by_day.get(period.first, []) if period.first == period.last else results
                of_days = [one for one in near if period.first <= one.day <= period.last]
                own = [one for one in of_days if one.counts_for(period)]
                yield PeriodOutcome(period, self._state(period, own, of_days), own)

    def failures(self, schedule: CheckSchedule, results: Sequence[JudgedResult]) -> Iterator[CheckFailure]:
        """Yield each failed result. `results` must go on to the end of the time allowed for a fix."""
        for failed in results:
            if failed.outcome != FAIL:
                continue
            if (hours := hours_to_fix(self.book, schedule, failed.day)) is None:
                yield CheckFailure(failed, FAILED, None, None, None)
                continue
            deadline = failed.moments(self.zone)[0] + timedelta(seconds=int(hours.value * 3600))
            last = deadline.astimezone(self.zone).date()
            near = (one for one in results if failed.day <= one.day <= last)
            passed = next((one for one in near if self._puts_right(one, failed, deadline)), None)
            state = PUT_RIGHT if passed else STILL_OPEN if self.is_open(last) else FAILED
            yield CheckFailure(failed, state, hours, deadline.astimezone(self.zone), passed)

    def is_operating_day(self, line: str, day: date) -> bool:
        """Return whether the line ran or may have. The plant, "", did unless all its lines stood idle."""
        keys = [name_key(line)] if line else self.book.names(LineSettings)
        exists = False
        for key in keys:
            if settings := self.book.settings(key, day):
                exists, ran = True, self.ran.get((key, day))
                if settings.works_on(day) if ran is None else ran:
                    return True
        return not (exists or line)

    def _state(
        self, period: CheckPeriod, own: Sequence[JudgedResult], of_days: Sequence[JudgedResult]
    ) -> str:
        settings = period.settings
        is_done = any(one.outcome in (PASS, FAIL) for one in own)
        if (settings.is_daily or (settings.only_if_run and not is_done)) and not any(
            self.is_operating_day(settings.line, day) for day in days_from(period.first, period.last)
        ):
            return NOT_DUE
        if is_done:
            return DONE
        if settings.shifts and any(one.outcome == NOT_RUNNING for one in own):
            # On an operating day some shift was worked, so they cannot all be excused.
            excused = {one.shift for one in of_days if one.outcome == NOT_RUNNING}
            excused -= {one.shift for one in of_days if one.outcome in (PASS, FAIL)}
            if len(excused - {0}) < len(settings.shifts.spans):
                return NOT_DUE
        return STILL_OPEN if self.is_open(period.ends_on) else MISSED

    def _puts_right(self, later: JudgedResult, failed: JudgedResult, deadline: datetime) -> bool:
        """Return whether this is a pass that surely came by the deadline, and after the failure.

        Where their times do not tell which came first, nothing was put right.
        """
        if later.outcome != PASS:
            return False
        earliest, latest = later.moments(self.zone)
        return failed.moments(self.zone)[1] <= earliest and failed.moments(self.zone)[0] < latest <= deadline
