"""Corrects stored temperatures. They are stored by the day, and a file may correct only a few."""

from collections import Counter
from datetime import tzinfo

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.records.monitoring import DayReadings
from compliance.validation.readings import not_among, values_allowed

Reading = tuple[str, Figure]


def readings_of(pack: DayReadings | None) -> list[Reading]:
    return list(zip(pack.times, pack.temperatures, strict=True)) if pack else []


def with_readings(pack: DayReadings, readings: list[Reading]) -> DayReadings | None:
    """A copy with these readings, or None if there are none."""
    ordered = sorted(readings, key=lambda reading: reading[0])
    times, values = tuple(time for time, _ in ordered), tuple(value for _, value in ordered)
    return replace(pack, times=times, temperatures=values) if readings else None


def outdated(old: DayReadings, given: list[DayReadings], is_version: bool, zone: tzinfo) -> list[Reading]:
    """The stored readings for whose time the file has another value.

    A new version of the file also takes away those that it lacks between its first and last time.
    """
    times = Counter(time for pack in given for time in pack.times)
    first, last = min(times), max(times)
    return [
        (time, value)
        for time, value in readings_of(not_among(old, given))
        if (is_version and first <= time <= last)
        or (times[time] and times[time] + old.times.count(time) > values_allowed(old.date, time, zone))
    ]


def mended(
    old: DayReadings, gone: list[Reading], new: DayReadings
) -> tuple[DayReadings | None, DayReadings | None]:
    """The stored day with the new values in place of those that are gone, and the rest of the new ones."""
    kept = readings_of(old)
    for reading in gone:
        kept.remove(reading)
    times = {time for time, _value in gone} if old.unit == new.unit else set()
    kept += [reading for reading in readings_of(new) if reading[0] in times]
    rest = [reading for reading in readings_of(new) if reading[0] not in times]
    return with_readings(replace(old, origin=new.origin), kept), with_readings(new, rest)
