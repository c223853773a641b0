"""Voiding a record, with those that were entered as one thing with it."""

from functools import cached_property

from django.http import HttpRequest

from coatings.records import Record
from coatings.usage import Usage
from compliance.entry.editors.base import Editor
from compliance.recording.changes import Change
from compliance.recording.committing import store_now
from compliance.records.monitoring import DayReadings
from compliance.records.testing import PerformanceTest, RunStream
from compliance.store import Store, load, typed
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord


class VoidEditor(Editor):
    needs_reason = True

    def __init__(self, request: HttpRequest, access: Membership, stored: StoredRecord) -> None:
        super().__init__(request, access, store_now(access.plant), request.method == "POST")
        self.stored, self.record = stored, typed(stored)

    @cached_property
    def companions(self) -> list[Record]:
        """The rest of its test, of its day's readings or of its mix, as the form's author saw them."""
        record, store = self.record, Store(self.access.plant, self.seen)
        kinds = (PerformanceTest, RunStream) if isinstance(record, PerformanceTest | RunStream) else ()
        alike = store.live(*(kinds or [type(record)])).filter(
            subject=self.stored.subject, day=self.stored.day
        )
        alike = alike.exclude(number=self.stored.number)
        if kinds or isinstance(record, DayReadings):
            return load(alike)
        if isinstance(record, Usage) and record.mix:
            return _other_parts(record, load(alike.filter(entry=self.stored.entry_id, row=self.stored.row)))
        return []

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


def _other_parts(part: Usage, rows: list[Record]) -> list[Record]:
    """A mix's parts are stored one after another, each material once. The same mix may follow at once."""
    uses: list[list[Usage]] = []
    for row in sorted([part, *rows], key=lambda record: record.origin.number):
        if isinstance(row, Usage) and (row.mix, row.note) == (part.mix, part.note):
            if not uses or row.material in (one.material for one in uses[-1]):
                uses.append([])
            uses[-1].append(row)
    own = next(use for use in uses if any(row is part for row in use))
    return [row for row in own if row is not part]
