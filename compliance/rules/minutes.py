"""Sets of a day's minutes by the clock, as the bits of an integer: `|` joins, `&` overlaps, `& ~` removes."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import reduce
from operator import or_

from coatings.core.schedule import MINUTES_A_DAY, Hours
from coatings.records.monitoring import Malfunction

ALL_DAY = (1 << MINUTES_A_DAY) - 1
_MINUTE = timedelta(minutes=1)


def between(start: int, stop: int) -> int:
    return (1 << stop) - (1 << start)


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def of_hours(hours: Hours | None) -> int:
    return union(between(*span) for span in hours.spans) if hours else ALL_DAY


def spans(minutes: int) -> Iterator[tuple[int, int]]:
    """Yield each unbroken run of minutes, as its first minute and the minute after its last."""
    while minutes:
        lowest = minutes & -minutes
        after = (minutes + lowest) & ~minutes
        yield lowest.bit_length() - 1, after.bit_length() - 1
        minutes &= -after


def as_hours(minutes: int) -> str:
    """The minutes as a person writes them, like `09:00-12:00; 15:00-16:30`."""
    return "; ".join("-".join(f"{end // 60:02}:{end % 60:02}" for end in span) for span in spans(minutes))


def of_outage(outage: Malfunction, day: date) -> int:
    """Every minute of the day that the outage touches."""
    midnight = datetime.combine(day, time())
    start = (outage.start - midnight) // _MINUTE
    stop = -((midnight - outage.end) // _MINUTE) if outage.end else MINUTES_A_DAY
    return between(max(start, 0), min(stop, MINUTES_A_DAY))
