"""Warns of new waste shipments that do not fit their month: too large, or entered already."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from coatings.core.figures import readable
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.records.totals import Waste
from compliance.rules.monthly import month_of
from compliance.rules.totals.pollutants import NO_POUNDS, PollutantPounds
from compliance.services.plan import WritePlan
from compliance.services.total_changes import before_and_after, pounds_by_month

# Each month that is checked must be computed. Of a long import, the reports flag the earlier ones.
_MOST_MONTHS = 12


def waste_slips(plan: WritePlan) -> Iterator[Problem]:
    new: dict[tuple[date, str], list[Waste]] = defaultdict(list)
    for one in plan.new():
        if isinstance(one, Waste) and one.credited_lb:
            new[month_of(one.date), name_key(one.line)].append(one)
    for month, line in sorted(new)[-_MOST_MONTHS:]:
        _before, (book, others) = before_and_after(plan, line, [month])
        shipments = new[month, line]
        yield from _more_than_used(shipments, pounds_by_month(book, others, line, [month])[month])
        yield from _entered_twice(shipments, others.of(Waste, line))


def _more_than_used(shipments: Sequence[Waste], pounds: Mapping[str, PollutantPounds]) -> Iterator[Problem]:
    for name, shipment in {name: one for one in shipments for name in one.credited_lb}.items():
        month = pounds.get(name, NO_POUNDS)
        if month.waste_exceeds_use:
            message = (
                f'The waste of "{shipment.line}" in {shipment.date:%Y-%m} holds'
                f" {readable(month.waste_lb, 1)} lb of {name}, and the records show"
                f" {readable(month.used_lb, 1)} lb used, so it earns no credit for {name}. Check the unit."
                " Enter waste that was gathered over months as a row for each."
            )
            yield Problem(message, shipment.origin, "shipped")


def _entered_twice(shipments: Sequence[Waste], others: Sequence[Waste]) -> Iterator[Problem]:
    """Warn of the same manifest and weight on another day of the month."""
    for one in shipments:
        days = {other.date for other in others if _likeness(other) == _likeness(one)} - {one.date}
        if days:
            message = (
                f'{readable(one.pounds, 0)} lb on manifest "{one.manifest}" is also entered for {min(days)}.'
                " Each earns credit: keep one, unless they are separate containers."
            )
            yield Problem(message, one.origin, "manifest")


def _likeness(shipment: Waste) -> tuple[object, ...]:
    return name_key(shipment.manifest), shipment.pounds, month_of(shipment.date)
