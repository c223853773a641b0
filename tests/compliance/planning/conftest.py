import re
from datetime import date
from html import unescape

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from tests import factories
from vocledger.accounts.models import Plant, Role

LINES = """
    line,limit_lb_gal,control,effective,option,other_categories
    Laminator,2.1,none,2025-03-03,,
    Coater,2.1,recovery,2025-03-03,,
    Oven,2.1,thermal,2025-03-03,,
    Bench,2.1,none,2025-03-03,each_coating,metal=6
"""
USAGE = """
    date,line,material,quantity,unit
    2025-03-03,Laminator,Aqua 40,100,gal
    2025-03-04,Laminator,Solvent 88,10,gal
    2025-03-04,Laminator,Toluene,1,gal
    2025-03-04,Laminator,Wipe,1,gal
    2025-03-03,Coater,Solvent 88,20,gal
    2025-03-03,Oven,Solvent 88,40,gal
"""
RECOVERY = """
    date,line,recovered,unit,density_lb_gal
    2025-03-03,Coater,10,gal,7
"""
TESTS = """
    date,line,capture_pct,destruction_pct
    2025-03-01,Oven,80,95
"""
MIXES = """
    mix,recipe,measured_by
    Thinned,Hot 12=9; Toluene=1,volume
"""


@pytest.fixture
def records(plant, monkeypatch):
    """Two days of use, and today is 2025-03-05."""
    monkeypatch.setattr(Plant, "today", lambda _plant: date(2025, 3, 5))
    factories.store(plant, LINES, factories.MATERIALS, USAGE, RECOVERY, TESTS, MIXES)


@pytest.fixture
def limited(make_member, plant):
    """An inspector who may see 2025-03-03 alone."""
    return make_member(
        plant, "limited", Role.INSPECTOR, first_day=date(2025, 3, 3), last_day=date(2025, 3, 3)
    )


@pytest.fixture
def visit(client_for):
    """Opens a page. The response's `words` are its text, with single spaces."""

    def get(member, route, query=None):
        response = client_for(member).get(reverse(route, args=[member.plant.pk]), query)
        assert response.status_code == 200
        response.words = re.sub(r"\s+", " ", unescape(strip_tags(response.text.replace("><", "> <"))))
        return response

    return get
