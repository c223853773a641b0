"""Whatever happened, and in whatever order, the stored results equal a computation from nothing."""

import random
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import pytest

from coatings.core.problems import Refused
from coatings.core.record_parser import parse_record
from coatings.records.kinds import FILE_KINDS, VERDICT_KINDS
from compliance.repository import Store, load
from compliance.results import jobs
from compliance.results.queries import stored_results
from compliance.results.verify import verify
from compliance.rules.book import Book
from compliance.rules.days import plant_days
from compliance.services.changes import Change, plan_change, record
from compliance.services.preview import comparisons
from tests.factories import MATERIALS, store
from vocledger.ledger.chain import COMMAND_LINE

FIRST = date(2025, 3, 20)
LINES = """
    line,category,control,system,averaging,approval,hours,other_categories
    A,rubber,none,Tank,day,,,wood
    B,rubber,thermal,Tank,3 days,Permit,06:00-09:00,
    C,rubber,recovery,,month,Permit,,
"""


def random_record(chance, kind, today):
    pick = chance.choice
    day = FIRST + timedelta(chance.randint(0, (today - FIRST).days))
    later, number, line = day + timedelta(pick([0, 1, 4])), chance.randint(0, 40), pick("ABC")
    values = {
        "usage": {
            "line": pick([line, line, "Tank"]),
            "material": pick(["Aqua 40", "Solvent 88", "Hot 12", "Toluene", "Wipe"]),
            "quantity": number,
            "unit": pick(["gal", "lb", "L"]),
            "batch": pick(["", "B1"]),
        },
        "lines": {
            "effective": pick([day, ""]),
            "end": pick(["", "", later]),
            "limit_lb_gal": pick(["0.9", "2.1"]),
            "control": pick(["none", "thermal", "recovery"]),
            "averaging": pick(["day", "month", "4 days"]),
            "system": pick(["", "Tank"]),
            "days": pick(["", "Mon-Fri"]),
        },
        "materials": {
            "material": pick(["Hot 12", "Aqua 40"]),
            "density_lb_gal": 8,
            "voc_wt_pct": number,
            "water_vol_pct": 0,
            "effective": day,
            "source": pick(["formulation", "method24"]),
            "batch": pick(["", "B1"]),
        },
        "recovery": {"recovered": number, "unit": "lb", "material": pick(["", "Hot 12"])},
        "idle": {"idle_reason": "Holiday", "through": later},
        "tests": {"capture_pct": 60 + number, "destruction_pct": 95, "test_temp_c": 800},
        "retests": {"retest_cause": "director_order"},
        "temperatures": {
            "time": f"{day} 07:{number:02}",
            "sensor": "firebox",
            "temperature": 760 + number,
            "unit": "C",
        },
        "malfunctions": {"start": f"{day} 07:00", "end": pick([f"{later} 08:00", ""]), "cause": "Fan"},
        "calibrations": {"sensor": "firebox", "reading": 800, "reference": 790 + number, "unit": "C"},
        "shares": {"line": pick("AB"), "area_ft2": number, "dry_weight_lb_ft2": 1},
        "fixed_shares": {"effective": day, "shares_pct": pick(["A=100", "A=30; B=70"])},
    }[kind]
    common = {"date": day, "line": line, "system": "Tank", "approval": "Permit"}
    return parse_record(FILE_KINDS[kind], {name: str(value) for name, value in (common | values).items()})


KINDS = ["usage"] * 8 + ["lines", "materials", "materials", "recovery", "idle", "tests", "retests"]
KINDS += ["temperatures", "malfunctions", "calibrations", "shares", "fixed_shares"]


def random_change(chance, plant, today):
    old = chance.choice(load(Store(plant).live(*VERDICT_KINDS)))
    return chance.choices(
        [
            Change(
                add=[random_record(chance, chance.choice(KINDS), today) for _ in range(chance.randint(1, 2))]
            ),
            Change(correct={old.origin.number: random_record(chance, old.KIND, today)}, reason="Wrong"),
            Change(void=[old.origin.number], reason="Wrong"),
        ],
        [4, 1, 1],
    )[0]


def from_nothing(plant, today):
    days = plant_days(Book(load(Store(plant).live(*VERDICT_KINDS)), today), last=today)
    return {(day.line, day.date): day for day in days}


def stored(plant):
    return {(result.day.line, result.date): result.day for result in stored_results(plant)}


def seeds(first, *others):
    """Each takes seconds, so only the first runs without --slow."""
    return [first, *(pytest.param(seed, marks=pytest.mark.slow) for seed in others)]


@pytest.mark.parametrize("seed", seeds(*range(6)))
def test_stored_results_equal_a_computation_from_nothing(plant, seed):
    chance, now, accepted = random.Random(seed), datetime(2025, 3, 27, 15, tzinfo=UTC), 0
    store(plant, LINES, MATERIALS, at=now)
    for _step in range(60):
        now += timedelta(chance.random() < 0.2)
        with suppress(Refused):
            record(plant, COMMAND_LINE, random_change(chance, plant, now.date()), at=now)
            accepted += 1
        if chance.random() < 0.6:
            jobs.catch_up(plant, now)
            assert stored(plant) == from_nothing(plant, now.date())
    assert accepted > 20
    assert verify(plant).findings == []


@pytest.mark.parametrize("seed", seeds(*range(6, 9)))
def test_a_preview_names_exactly_the_days_that_then_change(make_plant, seed, monkeypatch):
    chance, now = random.Random(seed), datetime(2025, 4, 5, 15, tzinfo=UTC)
    monkeypatch.setattr("django.utils.timezone.now", lambda: now)
    plant = make_plant("Test Plant")
    store(plant, LINES, MATERIALS)
    for _step in range(50):
        change, before = random_change(chance, plant, now.date()), from_nothing(plant, now.date())
        with suppress(Refused):
            foretold = {
                (one.line, one.date): one.new and one.new.verdicts
                for line in comparisons(plan_change(plant, change))
                for one in line.changes
                if one.changes_verdicts
            }
            record(plant, COMMAND_LINE, change)
            old, new = (
                {key: day.verdicts for key, day in days.items()}
                for days in (before, from_nothing(plant, now.date()))
            )
            assert foretold == {key: new.get(key) for key in {*old, *new} if old.get(key) != new.get(key)}
