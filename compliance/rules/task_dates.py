"""The dates on which a task falls due, and whether each was met."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import count, takewhile
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.records.permit import Permit
from coatings.records.tasks import ONCE, TASK, Completion, Task

_STEPS = {
    "weekly": relativedelta(weeks=1),
    "monthly": relativedelta(months=1),
    "month_end": relativedelta(months=1, day=31),
    "quarterly": relativedelta(months=3),
    "semiannual": relativedelta(months=6),
    "yearly": relativedelta(years=1),
    "two_years": relativedelta(years=2),
    "three_years": relativedelta(years=3),
    "five_years": relativedelta(years=5),
}


class TaskDate(NamedTuple):
    """One date on which a task is due, with the record that it was done."""

    task: Task
    due: date
    done: Completion | None

    def is_missed(self, today: date) -> bool:
        """Return whether it was done late, or is not done and its date has passed."""
        return (self.done.done_on if self.done else today) > self.due


def due_dates(task: Task) -> Iterator[date]:
    """Yield the dates of one task record in order. A month that is too short has its last day.

    Each is counted from the first, so the 31st comes back after February, and 29 February in a leap year.
    """
    if task.repeats == ONCE:
        return iter([task.first_due])
    dates = (task.first_due + _STEPS[task.repeats] * steps for steps in count())
    return takewhile(lambda due: due <= task.last_day, dates)


def schedule(tasks: Iterable[Task]) -> Iterator[tuple[Task, Iterator[date]]]:
    """Yield each task record with its dates, which stop where a later record of that task takes over."""
    starts: dict[str, date] = {}
    for task in sorted(tasks, key=lambda one: one.first_due, reverse=True):
        stop = starts.get(name_key(task.task), LAST_DAY + timedelta(1))
        starts[name_key(task.task)] = task.first_due
        yield task, takewhile(stop.__gt__, due_dates(task))


def task_dates(
    tasks: Iterable[Task], completions: Iterable[Completion], first: date, last: date
) -> list[TaskDate]:
    """Return the dates from `first` to `last` on which these tasks are due, the earliest first."""
    done = {(name_key(one.task), one.due): one for one in completions if one.duty == TASK}
    found = [
        TaskDate(task, due, done.get((name_key(task.task), due)))
        for task, dates in schedule(tasks)
        for due in takewhile(last.__ge__, dates)
        if due >= first
    ]
    return sorted(found, key=lambda one: (one.due, name_key(one.task.task)))


def next_dates(tasks: Iterable[Task], completions: Iterable[Completion], after: date) -> list[TaskDate]:
    """Return each task record's first date after this day that is not done yet, however far off it is."""
    done = {(name_key(one.task), one.due) for one in completions if one.duty == TASK}
    found = []
    for task, dates in schedule(tasks):
        key = name_key(task.task)
        if due := next((day for day in dates if day > after and (key, day) not in done), None):
            found.append(TaskDate(task, due, None))
    return found


def renewal_date(permit: Permit) -> date | None:
    """Return the last day to apply for the permit's renewal. 40 CFR 70.5(a)(1)(iii)"""
    months = relativedelta(months=int(permit.renewal_months.value))
    return permit.permit_expires - months if permit.permit_expires else None
