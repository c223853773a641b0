import pytest

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.verify import verify
from tests import factories
from vocledger.ledger import chain

USE = {"date": "2025-03-04", "line": "Line 1", "material": "Aqua 40", "quantity": 10, "unit": "gal"}
READING = {
    "time": "2025-03-04T12:30Z",
    "line": "Oven",
    "sensor": "firebox",
    "temperature": 1450.5,
    "unit": "F",
}


def with_quantity(text):
    rest = '"date": "2025-03-04", "line": "Line 1", "material": "Aqua 40", "unit": "gal"'
    return f'{{"items": [{{{rest}, "quantity": {text}}}]}}'


def places(answer):
    return [(problem["item"], problem["field"]) for problem in answer.json()["problems"]]


def test_a_container_is_sent_and_then_serves_as_a_unit(api, plant):
    readings = {**USE, "quantity": None, "opening": 30, "closing": 20, "unit": "Inches", "shift": "Night"}
    assert places(api.send("usage", readings)) == [(1, "unit")]
    inch = {"material": "Aqua 40", "container": "inch", "holds": 4.3, "unit": "gal"}
    assert [api.send("containers", inch).status_code, api.send("usage", readings).status_code] == [201, 201]
    (row,) = Store(plant).every(Usage)
    assert (row.quantity.text, row.unit, row.typed_unit, row.shift) == ("43", "gal", "inch", "Night")


def test_a_batch_is_one_ledger_entry_under_the_accounts_name(api, plant):
    answer = api.send("usage", USE, {**USE, "material": "toluene", "quantity": "0.5", "batch": None})
    entry = plant.entries.latest("number")
    assert answer.status_code == 201
    assert answer.json() == {
        "entry": entry.number, "hash": entry.hash, "records": [10, 11], "repeated": False, "warnings": [],
    }  # fmt: skip
    assert (entry.actor, entry.detail) == ("staff", {"added": 2, "api": "Scale"})
    jobs.catch_up(plant)
    # 10 gal × 0.36 lb + 0.5 gal × 7.2 lb, over 5 gal of coating less water.
    (day,) = api.items("results?line=Line 1&from=2025-03-04&to=2025-03-04")
    assert (day["verdicts"][0]["voc_lb"], day["verdicts"][0]["volume_less_water_gal"]) == (
        "7.200000",
        "5.000000",
    )
    assert not verify(plant).findings


@pytest.mark.parametrize(
    ("sent", "stored"),
    [
        ("1.4", "1.4"),
        ("12.500", "12.500"),
        ("0.1000000000000000000000000000000001", "0.1000000000000000000000000000000001"),
        ("1e-05", "0.00001"),
        ("1.25E+2", "125"),
        ('"1 1/3"', "1 1/3"),
    ],
)
def test_a_number_arrives_as_it_was_written(api, sent, stored):
    assert api.post("usage", with_quantity(sent)).status_code == 201
    assert api.items("records?kind=usage")[0]["values"]["quantity"] == stored


def test_recovery_and_idle_days_can_be_sent(api, plant):
    api.send("usage", {**USE, "line": "Adsorber", "material": "Solvent 88"})
    api.send("recovery", {"date": "2025-03-04", "line": "Adsorber", "recovered": 42, "unit": "lb"})
    api.send(
        "idle",
        {"date": "2025-03-05", "line": "Adsorber", "idle_reason": "No orders", "through": "2025-03-06"},
    )
    jobs.catch_up(plant)
    days = api.items("results?line=Adsorber&from=2025-03-04&to=2025-03-07")
    assert [day["status"] for day in days] == ["compliant", "idle", "idle", "missing"]
    assert days[0]["verdicts"][0]["exact"]["r"] == "4/5"  # 42 lb of 52.5.


def test_temperatures_are_kept_in_local_time_and_a_reading_sent_again_is_the_same_one(api):
    assert api.send("temperatures", READING).status_code == 201
    again = api.send("temperatures", READING)
    assert (again.status_code, again.json()["entry"]) == (200, None)
    (day,) = api.items("records?kind=temperatures")
    assert day["readings"] == [{"time": "07:30", "temperature": "1450.5"}]
    other = api.send("temperatures", {**READING, "temperature": 900})
    assert other.status_code == 422 and "07:30" in other.json()["problems"][0]["message"]


def test_every_faulty_item_is_named_and_nothing_is_stored(api, plant):
    before = chain.head(plant)
    without_quantity = {name: value for name, value in USE.items() if name != "quantity"}
    faulty = [{**USE, "quantity": -1}, {**USE, "unit": "oz"}, without_quantity, {**USE, "quantiy": 1}]
    answer = api.send("usage", USE, *faulty, {**USE, "date": 20250304}, {**USE, "quantity": True}, [])
    assert answer.status_code == 422 and chain.head(plant) == before
    fields = ["quantity", "unit", "quantity", "quantiy", "date", "quantity", None]
    assert places(answer) == list(enumerate(fields, 2))
    messages = [problem["message"] for problem in answer.json()["problems"]]
    assert "negative" in messages[0] and '"fl oz"' in messages[1] and 'Nearest: "quantity"' in messages[3]


