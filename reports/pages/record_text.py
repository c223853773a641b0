"""Records and ledger entries in a few plain words."""

from collections.abc import Sequence
from typing import NamedTuple

from coatings.core.json_codec import decode
from coatings.records.kinds import STORED_KINDS
from coatings.records.materials import Material
from coatings.records.monitoring import SENSORS
from coatings.records.verdict_changes import VerdictChange
from compliance.entry import kind_catalog
from compliance.rules.results import Day
from compliance.web.figures import beside
from compliance.web.status_labels import Mark, mark_of
from reports.pages.record_lookup import LoadedRecord, kept, without_readings
from reports.pages.scope import Scope
from vocledger.ledger.models import Entry

_ACTIONS = {
    "add": "Entered",
    "correct": "Corrected",
    "void": "Voided",
    "import": "Imported",
    "void_import": "Voided an import",
    "mark_history": "Said whether an import is history from an earlier system",
    "recompute": "Verdict changed",
}
_RECORDS_TOLD = 2


class EntrySummary(NamedTuple):
    """A ledger entry in words, with the first few of its records that the account may see."""

    entry: Entry
    action: str
    records: list[str]
    more: int


class PastVerdict(NamedTuple):
    """A verdict as it once stood. `mark` is None where the line had no such day."""

    mark: Mark | None
    figures: str


def action_words(entry: Entry) -> str:
    return _ACTIONS.get(entry.action) or entry.action.replace("_", " ").capitalize()


def tell(sight: Scope, entries: Sequence[Entry]) -> list[EntrySummary]:
    """Describe these ledger entries in words, with one query.

    An account with a date range is not told how many other records an entry has.
    """
    numbers = [number for entry in entries for number in entry.record_numbers[:_RECORDS_TOLD]]
    records = without_readings(sight.records.filter(number__in=numbers))
    names = {stored.number: named(kept(stored)) for stored in records}
    return [_told(sight, entry, names) for entry in entries]


def _told(sight: Scope, entry: Entry, names: dict[int, str]) -> EntrySummary:
    records = [names[number] for number in entry.record_numbers[:_RECORDS_TOLD] if number in names]
    if sight.is_limited:
        return EntrySummary(entry, action_words(entry), records, 0)
    subjects = [str(entry.detail[key]) for key in ("username", "invitee", "name") if key in entry.detail]
    return EntrySummary(entry, action_words(entry), records or subjects, entry.record_count - len(records))


def named(one: LoadedRecord) -> str:
    """Name a record in a few words: what it is, and what it is about."""
    record, stored = one.record, one.stored
    if record is None:
        return f"{stored.day}: {brief(one)}"
    if record.STANDING:
        return ", ".join(filter(None, (f"{noun(one)}: {record.subject}", str(record.day or ""))))
    return f"{', '.join(filter(None, (record.subject, str(record.day or ''))))}: {brief(one)}"


def noun(one: LoadedRecord) -> str:
    if isinstance(one.record, Material) and one.record.is_method24:
        return "Method 24 result"
    return STORED_KINDS[one.stored.kind].NOUN.capitalize()


def brief(one: LoadedRecord) -> str:
    """Give a record's values in a few words, for a place that already shows its line and day."""
    if one.record is None:
        return f"{SENSORS.get(one.stored.topic, 'Temperature')} readings"
    if isinstance(one.record, VerdictChange):
        return f"{one.record.old_status} → {one.record.new_status or 'no such day'}"
    return kind_catalog.summary(one.record)


def past_verdict(day_json: str) -> PastVerdict:
    if not day_json:
        return PastVerdict(None, "")
    day = decode(Day, day_json)
    figures = [
        f"{beside(figure, verdict.limit)} against {verdict.limit} lb/gal"
        for verdict in day.verdicts
        if (figure := verdict.n if verdict.judged is None else verdict.judged) is not None
    ]
    return PastVerdict(mark_of(day.status, day.flags), "; ".join(figures))
