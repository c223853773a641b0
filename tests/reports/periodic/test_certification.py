import hashlib

import pytest
from msgspec.structs import replace

from coatings.core.problems import Refused
from coatings.records.reporting import Certification, Explanation
from compliance.repository import Store
from compliance.results.verify import verify
from compliance.services.changes import Change, record
from reports.periodic import certification as certifying
from reports.periodic import differences
from reports.periodic.certification import Signature, certify
from reports.periodic.links import periodic_url
from reports.todo.reports_due import items
from tests.factories import rows
from tests.report_helpers import HALF_YEAR, change, correct_usage, explain_all, laminate, march, pdf_text
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE, Actor
from vocledger.ledger.models import Attachment

SIGNATURE = Signature("The official", "Plant manager")
LATE_EXCEEDANCE = "date,line,material,quantity,unit\n2025-03-03,Laminator,Solvent 88,50,gal"


@pytest.fixture
def ready(plant):
    laminate(plant)
    explain_all(plant)
    return plant


@pytest.fixture
def certified(ready):
    certify(ready, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    return ready


def frozen_pdf(plant):
    (certification,) = Store(plant).every(Certification)
    return Attachment.objects.get(plant=plant, sha256=certification.pdf_sha256).read()


def needs_amendment(plant):
    return any("needs an amendment" in item.text for item in items(plant))


def test_the_pdf_and_its_hash_are_in_the_ledger(ready):
    head = chain.head(ready)
    entry = certify(ready, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    assert entry.detail["pdf_sha256"] == hashlib.sha256(frozen_pdf(ready)).hexdigest()
    text = pdf_text(frozen_pdf(ready))
    assert all(words in text for words in (head.hash, "The official", "true, accurate and complete"))
    assert "Not certified" not in text
    assert not verify(ready).findings


def test_an_unexplained_deviation_stops_it(plant):
    laminate(plant)
    with pytest.raises(Refused, match="needed for 2 deviations"):
        certify(plant, COMMAND_LINE, *HALF_YEAR, SIGNATURE)


def test_a_period_that_is_not_over_or_has_no_days_stops_it(ready):
    with pytest.raises(Refused, match="not over"):
        certify(ready, COMMAND_LINE, march(1), ready.today(), SIGNATURE)
    with pytest.raises(Refused, match="No line has a day"):
        certify(ready, COMMAND_LINE, march(1), march(2), SIGNATURE)


def test_only_a_manager_certifies(ready, staff):
    with pytest.raises(Refused, match="Only a manager"):
        certify(ready, Actor.of(staff), *HALF_YEAR, SIGNATURE)


def test_a_record_that_comes_in_while_the_pdf_is_made_stops_it(ready, monkeypatch):
    typeset = certifying.as_pdf

    def interrupted(document):
        record(ready, COMMAND_LINE, Change(add=rows(LATE_EXCEEDANCE)))
        return typeset(document)

    monkeypatch.setattr(certifying, "as_pdf", interrupted)
    with pytest.raises(Refused, match="needed for 1 deviation"):
        certify(ready, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    assert not Store(ready).every(Certification)


def test_the_period_is_locked_explanations_too(certified, staff):
    with pytest.raises(Refused, match="Ask a manager"):
        correct_usage(certified, march(3), quantity="11", actor=Actor.of(staff))
    with pytest.raises(Refused, match="Ask a manager"):
        change(
            certified, Actor.of(staff), add=[Explanation(march(5), "Laminator", "missing", "Other", "Other")]
        )
    with pytest.raises(Refused, match="Give a reason"):
        change(certified, add=rows(LATE_EXCEEDANCE))


def test_a_change_calls_for_an_amendment_which_lists_the_differences(certified):
    original = frozen_pdf(certified)
    assert not needs_amendment(certified)
    correct_usage(certified, march(7), quantity="20")
    assert needs_amendment(certified)
    with pytest.raises(Refused, match="Say why"):
        certify(certified, COMMAND_LINE, *HALF_YEAR, SIGNATURE)
    certify(certified, COMMAND_LINE, *HALF_YEAR, SIGNATURE._replace(reason="A drum was missed"))
    text = pdf_text(frozen_pdf(certified))
    assert all(
        words in text
        for words in ("Certified amendment 1", "A drum was missed", "Excess, lb: 38.9 Excess, lb: 70.4")
    )
    assert not needs_amendment(certified)
    assert Attachment.objects.get(sha256=hashlib.sha256(original).hexdigest()).read() == original


def test_a_corrected_explanation_calls_for_an_amendment_until_it_is_put_back(certified):
    def reword(cause):
        old = Store(certified).every(Explanation)[-1]
        change(certified, correct={old.origin.number: replace(old, cause=cause)}, reason="Learned more")

    reword("A mislabelled drum")
    assert needs_amendment(certified)
    reword("Wrong drum")
    assert not needs_amendment(certified)


def test_a_long_amendment_counts_the_daily_results_that_it_does_not_list(certified, monkeypatch):
    monkeypatch.setattr(differences, "_MOST_DAILY_RESULTS", 1)
    for day in (3, 4, 6):
        correct_usage(certified, march(day), quantity="11")
    certify(certified, COMMAND_LINE, *HALF_YEAR, SIGNATURE._replace(reason="The scale was off"))
    text = pdf_text(frozen_pdf(certified))
    assert text.count("Daily result: ") == 1
    assert "also differ, and are not listed: 2." in text


def form_of(client, plant, password):
    url = periodic_url(plant.pk, *HALF_YEAR, "certify-report")
    seen = client.get(url).context["form"]["seen"].value()
    return url, {
        "official": "The official",
        "title": "Manager",
        "agreed": "on",
        "password": password,
        "seen": seen,
    }


def test_the_page_asks_for_the_password_and_certifies_once(ready, manager, client_for, password):
    client = client_for(manager)
    url, form = form_of(client, ready, password)
    refused = client.post(url, form | {"password": "another"})
    assert "That is not your password." in refused.text
    assert 'value="The official"' in refused.text
    assert not Store(ready).every(Certification)
    assert [client.post(url, form).status_code for _ in range(2)] == [302, 302]
    assert [one.amendment for one in Store(ready).every(Certification)] == [0]


def test_nobody_signs_what_changed_after_they_read_it(ready, manager, client_for, password):
    client = client_for(manager)
    url, form = form_of(client, ready, password)
    correct_usage(ready, march(7), quantity="20")
    assert "changed while you were reading" in client.post(url, form).text
    assert not Store(ready).every(Certification)


def test_the_page_shows_the_differences_to_an_inspector_with_nothing_to_press(
    certified, make_member, client_for
):
    inspector = make_member(certified, "visitor", "inspector", first_day=HALF_YEAR[0], last_day=HALF_YEAR[1])
    url = periodic_url(certified.pk, *HALF_YEAR)
    assert "The records agree" in client_for(inspector).get(url).text
    correct_usage(certified, march(7), quantity="20")
    page = client_for(inspector).get(url).text
    assert "Excess, lb: 70.4" in page
    assert "/certify/" not in page


def test_a_month_that_the_inspectors_range_cuts_is_not_taken_for_a_change(ready, make_member, client_for):
    """March was certified as 116.7 lb. Without the 8 lb each of the 3rd and the 4th it is 100.7."""
    days = march(6), march(12)
    certify(ready, COMMAND_LINE, *days, SIGNATURE)
    client = client_for(make_member(ready, "visitor", "inspector", first_day=days[0], last_day=days[1]))
    url = periodic_url(ready.pk, *days)
    page = client.get(url).text
    assert ("The records agree" in page, "100.7" in page, "116.7" in page) == (True, True, False)
    correct_usage(ready, march(7), quantity="20")
    page = client.get(url).text
    assert ("needs an amendment" in page, "Excess, lb: 70.4" in page) == (True, True)


def test_an_inspector_is_not_told_that_records_agree_when_a_change_is_outside_their_range(
    ready, make_member, client_for
):
    """March was certified as 116.7 lb. Twice the 8 lb of the 3rd makes it 124.7."""
    days = march(6), march(12)
    certify(ready, COMMAND_LINE, *days, SIGNATURE)
    correct_usage(ready, march(3), quantity="20")
    client = client_for(make_member(ready, "visitor", "inspector", first_day=days[0], last_day=days[1]))
    page = client.get(periodic_url(ready.pk, *days)).text
    assert needs_amendment(ready)
    assert ("needs an amendment" in page, "days outside your range" in page) == (True, True)
    assert not [words for words in ("The records agree", "116.7", "124.7") if words in page]


def test_each_edition_has_its_own_pdf_which_an_inspector_of_the_period_can_fetch(
    certified, make_member, client_for
):
    original = frozen_pdf(certified)
    correct_usage(certified, march(7), quantity="20")
    certify(certified, COMMAND_LINE, *HALF_YEAR, SIGNATURE._replace(reason="A drum was missed"))
    inspector = make_member(certified, "visitor", "inspector", first_day=HALF_YEAR[0], last_day=HALF_YEAR[1])
    for content in (original, frozen_pdf(certified)):
        url = f"/plants/{certified.pk}/attachments/{hashlib.sha256(content).hexdigest()}/"
        assert client_for(inspector).get(url).getvalue() == content


@pytest.mark.parametrize("path", ["certifications/add", "{}/correct", "{}/void"])
def test_the_records_pages_cannot_make_or_undo_a_certification(certified, manager, client_for, path):
    (certification,) = Store(certified).every(Certification)
    url = f"/plants/{certified.pk}/records/{path.format(certification.origin.number)}/"
    head = chain.head(certified)
    client_for(manager).post(
        url, {**certification.texts(), "official": "Other", "reason": "Why not", "token": "a"}
    )
    assert chain.head(certified) == head
