"""Finds the days for which a write changes what an annual certification states about the permit."""

from collections.abc import Iterator
from datetime import timedelta

from msgspec.structs import replace

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.permit import TASK, Condition, ConditionAnswer, Evidence, Permit
from coatings.records.tasks import Completion, Task
from compliance.repository import typed
from compliance.services.plan import WritePlan
from vocledger.ledger.models import Touch

_KINDS = {kind.KIND for kind in (Permit, Condition, Evidence, ConditionAnswer, Task, Completion)}


def permit_spans(plan: WritePlan) -> Iterator[Touch]:
    """Yield the days of each permit, condition, link, answer and linked task that the plan changes."""
    changed = [
        *(one for one in plan.added if one.KIND in _KINDS),
        *(typed(old) for old in plan.voided if old.kind in _KINDS),
    ]
    for old, new in ((typed(old), new) for old, new in plan.corrected if old.kind in _KINDS):
        if moved := _moved_end(old, new):
            yield moved
        else:
            changed += old, new
    for one in changed:
        if not isinstance(one, Task | Completion) or _is_linked(plan, one.task):
            yield Touch("", one.day or FIRST_DAY, one.last_day or LAST_DAY)


def _moved_end(old: Record, new: Record) -> Touch | None:
    """Return the days between the two last days, if a correction changes nothing else."""
    if not (isinstance(old, Condition | Evidence) and isinstance(new, Condition | Evidence)):
        return None
    earlier, later = sorted((old.end or LAST_DAY, new.end or LAST_DAY))
    is_moved = earlier < later and replace(old, end=new.end).meaning() == new.meaning()
    return Touch("", earlier + timedelta(1), later) if is_moved else None


def _is_linked(plan: WritePlan, task: str) -> bool:
    links = plan.store.standing.every(Evidence)
    return any(one.evidence == TASK and name_key(one.evidence_name) == name_key(task) for one in links)
