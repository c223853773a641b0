"""The index, the lists with their exports, and a record's own page."""

import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.records.kinds import STORED_KINDS
from coatings.records.usage import Usage
from compliance.services.changes import Change, record
from tests.factories import rows, store
from vocledger.accounts.models import Role
from vocledger.administration.models import Activity
from vocledger.ledger.chain import Actor

USAGE = "date,line,material,quantity,unit,note\n"


@pytest.fixture
def reader(works, inspector, visit):
    return visit(inspector)


@pytest.fixture
def corrected(works, live):
    old = live(Usage)[0]
    change = Change(correct={old.origin.number: replace(old, quantity=Figure("21.0"))}, reason="Misread")
    return old.origin.number, record(works, Actor("fixer"), change).entry.record_numbers[0]


def exported(visitor, kind, **query):
    response = visitor.client.get(visitor.url("record-list", kind, format="csv", **query))
    return b"".join(response.streaming_content).decode("utf-8-sig")


def column(visitor, name, kind="usage", **query):
    return [row[name] for row in csv.DictReader(io.StringIO(exported(visitor, kind, **query)))]


def test_an_inspector_reads_every_list_with_nothing_to_press(reader, corrected):
    index = reader.open("records")
    for key, kind in STORED_KINDS.items():
        assert reader.url("record-list", key) in index.html
        page = reader.open(
            "record-list", key, line="Press", material="Toluene", to="2199-01-01", sort="-line"
        )
        assert kind.TITLE in page.text and "/add/" not in page.html
    page = reader.open("record", corrected[1])
    assert "/add/" not in index.html and "/correct/" not in page.html and "/void/" not in page.html


def test_a_record_shows_every_version_from_either_end(reader, corrected):
    old, new = (reader.open("record", number).text for number in corrected)
    for text in (old, new):
        assert "Corrected by fixer" in text and "Reason: Misread" in text and "20 → 21.0" in text
        assert "file3.csv, row 2" in text and "3 days after the day" in text
    assert "entered 3 days later" in reader.open("record-list", "usage").text
    assert "no longer counts" in old and "no longer counts" not in new


def test_filters_and_sorting_hold_for_the_page_and_its_export(reader, plant, corrected, ago):
    store(plant, "line,limit_lb_gal\nOven,2.1", f"{USAGE}{ago(1)},Oven,Hot 12,3,gal,")
    assert column(reader, "quantity") == ["3", "21.0", "4"]
    assert column(reader, "quantity", line="press", sort="-material") == ["4", "21.0"]
    assert column(reader, "quantity", **{"from": ago(2)}) == ["3"]
    assert column(reader, "quantity", to=ago(2), material="Toluene") == ["4"]
    assert column(reader, "state", material="Aqua 40", superseded="on") == ["in force", "corrected"]
    page = reader.open("record-list", "usage", material="Aqua 40", superseded="on")
    assert [row.record.number for row in page.response.context["table"].paginated_rows] == sorted(corrected)[
        ::-1
    ]


def test_a_filter_that_cannot_be_read_shows_nothing(reader):
    page = reader.open("record-list", "usage", to="soon", format="csv")
    assert "Enter a valid date" in page.text and "Nothing matches" in page.text


def test_an_export_stays_text_reads_back_and_is_logged(reader, plant, live, ago):
    store(plant, f"{USAGE}{ago(1)},Press,Hot 12,3,gal,=1+1 é")
    assert column(reader, "note")[0] == "'=1+1 é"
    assert {one.meaning() for one in rows(exported(reader, "usage"))} == {
        one.meaning() for one in live(Usage)
    }
    assert Activity.objects.filter(what="Exported the records of usage, as CSV").count() == 2


def test_temperatures_are_exported_one_reading_a_row(reader, plant, ago):
    readings = "".join(f"{ago(1)} {clock},Press,firebox,-5,C\n" for clock in ("07:00", "07:15"))
    store(plant, f"time,line,sensor,temperature,unit\n{readings}")
    assert (
        exported(reader, "temperatures").split() == f"time,line,sensor,temperature,unit\n{readings}".split()
    )
    assert "2, from 07:00 to 07:15" in reader.open("record-list", "temperatures").text


def test_an_inspectors_range_holds_on_lists_choices_exports_and_records(works, make_member, visit, live, ago):
    store(works, f"line,limit_lb_gal,effective\nLater,2.1,{ago(1)}", f"{USAGE}{ago(1)},Later,Hot 12,777,gal,")
    limited = visit(make_member(works, "limited", Role.INSPECTOR, first_day=ago(3), last_day=ago(2)))
    assert column(limited, "quantity") == ["4", "20"]
    text = limited.open("record-list", "usage").text
    assert "Aqua 40" in text and "Hot 12" not in text and "Later" not in text
    assert limited.open("record", live(Usage)[-1].origin.number).status == 404


def test_a_version_moved_out_of_an_inspectors_range_is_not_shown(works, make_member, visit, live, ago):
    old = live(Usage)[0]
    moved = replace(old, date=ago(1), quantity=Figure("777"))
    record(works, Actor("fixer"), Change(correct={old.origin.number: moved}, reason="Wrong day"))
    limited = visit(make_member(works, "limited", Role.INSPECTOR, first_day=ago(3), last_day=ago(2)))
    text = limited.open("record", old.origin.number).text
    assert "no longer counts" in text and "another version" in text and "777" not in text


def test_a_long_list_is_paged_without_counting_and_in_as_few_queries(reader, plant, ago):
    def opened(**query):
        with CaptureQueriesContext(connection) as queries:
            page = reader.open("record-list", "usage", **query)
        assert not [one for one in queries if "COUNT(" in one["sql"]]
        return len(page.response.context["table"].paginated_rows), len(queries)

    _rows, few = opened()
    store(plant, USAGE + "".join(f"{ago(1)},Press,Hot 12,{n},gal,\n" for n in range(60)))
    assert (opened(), opened(page=2)) == ((50, few), (12, few))
    assert [opened(page=page, per_page=0)[0] for page in ("9", "x", "-1", "9" * 30)] == [50] * 4
