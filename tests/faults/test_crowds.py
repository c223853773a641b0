"""Many people at once, on either database."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.faults.deployment import use
from tests.faults.people import Person
from tests.faults.services import free_port


def together(work, count):
    """What `work(0)`, `work(1)` and so on return, all let go at the same moment."""
    start = threading.Barrier(count)

    def wait_and_work(index):
        start.wait()
        return work(index)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(wait_and_work, range(count)))


@pytest.fixture
def ports(either):
    """A site serves eight requests at a time, so twenty need three of them."""
    more = [free_port(), free_port()]
    for port in more:
        either.start("web", port)
    return [either.port, *more]


def test_twenty_people_saving_at_once_leave_the_chain_unbroken(either, ports):
    lines = [either.unused_line(), either.unused_line()]

    def save_three(person):
        item = use(lines[person % 2], person + 1)
        return [either.send(item, person=person, port=ports[person % 3]) for _ in range(3)]

    answers = [answer for three in together(save_three, 20) for answer in three]
    assert Counter(answer.status_code for answer in answers) == {201: 60}
    assert len({answer.json()["entry"] for answer in answers}) == 60
    # Three times 1 + 3 + ... + 19 gallons, and three times 2 + 4 + ... + 20, at 0.8 lb.
    either.wait_for(lines[0], "compliant", "240.000000")
    either.wait_for(lines[1], "compliant", "264.000000")
    authors = Counter(
        one["entered_by"] for line in lines for one in either.read("records", kind="usage", line=line)
    )
    assert authors == {f"staff{person}": 3 for person in range(20)}
    either.verify()


def test_one_request_sent_many_times_at_once_records_once(either):
    line = either.unused_line()
    answers = together(lambda _: either.send(use(line), key="one of eight"), 8)
    assert Counter(answer.status_code for answer in answers) == {201: 1, 200: 7}
    assert len({answer.json()["hash"] for answer in answers}) == 1
    either.wait_for(line, "compliant", "8.000000")
    either.verify()


def test_of_different_requests_with_one_key_only_one_is_stored(either):
    line = either.unused_line()
    answers = together(lambda index: either.send(use(line, index + 1), key="contested"), 8)
    assert Counter(answer.status_code for answer in answers) == {201: 1, 409: 7}
    assert either.count(line) == 1
    either.verify()


def test_a_backup_made_while_people_save_is_of_one_moment(either, tmp_path):
    line, file = either.unused_line(), tmp_path / "backup.zip"
    backup = either.processes["backup"] = either.spawn("backup", ["vocledger", "backup", str(file)])
    while backup.poll() is None:
        assert either.send(use(line)).status_code == 201
    assert backup.returncode == 0, either.log("backup")
    elsewhere = {"VOCLEDGER_DATA": str(tmp_path / "restored"), "DATABASE_URL": "", "REDIS_URL": ""}
    assert either.run("vocledger", "restore", file, env=elsewhere).returncode == 0
    restored = either.run("vocledger", "verify", env=elsewhere)
    assert restored.returncode == 0, restored.stdout
    either.verify("--head", restored.stdout.split()[-1])


def test_of_two_people_correcting_one_record_the_second_is_told(either):
    line = either.unused_line()
    (number,) = either.send(use(line)).json()["records"]
    either.wait_for(line, "compliant", "8.000000")
    people = [Person(either, f"staff{index}") for index in range(2)]
    for index, person in enumerate(people):
        person.open(f"plants/1/records/{number}/correct/")
        person.fields |= {"quantity": str(20 + 10 * index), "reason": f"Recounted by staff{index}"}
    pages = together(lambda index: people[index].submit(), 2)

    (stored,) = either.read("records", kind="usage", line=line)
    first = int(stored["entered_by"].removeprefix("staff"))
    assert "The correction is saved" in pages[first]
    assert f"staff{first} has already corrected record {number}" in pages[1 - first]
    assert people[1 - first].fields["quantity"] == ["30", "20"][first]  # What they typed is kept.
    either.wait_for(line, "compliant", ["16.000000", "24.000000"][first])
    either.verify()
