"""Warns of new waste shipments that are too large, in an unusual unit, or entered already."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from coatings.core.figures import readable
from coatings.core.names import loose_code, name_key
from coatings.core.problems import Problem
from coatings.records.totals import Waste
from compliance.rules.monthly import month_of
from compliance.rules.totals.pollutants import NO_POUNDS, PollutantPounds
from compliance.services.plan import WritePlan
from compliance.services.total_changes import before_and_after, pounds_by_month
from compliance.validation.dates import LONG_AGO

# Each month that is checked must be computed. Of a long import, the reports flag the earlier ones.
_MOST_MONTHS = 12
# A kilogram is 2.2 lb.
_TIMES_USUAL = 2


def waste_slips(plan: WritePlan) -> Iterator[Problem]:
    new: dict[tuple[date, str], list[Waste]] = defaultdict(list)
    for one in plan.new():
        if isinstance(one, Waste) and one.credited_lb:
            new[month_of(one.date), name_key(one.line)].append(one)
    gone = {old.number for old in plan.old()} if new else set()
    stored = [one for one in plan.store.every(Waste) if one.origin.number not in gone] if new else []
    for month, line in sorted(new)[-_MOST_MONTHS:]:
        _before, (book, others) = before_and_after(plan, line, [month])
        shipments, pounds = new[month, line], pounds_by_month(book, others, line, [month])[month]
        earlier = [one for one in stored if name_key(one.line) == line and one.pounds]
        yield from _more_than_used(shipments, pounds)
        for one in shipments:
            yield from _unlike_earlier(one, earlier) if earlier else _most_of_the_month(one, pounds)
            yield from _entered_twice(one, [*stored, *shipments])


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


def _unlike_earlier(shipment: Waste, earlier: Sequence[Waste]) -> Iterator[Problem]:
    """Warn of a shipment in a unit that is new to the line, or far heavier or richer than is usual."""
    usual = sorted(earlier, key=lambda one: one.pounds)[len(earlier) // 2]
    is_heavy = shipment.pounds > max(_TIMES_USUAL * usual.pounds, *(one.pounds for one in earlier))
    if is_heavy or all(one.unit != shipment.unit for one in earlier):
        message = (
            f'{_weighed(shipment)} is unlike the waste that "{shipment.line}" has shipped, which is usually'
            f" about {_weighed(usual)}. Check the figure and its unit."
        )
        yield Problem(message, shipment.origin, "unit")
        return
    for name, credit in shipment.credited_lb.items():
        richest = max(one.credited_lb.get(name, 0) / one.pounds for one in earlier)
        if richest and credit > _TIMES_USUAL * richest * shipment.pounds:
            message = (
                f"This waste is {readable(100 * credit / shipment.pounds, 1)} % {name}, and none from"
                f' "{shipment.line}" has been over {readable(100 * richest, 1)} %. Check the analysis.'
            )
            yield Problem(message, shipment.origin)


def _most_of_the_month(shipment: Waste, pounds: Mapping[str, PollutantPounds]) -> Iterator[Problem]:
    """Read back a line's first shipment, if it takes away over half of what the month used."""
    for name, credit in shipment.credited_lb.items():
        month = pounds.get(name, NO_POUNDS)
        if 2 * credit > month.used_lb and not month.waste_exceeds_use:
            message = (
                f"{_weighed(shipment)} of waste takes {readable(credit, 1)} lb of {name} off the"
                f' {readable(month.used_lb, 1)} lb that "{shipment.line}" used in {shipment.date:%Y-%m}.'
                " That is most of it. Check the figure and its unit."
            )
            yield Problem(message, shipment.origin, "shipped")
            return


def _weighed(shipment: Waste) -> str:
    in_lb = "" if shipment.unit == "lb" else f" ({readable(shipment.pounds, 0)} lb)"
    return f"{shipment.shipped} {shipment.unit}{in_lb}"


def _entered_twice(shipment: Waste, others: Sequence[Waste]) -> Iterator[Problem]:
    for other in others:
        if other is not shipment and _is_repeat(shipment, other):
            message = (
                f'Manifest "{other.manifest}" is also entered for {other.date}, with {_weighed(other)} from'
                f' "{other.line}". Each earns credit: keep one, unless they are separate containers.'
            )
            yield Problem(message, shipment.origin, "manifest")
            return


def _is_repeat(one: Waste, other: Waste) -> bool:
    """Return whether two rows of one manifest look like one shipment.

    A manifest may have a row for each container, line and month, but is then spelled alike. An exact
    repeat on one day is found by `validation.totals`.
    """
    if loose_code(one.manifest) != loose_code(other.manifest):
        return False
    if name_key(one.manifest) != name_key(other.manifest):
        return True
    if (one.date, name_key(one.line), one.pounds) == (other.date, name_key(other.line), other.pounds):
        return False
    is_same_time = month_of(one.date) == month_of(other.date) or abs(one.date - other.date) > LONG_AGO
    return is_same_time and (one.shipped == other.shipped or one.pounds == other.pounds)
