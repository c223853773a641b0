"""A day's history: every entry, correction and void, and each verdict that changed."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.display import FieldDifference, field_differences
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.usage import Usage
from coatings.records.verdict_changes import VerdictChange
from compliance.entry.detail_views import days_late, with_clock_notes
from compliance.services.imports.moved_history import history_imports
from reports.pages import record_text
from reports.pages.record_lookup import LoadedRecord, kept, without_readings
from reports.pages.scope import Scope
from vocledger.ledger.models import Entry, RecordQuerySet, StoredRecord

_OF_DAYS = [kind for kind in STORED_KINDS.values() if not kind.STANDING]
_SPANNING = [kind.KIND for kind in _OF_DAYS if kind.last_day is not Record.last_day]
_SINGLE = [kind.KIND for kind in _OF_DAYS if kind.KIND not in _SPANNING]
_MOST_CAUSES, _MOST_DELIVERIES = 5, 4


class RecordAction(NamedTuple):
    """What an entry did to one record."""

    number: int
    verb: str
    noun: str
    values: str
    differences: list[FieldDifference]
    is_superseded: bool


class VerdictTransition(NamedTuple):
    """A change of verdict. It has no `causes` if only the passing of time brought it."""

    old: record_text.PastVerdict
    new: record_text.PastVerdict
    causes: list[record_text.EntrySummary]


class HistoryEvent(NamedTuple):
    entry: Entry
    actions: list[RecordAction]
    turns: list[VerdictTransition]
    days_late: int
    is_delivery: bool
    # Whether it is an import of history that was moved from an earlier system.
    is_moved: bool = False


def history_of(sight: Scope, settings: Sequence[LineSettings], day: date) -> list[HistoryEvent]:
    """Return every ledger event that bears on a line's day, oldest first."""
    records = StoredRecord.objects.filter(plant=sight.plant)
    subjects = {name_key(settings[0].line), *(name_key(one.system) for one in settings if one.system)}
    about = records.filter(subject__in=subjects)
    own = _fetch(about.filter(kind__in=_SINGLE, day=day))
    own |= _fetch(about.filter(kind__in=_SPANNING, day__lte=day, last_day__gte=day))
    successors = {vars(one.stored)["successor"] for one in own.values()} - {None}
    # A correction may have moved a record to this day or away from it.
    linked = {*successors, *(one.stored.supersedes for one in own.values())} - {None, *own}
    known = own | _fetch(records.filter(number__in=linked))
    shown = [known[number] for number in sorted({*own, *successors})]
    causes = _causes(sight, shown)
    moved = history_imports(sight.plant)
    events = (
        _event(sight, list(group), known, causes)
        for _entry, group in groupby(shown, lambda one: one.stored.entry_id)
    )
    return [event._replace(is_moved=event.entry.number in moved) for event in events]


def thinned(events: list[HistoryEvent]) -> tuple[list[HistoryEvent], int]:
    """Drop most of a recorder's deliveries, which may come every minute. Also returns how many went."""
    deliveries = [event for event in events if event.is_delivery]
    left_out = {event.entry.number for event in deliveries[_MOST_DELIVERIES - 1 : -1]}
    return [event for event in events if event.entry.number not in left_out], len(left_out)


def _fetch(records: RecordQuerySet) -> dict[int, LoadedRecord]:
    records = without_readings(records.with_successor()).select_related("entry")
    found = with_clock_notes(list(records.defer("entry__touches_json", "entry__detail_json")))
    return {one.number: kept(one) for one in found}


def _causes(sight: Scope, shown: list[LoadedRecord]) -> dict[int, record_text.EntrySummary]:
    changes = (one.record for one in shown if isinstance(one.record, VerdictChange))
    numbers = {number for change in changes for number in change.causes[-_MOST_CAUSES:]}
    entries = Entry.objects.filter(plant=sight.plant, number__in=numbers).defer("touches_json")
    return {told.entry.number: told for told in record_text.tell(sight, list(entries))}


def _event(
    sight: Scope,
    group: list[LoadedRecord],
    known: dict[int, LoadedRecord],
    causes: dict[int, record_text.EntrySummary],
) -> HistoryEvent:
    turns = [
        VerdictTransition(
            record_text.past_verdict(one.old),
            record_text.past_verdict(one.new),
            [causes[n] for n in one.causes if n in causes],
        )
        for _stored, one in group
        if isinstance(one, VerdictChange)
    ]
    actions = [_action(sight, one, known) for one in group if not isinstance(one.record, VerdictChange)]
    is_delivery = all(one.record is None and not one.stored.supersedes for one in group)
    return HistoryEvent(
        group[0].stored.entry, actions, turns, max(days_late(one.stored) for one in group), is_delivery
    )


def _action(sight: Scope, one: LoadedRecord, known: dict[int, LoadedRecord]) -> RecordAction:
    stored, old = one.stored, known.get(one.stored.supersedes or 0)
    noun, is_superseded = record_text.noun(one), vars(stored)["successor"] is not None
    if old and not _is_in_range(sight, stored):
        return RecordAction(
            old.stored.number, "Corrected", noun, "Moved to a day outside your range", [], False
        )
    verb = "Voided" if stored.is_void else "Corrected" if old else "Imported" if stored.upload else "Entered"
    changed = []
    if old and old.record and one.record and _is_in_range(sight, old.stored):
        changed = field_differences(old.record, one.record)
    note = one.record.note if isinstance(one.record, Usage) else ""
    values = record_text.brief(one) + (f" ({note})" if note else "")
    return RecordAction(stored.number, verb, noun, values, changed, is_superseded or stored.is_void)


def _is_in_range(sight: Scope, stored: StoredRecord) -> bool:
    if not (sight.is_limited and stored.day and stored.last_day):
        return True
    return stored.day <= sight.last and sight.first <= stored.last_day
