"""Deadlines for notices and reports, and the deviations that follow from missing them."""

import random
from datetime import date

import pytest

from coatings.core.figures import Figure
from coatings.records.notices import NoticeRule, SentNotice, Submission
from compliance.deviations.notices import deadline
from compliance.deviations.report_basis import Basis
from reports.deviations.index import indexed_events, notices_due
from reports.periodic.certification import Signature, certify
from reports.periodic.status import standings
from tests.factories import store
from tests.report_helpers import (
    HALF_YEAR,
    change,
    correct_usage,
    events_of,
    explain_all,
    laminate,
    march,
    noon,
)
from vocledger.ledger.chain import Actor

PERMIT = "permit_issued,certification_due\n2024-01-01,02-28"
RULE = "deviation_kind,within_days,effective,counted_from\n{},{},2025-01-01,{}"
OUTAGE = "line,start,end,cause,notice_sent\nCoater,2025-03-04 07:00,2025-03-04 {},Belt,{}"


def late(plant, kind="late_notice"):
    """Each one's date and state, once the index is seen to agree with a full search."""
    found = [one for one in events_of(plant) if one.kind == kind]
    indexed = [row.event for row in indexed_events(plant).filter(kind=kind)]
    assert sorted(map(repr, indexed)) == sorted(map(repr, found))
    return [(one.first, one.state) for one in found]


def sent(day, kind="exceedance", began=7):
    return SentNotice(march(began), kind, march(day), "email", "The agency", "Laminator")


@pytest.mark.parametrize(
    ("days", "working", "began", "due"),
    [
        ("0", False, date(2025, 3, 7), date(2025, 3, 7)),
        ("7", False, date(2024, 2, 25), date(2024, 3, 3)),
        ("2", True, date(2025, 3, 7), date(2025, 3, 11)),  # From a Friday.
        ("10", True, date(2025, 3, 8), date(2025, 3, 21)),  # From a Saturday.
    ],
)
def test_the_deadline(days, working, began, due):
    assert deadline(NoticeRule("any", Figure(days), began, working_days=working), began) == due


def test_a_notice_is_late_while_unsent_and_if_sent_after_its_day(plant):
    laminate(plant)
    assert not notices_due(plant)
    store(plant, RULE.format("exceedance", 7, "start"))
    assert [(one.first, one.due) for one in notices_due(plant)] == [(march(7), march(14))]
    assert late(plant) == [(march(14), "unexplained")]
    change(plant, add=[sent(15)])
    assert late(plant) == [(march(14), "unexplained")]
    assert "1 day late" in events_of(plant, march(14), march(14))[0].details[0]
    change(plant, add=[sent(14)])
    assert late(plant) == [(march(14), "cleared")]


def test_a_deadline_from_discovery_counts_from_the_correction_that_showed_it(plant):
    laminate(plant, noon(march(13)))
    store(plant, RULE.format("exceedance", 2, "found"), at=noon(march(13)))
    correct_usage(plant, march(3), "Solvent 88", at=noon(date(2025, 6, 20)))
    assert [one.due for one in notices_due(plant)] == [march(9), date(2025, 6, 22)]
    assert [one.kind for one in events_of(plant, date(2025, 6, 22), date(2025, 6, 22))] == ["late_notice"]


@pytest.mark.parametrize(
    ("end", "notice_sent", "is_late"),
    [
        ("11:00", "", True),
        ("10:59", "", False),
        ("11:00", "2025-03-11", False),
        ("11:00", "2025-03-12", True),
    ],
)
def test_the_malfunction_settings_are_a_deadline_only_with_a_permit(plant, end, notice_sent, is_late):
    ended = (
        "line,category,control,hours,effective,end\nCoater,rubber,thermal,07:00-12:00,2025-03-04,2025-03-05"
    )
    store(plant, ended, OUTAGE.format(end, notice_sent), at=noon(march(13)))
    assert late(plant) == []
    store(plant, PERMIT, at=noon(march(13)))
    assert late(plant) == [(march(11), "unexplained")] * is_late


def test_a_report_is_late_until_all_its_days_were_sent_in_time(plant):
    laminate(plant, noon(march(13)))
    assert late(plant, "late_report") == []
    store(plant, PERMIT, "condition,condition_text\n1,Report", at=noon(march(13)))
    periodic, annual = date(2025, 8, 29), date(2026, 2, 28)
    assert late(plant, "late_report") == [(periodic, "unexplained"), (annual, "unexplained")]
    year = Submission("annual", date(2025, 1, 1), date(2025, 12, 31), date(2026, 3, 1), "mail", "Agency")
    change(plant, add=[year, Submission("periodic", HALF_YEAR[0], march(10), periodic, "mail", "Agency")])
    assert late(plant, "late_report") == [(periodic, "unexplained"), (annual, "unexplained")]
    change(plant, add=[Submission("periodic", march(11), HALF_YEAR[1], periodic, "mail", "Agency")])
    assert late(plant, "late_report") == [(periodic, "cleared"), (annual, "unexplained")]


def test_entering_a_permit_leaves_earlier_certified_reports_standing(plant, manager):
    laminate(plant, noon(march(13)))
    store(
        plant, "line,start,end,cause\nOven,2025-03-04 07:00,2025-03-04 15:00,Belt", _OVEN, at=noon(march(13))
    )
    explain_all(plant)
    certify(plant, Actor.of(manager), *HALF_YEAR, Signature("Nobody", "Made up"))
    store(plant, PERMIT, "report_frequency,reports_from\nsemiannual,2025-01-01", reason="New")
    assert late(plant) == late(plant, "late_report") == []
    assert [one.state for one in standings(Basis.stored(plant)) if one.certification] == ["certified"]


_OVEN = "line,category,control,hours,effective,end\nOven,rubber,thermal,07:00-12:00,2025-03-04,2025-03-05"


def test_the_index_agrees_with_a_full_search_as_days_and_notices_change(plant):
    laminate(plant)
    store(plant, RULE.format("any", 3, "start"))
    chance = random.Random(2)
    for _ in range(8):
        if chance.random() < 0.6:
            correct_usage(plant, march(chance.choice((3, 4, 6, 7))), chance.choice(("Hot 12", "Solvent 88")))
        else:
            change(plant, add=[sent(chance.randrange(8, 13), began=chance.choice((3, 6, 7)))])
        late(plant)
    assert {state for _day, state in late(plant)} == {"cleared", "unexplained"}
