"""Finds where a condition may be certified as continuous in error, or a deviation may be left out."""

from collections.abc import Iterable, Iterator, Sequence

from django.urls import reverse

from coatings.core.phrases import span
from coatings.records.permit import INTERMITTENT
from compliance.deviations.events import Event
from reports.deviations.links import event_url
from reports.periodic.doubts import ReportDoubt
from reports.permit.rows import ConditionRow

_UNLINKED = (
    "These deviations belong to no condition, so one that they broke may show as continuous. Link their"
    " evidence to its condition, or name the condition in a deviation that the plant found."
)
_UNIDENTIFIED = (
    "These conditions are answered as intermittent, but no deviation from them is listed. The certification"
    " must identify each one: record it."
)


def doubts_of(
    plant_id: int, rows: Sequence[ConditionRow], unlinked: Iterable[Event]
) -> Iterator[ReportDoubt]:
    cases = [(_label(one), event_url(plant_id, one)) for one in unlinked]
    if cases and any(one.compliance != INTERMITTENT for one in rows):
        yield ReportDoubt(_UNLINKED, cases)
    if numbers := [one.number for one in rows if one.compliance == INTERMITTENT and not one.deviations]:
        cases = [(f"Record a deviation from {one}", _record_url(plant_id, one)) for one in numbers]
        yield ReportDoubt(_UNIDENTIFIED, cases)


def _label(event: Event) -> str:
    happened = f": {event.details[0]}" if event.first_record else ""
    return f"{event.title}, {event.place}, {span(event.first, event.last)}{happened}"


def _record_url(plant_id: int, number: str) -> str:
    return reverse("record-add", args=[plant_id, "found_deviations"], query={"condition": number})
