"""Amending a report in which no figure differs, and certifying days a second time."""

import pytest

from coatings.core.problems import Refused
from coatings.records.reporting import Certification
from compliance.repository import Store
from reports.periodic.certification import Signature, certify
from reports.periodic.links import periodic_url
from reports.todo.reports_due import items
from tests.report_helpers import HALF_YEAR, explain_all, laminate, march, pdf_text
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import Attachment

SIGNATURE = Signature("The wrong official", "Plant manager")


@pytest.fixture
def certified(plant):
    laminate(plant)
    explain_all(plant)
    certify(plant, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    return plant


@pytest.fixture
def client(manager, client_for):
    return client_for(manager)


def opened(client, plant, days, password):
    url = periodic_url(plant.pk, *days, "certify-report")
    seen = client.get(url).context["form"]["seen"].value()
    return url, {
        "official": "The official",
        "title": "Owner",
        "agreed": "on",
        "password": password,
        "seen": seen,
    }


def latest_pdf(plant):
    return pdf_text(Attachment.objects.get(sha256=Store(plant).every(Certification)[-1].pdf_sha256).read())


def editions(plant):
    return [one.amendment for one in Store(plant).every(Certification)]


def test_a_wrong_official_is_amended_once_and_only_with_a_reason(certified, client, password):
    with pytest.raises(Refused, match="give a reason"):
        certify(certified, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    url, form = opened(client, certified, HALF_YEAR, password)
    assert client.post(url, form).status_code == 400
    assert [client.post(url, form | {"reason": "Not the official"}).status_code for _ in range(2)] == [
        302,
        302,
    ]
    assert editions(certified) == [1]
    assert all(words in latest_pdf(certified) for words in ("Name: The wrong official", "Name: The official"))


def test_a_wrong_permit_number_is_marked_until_it_is_amended(certified, manager, client, password):
    def is_marked():
        page = client.get(periodic_url(certified.pk, *HALF_YEAR)).text
        certified.refresh_from_db()
        return "another plant name or permit" in page, any(
            "permit number" in one.text for one in items(certified)
        )

    assert is_marked() == (False, False)
    plants.change_plant(manager, "Mistyped", permit_number="1111")
    assert is_marked() == (True, True)
    url, form = opened(client, certified, HALF_YEAR, password)
    client.post(url, form | {"reason": "The permit number was mistyped"})
    assert is_marked() == (False, False)
    assert "Permit number: 1111" in latest_pdf(certified)


def test_nobody_signs_under_a_plant_name_that_changed_after_they_read_it(
    certified, manager, client, password
):
    url, form = opened(client, certified, HALF_YEAR, password)
    plants.change_plant(manager, "Sold", name="Another")
    assert "changed while you were reading" in client.post(url, form | {"reason": "Why"}).text


def test_days_that_are_certified_already_draw_a_warning(certified, client, password):
    days = march(3), march(12)
    with pytest.raises(Refused, match="in another certified report"):
        certify(certified, COMMAND_LINE, *days, SIGNATURE)
    assert "certified already" in client.get(periodic_url(certified.pk, *days)).text
    url, form = opened(client, certified, days, password)
    assert (client.post(url, form).status_code, editions(certified)) == (400, [0])
    assert (client.post(url, form | {"accepts_overlap": "on"}).status_code, editions(certified)) == (
        302,
        [0, 0],
    )
    assert "also certified for 2025-01-01 to 2025-06-30" in latest_pdf(certified)
