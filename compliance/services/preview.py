"""What a plan would do to each day, worked out before anything is stored."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.usage import Idle, Usage
from compliance.repository import supplies, with_periods
from compliance.results.failures import days_or_placeholders
from compliance.rules.book import Book
from compliance.rules.results import Day
from compliance.services.plan import WritePlan


class DayChange(NamedTuple):
    """A line's day before and after a write. `old` or `new` is None where the line has no such day."""

    date: date
    line: str
    old: Day | None
    new: Day | None

    @property
    def statuses(self) -> tuple[str, str]:
        """Return the status before and after. It is "" where the line has no such day."""
        return self.old.status if self.old else "", self.new.status if self.new else ""

    @property
    def changes_status(self) -> bool:
        return self.statuses[0] != self.statuses[1]

    @property
    def changes_verdicts(self) -> bool:
        """Return whether any verdict changes. With cleanup solvent, only the day's pounds do."""
        return (self.old and self.old.verdicts) != (self.new and self.new.verdicts)


class LineComparison:
    """The days of one line that a plan bears on, without and with the plan. Each is calculated once."""

    def __init__(self, plan: WritePlan, line: str) -> None:
        self._plan, self.line = plan, line
        spans = [span for span in plan.reach() if span.line == line]
        self._first, self._last = min(span.first for span in spans), max(span.last for span in spans)

    @cached_property
    def changes(self) -> list[DayChange]:
        old, new = self._days
        return [
            DayChange(day, (new.get(day) or old[day]).line, old.get(day), new.get(day))
            for day in sorted({*old, *new})
            if _figures(old.get(day)) != _figures(new.get(day))
        ]

    def only_fills_empty_days(self) -> bool:
        """Whether files just bring records to days that have none. This needs no calculation."""
        plan, store = self._plan, self._plan.store
        if plan.old() or not plan.sources:
            return False
        if store.first_day(self.line) is None:
            return True
        if self.line in plan.moved_starts or any(
            isinstance(record, LineSettings) and name_key(record.line) == self.line for record in plan.new()
        ):
            return False
        return not store.daily(supplies(store.standing, self.line), self._first, self._last, (Usage, Idle))

    @cached_property
    def _days(self) -> tuple[dict[date, Day], dict[date, Day]]:
        old, new = (
            {day.date: day for day in days_or_placeholders(book, self.line, self._first, self._last)}
            for book in books_around(self._plan, self.line, self._first, self._last)
        )
        return old, new


def comparisons(plan: WritePlan) -> Iterator[LineComparison]:
    return (LineComparison(plan, line) for line in dict.fromkeys(touch.line for touch in plan.touches))


def books_around(plan: WritePlan, line: str, first: date, last: date) -> tuple[Book, Book]:
    """The line's book for these days, without and with the plan."""
    store, key = plan.store, name_key(line)
    subjects, new = plan.records_for(line)
    start = store.first_day(line)
    old_start, new_start = plan.moved_starts.get(key, (start, start))
    wide = with_periods(plan.standing, line, *with_periods(store.standing, line, first, last))
    stored = [*store.standing.records(), *store.daily(subjects, *wide)]
    after = plan.applied_to(stored, new)
    after.starts = {key: new_start}
    return Book(stored, store.today, {key: old_start}), after


def _figures(day: Day | None) -> object:
    return day and (day.verdicts, day.voc_lb, day.emitted_lb, day.cleanup_lb, day.recovered_lb)
