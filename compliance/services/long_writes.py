"""Storing an import so that nobody waits for it.

It is planned and written ahead without the plant's lock. Under the lock it only checks that nothing recorded
meanwhile meets its footprint, and that no other import came first. Otherwise it is planned again. So that
this cannot go on for ever, the third attempt holds its footprint: until it is stored, changes that meet the
footprint are refused, and other imports wait.
"""

import time
from collections.abc import Callable, Collection
from contextlib import nullcontext
from datetime import datetime, timedelta
from typing import TypeVar

from django.db.models import Q, QuerySet
from django.utils import timezone

from coatings.core.json_codec import decode, encode
from coatings.records.verdict_changes import VerdictChange
from compliance.models import ImportHold
from compliance.repository import load
from compliance.services.footprints import Footprint, footprint_of
from compliance.services.plan import WritePlan
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord
from vocledger.ledger.staged_records import OutOfRoom, StagedRecords, staged

T = TypeVar("T")

# So many records are stored under the lock, and others may add so many while the rest are written ahead.
ROOM = 5000
_ATTEMPTS_WITHOUT_HOLD = 2
# The hold of an import that was killed ends after this, and twice the time that its last attempt took.
_HOLD_MARGIN = timedelta(seconds=30)


class _PlanOutdated(Exception):
    """Raised when another import, or a record that affects the plan, was stored first."""


class LongWrite:
    """One import's attempts. `rivals` are the actions whose entries outdate its plan, whatever they hold."""

    def __init__(self, plant: Plant, rivals: Collection[str]) -> None:
        self._plant = plant
        self._rivals = Entry.objects.filter(plant=plant, action__in=rivals)
        self._hold: ImportHold | None = None

    def run(
        self, make_plan: Callable[[], WritePlan], append: Callable[[WritePlan, StagedRecords | None], T]
    ) -> T:
        """Plan and store the import, planning it again whenever other writes outdate the plan.

        `append` is called under the lock, with a plan that still holds. It must store what is staged.
        """
        attempts = 0
        try:
            while True:
                attempts += 1
                while self._must_wait():
                    time.sleep(0.2)
                began, rivals, plan = timezone.now(), self._rivals.count(), make_plan()
                footprint = footprint_of(plan)
                try:
                    return self._store(plan, footprint, rivals, append)
                except _PlanOutdated:
                    del plan  # It may be large.
                if attempts >= _ATTEMPTS_WITHOUT_HOLD:
                    self._take_hold(footprint, began)
        finally:
            if self._hold:
                self._hold.delete()

    def _store(
        self,
        plan: WritePlan,
        footprint: Footprint,
        rivals: int,
        append: Callable[[WritePlan, StagedRecords | None], T],
    ) -> T:
        checked, room = plan.store.as_of or 0, ROOM
        while True:
            checked = self._check(checked, footprint, rivals)
            is_large = len(plan.added) + len(plan.old()) + len(plan.restored) > room
            try:
                with (
                    staged(self._plant, plan.drafts, room) if is_large else nullcontext() as records,
                    chain.writing(self._plant),
                ):
                    self._check(checked, footprint, rivals)
                    return append(plan, records)
            except OutOfRoom:
                room *= 2

    def _check(self, checked: int, footprint: Footprint, rivals: int) -> int:
        """Check the records after number `checked`, with those they supersede. Returns the last number."""
        last = chain.head(self._plant).records
        if self._rivals.count() != rivals or self._must_wait():
            raise _PlanOutdated
        stored = StoredRecord.objects.filter(plant=self._plant)
        new = stored.filter(number__gt=checked, number__lte=last).filter(~Q(kind=VerdictChange.KIND))
        old = stored.filter(number__in=new.values("supersedes"))
        if last != checked and (footprint.meets(load(new)) or footprint.meets(load(old))):
            raise _PlanOutdated
        return last

    def _must_wait(self) -> bool:
        """Return whether another import has a hold that goes first. Of two holds, the earlier does."""
        holds = _holds(self._plant)
        return (holds.filter(pk__lt=self._hold.pk) if self._hold else holds).exists()

    def _take_hold(self, footprint: Footprint, began: datetime) -> None:
        with chain.writing(self._plant):
            now = timezone.now()
            ImportHold.objects.filter(plant=self._plant, until__lt=now).delete()
            hold = self._hold = self._hold or ImportHold(plant=self._plant)
            hold.footprint_json = encode(footprint)
            hold.since, hold.until = now, now + 2 * abs(now - began) + _HOLD_MARGIN
            hold.save()


def is_held(plan: WritePlan) -> bool:
    """Whether an import holds something that the plan changes."""
    texts = _holds(plan.store.plant).values_list("footprint_json", flat=True)
    return any(decode(Footprint, text).meets(plan.changed()) for text in texts)


def _holds(plant: Plant) -> QuerySet[ImportHold]:
    now = timezone.now()
    return ImportHold.objects.filter(plant=plant, since__lte=now + _HOLD_MARGIN, until__gt=now)
