"""Voiding a record, with those that were entered as one thing with it."""

from functools import cached_property

from django.http import HttpRequest

from coatings.core.record import Record
from coatings.records.monitoring import DayReadings
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.usage import Usage
from compliance.entry.editors.base import Editor
from compliance.repository import Store, load, typed
from compliance.services.changes import Change
from compliance.services.commit import store_now
from compliance.services.logged_mixes import use_of
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord


class VoidEditor(Editor):
    needs_reason = True

    def __init__(self, request: HttpRequest, access: Membership, stored: StoredRecord) -> None:
        super().__init__(request, access, store_now(access.plant), request.method == "POST")
        self.stored, self.record = stored, typed(stored)

    @cached_property
    def companions(self) -> list[Record]:
        """Return the other records of the same test, day's readings or mix, as when the form was opened."""
        record, store = self.record, Store(self.access.plant, self.seen)
        kinds = (PerformanceTest, RunStream) if isinstance(record, PerformanceTest | RunStream) else ()
        alike = store.live(*(kinds or [type(record)])).filter(
            subject=self.stored.subject, day=self.stored.day
        )
        alike = alike.exclude(number=self.stored.number)
        if kinds or isinstance(record, DayReadings):
            return load(alike)
        use = use_of(store, self.stored)
        return [part for part in use.parts if part.origin.number != self.stored.number] if use else []

    @property
    def whole(self) -> str:
        if isinstance(self.record, Usage):
            return f"the whole of this use of {self.record.mix}"
        return "all of this day's readings" if isinstance(self.record, DayReadings) else "the whole test"

    @property
    def takes_companions(self) -> bool:
        if self.data is None:
            return isinstance(self.record, Usage | PerformanceTest)
        return bool(self.sent("whole"))

    def build(self) -> Change:
        others = self.companions if self.takes_companions else []
        return Change(void=[self.stored.number, *(record.origin.number for record in others)])
