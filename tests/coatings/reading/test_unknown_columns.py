"""A column that changes a verdict, under a header in no list, is read rightly or refused."""

import random
import string
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.coatings.reading.forms import read

PLANT_ZONE = ZoneInfo("America/New_York")
# The marks of the rows that count, and of those that do not.
FLAGS = [("0", "1"), ("1", "0"), ("", "x"), ("no", "yes"), ("Y", "N"), ("FALSE", "TRUE"), ("", "*")]
STATUSES = [("Posted", "Cancelled"), ("Issue", "Receipt"), ("", "void"), ("261", "101"), ("Used", "Scrapped")]
QUALITIES = [("Good", "Bad"), ("OK", "Sensor fault"), ("192", "0"), ("", "Uncertain"), ("1", "0")]


def made_up_header(chance):
    words = ("".join(chance.choices(string.ascii_lowercase, k=chance.randint(6, 9))) for _ in range(2))
    return chance.choice([str.title, str.upper, str])(chance.choice(" _").join(words))


def use_change(chance):
    """The cell of a row that stays as it is, and a function from a use to its cell and what it really is."""
    keep, drop = chance.choice(FLAGS + STATUSES)
    size, days = chance.choice([5, 55, 2.5, 275]), chance.randint(1, 6)
    return chance.choice(
        [
            (keep, lambda use: (drop, [])),
            ("1", lambda use: (str(size), [{**use, "quantity": use["quantity"] * size}])),
            ("", lambda use: (str(size), [use, {**use, "material": "Toluene", "quantity": size}])),
            ("", lambda use: ("Toluene", [use, {**use, "material": "Toluene"}])),
            ("gal", lambda use: (unit := chance.choice(["lb", "L", "qt"]), [{**use, "unit": unit}])),
            ("1:0", lambda use: ("4:1", [{**use, "quantity": use["quantity"] * 0.8}])),
            ("", lambda use: (str(day := use["date"] - timedelta(days)), [{**use, "date": day}])),
            ("", lambda use: ("Thinning", [{**use, "used_as": "diluent"}])),
            ("Laminator", lambda use: ("Coater 2", [{**use, "line": "Coater 2"}])),
            ("0.36", lambda use: ("4.2", ["a use of a material with more VOC than the stored one"])),
        ]
    )


def with_column(chance, header, rows, cells):
    at = chance.randint(0, len(header))
    table = zip([header, *rows], [made_up_header(chance), *cells], strict=True)
    return "\n".join(",".join(map(str, [*row[:at], cell, *row[at:]])) for row, cell in table)


def changed_rows(chance, count):
    return set(chance.sample(range(count), chance.randint(1, max(count // 3, 1))))


@pytest.mark.parametrize("seed", range(4))
def test_in_a_log(seed):
    chance = random.Random(seed)
    for _ in range(60):
        plain = {"line": "Laminator", "material": "Aqua 40", "unit": "gal", "used_as": ""}
        uses = [
            plain | {"date": date(2025, 3, 13) + timedelta(n // 2), "quantity": chance.randint(1, 99)}
            for n in range(chance.randint(2, 40))
        ]
        (keep, change), changed = use_change(chance), changed_rows(chance, len(uses))
        cells, meant = zip(
            *(change(use) if n in changed else (keep, [use]) for n, use in enumerate(uses)), strict=True
        )
        header = ["date", "line", "material", "quantity", "unit"]
        text = with_column(chance, header, [[use[name] for name in header] for use in uses], cells)
        result = read(text)
        found = [
            {name: getattr(one, name) for name in uses[0]} | {"quantity": one.quantity.value}
            for one in result.records[0]
        ]
        assert result.problems or found == [use for row in meant for use in row], text


@pytest.mark.parametrize("seed", range(2))
def test_in_a_recorders_file(seed):
    chance = random.Random(seed)
    for _ in range(60):
        times = [datetime(2025, 3, 13, 7) + timedelta(minutes=15 * n) for n in range(chance.randint(2, 30))]
        changed, (good, bad) = changed_rows(chance, len(times)), chance.choice(QUALITIES)
        zone, hours = chance.choice([("UTC", -4), ("CDT", 1), ("-07:00", 3), ("America/Denver", 2)])
        rows = list(enumerate(times))
        cells, meant = chance.choice(
            [
                (
                    [bad if n in changed else good for n, _ in rows],
                    [(t, 1480) for n, t in rows if n not in changed],
                ),
                ([1300] * len(times), [(time, 1300) for time in times]),
                ([zone] * len(times), [(time + timedelta(hours=hours), 1480) for time in times]),
            ]
        )
        text = with_column(
            chance, ["Time", "Line", "Firebox (F)"], [[t, "Laminator", 1480] for t in times], cells
        )
        result = read(text)
        found = [(local(one.time), one.temperature.value) for one in result.records[0]]
        assert result.problems or found == meant, text


def local(time):
    return time.astimezone(PLANT_ZONE).replace(tzinfo=None) if time.tzinfo else time
