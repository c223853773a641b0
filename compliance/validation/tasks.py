"""Checks that a completion answers a date on the calendar, and was not typed with the wrong year."""

from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.columns import FIRST_DAY
from coatings.core.names import unknown_name
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.permit import Permit
from coatings.records.tasks import RENEWAL, TASK, Completion, Task
from compliance.rules.book import Book
from compliance.rules.task_dates import next_dates, renewal_date, task_dates
from compliance.validation.dates import LONG_AGO


def problems(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    for one in new:
        if type(one) is Completion and one.done_on > book.today:
            message = f"{one.done_on} is in the future. Check the date, or record it when it is done."
            yield Problem(message, one.origin, "done_on")


def warnings(book: Book, new: Sequence[Record]) -> Iterator[Problem]:
    """Warn of a completion that counts for nothing, or was done so early that it may be another date's.

    None is refused, since a task may have been corrected after it was done.
    """
    for one in (record for record in new if isinstance(record, Completion)):
        if one.duty == TASK:
            yield from _of_task(book, one)
        elif one.duty == RENEWAL and one.due not in map(renewal_date, book.every(Permit)):
            message = f"No permit's renewal is due on {one.due}, so this marks none as done. Check the date."
            yield Problem(message, one.origin, "due")
        elif one.due - one.done_on > LONG_AGO:
            yield _too_early(one)


def _of_task(book: Book, one: Completion) -> Iterator[Problem]:
    if not (versions := book.of(Task, one.task)):
        cure = "This marks nothing as done. Correct the name, or add the task first."
        yield Problem(unknown_name("task", one.task, book.names(Task).values(), cure), one.origin, "task")
        return
    dates = [found.due for found in task_dates(versions, (), FIRST_DAY, one.due)]
    if one.due not in dates:
        near: list[date] = [
            *dates[-1:],
            *sorted(found.due for found in next_dates(versions, (), one.due))[:1],
        ]
        message = f'"{one.task}" is not due on {one.due}, so this marks nothing as done.'
        yield Problem(f"{message} It is due on {' and '.join(map(str, near))}.", one.origin, "due")
    elif one.due - one.done_on > LONG_AGO or (len(dates) > 1 and one.done_on <= dates[-2]):
        yield _too_early(one)


def _too_early(one: Completion) -> Problem:
    message = f"This was done {(one.due - one.done_on).days:,} days before it was due. Check both dates."
    return Problem(message, one.origin, "done_on")
