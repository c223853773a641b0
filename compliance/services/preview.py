"""What a plan would do to each day, worked out before anything is stored."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from compliance.repository import supplies, with_periods
from compliance.results.affected_days import holders
from compliance.rules.book import Book
from compliance.rules.days import line_days
from compliance.rules.results import Day
from compliance.services.plan import WritePlan


class DayChange(NamedTuple):
    """`old` or `new` is None where the line had, or would have, no such day."""

    date: date
    line: str
    old: Day | None
    new: Day | None

    @property
    def changes_status(self) -> bool:
        return (self.old and self.old.status) != (self.new and self.new.status)


def day_changes(plan: WritePlan) -> Iterator[DayChange]:
    """The days whose verdicts or figures would change, a line at a time."""
    for line in dict.fromkeys(touch.line for touch in plan.touches):
        own = [touch for touch in plan.touches if touch.line == line]
        before, after, first, last = books_around(plan, line, own[0].first, own[-1].last)
        old, new = (
            {day.date: day for day, _ in line_days(book, line, first, last)} for book in (before, after)
        )
        for day in sorted({*old, *new}):
            was, becomes = old.get(day), new.get(day)
            if (was and was.verdicts) != (becomes and becomes.verdicts):
                yield DayChange(day, (new.get(day) or old[day]).line, was, becomes)


def books_around(plan: WritePlan, line: str, first: date, last: date) -> tuple[Book, Book, date, date]:
    """The line's book for these days, without and with the plan; and the days, widened if its start moves."""
    store, new, key = plan.store, plan.new(), name_key(line)
    standing = plan.applied_to(store.standing.records(), [record for record in new if record.STANDING])
    subjects = supplies(store.standing, line) | supplies(standing, line)
    new = [record for record in new if record.STANDING or name_key(record.subject) in subjects]
    changed = partial(plan.applied_to, new=new)
    old_start = new_start = store.first_day(line)
    if old_start is None or any(touch.line == key and touch.first <= old_start for touch in plan.touches):
        new_start = store.first_day_if(line, changed)
    if old_start != new_start:
        ends = sorted((old_start or LAST_DAY, new_start or LAST_DAY))
        moved = holders((store.standing, standing), line, (ends[0], ends[1]))
        first, last = min(first, moved[0]), max(last, moved[1])
    wide = with_periods(standing, line, *with_periods(store.standing, line, first, last))
    stored = [*store.standing.records(), *store.daily(subjects, *wide)]
    after = changed(stored)
    after.starts = {key: new_start}
    return Book(stored, store.today, {key: old_start}), after, first, last
