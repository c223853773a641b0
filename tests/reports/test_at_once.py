"""Two workers, or two managers, at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connections

from coatings.core.problems import Refused
from coatings.records.reporting import Certification
from compliance.repository import Store
from reports.deviations.index import indexed_events
from reports.notices.mail import queue_notices
from reports.periodic.certification import Signature, certify
from reports.todo.item import Todo
from tests.report_helpers import HALF_YEAR, explain_all, laminate
from vocledger.ledger.chain import COMMAND_LINE
from vocledger.mail import outbox

pytestmark = pytest.mark.django_db(transaction=True)


def twice(work):
    together = Barrier(2)

    def run(_number):
        together.wait()
        try:
            return work()
        except Refused as refusal:
            return refusal
        finally:
            connections.close_all()

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, range(2)))


def test_a_report_is_certified_once(plant):
    laminate(plant)
    explain_all(plant)
    outcomes = twice(lambda: certify(plant, COMMAND_LINE, *HALF_YEAR, Signature("The official", "Manager")))
    assert sorted(isinstance(outcome, Refused) for outcome in outcomes) == [False, True]
    assert [one.amendment for one in Store(plant).every(Certification)] == [0]


def test_a_notice_is_mailed_once(plant, manager, mailoutbox, monkeypatch):
    monkeypatch.setattr(outbox, "send_soon", lambda: None)
    twice(lambda: queue_notices(plant, [Todo("key", "Something is due.", "/", "See", "now", is_mailed=True)]))
    twice(outbox.send_due)
    assert len(mailoutbox) == 1


def test_an_event_is_indexed_once(plant):
    laminate(plant)
    assert twice(lambda: indexed_events(plant).count()) == [2, 2]
