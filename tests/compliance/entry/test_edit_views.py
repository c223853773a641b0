"""Adding, correcting and voiding a record of any kind."""

from fractions import Fraction

import pytest

from coatings.core.record import columns_of
from coatings.records.kinds import FILE_KINDS
from coatings.records.monitoring import DayReadings, Malfunction
from coatings.records.reporting import Certification, ReportingSettings
from coatings.records.usage import Idle, Usage
from compliance.repository import Store, load
from compliance.services.changes import Change, record
from tests.factories import store
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import Entry, StoredRecord

# What is typed for each kind whose form is made from its columns alone. Each is about the line Oven, today.
TYPED = {
    "usage": {"material": "Hot 12", "quantity": "1 1/3", "unit": "L", "note": "Two\nlines"},
    "containers": {"material": "Hot 12", "container": "pail", "holds": "5", "unit": "gal"},
    "recovery": {"recovered": "5", "unit": "lb"},
    "idle": {"idle_reason": "Holiday"},
    "hours": {"hours": "07:00-19:30"},
    "shares": {"system": "Kitchen", "area_ft2": "100", "dry_weight_lb_ft2": "0.010"},
    "fixed_shares": {
        "system": "Kitchen",
        "effective": "{day}",
        "shares_pct": "Oven=100",
        "approval": "Letter",
    },
    "retests": {"retest_cause": "director_order"},
    "reviews": {"review_reason": "The probe leaked"},
    "charts": {"lowest_mean": "-5", "unit": "C"},
    "decisions": {"decision": "withdrawn", "decision_reason": "Cold", "hours": "09:00-12:00"},
    "malfunctions": {"start": "{day} 00:00:30", "cause": "Fan", "event": "bypass"},
    "calibrations": {"sensor": "firebox", "reading": "760", "reference": "761", "unit": "C"},
    "meters": {"meter": "M-1", "accuracy_pct": "2"},
    "explanations": {"deviation_kind": "missing", "cause": "Sick", "corrective_action": "A deputy"},
    "found_deviations": {"what_happened": "An open drum", "start": "{day} 00:00", "found_on": "{day}"},
    "notice_rules": {"deviation_kind": "any", "within_days": "7", "effective": "{day}"},
    "notices": {"deviation_kind": "missing", "sent_on": "{day}", "sent_how": "fax", "sent_to": "The agency"},
    "submissions": {"report": "periodic", "period_start": "2020-01-01", "period_end": "2020-06-30"}
    | {"submitted_on": "2020-08-20", "sent_how": "mail", "sent_to": "The agency"},
    "waste": {"shipped": "40", "unit": "lb", "manifest": "M-1", "voc_wt_pct": "50", "approval": "7.2"},
    "stated_totals": {"month": "2020-01", "pollutant": "VOC", "emitted_lb": "10", "basis": "Workbook"},
    "check_results": {"check": "Lids", "result": "fail", "time_of_day": "00:00", "checked_by": "AB"},
    "permits": {"permit_issued": "{day}", "year_starts": "07-01", "certification_due": "08-30"},
    "conditions": {"condition": "3.10", "condition_text": "Two\nlines", "fix_within_hours": "24"},
    "evidence": {"condition": "3.1", "evidence": "limit"},
    "answers": {"condition": "3.1", "period_start": "2020-01-01", "period_end": "2020-12-31"}
    | {"compliance": "not_applicable", "statement": "Not built yet"},
    "tasks": {"task": "Pay the fee", "first_due": "{day}", "repeats": "yearly", "owner": "Office"},
    "completions": {"duty": "cap_notice", "due": "{day}", "proof": "Receipt 7"},
    "owners": {"duty": "test", "owner": "Office", "remind_days": "90"},
    "reporting": {"report_frequency": "quarterly", "due_after_june": "07-30"},
}
WITH_OWN_TESTS = {
    "caps",
    "checks",
    "ingredients",
    "lines",
    "materials",
    "mixes",
    "tests",
    "runs",
    "temperatures",
}


