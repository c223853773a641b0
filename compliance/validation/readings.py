"""A recorder's readings, put in the plant's local time and packed by the day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, tzinfo
from functools import cache

from msgspec.structs import replace

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.units import celsius
from coatings.records.monitoring import DayReadings, Reading


def local(moment: datetime, zone: tzinfo) -> datetime:
    """The time on the plant's clocks. One with no offset is kept, even in the hour that spring skips."""
    return moment.astimezone(zone).replace(tzinfo=None, fold=0) if moment.tzinfo else moment


def values_allowed(day: date, clock: str, zone: tzinfo) -> int:
    """Return how many readings one clock time may have: 2 in the hour that repeats in autumn, else 1."""
    moment = datetime.combine(day, time.fromisoformat(clock), zone)
    earlier, later = moment.utcoffset(), moment.replace(fold=1).utcoffset()
    return 2 if earlier is not None and later is not None and earlier > later else 1


def pack(readings: Iterable[Reading], zone: tzinfo, problems: list[Problem]) -> list[DayReadings]:
    """Group readings into one record for each line, sensor, day and unit.

    A reading given twice counts once. Two values for one moment are a problem.
    """
    days: dict[tuple[str, str, date], list[Reading]] = defaultdict(list)
    for reading in readings:
        placed = replace(reading, time=local(reading.time, zone)) if reading.time.tzinfo else reading
        days[name_key(placed.line), placed.sensor, placed.time.date()].append(placed)
    packs = []
    for (_line, sensor, day), found in days.items():
        kept = _without_repeats(sorted(found, key=lambda reading: reading.time), zone, problems)
        for unit in sorted({reading.unit for reading in kept}):
            alike = [reading for reading in kept if reading.unit == unit]
            times = tuple(_clock(reading.time.time()) for reading in alike)
            values = tuple(reading.temperature for reading in alike)
            packs.append(DayReadings(day, alike[0].line, sensor, unit, times, values, origin=alike[0].origin))
    return packs


def not_among(new: DayReadings, others: Sequence[DayReadings]) -> DayReadings | None:
    """The readings that the same line's and day's other packs do not have; None if they have them all."""
    alike = [other for other in others if other.sensor == new.sensor]
    if not alike:
        return new
    there = Counter(key for other in alike for key in _keys(other))
    fresh = []
    for index, key in enumerate(_keys(new)):
        there[key] -= 1
        if there[key] < 0:
            fresh.append(index)
    times, values = (tuple(new.times[i] for i in fresh), tuple(new.temperatures[i] for i in fresh))
    return replace(new, times=times, temperatures=values) if fresh else None


def _keys(readings: DayReadings) -> Iterable[tuple[str, tuple[int, int]]]:
    exact = {one.text: celsius(one.value, readings.unit).as_integer_ratio() for one in readings.temperatures}
    return (
        (clock, exact[value.text]) for clock, value in zip(readings.times, readings.temperatures, strict=True)
    )


@cache
def _clock(moment: time) -> str:
    return moment.isoformat("seconds" if moment.second else "minutes")


def _without_repeats(readings: list[Reading], zone: tzinfo, problems: list[Problem]) -> list[Reading]:
    at: dict[datetime, list[Reading]] = {}
    for reading in readings:
        earlier = at.setdefault(reading.time, [])
        if not earlier or len(earlier) < values_allowed(reading.day, _clock(reading.time.time()), zone):
            earlier.append(reading)
        elif all(
            celsius(one.temperature.value, one.unit) != celsius(reading.temperature.value, reading.unit)
            for one in earlier
        ):
            message = (
                f"The {reading.sensor} sensor has another value for {reading.time:%Y-%m-%d %H:%M} in"
                f" {earlier[0].origin}. Keep one of the two."
            )
            problems.append(Problem(message, reading.origin, "temperature"))
    return [reading for same_time in at.values() for reading in same_time]
