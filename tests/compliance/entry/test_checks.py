"""Recording checks in the Daily log and by their own forms, and the deviations that follow."""

import io
import re
import zipfile
from datetime import datetime, time

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from coatings.core.problems import Refused
from coatings.reading.reader import InputFile
from coatings.records.checks import CheckResult, RecurringCheck
from coatings.records.permit import Evidence
from coatings.records.usage import Usage
from compliance.deviations.checks import check_counts
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis, basis_of
from compliance.repository import Store
from compliance.services.changes import Change, record
from compliance.services.imports.moved_history import mark_history
from reports.deviations.index import indexed_events
from reports.inspection.package import write_package
from reports.models import IndexedEvent
from reports.periodic.certification import Signature, certify
from reports.todo.collect import things_to_do
from tests.factories import book, rows, store
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE, Actor

RESULTS = "date,check,line,result,reading,time_of_day\n"


@pytest.fixture
def checked(works, ago):
    """Press has two daily checks from three days ago. Both were done on that day."""
    store(
        works,
        "check,line,frequency,effective,reading_unit,lowest,highest\n"
        f"Lids,Press,day,{ago(3)},,,\nGauge,Press,day,{ago(3)},Pa,100,500",
        f"{RESULTS}{ago(3)},Lids,Press,pass,,\n{ago(3)},Gauge,Press,,200,",
    )
    return works


def field(page, label, name):
    return re.search(rf'<legend[^>]*>{label}<.*?name="(check-\w+)-', page.html, re.DOTALL)[1] + f"-{name}"


def deviations(plant, ago, part="standing"):
    """Each check deviation as its age in days, kind and check. The index must have the same days."""
    with basis_of(plant) as basis:
        found = [one for one in getattr(find(basis, ago(30), ago(0)), part) if one.kind.startswith("check")]
    events = [one.event for one in indexed_events(plant).filter(kind__startswith="check")]
    assert sum(one.days for one in events if bool(one.cleared_by) == (part == "cleared")) == len(found)
    return sorted(((ago(0) - one.date).days, one.kind.removeprefix("check_"), one.about) for one in found)


def test_one_tap_and_one_number_are_stored_once_with_who_and_the_photo(checked, staff, visit, live, ago):
    page = visit(staff).open("daily-log", line="Press")
    assert not re.search(r'name="check-[^>]*( checked|-reading" value="[^"])', page.html)
    typed = {field(page, "Lids", "result"): "pass", field(page, "Gauge", "reading"): "1,200"}
    for _ in range(2):
        photo = SimpleUploadedFile("gauge.png", b"\x89PNG\r\n\x1a\n")
        assert page.send(typed | {field(page, "Gauge", "photo"): photo}).location
    gauge, lids = live(CheckResult)[2:]
    assert (lids.date, lids.result, lids.checked_by, lids.time_of_day) == (ago(0), "pass", "staff", None)
    assert (gauge.reading.text, gauge.reading_unit) == ("1200", "Pa")
    with_photo = Store(checked).live(CheckResult).exclude(attachment="")
    assert [one.number for one in with_photo] == [gauge.origin.number]
    assert (0, "failed", "Gauge") in deviations(checked, ago)
    assert "Done (1)" in visit(staff).open("daily-log", line="Press").text


def test_a_refused_reading_stores_nothing_and_keeps_what_was_typed(checked, staff, visit, live):
    page = visit(staff).open("daily-log", line="Press")
    lids, gauge = field(page, "Lids", "result"), field(page, "Gauge", "reading")
    again = page.send({lids: "fail", gauge: "2oo", f"{page.row('Aqua 40')}-quantity": "20"})
    assert '"2oo" is not a number' in again.text
    assert (again.value(lids), again.value(gauge), len(live(Usage))) == ("fail", "2oo", 2)


