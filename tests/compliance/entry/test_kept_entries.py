"""The server's half of entries that a device kept. tests/browser/test_no_network.py has the whole."""

from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results.verify import verify
from tests.factories import store

TYPED = datetime(2025, 3, 3, 14, 5, tzinfo=UTC)


@pytest.fixture
def operator(works, visit, staff):
    return visit(staff)


@pytest.fixture
def send(operator, ago):
    """Sends a kept entry of Hot 12, as the blank log makes it."""

    def sent(gallons="5", day=None, **more):
        fields = {"token": "t", "seen": "0", "kept_id": "a", "kept_by": "staff", "kept_at": TYPED.isoformat()}
        fields |= {"use-0-material": "Hot 12", "use-0-quantity": gallons, "use-0-unit": "gal", **more}
        url = operator.url("daily-log", line="Press", date=day or ago(0))
        answer = operator.client.post(url, fields, headers={"Accept": "application/json"})
        return answer.json() if answer.status_code == 200 else answer.status_code

    return sent


def today(plant):
    return [row.quantity.text for row in Store(plant).every(Usage) if row.date == plant.today()]


def test_it_is_stored_once_with_both_times(send, operator, plant, ago):
    first = send()
    assert send() == first and first["state"] == "stored" and today(plant) == ["5"]
    entry = plant.entries.get(number=first["entry"])
    assert entry.typed_at == TYPED and timezone.now() - entry.at < timedelta(minutes=5)
    for page in (operator.open("daily-log", line="Press"), operator.open("record", entry.last_record)):
        assert f"Typed 2025-03-03 09:05 by the device's clock, received {ago(0)}" in page.text
    assert not verify(plant).findings


def test_other_figures_under_the_same_token_are_not_taken_for_a_repeat(send, plant):
    first = send("5")
    assert send("6")["state"] == "waiting" and today(plant) == ["5"]
    assert send("6", kept_beside=first["entry"])["state"] == "stored" and today(plant) == ["5", "6"]


@pytest.mark.parametrize(("shift", "state"), [("2", "stored"), ("1", "waiting"), ("", "waiting")])
def test_only_another_shifts_records_need_no_question(send, plant, ago, shift, state):
    store(plant, f"date,line,material,quantity,unit,shift\n{ago(0)},Press,Hot 12,4,gal,1", mode="add")
    assert send(shift=shift)["state"] == state


def test_it_is_never_stored_under_another_name(send, plant):
    assert send(kept_by="manager") == 403 and today(plant) == []


def test_a_refusal_says_why_and_what_to_change(send, plant, ago):
    assert '"five"' in send("five")["why"]
    assert send(day=ago(-1))["asks"] == "place"
    slow = (timezone.now() - timedelta(1)).isoformat()
    assert "clock is wrong" in send(day=ago(1), kept_at=slow, kept_now=slow)["why"]
    assert today(plant) == []


@pytest.mark.parametrize("time", ["soon", "2025-03-03T10:00", "0001-01-01T00:00+14:00"])
def test_a_time_that_cannot_be_read_loses_no_entry(send, plant, time):
    assert plant.entries.get(number=send(kept_at=time, kept_now=time)["entry"]).typed_at is None


def test_a_blank_log_says_nothing_of_today_and_is_renewed_by_its_own_line(send, operator):
    before = operator.open("blank-logs").response.json()["pages"]
    send("17")
    after = operator.open("blank-logs").response.json()["pages"]
    assert [new["line"] for old, new in zip(before, after, strict=True) if old != new] == ["Press"]
    page = operator.open("blank-log", line="Press")
    assert "Hot 12" in page.text and page.value("seen") == "0"
    assert "17 gal" not in page.text and "Compliant" not in page.text
    assert "17 gal" in operator.open("daily-log", line="Press").text
