from datetime import date
from urllib.parse import urljoin

import pytest

from coatings.records.permit import AnnualCertification, Condition, ConditionAnswer, Evidence
from compliance.repository import Store
from tests.factories import rows
from tests.report_helpers import change
from tests.reports.permit.small_permit import fill

DAYS = "from=2025-01-01&to=2025-12-31"
YEAR, ANSWERS = f"certifications/year/?{DAYS}", f"certifications/year/answers/?{DAYS}"
PASTED = "1. Keep lids on.\n2. Pay the\nfee.\n"


@pytest.fixture
def permitted(plant):
    return fill(plant)


@pytest.fixture
def visit(plant, client_for):
    def visit(member, path, form=None):
        client, url = client_for(member), urljoin(f"/plants/{plant.pk}/permit/", path)
        return client.get(url) if form is None else client.post(url, form)

    return visit


def sent_back(editor, **typed):
    fields = [field for part in (editor.signing, *editor.parts()) for field in part]
    return {field.html_name: field.value() or "" for field in fields} | typed


def answer(visit, member, path=ANSWERS, **by_number):
    editor = visit(member, path).context["editor"]
    typed = {"usual": "Walked the floor"}
    for row, form in zip(editor.rows, editor.forms, strict=True):
        typed[form.add_prefix("compliance")] = by_number.get(f"n{row.number.replace('.', '_')}", "")
    return sent_back(editor, **typed)


@pytest.mark.parametrize("path", ["", "paste/", "certifications/", YEAR, ANSWERS])
def test_a_plant_with_no_records_has_every_page(manager, visit, path):
    assert visit(manager, path).status_code == 200


def test_a_condition_with_no_method_is_listed_with_the_one_that_will_be_printed(permitted, manager, visit):
    page = visit(manager, "").content.decode()
    for method in "Daily calculation from usage and composition records.", "Daily sums", "s statement.":
        assert page.count(method) == 1


def test_the_menu_has_the_permit_only_once_something_of_it_is_entered(plant, manager, client_for):
    def has_entry():
        return f'/plants/{plant.pk}/permit/"' in client_for(manager).get(f"/plants/{plant.pk}/lines/").text

    assert not has_entry()
    change(plant, add=rows("condition,condition_text\n1,Keep lids on."))
    assert has_entry()


def test_pasted_conditions_are_shown_first_and_stored_once(plant, manager, visit):
    editor = visit(manager, "paste/", {"pasted": PASTED, "read": "1"}).context["editor"]
    assert not Store(plant).every(Condition)
    form = sent_back(editor, pasted=PASTED)
    assert [visit(manager, "paste/", form).status_code for _ in range(2)] == [302, 302]
    stored = [(one.condition, one.condition_text) for one in Store(plant).every(Condition)]
    assert stored == [("1", "Keep lids on."), ("2", "Pay the fee.")]


@pytest.mark.parametrize(
    ("typed", "said"),
    [({"row-1-condition": "1"}, "Two rows have this number"), ({"row-1-condition": ""}, "Fill this in"),
     ({"effective": "20025-01-01"}, "is not a date")],
)  # fmt: skip
def test_a_slip_in_the_pasted_rows_stores_nothing_and_keeps_the_text(plant, manager, visit, typed, said):
    editor = visit(manager, "paste/", {"pasted": PASTED, "read": "1"}).context["editor"]
    page = visit(manager, "paste/", sent_back(editor, **typed))
    assert said in page.text and "Pay the fee." in page.text
    assert not Store(plant).every(Condition)


def test_a_whole_new_permit_ends_the_conditions_that_it_lacks(plant, manager, visit):
    change(plant, add=rows("condition,condition_text\n1,Old words.\n7,Dropped."))
    editor = visit(manager, "paste/", {"pasted": PASTED, "read": "1"}).context["editor"]
    assert "Give the date of the change" in visit(manager, "paste/", sent_back(editor)).text
    form = sent_back(editor, effective="2026-03-01", whole="on")
    assert [visit(manager, "paste/", form).status_code for _ in range(2)] == [302, 302]
    spans = {(one.condition, one.effective, one.end) for one in Store(plant).every(Condition)}
    since, until = date(2026, 3, 1), date(2026, 2, 28)
    assert spans == {("1", None, None), ("1", since, None), ("2", since, None), ("7", None, until)}


def test_the_list_is_in_the_permits_order_and_names_a_limit_with_no_condition(permitted, manager, visit):
    change(permitted, add=rows("name,cap,cap_unit,measure\nAll HAP,25,tons,hap"))
    page = visit(manager, "")
    assert [row["number"] for row in page.context["table"].shown] == ["3.1", "3.2", "3.10"]
    assert [one.label for one in page.context["without_condition"]] == ["Cap: All HAP"]


