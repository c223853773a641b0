"""What the plant finds itself is a deviation like the computed ones."""

import io
import zipfile
from datetime import date, datetime
from fractions import Fraction

import pytest
from msgspec.structs import replace

from coatings.core.problems import Refused
from coatings.records.found_deviations import PlantDeviation
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from reports.deviations.index import indexed_events
from reports.inspection.package import write_package
from reports.periodic.certification import Signature, certify
from reports.periodic.status import standings
from tests.compliance.api.conftest import Caller
from tests.factories import rows, store
from tests.report_helpers import HALF_YEAR, change, events_of, explain_all, laminate, march, pdf_text, table
from vocledger.ledger.chain import Actor

DRUM = """
    what_happened,start,end,found_on,cause,corrective_action,preventive_measure,excess_lb
    A drum was left open,2025-03-04 18:00,2025-03-05 07:30,2025-03-05,Hurry,Closed it,A spring lid,2.5
"""


def found(plant, **days):
    return [one for one in events_of(plant, **days) if one.kind == "plant_found"]


def test_it_has_a_row_for_each_day_and_counts_its_pounds_once(plant):
    laminate(plant)
    store(plant, DRUM)
    own = [row for row in table(plant, "deviations") if row["kind"] == "plant_found"]
    assert [(row["date"], row["value"], row["excess_lb"]) for row in own] == [
        ("2025-03-04", "6.000000", "2.500000"),
        ("2025-03-05", "7.500000", ""),
    ]
    assert own[0]["preventive_measure"] == "A spring lid"
    (event,) = found(plant)
    assert (event.value, event.excess_lb, event.state) == (Fraction("13.5"), Fraction("2.5"), "explained")
    assert indexed_events(plant).get(kind="plant_found").event == event
    assert [one.days for one in found(plant, first=march(5))] == [1]


def test_a_correction_of_its_words_clears_nothing_and_a_void_shows_it_as_cleared(plant):
    store(plant, DRUM)
    (old,) = Store(plant).every(PlantDeviation)
    better = replace(old, what_happened="Two drums were left open", end=datetime(2025, 3, 4, 23))
    shortened = change(plant, correct={old.origin.number: better}, reason="Recounted").entry
    assert [(one.first, one.cleared_by) for one in found(plant)] == [
        (march(4), ()),
        (march(5), (shortened.number,)),
    ]
    voided = change(plant, void=list(shortened.record_numbers), reason="They held water").entry
    assert [one.cleared_by for one in found(plant)] == [(voided.number,), (shortened.number,)]
    assert [row.event for row in indexed_events(plant).order_by("first")] == found(plant)


def test_one_in_a_certified_period_takes_a_manager_and_calls_for_an_amendment(plant, manager, staff):
    laminate(plant)
    explain_all(plant)
    certify(plant, Actor.of(manager), *HALF_YEAR, Signature("Nobody", "Made up"))
    with pytest.raises(Refused, match="Ask a manager"):
        change(plant, Actor.of(staff), add=rows(DRUM))
    change(plant, Actor.of(manager), add=rows(DRUM), reason="Found in an old note")
    assert [one.state for one in standings(Basis.stored(plant)) if one.certification] == ["changed"]


def test_what_was_found_today_is_in_the_headline_and_the_report_at_once(plant, staff, client_for):
    laminate(plant)
    today = plant.today()
    sent = {"what_happened": "An open drum", "start": f"{today} 00:00", "found_on": str(today)}
    (warning,) = Caller(staff).send("found_deviations", sent).json()["warnings"]
    assert "has no end" in warning["message"]
    assert table(plant, "deviations")[-1]["detail"].startswith("An open drum.")
    assert "1 deviation found by the plant" in client_for(staff).get(f"/plants/{plant.pk}/").content.decode()


def test_the_package_has_it_in_the_report_and_among_the_records(plant):
    laminate(plant)
    store(plant, DRUM)
    stream = io.BytesIO()
    write_package(stream, plant, march(5), march(12))
    with zipfile.ZipFile(stream) as package:
        for name in ("deviations.csv", "records/found_deviations.csv"):
            assert b"A drum was left open" in package.read(name)
        assert "A spring lid" in pdf_text(package.read("report.pdf"))


def test_a_day_that_has_not_come_is_refused(plant):
    (drum,) = rows(DRUM)
    with pytest.raises(Refused, match="has not come yet"):
        change(plant, add=[replace(drum, found_on=date(2125, 3, 5))])
