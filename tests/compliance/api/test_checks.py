"""Checks and their results by the API."""

CHECK = {
    "check": "Suction",
    "frequency": "day",
    "effective": "2025-03-03",
    "reading_unit": "Pa",
    "highest": -5,
}
RESULT = {"date": "2025-03-04", "check": "Suction", "reading": "-4.50"}


def test_a_manager_sends_a_check_and_a_gauge_its_reading(api, caller_for, manager):
    assert "Only a manager" in api.send("checks", CHECK).text
    assert caller_for(manager).send("checks", CHECK).status_code == 201
    assert api.send("check_results", RESULT | {"reading_unit": "psi"}).status_code == 422
    assert api.send("check_results", RESULT).status_code == 201
    report = api.get("reports/deviations?from=2025-03-04&to=2025-03-04").getvalue()
    assert b"check_failed" in report
    assert b"check_missed" not in report
