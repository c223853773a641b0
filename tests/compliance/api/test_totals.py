"""Ingredients, waste, stated totals and caps, sent to the API."""

import pytest

from tests.report_helpers import table

USE = {"date": "2025-03-04", "line": "Line 1", "material": "Hot 12", "quantity": 100, "unit": "gal"}
SENT = {
    "ingredients": {"material": "Hot 12", "cas": "108-88-3", "wt_pct": "5-10"},
    "waste": {"date": "2025-03-05", "line": "Line 1", "shipped": 100, "unit": "lb", "manifest": "M-1"}
    | {"hap_wt_pct": "Toluene=30", "approval": "Condition 6"},
    "stated_totals": {"month": "2025-02", "pollutant": "Toluene", "emitted_lb": 25, "basis": "Old workbook"},
    "caps": {"name": "One HAP", "measure": "each_hap", "cap": 70, "cap_unit": "lb"},
}


def test_what_is_sent_counts_in_the_caps_report(caller_for, manager, plant):
    api = caller_for(manager)
    for kind, item in {"usage": USE, **SENT}.items():
        assert api.send(kind, item).status_code == 201, kind
    march = next(row for row in table(plant, "caps") if row["period_end"] == "2025-03-31")
    # 800 lb × 10 %, less 30 lb in the waste, and 25 lb stated.
    assert (march["pollutant"], march["value"], march["status"]) == ("Toluene", "75.000000", "exceeded")


@pytest.mark.parametrize("kind", SENT)
def test_only_a_manager_sends_stated_totals_and_caps(api, kind):
    status = api.send(kind, SENT[kind]).status_code
    assert status == (422 if kind in ("stated_totals", "caps") else 201)


@pytest.mark.parametrize(
    ("kind", "field", "value"),
    [
        ("ingredients", "cas", "108-88-4"),
        ("waste", "line", "Nowhere"),
        ("stated_totals", "month", "soon"),
        ("caps", "cap_unit", "gal"),
    ],
)
def test_a_bad_item_is_refused_at_its_field(caller_for, manager, kind, field, value):
    answer = caller_for(manager).send(kind, {**SENT[kind], field: value})
    assert (answer.status_code, answer.json()["problems"][0]["field"]) == (422, field)


def test_waste_that_is_sent_again_with_its_key_is_credited_once(api):
    first, again = (api.send("waste", SENT["waste"], key="M-1").json() for _ in range(2))
    assert again["repeated"] and again["records"] == first["records"]