def test_a_reading_typed_in_a_unit_that_has_since_changed_is_refused(checked, staff, visit, live, ago):
    page = visit(staff).open("daily-log", line="Press")
    store(checked, f"check,line,frequency,effective,reading_unit,highest\nGauge,Press,day,{ago(0)},mbar,5")
    again = page.send({field(page, "Gauge", "reading"): "200", field(page, "Lids", "result"): "pass"})
    assert "You entered 200 for a check that has changed" in again.text
    assert len(live(CheckResult)) == 2


def test_only_a_shift_that_has_begun_is_taken(works, staff, visit, live, ago, monkeypatch):
    now = datetime.combine(ago(-1), time(2), works.zone)
    store(works, f"check,line,frequency,effective,shifts\nLids,Press,shift,{ago(3)},06:00-18:00; 18:00-06:00")
    monkeypatch.setattr(timezone, "now", lambda: now)
    page = visit(staff).open("daily-log", line="Press")
    night, morning = field(page, "Lids, shift 2", "result"), field(page, "Lids, shift 1", "result")
    clock = night.replace("result", "time_of_day")
    assert "shift 1 (06:00–18:00) has not come" in page.send({morning: "pass"}).text
    assert "02:30 has not come" in page.send({night: "pass", clock: "02:30"}).text
    assert page.send({night: "pass", clock: "01:55"}).location
    (result,) = live(CheckResult)
    assert (result.date, result.shift.text, result.time_of_day.text) == (now.date(), "2", "01:55")


def test_missed_checks_open_deviations_that_an_idle_day_or_a_late_entry_clears(checked, ago):
    assert deviations(checked, ago) == [(age, "missed", name) for age in (1, 2) for name in ("Gauge", "Lids")]
    store(checked, f"date,line,idle_reason\n{ago(2)},Press,Holiday")
    store(checked, f"{RESULTS}{ago(1)},Lids,Press,pass,,")
    assert deviations(checked, ago) == [(1, "missed", "Gauge")]
    assert (1, "missed", "Lids") in deviations(checked, ago, "cleared")
    counts = {one.check: one[2:] for one in check_counts(Basis.stored(checked), ago(2), ago(0))}
    # Due, done, missed, failed, put right, late, still open.
    assert counts == {"Gauge": (2, 0, 1, 0, 0, 0, 1), "Lids": (2, 1, 0, 0, 0, 1, 1)}


def test_results_that_are_marked_as_history_leave_no_cleared_miss_and_are_not_late(checked, ago):
    store(checked, f"date,line,idle_reason\n{ago(2)},Press,Holiday")
    store(checked, f"{RESULTS}{ago(1)},Lids,Press,pass,,")
    imported, idle = chain.head(checked).number, [(2, "missed", "Gauge"), (2, "missed", "Lids")]
    for is_history in False, True, False:
        mark_history(checked, COMMAND_LINE, imported, is_history)
        assert deviations(checked, ago, "cleared") == [(1, "missed", "Lids")] * (not is_history) + idle
        assert deviations(checked, ago) == [(1, "missed", "Gauge")]
        late = sum(one.late for one in check_counts(Basis.stored(checked), ago(1), ago(1)))
        assert late == (0 if is_history else 1)


def test_the_days_allowed_for_entry_keep_a_check_open_and_on_the_list(checked, ago):
    store(checked, "report_frequency,entry_days\nsemiannual,1")
    assert deviations(checked, ago) == [(2, "missed", "Gauge"), (2, "missed", "Lids")]
    texts = [one.text for one in things_to_do(checked)]
    assert f"Press: checks still to enter for {ago(1)}: Gauge, Lids." in texts
    assert "Press: checks due today: Gauge, Lids." in texts


def test_a_pass_entered_later_settles_an_earlier_failure(works, ago):
    store(
        works,
        f"check,line,frequency,effective\nBurner,Press,year,{ago(3)}",
        "condition,condition_text,fix_within_hours\n1,Burner,48",
        "condition,evidence,evidence_name\n1,check,Burner",
        f"{RESULTS}{ago(3)},Burner,Press,fail,,20:00\n{ago(0)},Burner,Press,fail,,00:00",
    )
    assert deviations(works, ago) == [(3, "failed", "Burner")]
    assert any("Unless it passes again by" in one.text for one in things_to_do(works))
    store(works, f"{RESULTS}{ago(1)},Burner,Press,pass,,08:00")
    assert deviations(works, ago) == []


