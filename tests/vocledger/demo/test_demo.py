"""The demo is built once for this module, on a fixed day, in a transaction that is rolled back."""

from collections import Counter
from datetime import date, datetime, timedelta

import pytest

from coatings.records.kinds import FILE_KINDS
from coatings.records.lines import LineSettings
from coatings.records.permit import Condition
from coatings.records.reporting import DUTY_KINDS, Certification
from coatings.records.usage import Usage
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.caps import cap_periods
from compliance.deviations.events import UNEXPLAINED, events
from compliance.deviations.queries import find
from compliance.deviations.report_basis import basis_of
from compliance.repository import Store
from compliance.results.queries import stored_results
from compliance.results.verify import verify
from compliance.services.changes import Change, record
from reports.calendar.plant_calendar import PlantCalendar
from reports.inspection.summaries import InspectionLists
from tests.factories import rows
from tests.reports.inspection import packages
from vocledger.accounts.models import Plant, Role
from vocledger.demo import build
from vocledger.demo.build import ensure_demo
from vocledger.demo.calendar import ZONE, DemoCalendar
from vocledger.demo.plant import BOOTH_A, GASKET, PANEL
from vocledger.demo.story import Story
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import StoredRecord

pytestmark = pytest.mark.slow

BUILT = datetime(2025, 6, 11, 9, tzinfo=ZONE)  # A Wednesday.
FIRST, TODAY = date(2024, 3, 1), BUILT.date()
LAST = TODAY - timedelta(1)


@pytest.fixture(scope="module")
def built(module_db):
    return ensure_demo(BUILT)


@pytest.fixture
def demo(built, db, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: BUILT)
    return built


def statuses(plant, day):
    return {result.day.line: result.status for result in stored_results(plant, day, day)}


def test_it_is_mostly_green_and_leaves_today_to_enter(demo):
    counts = Counter(stored_results(demo, FIRST, LAST).values_list("status", flat=True))
    assert "made-up" in demo.name
    assert sum(counts.values()) == 7 * ((LAST - FIRST).days + 1)
    assert (counts["exceedance"], counts["undetermined"], counts["missing"]) == (8, 4, 1)
    assert set(statuses(demo, TODAY).values()) == {"missing", "idle"}
    assert not verify(demo).findings


def test_it_has_an_example_of_every_kind_of_record_and_setting(demo):
    assert set(StoredRecord.objects.filter(plant=demo).values_list("kind", flat=True)) >= set(FILE_KINDS)
    lines = Store(demo).every(LineSettings)
    assert {one.control for one in lines} == {"none", "thermal", "catalytic", "recovery"}
    assert {one.option for one in lines} == {
        "daily_average",
        "each_coating",
        "overall_control",
        "totals_only",
    }
    assert {one.averaging.days for one in lines} == {1, 7, None}
    assert {one.basis for one in lines} == {"less_water", "solids"}
    flags = {
        flag for text in stored_results(demo).values_list("flags", flat=True) for flag in text.split(";")
    }
    assert flags >= {
        "method24", "no_valid_test", "low_temperature", "temperature_missing", "credit_withdrawn",
        "calibration_failed", "malfunction", "recovery_exceeds_use",
    }  # fmt: skip


def test_its_caps_are_kept_and_only_a_forgotten_day_leaves_them_open(demo):
    with basis_of(demo) as basis:
        periods = cap_periods(basis, FIRST, LAST)
    assert len({period.record.key for period in periods}) == 5
    assert {period.status for period in periods} == {"within", "running", "undetermined"}
    assert {flag for period in periods for flag in period.flags} == {"missing_days"}


def test_its_history_is_in_the_ledger_in_the_order_of_time(demo, make_member):
    times = list(demo.entries.order_by("number").values_list("at", flat=True))
    assert times == sorted(times)
    changes = Counter((one.old_status, one.new_status) for one in Store(demo).every(VerdictChange))
    assert changes["compliant", "exceedance"] == 2
    assert changes["exceedance", "compliant"] == changes["missing", "compliant"] == 1
    questions = InspectionLists(make_member(demo, "visitor", Role.INSPECTOR), FIRST, LAST)
    assert (len(questions.late_dates()), questions.changed().count()) == (1, 1)


