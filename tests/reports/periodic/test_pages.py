from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from msgspec.structs import replace

from coatings.records.reporting import Explanation
from compliance.repository import Store
from tests.factories import store
from tests.report_helpers import (
    change,
    correct_usage,
    csv_rows,
    events_of,
    explain_all,
    laminate,
    march,
    noon,
    pdf_text,
)
from vocledger.administration.models import Activity

EVENT = "deviations/event/?line=laminator&kind=exceedance&from=2025-03-07&to=2025-03-10"
PERIODIC = "reports/periodic/?from=2025-01-01&to=2025-06-30"
REPORTS = [f"reports/{kind}/?from=2025-01-01" for kind in ("daily", "deviations", "monthly")]
PAGES = ["deviations/?", "reports/?", EVENT, PERIODIC, *REPORTS]


@pytest.fixture
def visit(plant, client_for):
    def visit(member, path, form=None):
        client, url = client_for(member), f"/plants/{plant.pk}/{path}"
        return client.get(url) if form is None else client.post(url, form)

    return visit


def filled_in(page, **typed):
    form = page.context["form"]
    return (
        {name: form[name].value() or "" for name in form.fields}
        | {"cause": "Wrong drum", "corrective_action": "Labelled"}
        | typed
    )


def listed(page):
    return [(row.event.kind, row.event.first.day, row.event.state) for row in page.context["table"].shown]


@pytest.mark.parametrize("path", PAGES)
def test_a_plant_with_no_records_has_every_page(manager, visit, path):
    assert visit(manager, path).status_code == (302 if path == EVENT else 200)


def test_staff_explain_a_deviation_once_however_often_the_form_is_sent(plant, staff, visit):
    laminate(plant)
    form = filled_in(visit(staff, EVENT))
    assert [visit(staff, EVENT, form).status_code for _ in range(2)] == [302, 302]
    assert [(one.date, one.through) for one in Store(plant).every(Explanation)] == [(march(7), march(10))]
    assert listed(visit(staff, "deviations/")) == [
        ("exceedance", 7, "explained"),
        ("missing", 5, "unexplained"),
    ]


def test_days_may_be_explained_apart_and_the_first_explanation_stays(plant, staff, visit):
    laminate(plant)
    visit(staff, EVENT, filled_in(visit(staff, EVENT), to="2025-03-07", cause="Friday's"))
    visit(staff, EVENT, filled_in(visit(staff, EVENT), **{"from": "2025-03-07"}))
    assert [account.cause for account in events_of(plant)[1].accounts] == ["Friday's", "Wrong drum"]


def test_a_refused_explanation_keeps_what_was_typed(plant, staff, visit):
    laminate(plant)
    page = visit(staff, EVENT, filled_in(visit(staff, EVENT), corrective_action=" "))
    assert (page.status_code, "Wrong drum</textarea>" in page.text) == (400, True)


def test_an_explanation_is_refused_if_its_days_changed_meanwhile(plant, staff, visit):
    laminate(plant)
    form = filled_in(visit(staff, EVENT))
    correct_usage(plant, march(7), "Hot 12")
    assert "changed while you were writing" in visit(staff, EVENT, form).text
    assert not Store(plant).every(Explanation)


def test_the_list_follows_an_explanation_that_moves_to_another_line(plant, staff, visit):
    laminate(plant)
    store(plant, "line,limit_lb_gal\nPress,2.1")
    explain_all(plant)
    assert listed(visit(staff, "deviations/?state=unexplained")) == []
    old = Store(plant).every(Explanation)[0]
    change(plant, correct={old.origin.number: replace(old, line="Press")}, reason="The other line's")
    assert listed(visit(staff, "deviations/?state=unexplained")) == [("missing", 5, "unexplained")]