def test_a_failure_that_a_corrected_range_clears_is_still_listed(checked, live, ago):
    store(checked, f"{RESULTS}{ago(2)},Gauge,Press,,600,")
    gauge = live(RecurringCheck)[1]
    (wider,) = rows(f"check,line,frequency,effective,reading_unit,highest\nGauge,Press,day,{ago(3)},Pa,700")
    record(checked, COMMAND_LINE, Change(correct={gauge.origin.number: wider}, reason="Misread"))
    assert (2, "failed", "Gauge") in deviations(checked, ago, "cleared")
    with pytest.raises(Refused, match="Give it a last day instead"):
        record(checked, COMMAND_LINE, Change(void=[live(RecurringCheck)[0].origin.number], reason="Gone"))


def test_a_source_that_is_entered_monthly_is_not_idle_between_its_entries(plant, ago):
    lines = f"line,option,approval,effective\nWipe bench,totals_only,Condition 4,{ago(2)}"
    store(plant, lines, f"check,line,frequency,effective\nLids,Wipe bench,day,{ago(2)}")
    store(plant, f"date,line,idle_reason\n{ago(2)},Wipe bench,Closed")
    assert deviations(plant, ago) == [(1, "missed", "Lids")]


def test_a_certified_period_locks_its_checks_and_the_package_has_them(checked, manager, live, ago):
    store(checked, f"date,line,idle_reason,through\n{ago(2)},Press,Holiday,{ago(1)}")
    certify(checked, Actor.of(manager), ago(3), ago(1), Signature("Nobody", "Made up"))
    with pytest.raises(Refused, match="is certified"):
        store(checked, f"{RESULTS}{ago(2)},Lids,Press,fail,,")
    with pytest.raises(Refused, match="is certified"):
        store(checked, f"check,frequency,effective\nRoof,day,{ago(2)}")
    store(checked, f"check,frequency,effective\nRoof,day,{ago(0)}", f"{RESULTS}{ago(0)},Lids,Press,fail,,")
    write_package(stream := io.BytesIO(), checked, ago(3), ago(1))
    package = zipfile.ZipFile(stream)
    assert package.read("records/checks.csv").count(b"Press") == 2
    assert package.read("records/check_results.csv").count(b"Press") == 2


def test_the_packages_files_are_read_again_after_a_checks_unit_is_corrected(checked, live, ago):
    (other,) = rows(f"check,line,frequency,effective,reading_unit\nGauge,Press,day,{ago(3)},mbar")
    record(
        checked,
        COMMAND_LINE,
        Change(correct={live(RecurringCheck)[1].origin.number: other}, reason="Misread"),
    )
    assert (3, "missed", "Gauge") in deviations(checked, ago)
    write_package(stream := io.BytesIO(), checked, ago(3), ago(1))
    package = zipfile.ZipFile(stream)
    files = [
        InputFile(name, package.read(name)) for name in package.namelist() if name.startswith("records/")
    ]
    assert [one.check for one in book(*files, today=ago(0)).every(CheckResult)] == ["Lids"]
    assert b"only in history/" in package.read("README.txt")


def test_a_new_check_is_linked_to_its_condition_in_the_same_save(works, manager, visit, live, ago):
    store(works, "condition,condition_text\n4.2,Keep the lids on")
    page = visit(manager).open("record-add", "checks")
    for _ in range(2):
        assert page.send({"check": "Lids", "frequency": "week", "link-condition": "4.2"}).location
    (link,) = live(Evidence)
    assert (link.condition, link.evidence_name, link.effective) == ("4.2", "Lids", ago(0))
    assert "Condition 4.2" in visit(manager).open("check", check="Lids", line="").text


