"""Which deviations count against a permit condition."""

from collections.abc import Sequence

from coatings.core.names import name_key
from coatings.records.permit import Evidence
from compliance.deviations.events import Event
from compliance.rules.conditions import ConditionSpan, bears_on


def belongs(event: Event, spans: Sequence[ConditionSpan], links: Sequence[Evidence]) -> bool:
    """Return whether the event names the condition, or is from its evidence on a day when both held."""
    if name_key(event.condition) == name_key(spans[0].condition.condition):
        return True
    return any(
        max(event.first, link.day, span.first) <= min(event.last, link.last_day, span.last)
        for link in links
        if bears_on(link, event.kind, event.evidence_name, event.line)
        for span in spans
    )
