import io
import zipfile
from datetime import date, datetime, timedelta

import pytest
from django.core.cache import cache
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, record
from tests import factories
from vocledger.accounts.models import Role
from vocledger.administration.models import Activity
from vocledger.ledger import triggers
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.ledger.models import StoredRecord

MARCH = {"from": "2025-03-01", "to": "2025-03-31"}
NAME = "<script>Press"


def enter(plant, day, material, at):
    usage = f"date,line,material,quantity,unit\n{day},{NAME},{material},10,gal"
    factories.store(plant, usage, at=datetime.fromisoformat(at).replace(tzinfo=plant.zone))


@pytest.fixture
def week(plant):
    """The 3rd exceeds, the 4th is entered just in time and the 5th just late, and the 6th is corrected."""
    cache.clear()
    lines = f"line,category,effective,end\n{NAME},rubber,2025-03-03,2025-03-07"
    factories.store(plant, lines, factories.MATERIALS, at=datetime(2025, 3, 1, tzinfo=plant.zone))
    enter(plant, "2025-03-03", "Solvent 88", "2025-03-03 18:00")
    enter(plant, "2025-03-04", "Hot 12", "2025-03-05 23:59")
    enter(plant, "2025-03-06", "Solvent 88", "2025-03-06 18:00")
    enter(plant, "2025-03-05", "Hot 12", "2025-03-07 00:01")
    correct(plant, "2025-03-06", "2025-03-06", "Wrong drum")
    return plant


def correct(plant, day, to, reason):
    (wrong,) = (one for one in Store(plant).every(Usage) if str(one.date) == day)
    (right,) = factories.rows(f"date,line,material,quantity,unit\n{to},{NAME},Hot 12,10,gal")
    record(plant, COMMAND_LINE, Change(correct={wrong.origin.number: right}, reason=reason))
    jobs.catch_up(plant)


@pytest.fixture
def visit(client_for, inspector):
    def get(route, query=MARCH, member=inspector):
        return client_for(member).get(reverse(route, args=[member.plant_id]), query)

    return get


@pytest.fixture
def limited(make_member, plant):
    return make_member(plant, "agency", Role.INSPECTOR, first_day=date(2025, 3, 4), last_day=date(2025, 3, 5))


def test_it_answers_each_question(week, visit):
    page = visit("inspection")
    days, late, corrections = (page.context[name].shown for name in ("days", "late", "corrections"))
    assert [(row.day.date.day, row.shown_status) for row in days] == [(7, "missing"), (3, "exceedance")]
    assert [(row.first.day.day, row.days) for row in late] == [(5, 2)]
    assert [row.differences for row in corrections] == [[("Material", "Solvent 88", "Hot 12")]]
    verdicts = [(row.change.date.day, row.was.status) for row in page.context["verdicts"].shown]
    assert verdicts == [(6, "exceedance"), (5, "missing")]
    assert "Wrong drum" in page.text
    assert NAME not in page.text
    assert "&lt;script&gt;Press" in page.text


def test_a_record_that_was_moved_out_of_the_period_still_shows_as_changed(week, visit):
    correct(week, "2025-03-03", "2025-03-07", "Wrong day")
    page = visit("inspection", {"from": "2025-03-03", "to": "2025-03-03"})
    assert [row.entry.reason for row in page.context["corrections"].shown] == ["Wrong day"]


def test_moving_a_record_out_of_the_range_does_not_hide_the_change(week, visit, limited):
    correct(week, "2025-03-04", "2025-03-07", "Wrong day")
    page = visit("inspection", member=limited).text
    assert "Moved to a day outside your range" in page
    assert "Wrong day" in page
    assert 'of <span class="text-nowrap">2025-03-04' in page


def test_it_holds_to_the_inspectors_range(week, visit, limited):
    page = visit("inspection", member=limited)
    assert [page.context["totals"][name] for name in ("days", "late", "corrections", "verdicts")] == [
        0,
        1,
        0,
        1,
    ]
    assert (page.context["first"], page.context["last"]) == (limited.first_day, limited.last_day)
    assert "Wrong drum" not in page.text


def test_a_day_that_waits_for_its_job_is_not_shown_with_its_old_verdict(week, visit):
    (more,) = factories.rows(f"date,line,material,quantity,unit\n2025-03-03,{NAME},Hot 12,900,gal")
    record(week, COMMAND_LINE, Change(add=[more]))
    page = visit("inspection")
    assert page.context["days"].shown[-1].shown_status == "stale"
    assert "being recomputed" in page.text


def test_a_long_list_is_paged_in_a_fixed_number_of_queries(plant, visit):
    today = plant.today()
    factories.store(plant, f"line,category,effective\nPress,rubber,{today - timedelta(60)}")
    pages, queries = [], []
    for number in (1, 2):
        with CaptureQueriesContext(connection) as captured:
            pages.append(visit("inspection", {"list": "days", "page": number}).context["days"])
        queries.append(len(captured))
    assert [(len(page.shown), page.page.has_next()) for page in pages] == [(50, True), (10, False)]
    assert pages[0].shown[0].day.date == today - timedelta(1)
    assert queries[0] == queries[1]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"from": "soon"}, "Enter a valid date"),
        ({"from": "2025-03-05", "to": "2025-03-04"}, "Swap the two days"),
        ({"from": "2025-01-01", "to": "2025-01-31"}, "outside those that your account may see"),
        ({"from": "9999-01-01", "to": "9999-12-31"}, "Check the years"),
    ],
)
def test_a_bad_period_is_refused_with_its_cause(week, visit, limited, query, message):
    assert message in visit("inspection", query, limited).text
    assert message in visit("package", query | {"format": "zip"}, limited).text


def test_the_ledger_is_called_whole_only_as_far_as_it_was_checked(week, visit):
    assert "Checking…" in visit("inspection").text
    assert "It was intact at" in visit("ledger-check").text
    enter(week, "2025-03-07", "Hot 12", "2025-03-07 18:00")
    assert "not checked." in visit("inspection").text


def test_a_check_finds_an_altered_record_and_names_it_only_to_those_who_may_see_all(week, visit, limited):
    visit("ledger-check")
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
    triggers.remove(connection)
    StoredRecord.objects.filter(kind="usage", day="2025-03-03").update(row=99)
    assert "2025-03-03" in visit("ledger-check").text
    assert "Not whole" in visit("inspection").text
    page = visit("ledger-check", member=limited).text
    assert "failed" in page
    assert "2025-03-03" not in page


def test_a_chain_that_was_cut_short_since_the_last_check_fails_the_next(week, visit):
    with transaction.atomic():
        enter(week, "2025-03-07", "Hot 12", "2025-03-07 18:00")
        assert "It was intact at" in visit("ledger-check").text
        transaction.set_rollback(True)
    assert "Checking…" in visit("inspection").text
    assert "rewritten or cut short" in visit("ledger-check").text


def test_the_package_is_cut_to_the_range_and_its_download_is_logged(week, visit, limited):
    response = visit("package", MARCH | {"format": "zip"}, limited)
    assert response.filename == "inspection-2025-03-04-to-2025-03-05.zip"
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    assert archive.read("records/usage.csv").count(b"\n") == 3
    assert Activity.objects.filter(what="Exported the inspection package, 2025-03-04 to 2025-03-05").exists()


def test_a_large_ledger_is_checked_only_on_request(visit, monkeypatch):
    monkeypatch.setattr("reports.inspection.views._MOST_RECORDS_CHECKED_UNASKED", -1)
    page = visit("inspection").text
    assert ("Not checked" in page, "hx-trigger" in page) == (True, False)
