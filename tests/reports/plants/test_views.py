"""The list of plants, and the nearest cap and next due date on the Overview."""

from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from compliance.services.changes import Change, record
from reports import tasks
from tests.factories import rows, store
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE

NOW = datetime(2025, 7, 10, 16, tzinfo=UTC)
USE = "date,line,material,quantity,unit\n"


@pytest.fixture(autouse=True)
def _in_july(monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: NOW)


def run(plant, idle_through="2025-07-08", cap_lb=1000):
    """100 gal at 10 lb/gal and 8.7 % VOC on 9 July, which is 87 lb."""
    store(
        plant,
        "line,limit_lb_gal,effective\nPress,2.9,2025-07-01",
        f"date,line,idle_reason,through\n2025-07-01,Press,Shut,{idle_through}",
        "material,density_lb_gal,voc_wt_pct,water_vol_pct\nBond,10,8.7,0",
        USE + "2025-07-09,Press,Bond,100,gal\n2025-07-10,Press,Bond,0,gal",
        f"name,cap,cap_unit,period\nMonthly VOC,{cap_lb},lb,month",
    )


@pytest.fixture
def another(make_plant, manager):
    def make(name):
        plant = make_plant(name)
        plants.admit(plant, manager.user, "manager", by=None)
        return plant

    return make


def listed(client):
    return client.get(reverse("plants")).context["table"].shown


def states(client):
    return [(row.member.plant.name, row.mark and row.mark.words) for row in listed(client)]


def test_the_worst_come_first_and_none_is_fine_before_it_is_known(plant, manager, another, client_for):
    run(plant)
    run(another("Up against its cap"), cap_lb=100)
    run(another("Without two days"), idle_through="2025-07-06")
    another("A new one")
    client = client_for(manager)
    assert states(client)[0] == ("Without two days", "Not known yet")
    assert states(client) == [
        ("Without two days", "Needs action"),
        ("Up against its cap", "To watch"),
        ("A new one", "No days yet"),
        ("Test Plant", "Nothing open"),
    ]
    worst, near = (row.summary for row in listed(client)[:2])
    assert (worst.open_deviations, worst.days_to_enter, worst.cap.is_at_least) == (1, 2, True)
    assert (near.cap.percent, near.cap.is_at_least, near.next.due) == (87, False, date(2026, 2, 28))
    record(plant, COMMAND_LINE, Change(add=rows(USE + "2025-07-09,Press,Bond,900,gal")))
    assert ("Test Plant", "Not known yet") in states(client)


def test_after_the_sweep_more_plants_take_no_more_queries(plant, manager, another, client_for):
    client, counts = client_for(manager), []
    for names in ("A", "BCDEF"):
        for name in names:
            another(name)
        tasks.sweep()
        with CaptureQueriesContext(connection) as queries:
            assert all(row.summary for row in listed(client))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_inspector_sees_no_tasks_and_with_a_range_no_figures(plant, inspector, make_member, client_for):
    run(plant, cap_lb=100)
    store(plant, "task,first_due\nRing the lawyer,2025-07-11")
    limited = make_member(plant, "limited", "inspector", last_day=date(2025, 7, 8))
    for url in (reverse("plants"), reverse("overview", args=[plant.pk])):
        whole, part = (client_for(member).get(url).text for member in (inspector, limited))
        assert "87&nbsp;%" in whole
        assert "&nbsp;%" not in part
        assert "lawyer" not in whole + part


def test_a_plant_that_asks_for_two_factors_shows_nothing_without_them(plant, manager, client_for):
    run(plant)
    type(plant).objects.update(require_two_factor=True)
    assert [(row.summary, row.mark) for row in listed(client_for(manager))] == [(None, None)]


def test_the_overview_shows_both_above_any_number_of_things_to_do(plant, manager, client_for):
    run(plant, cap_lb=100)
    overdue = "".join(f"\nLate {day},2025-07-0{day}" for day in range(1, 8))
    store(plant, f"task,first_due\nPay the fee,2025-12-01{overdue}")
    top = client_for(manager).get(reverse("overview", args=[plant.pk])).text.partition('id="to-do"')[0]
    assert all(text in top for text in ("87&nbsp;%", "Pay the fee", "2025-12-01", "7 earlier overdue"))
