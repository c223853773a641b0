"""Sets of a day's minutes by the clock, as the bits of an integer: `|` joins, `&` overlaps, `& ~` removes."""

from collections.abc import Iterable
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


def of_outage(outage: Malfunction, day: date) -> int:
    """Every minute of the day that the outage touches."""
    midnight = datetime.combine(day, time())
    start = (outage.start - midnight) // _MINUTE
    stop = -((midnight - outage.end) // _MINUTE) if outage.end else MINUTES_A_DAY
    return between(max(start, 0), min(stop, MINUTES_A_DAY))
