"""Default limits come in editions that never change. A line keeps its own until a manager adopts another."""

import hashlib
from pathlib import Path

import pytest

import coatings
from coatings.core.figures import Figure
from coatings.core.limits import EDITIONS
from coatings.core.problems import Refused
from coatings.records.lines import EDITION_CHOICES, LineSettings
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.verify import verify
from compliance.web.links import line_url
from tests.factories import MATERIALS, store
from tests.report_helpers import table
from vocledger.ledger.chain import Actor

# Never change a line of this. To change a limit, add the next edition's two files, and their hashes here.
RELEASED = {
    "1.csv": "20f057c540e4599bededdedae5bd07d3f6794c42dc9bbcae20e6eba1f61cd903",
    "1.toml": "55e593063d6d204d74e29dd07afcf6b86ac48bca9d27b819ff2e2b29407abec4",
}
# Hot 12 is 0.8 lb/gal. In edition 1, rubber is 2.1 and porous material 1.0.
FILES = (
    "line,category,other_categories,effective,end\nPress,rubber,porous-material,2025-03-03,2025-03-04",
    """
    date,line,material,quantity,unit,category
    2025-03-03,Press,Hot 12,10,gal,
    2025-03-03,Press,Hot 12,10,gal,porous-material
    2025-03-04,Press,Hot 12,10,gal,
    2025-03-04,Press,Hot 12,10,gal,porous-material
    """,
)
KEPT = [("1.000000", "compliant"), ("2.100000", "compliant")]
ADOPTED = [("0.500000", "exceedance"), ("0.700000", "exceedance")]


def test_each_edition_has_the_bytes_that_it_was_released_with():
    files = (Path(coatings.__file__).parent / "data" / "limits").iterdir()
    assert {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files} == RELEASED


@pytest.fixture
def upgraded(plant, monkeypatch):
    """A plant with results, and then a release whose made-up edition 99 is stricter, and lacks wood."""
    store(plant, MATERIALS, *FILES)
    categories = dict(EDITIONS["1"].categories)
    for key, limit in (("rubber", "0.7"), ("porous-material", "0.5")):
        categories[key] = categories[key]._replace(lb_gal=Figure(limit))
    del categories["wood"]
    monkeypatch.setitem(EDITIONS, "99", EDITIONS["1"]._replace(name="99", categories=categories))
    monkeypatch.setitem(EDITION_CHOICES, "99", "Edition 99")
    return plant


def verdicts(plant):
    return [(row["limit"], row["status"]) for row in table(plant, "daily")]


def typed_in(client, url):
    form = client.get(url).context["editor"].main
    return {name: text for name, text in form.texts().items() if text != "no"} | {"token": "a"}


def test_a_new_edition_changes_no_result(upgraded):
    assert not verify(upgraded).findings
    assert verdicts(upgraded) == KEPT + KEPT


def test_a_manager_adopts_it_from_a_date(upgraded, staff):
    later = "line,category,other_categories,effective,end,limits_edition\nPress,rubber,porous-material,"
    later += "2025-03-04,2025-03-04,99"
    with pytest.raises(Refused, match="Only a manager"):
        store(upgraded, later, actor=Actor.of(staff))
    store(upgraded, later)
    assert verdicts(upgraded) == KEPT + ADOPTED
    assert not verify(upgraded).findings


def test_the_pages_offer_it_and_give_it_only_to_a_new_line_unasked(upgraded, manager, client_for):
    client, add = client_for(manager), f"/plants/{upgraded.pk}/records/lines/add/"
    assert "limits_edition=99" in client.get(line_url(upgraded.pk, "Press")).text
    urls = add, f"{add}?line=Press", f"{add}?line=Press&limits_edition=99"
    assert [typed_in(client, url)["limits_edition"] for url in urls] == ["99", "1", "99"]


def test_a_correction_keeps_its_edition(upgraded, manager, client_for):
    (old,) = Store(upgraded).every(LineSettings)
    client, url = client_for(manager), f"/plants/{upgraded.pk}/records/{old.origin.number}/correct/"
    sent = typed_in(client, url) | {"limits_edition": "99", "approval": "Letter", "reason": "Found it"}
    assert client.post(url, sent).status_code == 302
    jobs.catch_up(upgraded)
    assert [(one.approval, one.limits_edition) for one in Store(upgraded).every(LineSettings)] == [
        ("Letter", "1")
    ]


@pytest.mark.parametrize(("row", "words"), [("wood,99", 'no limit for "wood"'), ("metal,7", "not one of")])
def test_an_edition_that_is_unknown_or_lacks_the_category_is_refused(upgraded, row, words):
    with pytest.raises(Refused, match=words):
        store(upgraded, f"line,category,limits_edition\nRoller,{row}")
