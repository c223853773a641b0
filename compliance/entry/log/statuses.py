"""The statuses around the day being entered, and the next day that needs entry."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain
from typing import NamedTuple

from django.db.models import Q, QuerySet

from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.usage import Recovery, Usage
from compliance.models import DayResult
from compliance.repository import Store
from compliance.results.queries import OPEN, STALE, Freshness, stored_results
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, RECORDED, UNDETERMINED, Day
from compliance.web.status_labels import DEVIATION, RUNNING, Mark, day_mark, mark_of, shown_mark

_DAYS_SHOWN = 7
_MOST_URGENT_FIRST = (
    STALE,
    EXCEEDANCE,
    UNDETERMINED,
    MISSING,
    OPEN,
    DEVIATION,
    RUNNING,
    COMPLIANT,
    RECORDED,
    IDLE,
)
_MISSING_DAYS_TRIED = 50
_MONTH = timedelta(31)


class Place(NamedTuple):
    """A line or a supply on a day. `mark` is None where it has no such day."""

    name: str
    day: date
    mark: Mark | None


class DayStatus(NamedTuple):
    """A line's status on the day. `result` is None while it is being recomputed."""

    line: str
    mark: Mark
    result: Day | None


class Statuses:
    """Every line's statuses for a week that holds the day. The week stays put as one moves within it."""

    def __init__(self, store: Store, day: date) -> None:
        self.store, self.day, self.book = store, day, store.standing
        last = store.today - timedelta((store.today - day).days // _DAYS_SHOWN * _DAYS_SHOWN)
        self.days = days_from(last - timedelta(_DAYS_SHOWN - 1), last)
        self._freshness, self._systems = Freshness(store.plant), self.book.systems()
        rows = stored_results(store.plant, self.days[0], last).values_list("line", "date", "status", "flags")
        self._stored = {(line, day): (status, flags) for line, day, status, flags in rows}

    def places(self) -> list[Place]:
        """The lines and supplies that exist on the day."""
        names = [*self.book.lines(), *sorted(self._systems.values())]
        return [place for name in names if (place := self._place(name, self.day)).mark]

    def week(self, name: str) -> list[Place]:
        return [self._place(name, day) for day in self.days]

    def outcomes(self, lines: list[str]) -> list[DayStatus]:
        """The stored verdicts of those of these lines that have records on the day, or soon may."""
        results = stored_results(self.store.plant, self.day, self.day).filter(line__in=map(name_key, lines))
        days = {result.line: result.day for result in results.only("line", "day_json")}
        found = []
        for line in lines:
            if self._freshness.is_stale(line, self.day):
                found.append(DayStatus(line, mark_of(STALE), None))
            elif (day := days.get(name_key(line))) and day.has_records and day.status != MISSING:
                mark = day_mark(self._freshness.open_days, line, self.day, day.status, day.flags)
                found.append(DayStatus(line, mark, day))
        return found

    def next_place(self, current: str) -> Place | None:
        """Return what to enter next: another line that day, the next missing day, or a half-entered one."""
        blank = chain(self._open_on_the_day(), self._open_on_other_days())
        for name, day in chain(((self._entered_under(*one), one[1]) for one in blank), self._half_entered()):
            if (name_key(name), day) != (name_key(current), self.day):
                return Place(name, day, None)
        return None

    def lacks_entry(self, name: str) -> bool:
        """Whether this line or supply still needs its recovery, or its shares, for the day."""
        return any(name_key(one) == name_key(name) for one, _day in self._half_entered(self.day))

    def _half_entered(self, only: date | None = None) -> Iterator[tuple[str, date]]:
        """Lines' days with no recovery record, and supplies' days with no shares, in the order of entry."""
        lines = {
            name_key(one.line)
            for one in self.book.every(LineSettings)
            if one.system or one.control == "recovery"
        }
        lacking = Q(flags__contains="recovery_missing") | Q(flags__contains="no_shares")
        results = stored_results(self.store.plant, only, only).filter(lacking, line__in=lines)
        for line, day, flags in self._forward(results) if lines else ():
            settings = self.book.settings(line, day)
            if settings is None or self._freshness.is_stale(line, day):
                continue
            if "no_shares" in flags:
                yield settings.system, day
            elif (
                "period_running" not in flags
                and not self.store.live(Recovery).filter(subject=line, day=day).exists()
            ):
                yield settings.line, day

    def _place(self, name: str, day: date) -> Place:
        """Return a line or a supply with its status on a day.

        A supply has the most urgent status of its lines.
        """
        served = self.book.served_by(name, day) if name_key(name) in self._systems else []
        lines = [settings.line for settings in served] or [name]
        marks = filter(None, (self._mark(line, day) for line in lines))
        return Place(
            name, day, min(marks, key=lambda mark: _MOST_URGENT_FIRST.index(mark.look), default=None)
        )

    def _mark(self, line: str, day: date) -> Mark | None:
        """Return the line's status mark for a day, or None if it has no settings then.

        A line with no start date has no results before its first record, and any day can be that.
        """
        if self.book.settings(line, day) is None:
            return None
        status, flags = self._stored.get((name_key(line), day), (OPEN, ""))
        return shown_mark(self._freshness, line, day, status, flags)

    def _open_on_the_day(self) -> list[tuple[str, date]]:
        marks = {line: self._mark(line, self.day) for line in self.book.lines()}
        waiting = (line for line, mark in marks.items() if mark and mark.look in (OPEN, MISSING))
        return [(line, self.day) for line in waiting if self._has_begun(line)]

    def _has_begun(self, line: str) -> bool:
        """Return whether the line had started by the day.

        A line with no start date and no records yet is asked for from today.
        """
        today = self.store.today
        return self.day == today or (self.store.first_day(line) or today) <= self.day

    def _open_on_other_days(self) -> Iterator[tuple[str, date]]:
        for line, day, _flags in self._forward(stored_results(self.store.plant).filter(status=MISSING)):
            if not self._freshness.is_stale(line, day) and (settings := self.book.settings(line, day)):
                yield settings.line, day

    def _forward(self, results: QuerySet[DayResult]) -> Iterator[tuple[str, date, str]]:
        """Yield the results' lines, dates and flags from the day on, and then start again further back.

        The month before comes ahead of older days, so that an old gap does not hide last week's.
        """
        month_before = self.day - _MONTH
        rows = results.order_by("date", "line").values_list("line", "date", "flags")
        recent = Q(date__gte=month_before, date__lt=self.day)
        for span in (Q(date__gte=self.day), recent, Q(date__lt=month_before)):
            yield from rows.filter(span)[:_MISSING_DAYS_TRIED]

    def _entered_under(self, line: str, day: date) -> str:
        """Return the name of the line or supply under which this line's day is to be entered.

        A line that a supply feeds is entered there, until the supply's day is in.
        """
        settings = self.book.settings(line, day)
        if not (settings and settings.system):
            return line
        is_in = self.store.live(Usage).filter(subject=name_key(settings.system), day=day).exists()
        return line if is_in else settings.system
