"""Made-up records of a given size, the same on every run."""

import csv
import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

ROWS_A_DAY = 8
LIMIT_LB_GAL = "2.1"


class Size(NamedTuple):
    lines: int
    days: int

    @property
    def rows(self) -> int:
        return self.lines * self.days * ROWS_A_DAY


SMALL = Size(10, 183)
USUAL = Size(10, 1826)
LARGE = Size(50, 3652)

# Name, kind, lb/gal, VOC % by weight, water % by volume.
MATERIALS = [
    *(
        (f"Adhesive {n}", "coating", f"{8 + n / 20:.2f}", f"{3 + n * 0.7:.1f}", str(n % 4 * 12))
        for n in range(20)
    ),
    *((f"Thinner {n}", "diluent", f"{6.7 + n / 10:.1f}", "100", "0") for n in range(4)),
]


def last_day() -> date:
    """Return the data's last day: two days ago, which is past in every time zone."""
    return date.today() - timedelta(2)


def days_of(size: Size) -> list[date]:
    return [last_day() - timedelta(age) for age in reversed(range(size.days))]


def line_name(number: int) -> str:
    return f"Line {number + 1:02}"


def usage(size: Size, line: int) -> Iterator[tuple[date, str, str]]:
    """Yield a line's made-up usage: each day, six of its eight adhesives and two thinners, in gallons."""
    chance = random.Random(line)
    adhesives = chance.sample([name for name, kind, *_ in MATERIALS if kind == "coating"], 8)
    thinners = [name for name, kind, *_ in MATERIALS if kind == "diluent"]
    for day in days_of(size):
        yield from ((day, name, f"{chance.uniform(5, 60):.2f}") for name in chance.sample(adhesives, 6))
        yield from ((day, name, f"{chance.uniform(1, 9):.2f}") for name in chance.sample(thinners, 2))


def write_files(size: Size, folder: Path) -> list[Path]:
    """Write the files of lines, materials and usage, and return their paths in that order."""
    lines = range(size.lines)
    rows = ((day, line_name(line), *use, "gal") for line in lines for day, *use in usage(size, line))
    return [
        write_csv(
            folder / "lines.csv", "line,limit_lb_gal", ((line_name(line), LIMIT_LB_GAL) for line in lines)
        ),
        write_csv(
            folder / "materials.csv", "material,kind,density_lb_gal,voc_wt_pct,water_vol_pct", iter(MATERIALS)
        ),
        write_csv(folder / "usage.csv", "date,line,material,quantity,unit", rows),
    ]


def write_incinerator(folder: Path) -> tuple[list[Path], Path]:
    """Write a catalytic line with a year of usage, and a file of one-minute readings from two sensors."""
    days = days_of(Size(1, 365))
    readings = (
        (
            f"{day} {minute // 60:02}:{minute % 60:02}",
            "Oxidizer",
            sensor,
            f"{base + 9 * math.sin(minute):.1f}",
            "C",
        )
        for day in days
        for minute in range(1440)
        for sensor, base in (("inlet", 350), ("outlet", 450))
    )
    test = "date,line,capture_pct,destruction_pct,test_temp_c,test_rise_c"
    used = ((day, "Oxidizer", "Adhesive 19", "40", "gal") for day in days)
    return [
        write_csv(
            folder / "oxidizer.csv", "line,category,control", iter([("Oxidizer", "wood", "catalytic")])
        ),
        write_csv(folder / "test.csv", test, iter([(days[0], "Oxidizer", 95, 95, 350, 100)])),
        write_csv(folder / "oxidizer-usage.csv", "date,line,material,quantity,unit", used),
    ], write_csv(folder / "temperatures.csv", "time,line,sensor,temperature,unit", readings)


def write_csv(path: Path, header: str, rows: Iterator[tuple[object, ...]]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header + "\r\n")
        csv.writer(file).writerows(rows)
    return path
