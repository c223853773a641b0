"""Carries an explanation over to the deviations that a decision on low temperature opens."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from coatings.records.monitoring import Decision
from coatings.records.reporting import Explanation
from compliance.deviations.kinds import kinds_of
from compliance.services.changes import Change, plan_change
from compliance.services.preview import comparisons
from vocledger.accounts.models import Plant


def explanations_after(
    plant: Plant, decisions: Sequence[Decision], told: Explanation
) -> Iterator[Explanation]:
    """Yield a copy of `told` for each day and kind of deviation that the decisions open. Raises Refused."""
    for line in comparisons(plan_change(plant, Change(add=decisions))) if decisions else ():
        for change in line.changes:
            before, after = (kinds_of(day.verdicts) if day else [] for day in (change.old, change.new))
            for kind in after:
                if kind not in before:
                    yield replace(told, date=change.date, through=None, line=change.line, deviation_kind=kind)
