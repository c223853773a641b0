"""The calendar's dates as things to do, from the day on which each one's reminder begins."""

from collections.abc import Iterator
from typing import Literal

from coatings.core.phrases import counted
from coatings.records.tasks import NOTICE, TASK
from reports.calendar.entry import DueDate
from reports.calendar.plant_calendar import PlantCalendar
from reports.todo.item import Todo

# More of one sort that are overdue make one thing to do.
_MOST_OVERDUE = {TASK: 1, NOTICE: 5}


def items(calendar: PlantCalendar) -> Iterator[Todo]:
    passed: dict[tuple[str, str], list[DueDate]] = {}
    for one in (found for found in calendar.current if found.reminder):
        if one.duty in _MOST_OVERDUE and one.due < calendar.today:
            passed.setdefault((one.duty, one.title if one.duty == TASK else one.owner), []).append(one)
        elif one.remind_on <= calendar.today or one.can_be_done:
            yield _todo(one, _urgency(one, calendar))
    for (duty, _name), dates in passed.items():
        if len(dates) <= _MOST_OVERDUE[duty]:
            yield from (_todo(one, "now")._replace(key=f"{one.key} overdue") for one in dates)
        else:
            more = (
                f" Overdue too: {counted(len(dates) - 1, 'later date' if duty == TASK else 'later notice')}."
            )
            todo = _todo(dates[0], "now", more)
            yield todo._replace(key=f"{dates[-1].key} overdue", is_mailed=dates[-1].is_mailed)


def _urgency(one: DueDate, calendar: PlantCalendar) -> Literal["now", "soon", "later"]:
    if one.remind_on > calendar.today or (one.is_optional and one.due < calendar.today):
        return "later"
    return "now" if one.is_urgent or (one.due <= calendar.today and not one.is_optional) else "soon"


def _todo(one: DueDate, urgency: Literal["now", "soon", "later"], more: str = "") -> Todo:
    text = f"{one.reminder}{more}" + (f" Owner: {one.owner}." if one.owner else "")
    return Todo(
        one.reminder_key or one.key, text, one.url, one.action, urgency, one.due, one.is_for_managers,
        is_mailed=one.is_mailed and urgency != "later", owner=one.owner,
    )  # fmt: skip
