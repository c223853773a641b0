"""The sweep closes each plant's day at that plant's own midnight."""

import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone

from compliance import tasks
from compliance.results.queries import Freshness, stored_results
from tests import factories
from tests.faults.services import eventually

# 25 hours apart, so they never have the same date.
_ZONES = ("Pacific/Kiritimati", "Pacific/Pago_Pago")
_PLANTS_LAST_SWEPT_TWO_DAYS_AGO = f"""
import json
from datetime import timedelta
from django.utils import timezone
from compliance.api import tokens
from tests import factories
from vocledger.administration import plants
made = dict()
for zone in {_ZONES}:
    plant, then = plants.create_plant(zone, time_zone=zone), timezone.now() - timedelta(2)
    first = timezone.localdate(then, plant.zone)
    factories.store(plant, f"line,limit_lb_gal,effective\\nA,3,{{first}}", at=then)
    person = plants.add_account(plant, zone, "staff", None)
    made[zone] = tokens.make(person, person, "test")
print(json.dumps(made))
"""


def test_days_that_nobody_entered_become_missing_up_to_each_plants_own_date(either):
    tokens = json.loads(either.python(_PLANTS_LAST_SWEPT_TWO_DAYS_AGO))
    if either.redis:
        assert [len(either.read("results", token)) for token in tokens.values()] == [1, 1]
        either.start("beat")
    for zone, token in tokens.items():
        eventually(lambda zone=zone, token=token: _is_closed(either.read("results", token), zone))
        either.verify("--plant", zone)


def _is_closed(days, zone):
    today = datetime.now(ZoneInfo(zone)).date()
    last = [(day["date"], day["status"]) for day in days[-2:]]
    return last == [(str(today - timedelta(1)), "missing"), (str(today), "open")]


@pytest.mark.parametrize(
    ("zone", "day", "midnight"),
    [
        ("America/New_York", date(2025, 3, 9), datetime(2025, 3, 10, 4, tzinfo=UTC)),  # A day of 23 hours.
        ("America/New_York", date(2025, 11, 2), datetime(2025, 11, 3, 5, tzinfo=UTC)),  # A day of 25.
        ("Asia/Tokyo", date(2025, 6, 1), datetime(2025, 6, 1, 15, tzinfo=UTC)),
    ],
)
def test_a_day_is_open_until_its_last_second(make_plant, monkeypatch, zone, day, midnight):
    plant = make_plant("Mill", time_zone=zone)
    factories.store(plant, f"line,limit_lb_gal,effective\nA,3,{day}", at=midnight - timedelta(hours=20))

    def swept_at(moment):
        monkeypatch.setattr(timezone, "now", lambda: moment)
        tasks.sweep()
        fresh = Freshness(plant)
        return {one.date: fresh.shown_status("A", one.date, one.status) for one in stored_results(plant)}

    assert swept_at(midnight - timedelta(seconds=1)) == {day: "open"}
    assert swept_at(midnight) == {day: "missing", day + timedelta(1): "open"}
