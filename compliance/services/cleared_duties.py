"""Saves in a write's ledger entry the deviations from duties that it may clear. Nothing else stores them."""

from collections.abc import Iterator
from datetime import date

from coatings.core.columns import FIRST_DAY
from coatings.core.json_codec import encode
from coatings.core.record import Record
from compliance.deviations.duties import STOOD_BEFORE, found_by, sources_in_use
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis
from compliance.deviations.source import DeviationSource
from compliance.services.plan import WritePlan
from vocledger.ledger import chain


def note_duty_deviations(plan: WritePlan) -> None:
    """Note the deviations that the plan may clear. Adding today's records clears none, and costs little."""
    if not (sources := sources_in_use(plan.store.plant)):
        return
    # The plan's own store has the day of the entry, which for made-up history is not today.
    basis, changed = Basis(plan.store, chain.head(plan.store.plant), is_stored=True), plan.changed()
    if found := [one for source in sources for one in _at_stake(plan, basis, source, changed)]:
        plan.detail[STOOD_BEFORE] = list(map(encode, found))


def _at_stake(
    plan: WritePlan, basis: Basis, source: DeviationSource, changed: list[Record]
) -> Iterator[Deviation]:
    if source.is_only_corrected and not any(
        old.kind == kind.KIND for old in plan.old() for kind in source.reads
    ):
        return
    days: list[date] = [source.since(one) for one in changed if isinstance(one, source.reads)]
    days += (touch.first for touch in plan.reach() if source.follows_days)
    if days and (min(days) < basis.today or plan.old()):
        first = max(min(days), FIRST_DAY) - source.settles_within(plan.store.standing)
        yield from found_by(source, basis, max(first, FIRST_DAY), basis.today)