def test_old_deviations_are_explained_and_certified_and_the_newest_are_not(demo):
    with basis_of(demo) as basis:
        unexplained = [event for event in events(find(basis, FIRST, LAST)) if event.state == UNEXPLAINED]
    assert unexplained
    assert all(event.first > TODAY - timedelta(14) for event in unexplained)
    periods = [(str(one.day), str(one.last_day)) for one in Store(demo).every(Certification)]
    assert periods == [("2024-03-01", "2024-06-30"), ("2024-07-01", "2024-12-31")]


def test_its_permit_has_a_certified_year_with_a_missed_check_and_an_open_drum(demo):
    with basis_of(demo) as basis:
        duties = [(one.kind, one.line) for one in events(find(basis, FIRST, LAST)) if one.kind in DUTY_KINDS]
        calendar = PlantCalendar(basis)
        assert not [one for one in calendar.current if one.is_overdue(TODAY)]
        assert {one.duty for one in calendar.done()} >= {"annual", "report", "notice", "calibration", "task"}
    assert sorted(duties) == [("check_missed", BOOTH_A), ("plant_found", PANEL)]
    assert len(Store(demo).every(Condition)) == 16
    _running, year = calendar.year_standings
    assert (str(year.first), str(year.last), year.state) == ("2024-03-01", "2025-02-28", "certified")


def test_a_later_start_fills_the_days_since_and_leaves_what_a_visitor_entered(demo):
    (own,) = rows(f"date,line,material,quantity,unit\n{TODAY},{PANEL},GripFast 88,5,gal")
    record(demo, Actor("staff"), Change(add=[own]), BUILT)
    monday = BUILT + timedelta(5)
    assert ensure_demo(monday) == demo
    assert Counter(statuses(demo, TODAY).values())["exceedance"] == 1
    assert statuses(demo, TODAY)[GASKET] == "compliant"
    assert Store(demo).live(Usage).filter(day=TODAY, subject="panellaminator").count() == 1
    assert not stored_results(demo, TODAY, monday.date() - timedelta(1)).filter(status="missing")
    head = chain.head(demo)
    ensure_demo(monday)
    assert chain.head(demo) == head


def test_an_interrupted_start_leaves_nothing_half_done(demo, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    head = chain.head(demo)
    monkeypatch.setattr(build.jobs, "catch_up", interrupt)
    with pytest.raises(KeyboardInterrupt):
        ensure_demo(BUILT + timedelta(2))
    assert (chain.head(demo), Plant.objects.count()) == (head, 1)


def test_the_same_day_gives_the_same_story():
    one, other = (Story(DemoCalendar(TODAY)) for _ in range(2))
    assert list(one.daily_log()) == list(other.daily_log())


def test_its_package_is_recomputed_by_check_and_by_libreoffice(demo, tmp_path):
    folder, report = packages.unpacked(tmp_path / "package", demo), packages.stored_report(demo)
    assert packages.rechecked(folder) == report
    assert len(list(folder.glob("attachments/periodic-report-*.pdf"))) == 2
    (workbook,) = packages.recalculated([folder / "workbook.xlsx"], tmp_path / "office")
    packages.assert_gives(workbook, report)


@pytest.mark.parametrize(("first", "last"), [("2024-08-14", "2024-10-09"), ("2025-03-12", "2025-04-22")])
def test_a_range_in_its_middle_is_recomputed_from_what_an_inspector_sees(
    demo, make_member, tmp_path, first, last
):
    days = {"first_day": date.fromisoformat(first), "last_day": date.fromisoformat(last)}
    folder = packages.unpacked(tmp_path, demo, reader=make_member(demo, "visitor", Role.INSPECTOR, **days))
    assert packages.rechecked(folder) == packages.stored_report(demo, first, last)