def test_items_are_checked_against_the_plants_records(api, plant):
    before = chain.head(plant)
    answer = api.send("usage", USE, {**USE, "material": "Aqua 4"}, {**USE, "date": "2199-01-01"})
    assert places(answer)[:2] == [(2, "material"), (3, "date")] and chain.head(plant) == before
    assert 'Nearest: "Aqua 40"' in answer.json()["problems"][0]["message"]


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ("{", 400, "line 1 column 2"),
        (b'{"items": ["\xff"]}', 400, "UTF-8"),
        ("[" * 100_000, 400, "cannot be read"),
        (with_quantity("NaN"), 400, "NaN is not a number"),
        (with_quantity('1, "quantity": 2'), 400, "twice"),
        (with_quantity("1e999999999"), 422, "longer than 100"),
        (with_quantity("1e99999999999999999999999"), 422, "longer than 100"),
        (with_quantity('"\\ud800"'), 422, "control character"),
        ("", 422, "This is missing"),
        ("[]", 422, "Send one JSON object"),
        ("7", 422, "Send one JSON object"),
        ('{"items": []}', 422, "The batch is empty"),
        ('{"items": [{}], "rason": "x"}', 422, "no such field"),
        ('{"items": [' + "{}," * 10_000 + "{}]}", 422, "more than 10000 items"),
        (" " * 3_000_000, 413, "Send it in parts"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_body_that_cannot_be_read_says_why(api, body, status, words):
    answer = api.post("usage", body)
    assert answer.status_code == status and words in str(answer.json())


def test_a_request_sent_twice_with_one_key_records_once(api):
    first, second = api.send("usage", USE, key="k"), api.send("usage", USE, key="k")
    assert (first.status_code, second.status_code) == (201, 200)
    assert second.json() == {**first.json(), "repeated": True}
    assert len(api.items("records?kind=usage")) == 1


def test_a_key_with_another_body_is_refused(api):
    api.send("usage", USE, key="k")
    answer = api.send("usage", {**USE, "quantity": 11}, key="k")
    assert answer.status_code == 409 and places(answer) == [(None, "Idempotency-Key")]
    assert len(api.items("records?kind=usage")) == 1


def test_a_refused_request_does_not_use_its_key_up(api):
    assert api.send("usage", {**USE, "unit": "oz"}, key="k").status_code == 422
    assert api.send("usage", USE, key="k").status_code == 201


def test_without_a_key_or_from_another_account_it_is_another_use(api, caller_for, manager):
    answers = [api.send("usage", USE), api.send("usage", USE), api.send("usage", USE, key="k")]
    answers.append(caller_for(manager).send("usage", USE, key="k"))
    assert [answer.status_code for answer in answers] == [201] * 4


def test_a_warning_names_its_item(api, plant):
    usual = [f"2025-03-0{day},Line 1,Aqua 40,10,gal" for day in range(1, 10) for _ in range(3)]
    factories.store(plant, "\n".join(["date,line,material,quantity,unit", *usual]))
    answer = api.send(
        "usage", {**USE, "date": "2025-03-10"}, {**USE, "date": "2025-03-10", "quantity": 10_000}
    )
    assert answer.status_code == 201 and [warning["item"] for warning in answer.json()["warnings"]] == [2]


@pytest.mark.parametrize(("quantity", "unit"), [(10, "L"), (31, "lb"), (200, "mL")])
def test_a_use_in_an_unusual_unit_is_stored_with_a_warning(api, quantity, unit):
    api.send("usage", *({**USE, "date": f"2025-03-0{day}", "quantity": 7 + day} for day in range(1, 6)))
    answer = api.send("usage", {**USE, "date": "2025-03-06", "quantity": quantity, "unit": unit})
    (warning,) = answer.json()["warnings"]
    assert (answer.status_code, warning["item"], warning["field"]) == (201, 1, "unit")
    assert "usually about 10 gal" in warning["message"]
    assert not api.send("usage", {**USE, "date": "2025-03-07", "quantity": 38, "unit": "L"}).json()[
        "warnings"
    ]


def test_fahrenheit_sent_as_celsius_is_stored_with_a_warning(api):
    warnings = api.send("temperatures", {**READING, "unit": "C"}).json()["warnings"]
    assert [one["field"] for one in warnings if "°F" in one["message"]] == ["unit"]


def test_an_inspector_and_a_closed_plant_cannot_record(api, caller_for, inspector, plant):
    assert caller_for(inspector).send("usage", USE).status_code == 403
    plant.closed = True
    plant.save()
    answer = api.send("usage", USE)
    assert answer.status_code == 403 and "closed" in answer.json()["detail"]
    assert api.items("records?kind=usage") == []
