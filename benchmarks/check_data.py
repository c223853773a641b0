"""Fifty made-up checks on ten lines, with their results and their permit, the same on every run."""

import random
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

from benchmarks import data

_SHIFTS = "06:00-14:00; 14:00-22:00; 22:00-06:00"
_MISSED, _FAILED = 0.002, 0.002
_IS_DONE_ON: dict[str, Callable[[date], bool]] = {
    "shift": lambda day: True,
    "day": lambda day: True,
    "week": lambda day: day.weekday() == 0,
    "month": lambda day: day.day == 1,
    "quarter": lambda day: day.day == 1 and day.month % 3 == 1,
    "year": lambda day: day.day == day.month == 1,
}


def checks(size: data.Size) -> Iterator[tuple[str, str, str]]:
    """Yield five checks a line, each with its line and frequency. Pressure drop is a reading."""
    for number in range(size.lines):
        line, is_even = data.line_name(number), number % 2 == 0
        yield "Pressure drop", line, "shift" if is_even else "day"
        yield "Containers closed", line, "day"
        yield "Filters", line, "week"
        yield "Ducts", line, "month"
        yield "Burner", line, "quarter" if is_even else "year"


def write_files(size: data.Size, folder: Path) -> tuple[list[Path], int]:
    """Write the files of checks, results and the permit, and return them with the number of results."""
    days = [*data.days_of(size), data.last_day() + timedelta(1)]
    defined = (
        (name, line, often, days[0], _SHIFTS * (often == "shift"), *_range_of(name))
        for name, line, often in checks(size)
    )
    results = list(_results(size, days))
    header = "check,line,frequency,effective,shifts,reading_unit,lowest,highest"
    return [
        data.write_csv(folder / "checks.csv", header, defined),
        data.write_csv(folder / "results.csv", "date,check,line,shift,result,reading", iter(results)),
        *_permit_files(size, folder, days[0]),
    ], len(results)


def _permit_files(size: data.Size, folder: Path, issued: date) -> list[Path]:
    """Write a permit with a condition for each name of a check, linked to that check on every line."""
    names = dict.fromkeys(name for name, _line, _often in checks(size))
    numbers = {name: f"5.2.{number}" for number, name in enumerate(names, 1)}
    permit = issued, data.last_day() + timedelta(365), "02-28"
    conditions = ((number, f"The plant shall check: {name}.") for name, number in numbers.items())
    links = ((numbers[name], "check", name, line) for name, line, _often in checks(size))
    return [
        data.write_csv(
            folder / "permits.csv", "permit_issued,permit_expires,certification_due", iter([permit])
        ),
        data.write_csv(folder / "conditions.csv", "condition,condition_text", conditions),
        data.write_csv(folder / "evidence.csv", "condition,evidence,evidence_name,line", links),
    ]


def _range_of(name: str) -> tuple[str, str, str]:
    return ("in. w.c.", "0.5", "2") if name == "Pressure drop" else ("", "", "")


def _results(size: data.Size, days: list[date]) -> Iterator[tuple[object, ...]]:
    chance = random.Random(0)
    for day in days:
        for name, line, often in checks(size):
            shifts = ("1", "2", "3") if often == "shift" else ("",)
            for shift in shifts if day == days[0] or _IS_DONE_ON[often](day) else ():
                if chance.random() >= _MISSED:
                    fails = chance.random() < _FAILED
                    reading = f"{2.4 if fails else chance.uniform(0.6, 1.9):.2f}"
                    found = ("", reading) if _range_of(name)[0] else ("fail" if fails else "pass", "")
                    yield day, name, line, shift, *found
