"""A wrong clock leaves no mark on the ledger, and stops no reading."""

from datetime import UTC, date, datetime, timedelta

import openpyxl
import pytest
from django.core import mail
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from coatings.core.problems import Refused
from compliance import tasks
from compliance.api import tokens
from compliance.results.verify import verify
from reports import tasks as notices
from tests import factories
from vocledger.administration import activity, plants
from vocledger.administration.models import Activity
from vocledger.cli import main
from vocledger.ledger import chain, clock
from vocledger.ledger.models import Entry, StoredRecord

NOW = datetime(2025, 3, 10, 15, tzinfo=UTC)
YEAR = timedelta(365)
USAGE = "date,line,material,quantity,unit\n"
THINNING = USAGE + "2025-03-04,A,Hot 12,900,gal"
WRONG = pytest.mark.parametrize(
    "error", [-YEAR, timedelta(hours=-2), 3 * YEAR], ids=["year", "hours", "ahead"]
)


@pytest.fixture
def set_clock(monkeypatch, database_in_environment):
    def to(error):
        monkeypatch.setattr(timezone, "now", lambda: NOW + error)

    return to


@pytest.fixture
def plant(make_plant, set_clock):
    """March 4 is an exceedance of A, and M averages by the month. The last entry is made at NOW."""
    set_clock(timedelta(-5))
    plant = make_plant("Test Plant")
    lines = "line,limit_lb_gal,averaging,approval\nA,3,day,\nM,3,month,Letter"
    used = USAGE + "2025-02-28,M,Solvent 88,1,gal\n2025-03-04,M,Hot 12,1,gal\n2025-03-04,A,Solvent 88,10,gal"
    factories.store(plant, factories.MATERIALS, lines, used)
    set_clock(timedelta())
    factories.store(plant, USAGE + "2025-03-09,A,Hot 12,10,gal")
    return plant


def daily(capsys, *options):
    assert main(["report", "daily", *options]) == 0
    return capsys.readouterr()


def times(plant):
    return list(Entry.objects.filter(plant=plant).order_by("number").values_list("at", flat=True))


@pytest.mark.parametrize("error", [-YEAR, timedelta(200), 3 * YEAR], ids=["behind", "months ahead", "ahead"])
def test_reports_work_by_a_wrong_clock_and_leave_no_mark(plant, set_clock, capsys, error):
    head, right = chain.head(plant), daily(capsys)
    set_clock(error)
    tasks.sweep()
    wrong = daily(capsys)
    assert "2025-03-04,A,exceedance" in wrong.out and "2025-03-09,A,compliant" in wrong.out
    assert ("The server's clock says" in wrong.err) == (error != timedelta(200))
    set_clock(timedelta())
    tasks.sweep()
    assert daily(capsys) == right
    assert chain.head(plant) == head and verify(plant).findings == []


def test_a_clock_that_falls_back_to_after_the_last_entry_leaves_no_mark(plant, set_clock):
    head = chain.head(plant)
    for days in (60, 1, 60):
        set_clock(timedelta(days))
        tasks.sweep()
    assert chain.head(plant) == head


@WRONG
def test_nothing_is_recorded_or_mailed_while_the_clock_is_in_doubt(
    plant, manager, set_clock, settings, error
):
    settings.MAIL_ENABLED, head = True, chain.head(plant)
    set_clock(error)
    with pytest.raises(Refused, match="vocledger confirm-date"):
        factories.store(plant, THINNING, mode="add")
    notices.sweep()
    assert chain.head(plant) == head and not mail.outbox
    set_clock(timedelta(hours=1))
    assert factories.store(plant, THINNING, mode="add").added == 1


@WRONG
def test_an_account_can_be_changed_and_is_not_dated_by_the_clock(plant, set_clock, error):
    set_clock(error)
    member = plants.add_account(plant, "new", "inspector", None)
    activity.log(member, "Signed in")
    entry = Entry.objects.latest("number")
    assert (entry.at, entry.clock_notes) == (NOW, {"unconfirmed_clock": NOW + error})
    assert Activity.objects.get().at == NOW
    assert clock.doubt(plant) and verify(plant).findings == []


