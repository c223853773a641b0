"""When a line works, and over what period it is averaged."""

import calendar
import re
from collections.abc import Iterator
from datetime import date, timedelta

from coatings.core.figures import Written

MINUTES_A_DAY = 1440
LONGEST_PERIOD_DAYS = 366

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_WORDS = {
    "all": "mon-sun",
    "daily": "mon-sun",
    "every day": "mon-sun",
    "weekdays": "mon-fri",
    "m-f": "mon-fri",
}
_CLOCK = re.compile(r"([0-9]{1,2})(?::([0-5][0-9]))?(?::00)? *(?:([ap])\.?m?\.?)?")


def _dashed(text: str) -> str:
    return re.sub(r"\s*(?:[-–—]|\bto\b|\bthrough\b|\bthru\b)\s*", "-", text.casefold())


class Weekdays(Written):
    """Days of the week, written like `Mon-Fri`, `Mon, Wed, Fri` or `Sun-Thu`."""

    __slots__ = ("numbers",)

    def __init__(self, text: str) -> None:
        spans = _dashed(text)
        numbers: set[int] = set()
        for span in re.findall(r"[^\s,;/&]+", _DAY_WORDS.get(spans, spans)) or [""]:
            first, _, last = span.partition("-")
            start, stop = self._number(first, text), self._number(last or first, text)
            numbers.update((start + step) % 7 for step in range((stop - start) % 7 + 1))
        self.numbers = frozenset(numbers)
        super().__init__(text, self.numbers)

    @staticmethod
    def _number(word: str, text: str) -> int:
        found = [number for number, name in enumerate(_DAY_NAMES) if name.startswith(word.rstrip("."))]
        if len(found) != 1:
            raise ValueError(f'"{text}" is not a list of weekdays. Write it like Mon-Fri or Mon, Wed, Fri.')
        return found[0]


class Hours(Written):
    """Hours of a day, written like `07:00-15:30`, or as several spans joined by `;`.

    Hours past midnight wrap within the calendar day. `spans` are in minutes from midnight; each holds its
    start and not its end.
    """

    __slots__ = ("spans",)

    def __init__(self, text: str) -> None:
        spans: list[tuple[int, int]] = []
        for start, stop in _clock_spans(text):
            spans += [(start, stop)] if start < stop else [(0, stop), (start, MINUTES_A_DAY)]
        self.spans = tuple(sorted(span for span in spans if span[0] < span[1]))
        super().__init__(text, self.spans)


class Shifts(Written):
    """A day's shifts, written like `06:00-14:00; 14:00-22:00; 22:00-06:00`, and numbered in that order.

    `spans` are in minutes from the midnight before the shift begins, so a night shift ends after 1,440.
    """

    __slots__ = ("spans",)

    def __init__(self, text: str) -> None:
        self.spans = tuple(
            (start, stop if start < stop else stop + MINUTES_A_DAY) for start, stop in _clock_spans(text)
        )
        ordered = sorted(self.spans)
        next_starts = [*(start for start, _stop in ordered[1:]), ordered[0][0] + MINUTES_A_DAY]
        if any(stop > start for (_start, stop), start in zip(ordered, next_starts, strict=True)):
            raise ValueError(f'The shifts "{text}" overlap. End each one when the next begins.')
        super().__init__(text, self.spans)


class TimeOfDay(Written):
    """A time on the plant's clocks, like `07:30` or `7:30 pm`. `minutes` are from midnight."""

    __slots__ = ("minutes",)

    def __init__(self, text: str) -> None:
        minutes = _minutes(re.sub(r"(?<=:[0-9]{2}):[0-5][0-9]", "", text.casefold()))
        if minutes is None or minutes == MINUTES_A_DAY:
            raise ValueError(f'"{text}" is not a time of day. Write it like 07:30 or 7:30 pm.')
        self.minutes = minutes
        super().__init__(clock_text(minutes), minutes)


def clock_text(minutes: int) -> str:
    """Return minutes from a midnight as a clock shows them."""
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _clock_spans(text: str) -> Iterator[tuple[int, int]]:
    for span in re.split(r"[;,]", _dashed(text)):
        first, _, last = span.partition("-")
        start, stop = _minutes(first), _minutes(last)
        if start is None or stop is None:
            raise ValueError(f'"{text}" is not a span of hours. Write it like 07:00-15:30.')
        yield start % MINUTES_A_DAY, stop


def _minutes(clock: str) -> int | None:
    if found := _CLOCK.fullmatch(clock.strip()):
        hour, minute, half = int(found[1]), int(found[2] or 0), found[3]
        minutes = (hour % 12 + 12 * (half == "p") if half else hour) * 60 + minute
        if minutes <= MINUTES_A_DAY and (1 <= hour <= 12 if half else found[2]):
            return minutes
    return None


class Averaging(Written):
    """An averaging period: `day`, `month`, or a window that ends on the day, like `7 days`.

    A month has `days` None.
    """

    __slots__ = ("days",)

    def __init__(self, text: str) -> None:
        word = text.casefold()
        found = re.fullmatch(r"([0-9]{1,3})[ -]?days?", word)
        self.days: int | None
        if word in ("month", "monthly"):
            self.days = None
        elif word in ("day", "daily"):
            self.days = 1
        elif found and 1 <= int(found[1]) <= LONGEST_PERIOD_DAYS:
            self.days = int(found[1])
        else:
            raise ValueError(f'"{text}" is not a period. Write day, month, or up to 366 days, like "7 days".')
        super().__init__(text, self.days)

    def period(self, day: date) -> tuple[date, date]:
        """The first and last day of the period by which this day is judged."""
        if self.days is None:
            return day.replace(day=1), day.replace(day=calendar.monthrange(day.year, day.month)[1])
        return day - timedelta(self.days - 1), day

    def holders(self, day: date) -> tuple[date, date]:
        """Return the first and last day whose averaging period includes this day."""
        return self.period(day) if self.days is None else (day, day + timedelta(self.days - 1))


def days_from(first: date, last: date) -> list[date]:
    return [date.fromordinal(day) for day in range(first.toordinal(), last.toordinal() + 1)]
