"""The search box."""

from datetime import date

import pytest
from django.urls import reverse

from reports.pages import search
from tests import factories


@pytest.fixture
def find(plant, staff, client_for):
    factories.store(
        plant,
        "line,limit_lb_gal,effective,end\nPress 1,2.1,2024-01-02,2025-03-06",
        "material,density_lb_gal,voc_wt_pct,water_vol_pct,manufacturer\nBond 7,7.5,20,0,Acme",
        """date,line,material,quantity,unit,batch,note
        2024-01-02,Press 1,Bond 7,1,gal,L-100,
        2025-03-03,Press 1,Bond 7,2,gal,L-204,"Été: the 2"" hose (50% open)"
        2025-03-05,Press 1,Bond 7,3,gal,L-205,Spill""",
    )

    def found(text, who=staff, **query):
        page = client_for(who).get(reverse("search", args=[plant.pk]), {"q": text, **query}).context
        return [row.name for row in page["pages"].shown], [str(row.day) for row in page["records"].shown]

    return found


def test_it_finds_names_dates_batches_and_notes(find):
    expected = {
        "press1": (["Press 1"], []),
        "ACME": (["Bond 7"], []),
        "2025-03-04": (["Press 1 on 2025-03-04"], []),
        "3/4/2025": (["Press 1 on 2025-03-04"], []),
        "2025-03-07": ([], []),
        "l-20": ([], ["2025-03-05", "2025-03-03"]),
        "été": ([], ["2025-03-03"]),
        '2" hose (50%': ([], ["2025-03-03"]),
        "sp\0ill": ([], ["2025-03-05"]),
    } | dict.fromkeys(("note", "gal", ".*", "\\", "_"), ([], []))
    assert {text: find(text) for text in expected} == expected


def test_an_inspector_finds_only_their_own_days(find, plant, make_member):
    limited = make_member(
        plant, "limited", "inspector", first_day=date(2025, 3, 3), last_day=date(2025, 3, 4)
    )
    assert find("L-", limited) == ([], ["2025-03-03"])
    assert find("2025-03-05", limited) == find("spill", limited) == ([], [])


def test_a_large_plant_is_searched_beyond_a_year_only_on_request(find, monkeypatch):
    monkeypatch.setattr(search, "MOST_RECORDS_SEARCHED_UNASKED", 1)
    assert find("L-100") == ([], [])
    assert find("L-100", years="all") == ([], ["2024-01-02"])
