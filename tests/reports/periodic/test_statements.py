"""Certified reports are compared by keys and values. Those that release 0.1.0 certified still stand."""

import json
from datetime import date
from pathlib import Path

import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.reading.reader import load_file
from coatings.records.lines import BASES, CONTROLS, OPTIONS, LineSettings
from coatings.records.monitoring import EVENTS, SENSORS, Calibration, Malfunction
from coatings.records.performance_tests import PerformanceTest
from coatings.records.reporting import DEVIATION_KINDS, Certification, Explanation
from coatings.records.usage import Recovery
from compliance.deviations.report_basis import basis_of
from compliance.repository import Store
from compliance.rules.results import FLAGS
from compliance.services.changes import Change, plan_change
from compliance.services.commit import EntryDetails, commit
from reports.periodic import statements, statements_v1
from reports.periodic.certification import CERTIFY, Signature, certification_of, certify
from reports.periodic.content import PeriodicReport
from reports.periodic.differences import differences_from
from reports.periodic.links import periodic_url
from reports.periodic.statement_values import statements_of
from reports.periodic.status import CERTIFIED, CHANGED, OTHER_DETAILS, standings
from tests.factories import store
from tests.report_helpers import change, march
from vocledger.administration import plants
from vocledger.ledger.chain import COMMAND_LINE, File

# Release 0.1.0 imported the CSV files, and wrote the JSON files when it certified. Never remake them.
KEPT = Path(__file__).parent / "certified_by_0.1.0"
MOST_OF_MARCH, LAST_OF_MARCH = (march(1), march(30)), (march(31), march(31))
SIGNATURE = Signature("Nobody", "Made up")


def kept_by_first_release(first, last):
    return (KEPT / f"periodic-report-{first}-to-{last}.json").read_bytes()


def certify_as_first_release(plant, first, last):
    stated = File("statements.json", kept_by_first_release(first, last))
    signed = Change(add=[Certification(first, last, *SIGNATURE[:2], "Words", "0", "0", 0, stated.sha256)])
    commit(
        plant, COMMAND_LINE, lambda _store: plan_change(plant, signed), EntryDetails(CERTIFY, files=[stated])
    )


@pytest.fixture
def filled(plant):
    store(plant, *map(load_file, sorted(KEPT.glob("*.csv"))))
    return plant


@pytest.fixture(params=["0.1.0", "this release"])
def certified(filled, request):
    if request.param == "0.1.0":
        certify_as_first_release(filled, *MOST_OF_MARCH)
    else:
        certify(filled, COMMAND_LINE, *MOST_OF_MARCH, SIGNATURE)
    return filled


def differences(plant, days=MOST_OF_MARCH):
    with basis_of(plant) as basis:
        return differences_from(certification_of(basis.store, *days), PeriodicReport(basis, *days))


def states(plant):
    with basis_of(plant) as basis:
        pass
    return [one.state for one in standings(basis) if one.certification]


def test_it_stands_however_the_report_is_worded(certified, monkeypatch):
    assert (differences(certified), states(certified)) == ([], [CERTIFIED])
    for words in (DEVIATION_KINDS, CONTROLS, OPTIONS, BASES, SENSORS, EVENTS, FLAGS):
        for key in words:
            monkeypatch.setitem(words, key, "Other words")
    monkeypatch.setattr(PeriodicReport, "blocks", [])
    assert differences(certified) == []


def test_all_that_the_first_release_kept_is_compared(filled):
    old = statements_v1.read(json.loads(kept_by_first_release(*MOST_OF_MARCH)))
    with basis_of(filled) as basis:
        new = statements_of(PeriodicReport(basis, *MOST_OF_MARCH))
    for section, rows in old.sections.items():
        assert rows, section
        for key, values in rows.items():
            assert values.keys() <= new.sections[section][key].keys()


def test_each_changed_record_is_found_in_its_section(certified):
    for kind, values, section, field, was, now in (
        (Malfunction, {"notice_sent": march(8)}, "outage", "notice_sent", "2025-03-07", "2025-03-08"),
        (Calibration, {"reading": Figure("851")}, "calibration", "error_c", "50.00", "51.00"),
        (PerformanceTest, {"capture_pct": Figure("94")}, "test", "capture_pct", "95.0", "94.0"),
        (Explanation, {"corrective_action": "More"}, "explanation", "corrective_action", "Put right", "More"),
        # Tape used 108.6 lb in March, and recovered 85 lb, or 84 lb once corrected.
        (Recovery, {"recovered": Figure("44")}, "month", "emitted_lb", "23.6", "24.6"),
        (LineSettings, {"approval": "Letter"}, "line", "approval",
         " | 2025-03-06: Letter of 2 Jan. 2025", "Letter | 2025-03-06: Letter of 2 Jan. 2025"),
    ):  # fmt: skip
        old = Store(certified).every(kind)[0]
        change(certified, correct={old.origin.number: replace(old, **values)}, reason="Misread")
        found = [one for one in differences(certified) if one.section == section and one.was and one.now]
        assert (was, now) in [(one.was.get(field), one.now.get(field)) for one in found]
    assert states(certified) == [CHANGED]


def test_a_section_field_or_flag_that_is_added_later_is_no_difference():
    key = ("Press", "2025-03-03", "")
    then = statements.Statements(
        {"day": {key: {"n": "2.10", "flags": "method24"}}}, ["method24", "no_shares"]
    )
    kept = statements.from_json(statements.as_json(then))

    def against(flags):
        sections = {"day": {key: {"n": "2.10", "flags": flags, "new": "1"}}, "new": {("A",): {"n": "1"}}}
        return [one.now for one in statements.differences(kept, statements.Statements(sections, []))]

    assert against("method24;new_flag") == []
    assert against("method24;new_flag;no_shares") == [{"flags": "method24;no_shares"}]


def test_a_report_certified_over_a_passed_cap_needs_an_amendment_and_says_why(filled, manager, client_for):
    certify_as_first_release(filled, *LAST_OF_MARCH)
    assert {one.key for one in differences(filled, LAST_OF_MARCH)} == {("", "cap_exceeded", "", "2025-03-31")}
    assert states(filled) == [CHANGED]
    page = client_for(manager).get(periodic_url(filled.pk, *LAST_OF_MARCH)).text
    assert "A cap was exceeded in this period" in page
    why = Explanation(date(2025, 3, 31), "", "cap_exceeded", "A big order", "Less solvent")
    change(filled, add=[why], reason="It was not reported")
    certify(filled, COMMAND_LINE, *LAST_OF_MARCH, SIGNATURE._replace(reason="The cap was left out"))
    assert (differences(filled, LAST_OF_MARCH), states(filled)) == ([], [CERTIFIED])


@pytest.mark.parametrize("field", ["name", "permit_number"])
def test_another_plant_name_or_permit_number_is_marked(certified, manager, field):
    before = getattr(certified, field)
    assert states(certified) == [CERTIFIED]
    plants.change_plant(manager, "Mistyped", **{field: "Right"})
    certified.refresh_from_db()
    assert [(one.was, one.now) for one in differences(certified)] == [({field: before}, {field: "Right"})]
    assert states(certified) == [OTHER_DETAILS]
