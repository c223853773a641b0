"""Notice a recorder's file whose dates or clock were probably misread: its readings miss the line's work."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.core.schedule import Hours
from coatings.records.monitoring import DayReadings
from coatings.records.usage import DayHours, Usage
from compliance.rules.book import Book

_LEAST_READINGS = 3


def doubts(
    records: Sequence[Record], standing: Book, is_order_guessed: bool
) -> Iterator[tuple[Problem, bool]]:
    """Yield each doubt about these files' readings, and whether it is strong enough to refuse them."""
    by_line: dict[str, list[DayReadings]] = defaultdict(list)
    for record in records:
        if type(record) is DayReadings:
            by_line[name_key(record.line)].append(record)
    if not by_line:
        return
    given = Book((one for one in records if isinstance(one, Usage | DayHours)), standing.today)
    for packs in by_line.values():
        line, days = packs[0].line, {pack.date for pack in packs}
        used = set(given.by_day(Usage, line))
        if used and days.isdisjoint(used):
            is_swapped = is_order_guessed and not used.isdisjoint(map(_swapped, days))
            message = (
                f'No reading falls on a day on which "{line}" has usage in these files: the first is of '
                f"{min(days)}. Check the order of day, month and year, or write the dates like 2025-03-04."
            )
            yield Problem(message, packs[0].origin, "time"), is_swapped
        elif not given.of(DayHours, line) and _lacks_pm(packs, standing):
            message = (
                f'No reading is within the hours of "{line}", but they would be with PM. Add AM and PM, or '
                "write the afternoon's times like 15:00."
            )
            yield Problem(message, packs[0].origin, "time"), True


def _swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def _lacks_pm(packs: list[DayReadings], standing: Book) -> bool:
    """Whether all the times are from 1:00 to 12:59, and most fit the line's hours only twelve hours later."""
    count = later = 0
    for pack in packs:
        settings = standing.settings(pack.line, pack.date)
        if not settings or not settings.hours:
            return False
        for clock in pack.times:
            minute = int(clock[:2]) * 60 + int(clock[3:5])
            if not 60 <= minute < 13 * 60 or (minute < 12 * 60 and _is_within(minute, settings.hours)):
                return False
            count += 1
            later += minute < 12 * 60 and _is_within(minute + 12 * 60, settings.hours)
    return later >= _LEAST_READINGS and 2 * later > count


def _is_within(minute: int, hours: Hours) -> bool:
    return any(start <= minute < stop for start, stop in hours.spans)
