"""Tasks, their owners and their completions by the API."""

TASK = {"task": "Pay the fee", "first_due": "2025-03-01", "repeats": "yearly"}
DONE = {"task": "Pay the fee", "due": "2025-03-01", "done_on": "2025-02-27", "proof": "Receipt 17"}


def test_a_manager_sends_tasks_and_owners_and_staff_what_was_done(api, caller_for, manager):
    boss = caller_for(manager)
    assert "Only a manager" in api.send("tasks", TASK).text
    assert boss.send("tasks", TASK).status_code == 201
    assert boss.send("owners", {"duty": "test", "owner": "Office"}).status_code == 201
    assert api.send("completions", DONE).status_code == 201
    assert api.send("completions", DONE).status_code == 422
    assert "Receipt 17" in api.get("records?kind=completions").text
