"""The planner's answers, for each thinner and coating that the plant has."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.usage import Recovery
from compliance.access import visibility
from compliance.planning.estimates.planner import Headroom, JudgedGroup, PlannedDay
from compliance.repository import Store, typed
from compliance.rules.reduction import weigh_recovery
from vocledger.accounts.models import Membership

_MOST_COATINGS = 8


class MixAdvice(NamedTuple):
    """Advice on the part of a planned mix that falls under one limit.

    If it passes it has `room` and `thinners`; if not, it has `coatings`.
    """

    part: JudgedGroup
    least_r: Fraction
    room: Headroom | None
    thinners: list[tuple[str, Headroom]]
    coatings: list[tuple[str, Fraction]]


class RecoveryNeeded(NamedTuple):
    voc_lb: Fraction
    liquids: list[tuple[str, Fraction]]


def advise(plan: PlannedDay, part: JudgedGroup, thinners: list[str], coatings: list[str]) -> MixAdvice:
    if part.passes:
        rooms = [(name, room) for name in thinners if (room := plan.most_thinner_gal(part, name))]
        return MixAdvice(part, plan.least_r(part), plan.most_voc_lb(part), rooms, [])
    helpful = [(name, gallons) for name in coatings if (gallons := plan.least_coating_gal(part, name))]
    helpful.sort(key=lambda pair: pair[1])
    return MixAdvice(part, plan.least_r(part), None, [], helpful[:_MOST_COATINGS])


def recovery_needed(
    access: Membership, store: Store, plan: PlannedDay, thinners: list[str]
) -> RecoveryNeeded | None:
    if not (pounds := plan.least_recovery()):
        return None
    each = [*_last_recovered(access, store, plan)]
    each += ((name, gallon.voc_lb) for name in thinners if (gallon := plan.gallon_of(name)))
    return RecoveryNeeded(
        pounds, [(name, gal) for name, voc_lb in each if (gal := plan.least_recovery(voc_lb))]
    )


def _last_recovered(access: Membership, store: Store, plan: PlannedDay) -> Iterator[tuple[str, Fraction]]:
    """The VOC in a gallon of what the line last recovered, if its record tells."""
    days = visibility.within(access, last=plan.day.date)
    stored = (
        store.live(Recovery).filter(subject=name_key(plan.day.line), day__range=days).order_by("day").last()
    )
    if stored and isinstance(record := typed(stored), Recovery):
        liquid = weigh_recovery(store.standing, record, record.date)
        if liquid.density_lb_gal and liquid.voc_share:
            yield f"Liquid like that recovered on {record.date}", liquid.density_lb_gal * liquid.voc_share
