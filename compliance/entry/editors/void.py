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
            parts = load(alike.filter(number__in=_versions_of_use(self.stored, record.mix)))
            return [part for part in parts if _mix_of(part) == record.mix]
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


def _versions_of_use(part: StoredRecord, mix: str) -> set[int]:
    """The numbers of the parts that were entered with this one, and of all their later versions."""
    records = StoredRecord.objects.filter(plant=part.plant_id)
    while part.supersedes and _mix_of(typed(earlier := records.get(number=part.supersedes))) == mix:
        part = earlier
    entered = records.filter(kind=Usage.KIND, subject=part.subject, day=part.day, is_void=False)
    uses = _uses(mix, load(entered.filter(entry=part.entry_id, row=part.row)))
    numbers = later = next((set(use.values()) for use in uses if part.number in use.values()), {part.number})
    while later := set(records.filter(supersedes__in=later).values_list("number", flat=True)):
        numbers = numbers | later
    return numbers


def _uses(mix: str, rows: list[Record]) -> list[dict[str, int]]:
    """A mix's parts are stored one after another, each material once. The same mix may follow at once."""
    by_note: dict[str, list[dict[str, int]]] = {}
    for row in rows:
        if isinstance(row, Usage) and row.mix == mix:
            uses = by_note.setdefault(row.note, [{}])
            if row.material in uses[-1]:
                uses.append({})
            uses[-1][row.material] = row.origin.number
    return [use for uses in by_note.values() for use in uses]


def _mix_of(record: Record) -> str:
    return record.mix if isinstance(record, Usage) else ""
