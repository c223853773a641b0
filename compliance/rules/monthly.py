"""Date arithmetic on calendar months."""

import calendar
from datetime import date


def month_of(day: date, offset: int = 0) -> date:
    """The first day of this day's month, or of one so many months later."""
    year, month = divmod(day.year * 12 + day.month - 1 + offset, 12)
    return date(year, month + 1, 1)


def month_end(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def months_from(first: date, last: date) -> list[date]:
    """The first day of each month from that of `first` to that of `last`."""
    count = 12 * (last.year - first.year) + last.month - first.month + 1
    return [month_of(first, offset) for offset in range(count)]
