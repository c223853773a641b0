"""When a recurring check is due: its shifts, days and calendar periods."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.core.schedule import MINUTES_A_DAY, clock_text
from coatings.records.checks import DAY, MONTH, QUARTER, SHIFT, WEEK, YEAR, CheckResult, RecurringCheck
from coatings.records.lines import LineSettings
from compliance.rules.book import Book
from compliance.rules.monthly import month_end, month_of

ONE_DAY = timedelta(1)
_MONTHS = {MONTH: 1, QUARTER: 3, YEAR: 12}

# The name keys of a check's line and of its name.
CheckKey = tuple[str, str]


class CheckPeriod(NamedTuple):
    """A time in which the check must be done once. A shift belongs to the day on which it begins."""

    settings: RecurringCheck
    first: date
    last: date
    shift: int = 0

    @property
    def minutes(self) -> tuple[int, int]:
        """The shift's start and end, or else a whole day's, in minutes from midnight."""
        shifts = self.settings.shifts
        return shifts.spans[self.shift - 1] if shifts and self.shift else (0, MINUTES_A_DAY)

    @property
    def ends_on(self) -> date:
        return self.last + ONE_DAY if self.minutes[1] > MINUTES_A_DAY else self.last

    @property
    def shift_hours(self) -> str:
        return "–".join(map(clock_text, self.minutes))

    @property
    def shift_name(self) -> str:
        return f"shift {self.shift} ({self.shift_hours})" if self.shift else ""

    def __str__(self) -> str:
        if self.shift:
            return f"{self.shift_name} of {self.first}"
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"


def calendar_span(frequency: str, day: date) -> tuple[date, date]:
    """Return the first and last day of the calendar period that holds the day. A week begins on Monday."""
    if frequency == WEEK:
        monday = day - timedelta(day.weekday())
        return monday, monday + timedelta(6)
    if months := _MONTHS.get(frequency):
        first = month_of(day, -((day.month - 1) % months))
        return first, month_end(month_of(first, months - 1))
    return day, day


def key_of(record: RecurringCheck | CheckResult) -> CheckKey:
    return name_key(record.line), name_key(record.check)


class CheckSchedule:
    """One check on one line, through all its settings. It is in force only while its line exists."""

    def __init__(self, versions: Sequence[RecurringCheck], line: Sequence[LineSettings] = ()) -> None:
        self.versions = sorted(versions, key=lambda one: one.effective)
        latest = self.versions[-1]
        self.key, self.name, self.line = key_of(latest), latest.check, line[0].line if line else latest.line
        life = list(_spans(line)) if line else [(FIRST_DAY, LAST_DAY)]
        self._spans = [
            (settings, max(first, born), min(last, ended))
            for settings, (first, last) in zip(self.versions, _spans(self.versions), strict=True)
            for born, ended in life
            if max(first, born) <= min(last, ended)
        ]

    def on(self, day: date) -> RecurringCheck | None:
        for settings, first, last in self._spans:
            if first <= day <= last:
                return settings
        return None

    def is_in_force(self, first: date, last: date) -> bool:
        """Return whether it is in force on any of these days."""
        return any(since <= last and first <= until for _settings, since, until in self._spans)

    def periods_on(self, day: date) -> list[CheckPeriod]:
        """Return the periods of the settings in force on the day: its shifts, or the one that holds it."""
        settings = self.on(day)
        return self._periods(settings, day) if settings else []

    def periods(self, first: date, last: date, today: date = LAST_DAY) -> list[CheckPeriod]:
        """Return the periods whose last day is one of these, and that have begun by today, in order.

        A calendar period counts if its frequency held on any day of it. It is cut to the check's life.
        """
        found: dict[tuple[str, date, int], CheckPeriod] = {}
        for settings, since, until in self._spans:
            day = max(since, calendar_span(settings.frequency, first)[0])
            while day <= min(until, last, today):
                for period in self._periods(settings, day):
                    if first <= period.last <= last:
                        found[settings.frequency, period.last, period.shift] = period
                day = calendar_span(settings.frequency, day)[1] + ONE_DAY
        return sorted(found.values(), key=lambda period: period.last)

    def period_of(self, result: CheckResult) -> CheckPeriod | None:
        """Return the period in which a result was taken, or None if it fits none."""
        periods = self.periods_on(result.date)
        number = int(result.shift.value) if result.shift else 0
        if not result.time_of_day:
            fitting = [one for one in periods if one.shift in (0, number)]
            return fitting[0] if fitting else periods[0] if len(periods) == 1 and not number else None
        minute = result.time_of_day.minutes
        nights = [one for one in self.periods_on(result.date - ONE_DAY) if one.ends_on == result.date]
        tried = [*((one, minute + MINUTES_A_DAY) for one in nights), *((one, minute) for one in periods)]
        # Of two shifts that meet at this minute, the later has it, unless the result names the other.
        holding = [one for one, at in tried if one.minutes[0] <= at <= one.minutes[1]]
        holding = [one for one in holding if not number or one.shift in (0, number)]
        return max(holding, key=lambda one: (one.last, one.minutes), default=None)

    def _periods(self, settings: RecurringCheck, day: date) -> list[CheckPeriod]:
        if settings.frequency == SHIFT and settings.shifts:
            return [CheckPeriod(settings, day, day, at + 1) for at in range(len(settings.shifts.spans))]
        if settings.frequency == DAY:
            return [CheckPeriod(settings, day, day)]
        first, last = calendar_span(settings.frequency, day)
        held = [(since, until) for _one, since, until in self._spans if since <= last and first <= until]
        return [CheckPeriod(settings, max(first, min(held)[0]), min(last, max(held)[1]))]


def schedules(book: Book, lines: Collection[str] | None = None) -> dict[CheckKey, CheckSchedule]:
    """Return the schedule of every check, or of those with these lines' name keys, by line and then name."""
    versions = defaultdict(list)
    for settings in book.every(RecurringCheck):
        if lines is None or name_key(settings.line) in lines:
            versions[key_of(settings)].append(settings)
    return {key: CheckSchedule(versions[key], book.of(LineSettings, key[0])) for key in sorted(versions)}


def _spans(versions: Sequence[RecurringCheck | LineSettings]) -> Iterator[tuple[date, date]]:
    """Yield the first and last day of each of these settings, which are in the order of their dates."""
    starts = [one.effective or FIRST_DAY for one in versions]
    for one, first, following in zip(versions, starts, [*starts[1:], LAST_DAY], strict=True):
        yield first, min(one.end or LAST_DAY, following - ONE_DAY)