def test_a_link_changed_from_a_date_stays_for_the_days_before(permitted, manager, visit):
    path = "condition/evidence/?number=3.2"
    form = sent_back(visit(manager, path).context["editor"], link="records||press", since="2026-01-01")
    assert visit(manager, path, form).status_code == 302
    links = [(one.evidence, one.effective, one.end) for one in Store(permitted).standing.of(Evidence, "3.2")]
    assert sorted(links) == [("limit", None, date(2025, 12, 31)), ("records", date(2026, 1, 1), None)]


def test_a_condition_with_a_deviation_cannot_be_answered_as_continuous(permitted, manager, visit):
    page = visit(manager, ANSWERS, answer(visit, manager, n3_1="continuous", n3_10="continuous"))
    assert "This condition has a deviation" in page.text
    assert not Store(permitted).every(ConditionAnswer)


def test_a_second_person_is_told_of_the_first_ones_answer(permitted, manager, make_member, visit):
    other = make_member(permitted, "other", "manager")
    late = answer(visit, other, n3_10="not_applicable")
    visit(manager, ANSWERS, answer(visit, manager, n3_10="continuous"))
    assert "Statement of manager" in visit(other, ANSWERS, late).text
    assert [one.compliance for one in Store(permitted).every(ConditionAnswer)] == ["continuous"]


@pytest.mark.parametrize(
    ("found", "answered", "warning"),
    [
        (True, "continuous", "2025-06-02: A drum was open."),
        (False, "intermittent", "Record a deviation from 3.10"),
    ],
)
def test_a_deviation_with_no_condition_or_the_reverse_must_be_looked_at_before_signing(
    permitted, manager, visit, password, found, answered, warning
):
    drum = "2025-06-02 08:00,2025-06-02 09:00,2025-06-02,A drum was open,Forgot,Closed it"
    if found:
        change(permitted, add=rows(f"start,end,found_on,what_happened,cause,corrective_action\n{drum}"))
        assert warning in visit(manager, ANSWERS).text
    visit(manager, ANSWERS, answer(visit, manager, n3_1="intermittent", n3_10=answered))
    text, certify = visit(manager, YEAR).text, f"certifications/year/certify/?{DAYS}"
    assert warning in text and "Ready for a manager" not in text
    signed = {"official": "Nobody", "title": "Made up", "agreed": "on", "password": password}
    signed["seen"] = visit(manager, certify).context["form"]["seen"].value()
    assert warning in visit(manager, certify, signed).text
    assert not Store(permitted).every(AnnualCertification)
    visit(manager, certify, signed | {"accepts_doubts": "on"})
    assert Store(permitted).every(AnnualCertification)


def test_a_year_is_answered_and_certified_and_an_inspector_sees_only_their_days(
    permitted, manager, make_member, visit, password
):
    certify = f"certifications/year/certify/?{DAYS}"
    assert visit(manager, certify).status_code == 302
    form = answer(visit, manager, n3_1="intermittent", n3_10="continuous")
    assert [visit(manager, ANSWERS, form).status_code for _ in range(2)] == [302, 302]
    signed = {"official": "Nobody", "title": "Made up", "agreed": "on", "password": password}
    visit(manager, certify, signed | {"seen": visit(manager, certify).context["form"]["seen"].value()})
    (certification,) = Store(permitted).every(AnnualCertification)

    whole = make_member(
        permitted, "whole", "inspector", first_day=date(2025, 1, 1), last_day=date(2025, 12, 31)
    )
    assert certification.pdf_sha256 in visit(whole, YEAR).text
    row = visit(whole, f"condition/?number=3.1&{DAYS}")
    assert "Walked the floor" in row.text and "from=2025-03-07" in row.text
    assert "7 operating days, 5 compliant, 2 over the limit" in row.text

    part = make_member(permitted, "part", "inspector", first_day=date(2025, 3, 3), last_day=date(2025, 3, 4))
    for path in ("certifications/", YEAR, f"condition/?number=3.1&{DAYS}", "../records/answers/"):
        text = visit(part, path).text
        assert not [
            one for one in ("Walked the floor", "2025-03-07", certification.pdf_sha256) if one in text
        ]
    assert "cannot be certified" not in visit(part, YEAR).text
    assert "2 operating days, 2 compliant" in visit(part, f"condition/?number=3.1&{DAYS}").text


@pytest.mark.parametrize("typed", ["February 28", "feb. 28", "28-Feb", "2/28"])
def test_the_day_of_the_certification_is_read_as_a_permit_or_a_spreadsheet_writes_it(typed):
    (permit,) = rows(f"permit_issued,certification_due\n2024-05-01,{typed}")
    assert permit.certification_due.after(date(2025, 12, 31)) == date(2026, 2, 28)
