"""The index of events is renewed month by month, and must always say what a full search says."""

import random
from datetime import date, timedelta

from django.urls import reverse

from coatings.core.figures import Figure
from coatings.records.lines import LineSettings
from coatings.records.reporting import Explanation
from coatings.records.usage import Idle, Usage
from compliance.models import MonthResult, TotalsProgress
from compliance.repository import Store
from reports.deviations.index import indexed_events
from reports.models import MonthEvents
from tests.factories import MATERIALS, store
from tests.report_helpers import change, correct_usage, events_of

FIRST, LAST = date(2025, 1, 27), date(2025, 4, 4)
DAYS = [FIRST + timedelta(number) for number in range((LAST - FIRST).days + 1)]


def exceed_every_day(plant):
    """Each gallon of Solvent 88 is 5.25 − 2.1 = 3.15 lb over."""
    usage = "date,line,material,quantity,unit\n" + "\n".join(f"{day},Press,Solvent 88,2,gal" for day in DAYS)
    store(plant, MATERIALS, f"line,limit_lb_gal,end\nPress,2.1,{LAST}", usage)


def in_order(events):
    return sorted(events, key=lambda event: (event.first, event.kind, event.cleared_by))


def indexed(plant):
    return in_order(row.event for row in indexed_events(plant))


def test_a_change_rereads_only_its_month_of_a_long_event(plant):
    exceed_every_day(plant)
    indexed(plant)
    before = set(MonthEvents.objects.values_list("pk", flat=True))
    correct_usage(plant, date(2025, 3, 10), quantity="6")
    (event,) = indexed(plant)
    assert (event.first, event.last, event.days) == (FIRST, LAST, 68)
    assert event.excess_lb == Figure("3.15").value * (67 * 2 + 6)
    assert [row.month for row in MonthEvents.objects.exclude(pk__in=before)] == [date(2025, 3, 1)]


def test_the_index_agrees_with_a_full_search_after_every_change(plant):
    exceed_every_day(plant)
    chance = random.Random(1)
    near_month_ends = [day for day in DAYS if day.day <= 3 or day.day >= 27]
    for _ in range(30):
        day, what = chance.choice(near_month_ends), chance.randrange(4)
        rows = [row for row in Store(plant).every(Usage) if row.date == day]
        idle = [row for row in Store(plant).every(Idle) if row.date == day]
        numbers = [row.origin.number for row in (*rows, *idle)]
        if what == 0:
            through = min(day + timedelta(chance.randrange(9)), LAST)
            change(plant, add=[Explanation(day, "Press", "exceedance", "Wrong drum", "Labels", through)])
        elif not rows:
            again = Usage(day, "Press", "Solvent 88", Figure("3"), "gal")
            change(plant, void=numbers, add=[again], reason="It ran")
        elif what == 1:
            correct_usage(plant, day, "Solvent 88" if rows[0].material == "Hot 12" else "Hot 12")
        else:
            change(plant, void=numbers, add=[Idle(day, "Press", "No orders")], reason="It did not run")
        assert indexed(plant) == in_order(events_of(plant))
    assert {event.state for event in indexed(plant)} >= {"cleared", "unexplained"}

    explanations = [one.origin.number for one in Store(plant).every(Explanation)]
    change(plant, void=explanations, reason="Wrong cause")
    assert indexed(plant) == in_order(events_of(plant))
    everything = [
        one.origin.number for kind in (Usage, Idle, LineSettings) for one in Store(plant).every(kind)
    ]
    change(plant, void=everything, reason="Wrong plant")
    assert indexed(plant) == in_order(events_of(plant))


def test_the_page_stores_no_totals_and_still_lists_an_exceeded_cap(plant, staff, client_for):
    exceed_every_day(plant)  # 10.5 lb a day.
    store(plant, "name,line,cap,cap_unit,period\nMonthly,Press,300,lb,month")
    MonthResult.objects.all().delete()
    TotalsProgress.objects.all().delete()
    page = client_for(staff).get(reverse("deviations", args=[plant.pk]), {"kind": "cap_exceeded"})
    assert [row.event.last for row in page.context["table"].shown] == [date(2025, 3, 31)]
    assert not MonthResult.objects.exists()
