"""Through random entries and passing days, the index of check deviations stays what a full reading gives."""

import random
from contextlib import suppress
from datetime import datetime, time, timedelta

import pytest
from django.utils import timezone

from coatings.core.columns import FIRST_DAY
from coatings.core.problems import Refused
from coatings.records.checks import CheckResult
from coatings.records.usage import Idle
from compliance.deviations.events import events
from compliance.deviations.queries import find
from compliance.deviations.report_basis import basis_of
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, record
from reports.deviations.index import indexed_events
from tests.factories import rows, store
from vocledger.ledger.chain import COMMAND_LINE

pytestmark = pytest.mark.slow
_FREQUENCIES = ("shift", "day", "week", "month")


def _change(chance, plant):
    day = plant.today() - timedelta(chance.choice((0, 0, 1, 1, 2, 3, 9)))
    name, sort = chance.choice(_FREQUENCIES), chance.random()
    stored = Store(plant).live(CheckResult, Idle).order_by("number").values_list("number", flat=True)
    if sort < 0.1 and stored:
        return Change(void=[chance.choice(list(stored))], reason="Made up")
    if sort < 0.2:
        return Change(add=rows(f"date,line,idle_reason\n{day},Press,Made up"))
    if sort < 0.25:
        end = chance.choice(("", day + timedelta(2)))
        return Change(add=rows(f"check,line,frequency,effective,end\n{name},Press,week,{day},{end}"))
    result = f"{chance.choice(('pass', 'pass', 'fail'))},{chance.choice(('02:00', '09:00', '20:00'))}"
    return Change(add=rows(f"date,check,line,result,time_of_day\n{day},{name},Press,{result}"))


def _of_checks(found):
    own = (one for one in found if one.kind.startswith("check"))
    return sorted((one.kind, one.about, one.first, one.last, one.cleared_by, one.details) for one in own)


@pytest.mark.parametrize("entry_days", [0, 2])
def test_the_index_follows(plant, monkeypatch, entry_days):
    chance, first = random.Random(entry_days), plant.today() - timedelta(9)
    now = datetime.combine(plant.today(), time(23, 59, 59), plant.zone)
    monkeypatch.setattr(timezone, "now", lambda: now)
    shifts = {"shift": "06:00-18:00; 18:00-06:00"}
    store(
        plant,
        f"line,limit_lb_gal,effective,days\nPress,2.1,{first},Mon-Sat",
        f"report_frequency,entry_days\nsemiannual,{entry_days}",
        "check,line,frequency,effective,shifts\n"
        + "\n".join(f"{one},Press,{one},{first},{shifts.get(one, '')}" for one in _FREQUENCIES),
        "condition,condition_text,fix_within_hours\n1,Made up,72",
        "condition,evidence,evidence_name\n1,check,shift\n1,check,week",
    )
    for _step in range(80):
        now += timedelta(chance.choice((0, 0, 0, 1)))
        with suppress(Refused):
            record(plant, COMMAND_LINE, _change(chance, plant))
        jobs.catch_up(plant)
        with basis_of(plant) as basis:
            whole = _of_checks(events(find(basis, FIRST_DAY, basis.today)))
        assert _of_checks(one.event for one in indexed_events(plant)) == whole
    assert {(kind, bool(cleared)) for kind, *_rest, cleared, _details in whole} >= {
        ("check_missed", False),
        ("check_missed", True),
        ("check_failed", False),
    }