@pytest.fixture
def boss(works, manager, visit):
    return visit(manager)


@pytest.fixture
def oven(works, ago):
    store(works, f"line,limit_lb_gal,control,system,effective\nOven,2.1,thermal,Kitchen,{ago(0)}")


@pytest.fixture
def aqua(works, live):
    return live(Usage)[0].origin.number


def saved(page):
    return page.confirm() if 'name="confirmed"' in page.html else page


@pytest.mark.parametrize("key", sorted(set(FILE_KINDS) - WITH_OWN_TESTS))
def test_every_kind_is_added_listed_corrected_and_voided(key, works, boss, oven, live, ago):
    kind = FILE_KINDS[key]
    if key in ("evidence", "answers"):
        store(works, "condition,condition_text\n3.1,Made up.")
    if key == "check_results":
        store(works, f"check,line,frequency,effective\nLids,Oven,day,{ago(0)}")
    typed = {
        name: text for name, text in {"line": "Oven", "date": str(ago(0))}.items() if name in columns_of(kind)
    }
    typed |= {name: text.format(day=ago(0)) for name, text in TYPED[key].items()}
    assert saved(boss.open("record-add", key).send(typed)).location == boss.url("record-list", key)
    added = live(kind)[-1]
    assert {name: added.texts()[name] for name in typed} == typed
    number = added.origin.number
    assert boss.url("record", number) in boss.open("record-list", key).html
    assert "Entered by manager" in boss.open("record", number).text
    assert "Nothing differs" in boss.open("record-correct", number).send(reason="None").text
    assert saved(boss.open("record-void", number).send(reason="A trial")).location
    assert added not in live(kind)


def test_the_address_fills_the_form_in_and_says_where_it_leads(boss, live, ago):
    page = boss.open("record-add", "idle", line="press", idle_reason="Holiday", next="/somewhere/?a=1")
    assert page.send().location == "/somewhere/?a=1"
    assert live(Idle)[0].texts() == {
        "date": str(ago(0)),
        "line": "press",
        "idle_reason": "Holiday",
        "through": "",
    }


@pytest.mark.parametrize("elsewhere", ["https://example.com/", "//example.com/", "/\\example.com", "/a\nb"])
def test_a_form_leads_nowhere_off_the_site(boss, elsewhere):
    page = boss.open("record-add", "idle", idle_reason="Holiday", next=elsewhere)
    assert page.send().location == boss.url("record-list", "idle")


def test_every_error_is_at_its_field_and_the_typing_is_kept(boss, aqua):
    page = boss.open("record-correct", aqua).send(quantity="<b>lots</b>", date="", note="Kept")
    editor = page.response.context["editor"]
    assert set(editor.main.errors) == {"quantity", "date"} and set(editor.signing.errors) == {"reason"}
    assert page.value("note") == "Kept" and "<b>lots" not in page.html


def test_a_back_dated_correction_shows_old_beside_new_before_it_is_saved(boss, aqua, ago, verdict):
    asked = boss.open("record-correct", aqua).send(quantity="10", reason="Misread")
    # (3.6 + 7.2) / 5 = 2.16
    assert "This changes 1 earlier day" in asked.text
    assert asked.text.index("(N) 1.44") < asked.text.index("(N) 2.16")
    assert verdict(ago(3)).n == Fraction("1.44")
    assert asked.confirm().location == asked.confirm().location == boss.url("record", aqua + 2)
    assert verdict(ago(3)).n == Fraction("2.16")
    assert Entry.objects.filter(action="correct").get().reason == "Misread"


def test_a_confirmation_does_not_cover_figures_changed_since(boss, aqua, live):
    asked = boss.open("record-correct", aqua).send(quantity="10", reason="Misread")
    again = asked.confirm(quantity="5")
    assert "(N) 3.60" in again.text and live(Usage)[0].quantity.text == "20"


