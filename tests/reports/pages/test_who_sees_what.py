"""Every page, for the read-only role, for a range of days, and with names that look like markup."""

import re
from datetime import date

import pytest

from compliance.results import jobs
from compliance.services.changes import Change, record
from tests.factories import rows, store
from vocledger.accounts.models import Role
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Entry, StoredRecord

LINE, GLUE, MIX = "<i>Oven</i> & co/1?", "<script>Glue</script>", "items"
USE = "date,line,material,quantity,unit,note\n"
# Each of these is in a record about a day outside 10 to 12 March, and nowhere else.
SECRETS = ("77.77", "88.88", "Secret", "2025-03-20", "913.7")


@pytest.fixture
def pages(plant, staff):
    store(
        plant,
        f"line,category,control,averaging,approval\n{LINE},rubber,thermal,3 days,<b>Letter</b>",
        f"material,density_lb_gal,voc_wt_pct,water_vol_pct\n{GLUE},8,50,0\nThin,8,5,0\nSecret sauce,8,5,0",
        f"mix,recipe,measured_by\n{MIX},{GLUE}=1; Thin=1,volume",
        f"date,line,capture_pct,destruction_pct,test_temp_c,methods\n2025-03-01,{LINE},90,98,800,<u>25</u>",
        f"time,line,sensor,temperature,unit\n2025-03-10 07:00,{LINE},firebox,700,C\n"
        f"2025-03-20 07:00,{LINE},firebox,913.7,C",
        f"line,start,end,cause\n{LINE},2025-03-20 06:00,2025-03-20 07:00,Secret fire",
        USE + f"2025-03-02,{LINE},{GLUE},77.77,gal,\n2025-03-09,{LINE},{GLUE},4,gal,",
        USE + f"2025-03-10,{LINE},{MIX},6,gal,<b>note</b>\n2025-03-20,{LINE},Secret sauce,1,gal,",
        USE + f"2025-03-11,{LINE},{GLUE},5,gal,",
    )
    number = StoredRecord.objects.get(plant=plant, kind="usage", day="2025-03-11").number
    moved = rows(USE + f"2025-03-20,{LINE},{GLUE},88.88,gal,")[0]
    record(plant, Actor.of(staff), Change(correct={number: moved}, reason="<b>Wrong day</b>"))
    record(plant, Actor.of(staff), Change(add=rows(USE + f"2025-03-21,{LINE},Thin,1,gal,"), reason="Secret"))
    jobs.catch_up(plant)
    wide = {"from": "2025-03-01", "to": "2025-03-31"}
    imported = Entry.objects.get(plant=plant, action="import").number
    return [
        *(((route,), {}) for route in ("overview", "lines", "materials", "audit-trail")),
        (("overview",), {"month": "2025-03"}),
        *((("day",), {"line": LINE, "date": f"2025-03-{day}"}) for day in (10, 11, 12)),
        (("line",), {"name": LINE, **wide}),
        (("test",), {"line": LINE}),
        (("temperatures",), {"line": LINE, **wide}),
        (("temperatures",), {"line": LINE, "from": "2025-03-20", "to": "2025-03-20"}),
        *((("material",), {"name": name}) for name in (GLUE, MIX)),
        (("audit-entry", imported), {}),
    ]


@pytest.fixture
def limited(make_member, plant):
    return make_member(
        plant, "visitor", Role.INSPECTOR, first_day=date(2025, 3, 10), last_day=date(2025, 3, 12)
    )


def test_names_stay_text(read, pages):
    found = [read(*route, **query) for route, query in pages]
    assert not [page for page in found if re.search(r"<i>|<script>|<u>|<b>(Letter|note|Wrong)", page.markup)]
    for text in (LINE, GLUE, "<b>Letter</b>", "<u>25</u>", "<b>Wrong day</b>", "items was logged as one"):
        assert any(text in page for page in found), text


def test_an_inspector_has_nothing_to_press(read, pages, inspector, manager, client_for):
    def changing(who):
        links = (link for route, query in pages for link in read(*route, by=who, **query).links)
        return [link for link in links if re.search(r"/(add|correct|void|log|imports?|uploads?)/", link)]

    assert changing(manager)
    assert not changing(inspector)
    assert "Things to do" not in read("overview", by=inspector)
    assert client_for(inspector).post(f"/plants/{inspector.plant_id}/").status_code == 403


def test_a_range_hides_other_days_on_every_page(read, pages, limited, client_for):
    def seen_by(who):
        export = client_for(who).get(f"/plants/{who.plant_id}/audit-trail/?format=csv").getvalue().decode()
        return export + " ".join(page.text + " ".join(page.labels) for page in _all(read, pages, who))

    whole, cut = seen_by(limited.plant.memberships.get(role=Role.MANAGER)), seen_by(limited)
    assert [secret for secret in SECRETS if secret in whole] == list(SECRETS)
    assert not [secret for secret in SECRETS if secret in cut]


def _all(read, pages, who):
    return [read(*route, by=who, **query) for route, query in pages]


def test_what_is_outside_a_range_cannot_be_asked_for(plant, read, pages, limited):
    assert "Outside your range" in read("day", by=limited, line=LINE, date="2025-03-20", status=404)
    read("material", by=limited, name="Secret sauce", status=404)
    read("audit-entry", Entry.objects.get(plant=plant, reason="Secret").number, by=limited, status=404)
    page = read("day", by=limited, line=LINE, date="2025-03-10")
    assert "Previous day" not in page
    assert "Days outside your range 16.00 4.00" in page
    assert "Moved to a day outside your range" in read("day", by=limited, line=LINE, date="2025-03-11")


def test_another_plants_names_are_not_found(read, pages, outsider):
    read("day", by=outsider, line=LINE, date="2025-03-10", status=404)
    read("material", by=outsider, name=GLUE, status=404)
    assert LINE not in read("audit-trail", by=outsider)
