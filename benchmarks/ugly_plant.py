"""A made-up plant with everything that makes the work slow, the same on every run.

It has 600 materials with 15-digit figures, logged by weight, and most of its days fail. Of every ten lines,
three average over 30 days, and two have an oxidizer with a reading every 15 minutes. One usage row in fifty
is corrected afterwards.
"""

import math
import random
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from benchmarks import data

ADHESIVES = [f"Adhesive {number}" for number in range(560)]
THINNERS = [f"Thinner {number}" for number in range(40)]
_USAGE = "date,line,material,quantity,unit"
_CORRECTED_ONE_IN = 50


class Files(NamedTuple):
    records: list[Path]
    # Whole days of usage, each with one quantity changed, for `import --replace`.
    corrections: Path


def write_files(size: data.Size, folder: Path) -> Files:
    lines, days = range(size.lines), data.days_of(size)
    oxidizers = [data.line_name(line) for line in lines if _has_oxidizer(line)]
    tests = ((days[0], line, 70, 80, 760) for line in oxidizers)
    tables: dict[str, tuple[str, Iterator[tuple[object, ...]]]] = {
        "lines": ("line,limit_lb_gal,control,averaging,approval", map(_settings, lines)),
        "materials": ("material,kind,density_lb_gal,voc_wt_pct,water_vol_pct", _materials()),
        "tests": ("date,line,capture_pct,destruction_pct,test_temp_c", tests),
        "usage": (_USAGE, (row for line in lines for rows in _usage(days, line) for row in rows)),
    }
    # A file for each line, as one for all would be too large to import.
    tables |= {line: ("time,line,sensor,temperature,unit", _readings(days, line)) for line in oxidizers}
    corrections = (row for line in lines for row in _corrected(days, line))
    return Files(
        [data.write_csv(folder / f"{name}.csv", *table) for name, table in tables.items()],
        data.write_csv(folder / "corrections.csv", _USAGE, corrections),
    )


def _readings(days: Iterable[date], line: str) -> Iterator[tuple[object, ...]]:
    for day in days:
        for minute in range(0, 1440, 15):
            yield f"{day} {minute // 60:02}:{minute % 60:02}", line, "firebox", _firebox(day, minute), "C"


def _has_oxidizer(line: int) -> bool:
    return line % 5 == 4


def _settings(line: int) -> tuple[str, ...]:
    averaging = ("30 days", "Made-up condition 4") if line % 10 in (0, 3, 6) else ("day", "")
    return data.line_name(line), data.LIMIT_LB_GAL, "thermal" if _has_oxidizer(line) else "none", *averaging


def _firebox(day: date, minute: int) -> str:
    """Return a made-up firebox temperature. One day in twenty runs too cold."""
    return f"{(765 if day.toordinal() % 20 else 715) + 9 * math.sin(minute):.1f}"


def _materials() -> Iterator[tuple[str, ...]]:
    chance = random.Random(0)
    for name in ADHESIVES:
        figures = chance.uniform(7.5, 9.5), chance.uniform(15, 40), chance.uniform(0, 30)
        yield name, "coating", *(f"{figure:.15g}" for figure in figures)
    for name in THINNERS:
        yield name, "diluent", f"{chance.uniform(6.6, 7.4):.15g}", "100", "0"


def _usage(days: list[date], line: int) -> Iterator[list[tuple[object, ...]]]:
    """Each day's rows: six of the line's 120 adhesives, and two of its eight thinners."""
    chance, name = random.Random(line), data.line_name(line)
    adhesives, thinners = chance.sample(ADHESIVES, 120), chance.sample(THINNERS, 8)
    for day in days:
        pounds = [(one, chance.uniform(40, 500)) for one in chance.sample(adhesives, 6)]
        pounds += [(one, chance.uniform(7, 60)) for one in chance.sample(thinners, 2)]
        yield [(day, name, material, f"{amount:.2f}", "lb") for material, amount in pounds]


def _corrected(days: list[date], line: int) -> Iterator[tuple[object, ...]]:
    for number, ((day, name, material, _pounds, unit), *others) in enumerate(_usage(days, line)):
        if number % (_CORRECTED_ONE_IN // data.ROWS_A_DAY) == 0:
            yield from [(day, name, material, "250.5", unit), *others]
