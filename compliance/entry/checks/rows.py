"""The checks that a line's log offers on a day, and what is recorded for them already."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property

from django.template.defaultfilters import date as format_date
from django.utils import timezone
from django.utils.safestring import SafeString

from coatings.core.names import letters, name_key
from coatings.core.schedule import MINUTES_A_DAY
from coatings.records.checks import CHECK_FREQUENCIES, FAIL, NOT_RUNNING, PASS
from compliance.deviations.check_history import judged_results
from compliance.repository import Store
from compliance.rules.check_outcomes import JudgedResult
from compliance.rules.check_schedule import ONE_DAY, CheckPeriod, CheckSchedule, schedules
from vocledger.digests import digest

# A check of a longer period is shown among those of the day once it has no more than this left.
SOON = timedelta(7)


@dataclass
class CheckRow:
    """One period of one check, in the log of `day`. `now` is in minutes after that day began."""

    schedule: CheckSchedule
    period: CheckPeriod
    day: date
    now: int
    results: list[JudgedResult] = field(default_factory=list)
    # Whether the log holds several lines' checks, as that of a shared supply does.
    names_line: bool = False
    # Whether it is for a copy of the log that will be used on any day, and so shows no result and no date.
    is_undated: bool = False

    @cached_property
    def id(self) -> str:
        """A name for its fields that is the same on every day, while the check keeps its unit."""
        said = "\n".join((*self.schedule.key, letters(self.period.settings.reading_unit)))
        shift = f"{'n' if self.is_last_night else 's'}{self.period.shift}" if self.period.shift else ""
        return f"c{digest(said)[:10]}{shift}"

    @property
    def label(self) -> str:
        shift = f", shift {self.period.shift}" if self.period.shift else ""
        return self.period.settings.check + shift

    @property
    def is_daily(self) -> bool:
        return self.period.settings.is_daily

    @property
    def percentages(self) -> list[str]:
        """The columns that may be typed with a % sign."""
        return ["reading"] if "%" in self.period.settings.reading_unit else []

    @property
    def is_last_night(self) -> bool:
        """Whether it is the shift that began on the day before, and runs into this one."""
        return self.period.last < self.day

    @cached_property
    def minutes(self) -> tuple[int, int]:
        """When it starts and ends, in minutes after the log's day began."""
        start, end = self.period.minutes
        back = MINUTES_A_DAY if self.is_last_night else 0
        return start - back, end - back

    @property
    def has_begun(self) -> bool:
        return self.is_undated or self.minutes[0] <= self.now

    @property
    def when(self) -> str:
        period = self.period
        if period.shift:
            return period.shift_hours + (", since last night" if self.is_last_night else "")
        often = CHECK_FREQUENCIES[period.settings.frequency]
        by = format_date(period.last, "j\u00a0M")
        return often if self.is_daily or self.is_undated else f"{often}, by {by}"

    @property
    def about(self) -> str:
        settings = self.period.settings
        line = "Whole plant" if not settings.line else settings.line if self.names_line else ""
        return " · ".join(filter(None, (line, self.when, settings.place, settings.allowed)))

    @property
    def script_data(self) -> SafeString:
        """The attributes that checks.js reads."""
        settings = self.period.settings
        data = {
            "start": self.minutes[0],
            "end": self.minutes[1],
            "lowest": settings.lowest and settings.lowest.rough,
            "highest": settings.highest and settings.highest.rough,
        }
        return SafeString(
            " ".join(f'data-{name}="{value}"' for name, value in data.items() if value is not None)
        )

    @cached_property
    def is_settled(self) -> bool:
        """Whether its last result that counts is a pass, or says that the shift was not worked."""
        counted = [one.outcome for one in self.results if one.outcome in (PASS, FAIL, NOT_RUNNING)]
        return bool(counted) and counted[-1] != FAIL


def rows_by_day(
    store: Store, lines: Collection[str], days: Sequence[date], is_undated: bool = False
) -> dict[date, list[CheckRow]]:
    """Return the rows of these lines' checks, and then those of the whole plant's, for each of the days."""
    keys = {"", *map(name_key, lines)}
    checks = sorted(schedules(store.standing, keys).values(), key=lambda one: not one.line)
    now = timezone.localtime(timezone=store.plant.zone)
    rows = {
        day: [
            CheckRow(check, period, day, _minutes_into(day, now), [], len(lines) > 1, is_undated)
            for check in checks
            for period in _periods(check, day)
        ]
        for day in days
    }
    if not is_undated:
        _add_results(store, [row for own in rows.values() for row in own])
    return rows


def _add_results(store: Store, rows: Sequence[CheckRow]) -> None:
    spans: dict[CheckSchedule, tuple[date, date]] = {}
    for row in rows:
        first, last = spans.get(row.schedule, (row.period.first, row.period.last))
        spans[row.schedule] = min(first, row.period.first), max(last, row.period.last)
    results = judged_results(store, spans)
    for row in rows:
        row.results = [one for one in results[row.schedule] if one.counts_for(row.period)]


def _minutes_into(day: date, now: datetime) -> int:
    return (now.date() - day).days * MINUTES_A_DAY + now.hour * 60 + now.minute


def _periods(check: CheckSchedule, day: date) -> list[CheckPeriod]:
    nights = [one for one in check.periods_on(day - ONE_DAY) if one.ends_on > one.last]
    return [*nights, *check.periods_on(day)]
