import csv
import io
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.services.changes import Change, record
from tests.factories import MATERIALS, rows, store
from vocledger.administration.models import Activity
from vocledger.ledger import chain

USE = "date,line,material,quantity,unit\n"


@pytest.fixture
def correction(plant, staff):
    """Made at 22:00 on 4 March by the plant's clock, which is the 5th in UTC."""
    used = USE + "2025-03-03,Press,Hot 12,10,gal"
    first = store(plant, "line,category\nPress,rubber", MATERIALS, used, at=datetime(2025, 3, 4, tzinfo=UTC))
    number = first.entry.records().get(kind="usage").number
    change = Change(
        correct={number: rows(USE + "2025-03-03,Press,Hot 12,12,gal")[0]}, reason="=1+1 was misread"
    )
    return record(plant, chain.Actor.of(staff), change, at=datetime(2025, 3, 5, 3, tzinfo=UTC)).entry


def test_the_trail_has_the_head_hash_and_filters(plant, read, correction):
    told = "2025-03-04 22:00 staff Corrected Press, 2025-03-03: 12 gal of Hot 12 =1+1 was misread"
    assert chain.head(plant).hash in read("audit-trail")
    one_day = {"from": "2025-03-04", "to": "2025-03-04"}
    for asked in ({"who": "STAFF"}, {"action": "corrected"}, {"reason": "misread"}, one_day):
        page = read("audit-trail", **asked)
        assert told in page
        assert "Imported" not in page
    assert told not in read("audit-trail", **{"from": "2025-03-05", "to": "9999-12-31"})
    assert "Enter a valid date" in read("audit-trail", to="soon", status=400)


def test_an_entry_has_its_values_hashes_and_days(read, correction):
    page = read("audit-entry", correction.number)
    assert "Quantity 12 Unit gal" in page
    assert "Corrects record" in page
    assert "Days touched Press: 2025-03-03" in page
    assert correction.hash in page
    assert correction.previous_hash in page
    assert "No such entry" in read("audit-entry", 10**30, status=404)


def test_the_export_is_what_is_shown_and_keeps_text_as_text(plant, client_for, inspector, correction):
    response = client_for(inspector).get(f"/plants/{plant.pk}/audit-trail/?action=corrected&format=csv")
    [row] = csv.DictReader(io.StringIO(response.getvalue().decode()))
    assert (row["time"], row["who"]) == ("2025-03-04T22:00:00-05:00", "staff")
    assert (row["reason"], row["hash"]) == ("'=1+1 was misread", correction.hash)
    assert Activity.objects.filter(membership=inspector, what__contains="audit trail").exists()


def test_a_large_import_is_paged_and_nothing_is_counted(plant, read):
    used = "".join(f"2025-03-03,Press,Hot 12,{gallons},gal\n" for gallons in range(1, 61))
    entry = store(plant, "line,category\nPress,rubber", MATERIALS, USE + used).entry
    with CaptureQueriesContext(connection) as queries:
        pages = [read("audit-entry", entry.number, page=number) for number in (1, 2)]
        assert "and 65 more" in read("audit-trail")
    assert sum(page.text.count("Usage row") for page in pages) == 60
    assert not [query for query in queries if "COUNT(" in query["sql"]]
