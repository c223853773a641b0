"""Refuses an answer for the annual certification that a deviation contradicts, however it is sent."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from coatings.core.phrases import counted, span
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.permit import ConditionAnswer, Evidence
from compliance.deviations.events import CLEARED, Event, events
from compliance.deviations.of_conditions import belongs
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from compliance.results.queries import Freshness
from compliance.rules.book import Book
from compliance.rules.condition_compliance import allowed_answers
from compliance.rules.conditions import spans_of
from vocledger.ledger import chain


def contradicted(store: Store, after: Book, given: Sequence[Record]) -> Iterator[Problem]:
    """Hold each answer against the stored deviations, with the conditions and links of `after`.

    A deviation that comes with the answer refuses nothing, so that a plant's own export can be imported.
    The certification passes that answer over.
    """

    @cache
    def standing(first: date, last: date) -> list[Event]:
        basis = Basis(store, chain.head(store.plant), is_stored=Freshness(store.plant).is_current)
        return [one for one in events(find(basis, first, last)) if one.state != CLEARED]

    for answer in given:
        if not isinstance(answer, ConditionAnswer) or answer.compliance in allowed_answers(True):
            continue
        days = answer.period_start, answer.period_end
        if not (spans := list(spans_of(after, answer.condition, *days))):
            continue
        links = after.of(Evidence, answer.condition)
        if own := [one for one in standing(*days) if belongs(one, spans, links)]:
            first = f"{own[0].title}, {own[0].place}, {span(own[0].first, own[0].last)}"
            more = f", and {counted(len(own) - 1, 'other')}" if own[1:] else ""
            yield Problem(
                f"This condition has a deviation ({first}{more}), so compliance with it was intermittent."
                " Choose that, or first store the records that clear it.",
                answer.origin,
                "compliance",
            )
