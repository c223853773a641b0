"""A passed cap is a deviation, wherever deviations are listed."""

import io
import zipfile
from datetime import date

import pytest
from django.urls import reverse
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.records.caps import Cap
from coatings.records.reporting import Explanation
from coatings.records.usage import Usage
from compliance.repository import Store
from reports.deviations.index import indexed_events
from reports.deviations.links import event_url
from reports.inspection.package import write_package
from reports.periodic.certification import Signature, certify
from reports.periodic.links import periodic_url
from reports.todo.reports_due import items
from tests.factories import MATERIALS, store
from tests.report_helpers import change, csv_rows, events_of, pdf_text, table, written
from vocledger.ledger.chain import COMMAND_LINE

QUARTER = date(2024, 1, 1), date(2024, 3, 31)
# Hot 12 has 0.8 lb of VOC a gallon, so 2,500 gal are a ton. Every day complies with its limit.
# The Press emits a ton in each of January, February and March 2024, and the Roller one in January.
PLANT = (
    "line,limit_lb_gal,effective,end\nPress,2.1,2024-01-31,2024-03-01\nRoller,2.1,2024-01-31,2024-01-31",
    """
    date,line,material,quantity,unit
    2024-01-31,Press,Hot 12,2500,gal
    2024-01-31,Roller,Hot 12,2500,gal
    2024-02-01,Press,Hot 12,2500,gal
    2024-03-01,Press,Hot 12,2500,gal
    """,
    "date,line,idle_reason,through\n2024-02-02,Press,No orders,2024-02-29",
)


@pytest.fixture
def capped(plant):
    """The plant is at 2 tons in January, which passes, 3 in February, and 4 from March to December."""
    store(plant, MATERIALS, *PLANT, "cap_tons\n2")
    return plant


def dated(rows):
    return [(row["date"], row["line"], float(row["value"]), float(row["limit"])) for row in rows]


def test_each_period_over_a_cap_is_a_row_dated_its_last_day(capped):
    store(capped, "cap_tons,line\n2.5,press")
    rows = table(capped, "deviations", last=date(2024, 4, 29))
    assert dated(rows) == [
        ("2024-02-29", "", 3, 2),
        ("2024-03-31", "", 4, 2),
        ("2024-03-31", "Press", 3, 2.5),
    ]
    assert {(row["kind"], row["unit"], row["cap"]) for row in rows} == {("cap_exceeded", "tons", "")}
    assert dated(table(capped, "deviations", last=date(2024, 4, 29), line="Press")) == dated(rows[2:])


def test_a_period_is_judged_by_the_cap_in_force_on_its_last_day(capped):
    store(capped, "cap_tons,effective\n4,2024-03-31\n3.9,2024-12-01")
    assert dated(table(capped, "deviations")) == [("2024-02-29", "", 3, 2), ("2024-12-31", "", 4, 3.9)]
    assert [event.state for event in events_of(capped)] == ["unexplained", "cleared", "unexplained"]


def test_a_period_is_no_deviation_until_it_is_over_but_the_overview_says_so(plant, manager, client_for):
    usage = f"date,line,material,quantity,unit\n{plant.today()},Press,Hot 12,2501,gal"
    store(plant, MATERIALS, "line,limit_lb_gal\nPress,2.1", usage, "cap_tons\n1")
    assert not table(plant, "deviations")
    assert "1 cap exceeded in the last 30 days." in client_for(manager).get(f"/plants/{plant.pk}/").text


def test_periods_in_a_row_are_one_event_one_summary_and_one_thing_to_do(capped):
    (event,) = events_of(capped)
    assert (event.first, event.last, event.days, event.value) == (
        date(2024, 2, 29),
        date(2024, 12, 31),
        11,
        4,
    )
    assert pdf_text(written(capped, "monthly", "pdf")).count("its cap of 2 tons") == 1
    assert [item.url for item in items(capped) if "cap" in item.text] == [event_url(capped.pk, event)]


def test_the_list_follows_a_cap_that_is_voided_and_a_line_that_changes(capped):
    def listed():
        return [(row.event.first, row.event.value) for row in indexed_events(capped)]

    assert listed() == [(date(2024, 2, 29), 4)]
    store(capped, "date,line,material,quantity,unit\n2024-01-31,Roller,Hot 12,1250,gal", mode="add")
    assert listed() == [(date(2024, 1, 31), 4.5)]
    change(capped, void=[Store(capped).every(Cap)[0].origin.number], reason="Another plant's")
    assert [row.state for row in indexed_events(capped)] == ["cleared"]


