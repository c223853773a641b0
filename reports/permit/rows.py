"""A row of the annual certification for each condition: its evidence, its deviations and its answer."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.records.permit import Condition, ConditionAnswer, Evidence
from compliance.deviations.events import CLEARED, Event
from compliance.deviations.of_conditions import belongs
from compliance.rules import condition_compliance
from compliance.rules.condition_compliance import EvidenceSummary
from compliance.rules.conditions import ConditionSpan, all_spans
from reports.periodic.content import PeriodicReport
from reports.permit.evidence import YearEvidence
from vocledger.accounts.models import Membership


class GivenAnswer(NamedTuple):
    """A person's answer, with the account that the ledger has for it and the day on which it was given."""

    record: ConditionAnswer
    number: int
    account: str
    day: date
    full_name: str

    @property
    def person(self) -> str:
        return f"{self.full_name} (account {self.account})" if self.full_name else self.account


class ConditionRow(NamedTuple):
    """One condition over the year. `deviations` are by their numbers in the certification."""

    spans: list[ConditionSpan]
    evidence: list[EvidenceSummary]
    deviations: dict[int, Event]
    given: GivenAnswer | None

    @property
    def condition(self) -> Condition:
        return self.spans[-1].condition

    @property
    def number(self) -> str:
        return self.condition.condition

    @property
    def compliance(self) -> str:
        answer = self.given.record.compliance if self.given else condition_compliance.UNANSWERED
        return condition_compliance.compliance_of(self.evidence, bool(self.deviations), answer)

    @property
    def answer(self) -> GivenAnswer | None:
        """The answer on which the row rests. One that a deviation contradicts is passed over."""
        allowed = condition_compliance.allowed_answers(bool(self.deviations))
        return self.given if self.given and self.given.record.compliance in allowed else None


def numbered(events: Sequence[Event]) -> dict[int, Event]:
    """Return the deviations that stand, by the numbers that the report gives them."""
    return dict(enumerate((event for event in events if event.state != CLEARED), 1))


def condition_rows(report: PeriodicReport) -> Iterator[ConditionRow]:
    book, evidence = report.basis.store.standing, YearEvidence(report)
    deviations, answers = numbered(report.events), _answers(report)
    for spans in all_spans(book, report.first, report.last):
        number, first, last = (
            spans[0].condition.condition,
            spans[0].first,
            min(spans[-1].last, report.through),
        )
        links = book.of(Evidence, number)
        shown = [one for link in links for one in evidence.of(link, first, last)]
        own = {at: one for at, one in deviations.items() if belongs(one, spans, links)}
        unique = [one for at, one in enumerate(shown) if one not in shown[:at]]
        yield ConditionRow(spans, unique, own, answers.get(name_key(number)))


def _answers(report: PeriodicReport) -> dict[str, GivenAnswer]:
    stored = report.basis.store.live(ConditionAnswer).filter(day=report.first, last_day=report.last)
    rows = stored.values_list("subject", "content", "number", "entry__actor", "entry__at")
    zone = report.basis.plant.zone
    members = Membership.objects.filter(plant=report.basis.plant)
    names = dict(members.values_list("user__username", "user__full_name"))
    return {
        key: GivenAnswer(
            decode(ConditionAnswer, content),
            number,
            account,
            timezone.localdate(at, zone),
            names.get(account, ""),
        )
        for key, content, number, account, at in rows
    }
