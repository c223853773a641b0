"""The demo plant's working days, and the days on which its story's events fall."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from coatings.core.schedule import days_from
from compliance.rules.monthly import month_of

ZONE = ZoneInfo("America/New_York")
_MONTHS = 15
_FIXED_HOLIDAYS = {
    (1, 1): "New Year's Day",
    (7, 4): "Independence Day",
    (12, 24): "Christmas Eve",
    (12, 25): "Christmas Day",
}
# The month, the weekday, and the first day of the month on which it can fall.
_MOVING_HOLIDAYS = {
    (5, 0, 25): "Memorial Day",
    (9, 0, 1): "Labor Day",
    (11, 3, 22): "Thanksgiving",
    (11, 4, 23): "Day after Thanksgiving",
}


def holiday(day: date) -> str:
    for (month, weekday, earliest), name in _MOVING_HOLIDAYS.items():
        if (day.month, day.weekday()) == (month, weekday) and 0 <= day.day - earliest < 7:
            return name
    return _FIXED_HOLIDAYS.get((day.month, day.day), "")


def is_working_day(day: date) -> bool:
    return day.weekday() < 5 and not holiday(day)


def moment(day: date, clock: str) -> datetime:
    return datetime.combine(day, time.fromisoformat(clock), ZONE)


class DemoCalendar:
    """The dates of the demo's events.

    Events are counted back from `built_on`, so that a demo is as interesting whenever it is made.
    """

    def __init__(self, built_on: date) -> None:
        self.built_on = built_on
        self.start = self.month(_MONTHS)
        self._worked = list(filter(is_working_day, days_from(self.start, built_on - timedelta(1))))

    def ago(self, working_days: int) -> date:
        return self._worked[-working_days]

    def days_ago(self, first: int, last: int) -> list[date]:
        return [self.ago(count) for count in range(first, last - 1, -1)]

    def month(self, months_ago: int) -> date:
        """Return the first day of the month so many months before the demo was built."""
        return month_of(self.built_on, -months_ago)