def test_a_correction_that_brings_the_total_under_the_cap_is_listed_as_clearing_it(
    capped, manager, client_for
):
    """Without February's ton the plant is at 2 tons in February, which passes, and 3 from March."""
    february = next(row for row in Store(capped).every(Usage) if row.date.month == 2)
    change(
        capped, correct={february.origin.number: replace(february, quantity=Figure("0"))}, reason="Misread"
    )
    entry = capped.entries.get(reason="Misread")
    store(capped, "date,line,material,quantity,unit\n2024-03-01,Press,Hot 12,1,gal", mode="add")
    cleared, standing = (row.event for row in indexed_events(capped).order_by("first"))
    assert (cleared.last, cleared.value, cleared.cleared_by) == (date(2024, 2, 29), 3, (entry.number,))
    assert (standing.first, standing.state) == (date(2024, 3, 31), "unexplained")
    assert table(capped, "deviations")[0]["date"] == "2024-03-31"
    client = client_for(manager)
    for url in (event_url(capped.pk, cleared), periodic_url(capped.pk, *QUARTER)):
        assert "Cleared by" in client.get(url).text


def test_it_is_explained_on_its_page_before_the_report_can_be_certified(capped, manager, client_for):
    client, signature = client_for(manager), Signature("The official", "Plant manager")
    with pytest.raises(Refused, match="needed for 1 deviation"):
        certify(capped, COMMAND_LINE, *QUARTER, signature)
    url = event_url(capped.pk, events_of(capped)[0])
    form = client.get(url).context["form"]
    sent = {name: form[name].value() for name in ("from", "to", "seen", "token")}
    assert client.post(url, sent | {"cause": "Big order", "corrective_action": "Less"}).status_code == 302
    assert [(one.line, one.deviation_kind) for one in Store(capped).every(Explanation)] == [
        ("", "cap_exceeded")
    ]
    certify(capped, COMMAND_LINE, *QUARTER, signature)
    page = client.get(periodic_url(capped.pk, *QUARTER)).text
    assert ("cap exceeded (1)" in page, "Big order" in page, "no deviations of any" in page) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize("header", ["date,line,", "date,"])
def test_a_file_explains_it_with_no_line(capped, header):
    blank = "," * (header.count(",") - 1)
    store(
        capped,
        f"{header}deviation_kind,cause,corrective_action,cap\n2024-03-31,{blank}cap_exceeded,Why,What,",
    )
    assert [row["cause"] for row in table(capped, "deviations", last=QUARTER[1])] == ["", "Why"]


@pytest.mark.parametrize(
    ("row", "words"), [(",missing,", "line is blank"), ("Press,missing,VOC", "names a cap")]
)
def test_other_kinds_need_a_line_and_name_no_cap(capped, row, words):
    with pytest.raises(Refused, match=words):
        store(capped, f"date,line,deviation_kind,cap,cause,corrective_action\n2024-03-31,{row},Why,What")


@pytest.mark.parametrize(("last", "is_shown"), [(date(2024, 3, 31), True), (date(2024, 3, 30), False)])
def test_an_inspector_sees_it_if_their_range_holds_its_date(capped, make_member, client_for, last, is_shown):
    store(capped, "date,deviation_kind,cause,corrective_action\n2024-03-31,cap_exceeded,Big order,Less")
    inspector = make_member(capped, "visitor", "inspector", first_day=date(2024, 3, 1), last_day=last)
    for url in (
        reverse("deviations", args=[capped.pk]),
        reverse("inspection", args=[capped.pk]),
        reverse("report", args=[capped.pk, "deviations"]),
        periodic_url(capped.pk, *QUARTER),
    ):
        page = client_for(inspector).get(url).text
        assert ("Big order" in page, "4.00" in page, "2024-02-29" in page) == (is_shown, is_shown, False), url
    stream = io.BytesIO()
    write_package(stream, capped, None, None, inspector)
    package = zipfile.ZipFile(stream)
    assert dated(csv_rows(package.read("deviations.csv"))) == [("2024-03-31", "", 4, 2)] * is_shown
    assert ("Big order" in pdf_text(package.read("report.pdf"))) == is_shown


def test_a_part_month_is_labelled_and_its_cap_is_not_yet_a_deviation(capped, manager, client_for):
    page = client_for(manager).get(periodic_url(capped.pk, date(2024, 1, 15), date(2024, 2, 10))).text
    assert "Part month:\ndays\u00a01\u00a0to\u00a010" in page
    assert "days before this report" in page
    assert "(a part month, through 2024-02-10), which is over its cap" in page
    assert "The deviation for 2024-02 is dated 2024-02-29" in page
    assert "no deviations" not in page
