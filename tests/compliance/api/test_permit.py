CONDITION = {"condition": "3.10", "condition_text": "Containers are kept closed."}
ANSWER = {"condition": "3.10", "compliance": "continuous", "statement": "I asked each supervisor."}


def test_a_manager_sends_conditions_and_is_told_of_what_would_count_for_nothing(api, caller_for, manager):
    boss = caller_for(manager)
    assert api.send("conditions", CONDITION).status_code >= 400
    assert boss.send("permits", {"permit_issued": "2024-05-01"}).status_code == 201
    assert boss.send("conditions", CONDITION).status_code == 201
    unknown = boss.send("evidence", {"condition": "3.1", "evidence": "limit"})
    assert unknown.status_code == 422 and "no permit condition named" in unknown.text
    link = {"condition": "3.10", "evidence": "temperature", "line": "Line 1"}
    assert "this link proves nothing" in boss.send("evidence", link).text
    answer = boss.send("answers", ANSWER | {"period_start": "2025-01-01", "period_end": "2025-06-30"})
    assert answer.status_code == 201 and "year is 2025-01-01 to 2025-12-31" in answer.text
