"""Finds a line's first day, and the days on which it has records."""

from collections.abc import Iterator
from datetime import date

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.usage import Idle, Usage
from compliance.rules.book import Book
from compliance.rules.supply import share_of, split_on


def first_day(book: Book, line: str) -> date | None:
    """Return the line's first `effective` date, or else its first day with usage or declared idle."""
    if name_key(line) in book.starts:
        return book.starts[name_key(line)]
    dates = [settings.effective for settings in book.of(LineSettings, line)]
    if dates and dates[0]:
        return dates[0]
    return min([*filter(None, dates), *recorded_days(book, line)], default=None)


def recorded_days(book: Book, line: str) -> Iterator[date]:
    """The days, up to today, on which the line has usage or is declared idle. Some may come twice."""
    yield from usage_days(book, line)
    yield from (day for day in book.by_day(Idle, line) if book.settings(line, day))


def usage_days(book: Book, line: str) -> Iterator[date]:
    """The days on which the line has a usage row, of its own or of a supply that it shares."""
    yield from book.by_day(Usage, line)
    for system in {name_key(settings.system) for settings in book.of(LineSettings, line)} - {""}:
        for day in book.by_day(Usage, system):
            settings = book.settings(line, day)
            if settings and name_key(settings.system) == system:
                split = split_on(book, system, day)
                if split is None or share_of(split, line) is not None:
                    yield day