def test_an_inspector_sees_only_the_periods_of_their_days(checked, make_member, visit, ago):
    store(checked, f"{RESULTS}{ago(1)},Gauge,Press,,333,")
    inspector = visit(make_member(checked, "inspector", "inspector", first_day=ago(3), last_day=ago(2)))
    page = inspector.open("check", check="Gauge", line="Press", to=str(ago(0)))
    assert "2 due = 1 done + 1 missed + 0 still in time" in page.text
    assert "200 Pa" in page.text
    assert "333" not in page.text
    assert "1 missed" in inspector.open("checks").text


def test_the_weeks_sheet_and_grid_take_the_same_checks(plant, staff, visit, live, ago):
    monday = ago(7 + ago(0).weekday())
    store(
        plant,
        f"line,limit_lb_gal,effective\nPress,2.1,{monday}",
        "check,line,frequency,effective,shifts,reading_unit,highest\n"
        f"Gauge,Press,shift,{monday},06:00-14:00; 14:00-22:00,%,50\nRoof,,week,{monday},,,",
    )
    sheet = visit(staff).open("week-sheet", line="Press", date=str(monday)).text
    assert all(words in sheet for words in ("Gauge, shift 2", "at most 50 %", "Once this week", "P or F"))
    page = visit(staff).open("week", line="Press", date=str(monday))
    first, second, roof = re.findall(r'name="(check-\w+-[a-z]+)_0"', page.html)
    typed = {f"{first}_0": "51%", f"{second}_0": "off", f"{roof}_2": "P", "day-note_2": "AB"}
    assert '"x" is not one of' in page.send(typed | {f"{roof}_2": "x"}).text
    for _ in range(2):
        assert page.send(typed).location
    found = [
        (one.date.weekday(), str(one.reading or one.result), one.checked_by) for one in live(CheckResult)
    ]
    assert found == [(0, "51", ""), (0, "not_running", ""), (2, "pass", "AB")]
    assert "51 (fail)" in visit(staff).open("week", line="Press", date=str(monday)).text


def test_a_file_of_results_is_stored_once_and_replaces_only_its_own_checks(checked, live, ago):
    gauge = f"{RESULTS}{ago(2)},Gauge,Press,,600,"
    for text in gauge, gauge, f"{RESULTS}{ago(2)},Lids,Press,fail,,":
        store(checked, text)
    store(checked, f"date,check,line,result\n{ago(2)},Lids,Press,pass", mode="replace", reason="Misread")
    assert [str(one.reading or one.result) for one in live(CheckResult)[2:]] == ["600", "pass"]


def test_a_result_is_corrected_on_its_form_and_the_failure_stays_on_file(checked, staff, visit, live, ago):
    store(checked, f"{RESULTS}{ago(2)},Gauge,Press,,2000,")
    page = visit(staff).open("record-correct", live(CheckResult)[-1].origin.number)
    assert page.send(reading="200", reason="A slip of the finger").location
    assert (2, "failed", "Gauge") not in deviations(checked, ago)
    assert (2, "failed", "Gauge") in deviations(checked, ago, "cleared")


def test_a_check_is_changed_from_a_date_corrected_and_voided(checked, manager, visit, live, ago):
    boss = visit(manager)
    assert boss.open("record-add", "checks", check="gauge", line="Press").send(highest="400").location
    changed = live(RecurringCheck)[-1]
    assert (changed.check, changed.line, changed.effective) == ("Gauge", "Press", ago(0))
    assert changed.allowed == "100 to 400 Pa"
    assert boss.open("record-correct", changed.origin.number).send(highest="450", reason="Misread").location
    assert boss.open("record-void", live(RecurringCheck)[-1].origin.number).send(reason="Not yet").location
    assert [one.allowed for one in live(RecurringCheck)] == ["", "100 to 500 Pa"]


def test_a_save_leaves_the_index_of_checks_up_to_date(checked, ago, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        record(checked, COMMAND_LINE, Change(add=rows(f"{RESULTS}{ago(0)},Lids,Press,fail,,")))
    assert [one.first for one in IndexedEvent.objects.filter(kind="check_failed")] == [ago(0)]