@pytest.mark.parametrize("limits", [{}, {"first_day": date(2025, 1, 1)}])
@pytest.mark.parametrize(
    ("query", "firsts"),
    [
        ("", [10, 7, 5]),
        ("order=oldest", [5, 7, 10]),
        ("kind=missing", [5]),
        ("state=cleared", [7]),
        ("from=2025-03-06&to=2025-03-08", [7]),
    ],
)
def test_the_list_and_its_export_have_the_same_filters(plant, make_member, visit, limits, query, firsts):
    laminate(plant)
    correct_usage(plant, march(7), "Hot 12")
    reader = make_member(plant, "reader", "inspector", **limits)
    assert [first for _kind, first, _state in listed(visit(reader, f"deviations/?{query}"))] == firsts
    exported = csv_rows(visit(reader, f"deviations/?{query}&format=csv").getvalue())
    assert [int(row["first"][-2:]) for row in exported] == firsts


def test_the_list_is_paged(plant, staff, visit):
    lines = "".join(f"\nLine {number:02},2.1,2025-03-03,2025-03-03" for number in range(51))
    store(plant, "line,limit_lb_gal,effective,end" + lines)
    assert 'rel="next"' in visit(staff, "deviations/?order=line").text
    assert [
        row.event.line for row in visit(staff, "deviations/?order=line&page=2").context["table"].shown
    ] == ["Line 50"]


@pytest.mark.parametrize("path", ["deviations/?", "reports/?", *REPORTS])
def test_more_lines_take_no_more_queries(plant, staff, client_for, path):
    def count():
        client = client_for(staff)
        client.get(f"/plants/{plant.pk}/{path}")
        with CaptureQueriesContext(connection) as queries:
            client.get(f"/plants/{plant.pk}/{path}")
        return len(queries)

    laminate(plant)
    few = count()
    store(
        plant,
        "line,limit_lb_gal,effective,end" + "".join(f"\nL{n},2.1,2025-03-03,2025-03-09" for n in range(6)),
    )
    assert count() == few


def test_an_inspectors_range_holds_on_every_page_and_export(plant, make_member, visit):
    laminate(plant, at=noon(march(13)))
    store(plant, "line,limit_lb_gal,effective,end\nEarlier line,2.1,2025-02-03,2025-02-04")
    inspector = make_member(plant, "visitor", "inspector", first_day=march(10), last_day=march(11))
    hidden = ("2025-03-05", "2025-03-12", "Earlier line", "5.25", "38.9", "116.7")
    exports = [
        f"{path}&format={form}" for path in ("deviations/?", *REPORTS) for form in ("csv", "json", "pdf")
    ]
    for path in (
        *PAGES,
        *exports,
        f"{PERIODIC}&format=pdf",
        *(f"{path}&as_of=2025-03-20" for path in REPORTS),
    ):
        content = visit(inspector, path).getvalue()
        text = pdf_text(content) if path.endswith("pdf") else content.decode()
        assert "2025-03-10" in text, path
        assert not [words for words in hidden if words in text], path
        assert 'method="post"' not in text.partition("<main")[2], path


def test_exports_are_logged(plant, inspector, visit):
    laminate(plant)
    response = visit(inspector, "reports/daily/?to=2025-03-10&line=LAMINATOR&format=xlsx")
    assert "daily-report-2025-03-03-to-2025-03-10-laminator.xlsx" in response["Content-Disposition"]
    assert (
        Activity.objects.last().what
        == "Exported the daily report, 2025-03-03 to 2025-03-10, Laminator, as Workbook"
    )


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("reports/daily/?from=soon", "not a date"),
        ("reports/daily/?from=2025-03-04&to=2025-03-03", "Swap them"),
        ("reports/monthly/?from=0001-01-01", "Check the year"),
        ("reports/daily/?line=Press", "no line named"),
        ("reports/daily/?as_of=2199-01-01", "Choose today or an earlier day"),
        ("reports/daily/?format=doc", "Format"),
        ("reports/periodic/?from=2020-01-01&to=2025-01-01", "a year at most"),
    ],
)
def test_a_bad_address_says_what_is_wrong(plant, staff, visit, path, words):
    page = visit(staff, path)
    assert (page.status_code, words in page.text) == (400, True)


def test_the_monthly_page_charts_the_cap_and_warns_of_it(plant, staff, visit):
    laminate(plant)
    store(plant, "cap_tons,line\n0.06,")
    page = visit(staff, "reports/monthly/?from=2025-01-01").text
    assert 'class="chart"' in page
    assert "97.3\u00a0% of its cap of 0.06 tons. That total is incomplete." in page