def test_a_void_is_previewed_too(boss, aqua, ago, verdict):
    asked = boss.open("record-void", aqua).send(reason="Wrong line")
    assert "from Compliant to Undetermined" in asked.text
    asked.confirm()
    assert verdict(ago(3)).flags == ("no_coating",)


def test_the_second_of_two_correctors_is_told(boss, staff, visit, aqua, live):
    first, second = boss.open("record-correct", aqua), visit(staff).open("record-correct", aqua)
    first.send(quantity="21", reason="Misread").confirm()
    told = second.send(quantity="22", reason="Also misread")
    assert f"manager has already corrected record {aqua} (Misread)" in told.text
    assert told.value("quantity") == "22" and live(Usage)[-1].quantity.text == "21"
    assert "corrected or voided already" in visit(staff).open("record-correct", aqua).text


def test_a_certified_period_needs_a_manager_and_a_reason(boss, plant, staff, visit, ago, live):
    record(plant, COMMAND_LINE, Change(add=[Certification(ago(3), ago(1), "A", "B", "C", "D", "E")]))
    assert "Ask a manager" in visit(staff).open("daily-log", date=ago(1)).send({"use-0-quantity": "5"}).text
    asked = boss.open("daily-log", date=ago(1)).send({"use-0-quantity": "5"})
    assert "is certified" in asked.text
    told = asked.send({"use-0-quantity": "5"}, reason="Found the sheet")
    assert "is certified, and this changes 1 day in it" in told.text
    assert told.confirm().location
    lock = live(Certification)[0].origin.number
    assert boss.open("record-void", lock).status == boss.open("record-correct", lock).status == 403
    assert boss.open("record-add", "certifications").status == 404


def test_a_browsers_date_and_time_is_read(boss, oven, live, ago):
    boss.open("record-add", "malfunctions").send(line="Oven", start=f"{ago(0)}T00:05", cause="Fan")
    assert live(Malfunction)[0].texts()["start"] == f"{ago(0)} 00:05"


def test_a_dated_change_starts_from_the_latest_of_its_kind(boss, live, ago):
    boss.open("record-add", "reporting").send(report_frequency="quarterly", plant_address="1 Mill Road")
    boss.open("record-add", "reporting").send(remind_days="10")
    latest = live(ReportingSettings)[-1]
    assert (latest.effective, latest.plant_address, latest.remind_days.text) == (ago(0), "1 Mill Road", "10")


def test_readings_are_added_singly_and_voided_by_the_day(boss, oven, plant, ago):
    for clock in ("00:00", "00:15"):
        page = boss.open("record-add", "temperatures", line="Oven", sensor="firebox", unit="C")
        page.send(time=f"{ago(0)}T{clock}", temperature="760")
    first, _second = load(Store(plant).live(DayReadings))
    assert "00:00760" in boss.open("record", first.origin.number).text
    assert boss.open("record-correct", first.origin.number).status == 403
    boss.open("record-void", first.origin.number).send(reason="Wrong line", whole="on")
    assert not Store(plant).live(DayReadings).exists()


def test_each_role_is_kept_to_its_own_forms(boss, aqua, staff, inspector, outsider, visit, client_for):
    count = StoredRecord.objects.count()
    assert visit(staff).open("record-add", "lines").status == 403
    assert visit(staff).open("record-correct", 1).status == 403
    for route, argument in (("record-add", "usage"), ("record-correct", aqua), ("record-void", aqua)):
        url, values = boss.open(route, argument).form()
        assert visit(inspector).open(route, argument).status == 403
        assert visit(inspector).post(url, values | {"reason": "Because"}).status == 403
        assert client_for(outsider).post(url, values | {"reason": "Because"}).status_code == 404
    assert StoredRecord.objects.count() == count


def test_what_does_not_exist_is_not_found(boss):
    assert boss.open("record-add", "nothing").status == boss.open("record-list", "nothing").status == 404
    assert boss.open("record", 10**30).status == boss.open("record-void", 999).status == 404