@WRONG
def test_pages_say_so_until_a_person_confirms_the_date(plant, staff, inspector, client_for, set_clock, error):
    set_clock(error)
    client, reader = client_for(staff), client_for(inspector)
    overview, confirm = (reverse(name, args=[plant.pk]) for name in ("overview", "confirm-date"))
    assert "clock says" in client.get(overview).text and confirm in client.get(overview).text
    assert "clock says" in reader.get(overview).text and confirm not in reader.get(overview).text
    today = (NOW + error).date()
    assert reader.post(confirm, {"today": today}).status_code == 403
    assert "have the server&#x27;s clock set" in client.post(confirm, {"today": "2025-07-01"}).text
    assert clock.doubt(plant)
    assert "clock says" not in client.post(confirm, {"today": today}, follow=True).text
    entry = Entry.objects.latest("number")
    assert (entry.action, entry.actor, entry.at) == ("date confirmed", "staff", max(NOW, NOW + error))


def test_a_plant_that_was_shut_for_months_just_starts(plant, set_clock):
    set_clock(timedelta(360))
    assert factories.store(plant, USAGE + "2026-03-04,A,Hot 12,1,gal").entry.at == NOW + timedelta(360)


def test_a_small_step_back_is_no_doubt_and_times_do_not_follow_it(plant, set_clock):
    set_clock(timedelta(minutes=-2))
    assert factories.store(plant, THINNING, mode="add").entry.at == NOW


def test_recording_goes_on_after_a_clock_that_ran_ahead_is_set_back(plant, set_clock, capsys):
    set_clock(timedelta(90))
    factories.store(plant, USAGE + "2025-03-08,A,Hot 12,1,gal")
    set_clock(timedelta(1))
    assert main(["confirm-date", "2025-03-12"]) == 2 and clock.doubt(plant)
    assert main(["confirm-date", "2025-03-11"]) == 0
    set_clock(timedelta(2))
    entry = factories.store(plant, USAGE + "2025-03-12,A,Hot 12,1,gal").entry
    assert (entry.clock, plant.today()) == (NOW + timedelta(2), date(2025, 3, 12))
    assert times(plant) == sorted(times(plant)) and verify(plant).findings == []
    assert not StoredRecord.objects.filter(kind="verdict_changes", day__gte=date(2025, 3, 10)).exists()


def test_a_past_report_says_that_it_lacks_what_a_fast_clock_misdated(
    plant, staff, manager, client_for, set_clock, capsys, tmp_path
):
    set_clock(timedelta(90))
    factories.store(plant, USAGE + "2025-03-08,A,Hot 12,1,gal")
    set_clock(timedelta(1))
    assert main(["confirm-date", "2025-03-11"]) == 0
    number = factories.store(plant, USAGE + "2025-03-09,A,Solvent 88,900,gal", mode="add").entry.number
    set_clock(timedelta(3))
    caution = f"entry {number} is dated 2025-06-08 although the clock said 2025-03-11"
    assert not daily(capsys, "--as-of", "2025-03-10").err.count("may lack")
    assert caution in daily(capsys, "--as-of", "2025-03-11").err
    page = client_for(staff).get(reverse("report", args=[plant.pk, "daily"]), {"as_of": "2025-03-11"})
    assert caution in page.text
    api = Client(headers={"Authorization": f"Bearer {tokens.make(manager, manager, 'A script')}"})
    assert caution in api.get("/api/v1/reports/daily?as_of=2025-03-11")["Vocledger-Caution"]
    daily(capsys, "--as-of", "2025-03-11", "--output", str(tmp_path / "past.xlsx"))
    rows = (row for sheet in openpyxl.load_workbook(tmp_path / "past.xlsx") for row in sheet.values)
    assert any(caution in str(row) for row in rows)


def test_an_entry_that_the_first_release_dated_too_early_does_not_change_the_past(plant, capsys):
    factories.store(plant, THINNING, mode="add", at=NOW - YEAR + timedelta(359))
    assert "2025-03-04,A,compliant" in daily(capsys).out
    assert "2025-03-04,A,exceedance" in daily(capsys, "--as-of", "2025-03-07").out
