"""An inspector's first questions about a period, each answered newest first and a page at a time."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Q, QuerySet

from coatings.core.json_codec import decode
from coatings.core.record import Record
from coatings.records.display import FieldDifference, field_differences
from coatings.records.kinds import STORED_KINDS
from coatings.records.verdict_changes import VerdictChange
from compliance.access.visibility import records_for, results_for
from compliance.entry.detail_views import days_late
from compliance.models import DayResult
from compliance.repository import DAILY_KINDS, typed
from compliance.results.queries import Freshness
from compliance.rules.results import EXCEEDANCE, MISSING, UNDETERMINED, Day, Verdict
from compliance.services.imports.moved_history import history_imports
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import LOCK_KINDS
from vocledger.ledger.models import Entry, RecordQuerySet, StoredRecord

_FAILED = (EXCEEDANCE, UNDETERMINED, MISSING)


class FailedDay(NamedTuple):
    day: Day
    shown_status: str | None

    @property
    def exceeding_figure(self) -> Fraction | None:
        return self.day.worst.judged if self.shown_status == EXCEEDANCE else None


class LateEntry(NamedTuple):
    """One ledger entry's records of one day. `lines` has the names of lines and supplies, by name key."""

    first: StoredRecord
    days: int
    lines: dict[str, str]
    kinds: dict[str, str]


class MovedHistory(NamedTuple):
    entry: Entry
    first: date
    last: date


class Correction(NamedTuple):
    """One correction or void, with the fields that it changed.

    `moved` is "in" or "out" where the other version is about a day that the reader may not see.
    """

    entry: Entry
    stored: StoredRecord
    record: Record
    differences: list[FieldDifference]
    moved: str


class ChangedVerdict(NamedTuple):
    at: datetime
    change: VerdictChange
    was: Verdict | None
    became: Verdict | None
    reason: str


class InspectionLists:
    def __init__(self, access: Membership, first: date, last: date) -> None:
        self._access, self._first, self._last = access, first, last
        self.freshness = Freshness(access.plant)
        self._records = records_for(access)
        self._moved = {entry.upload_key: entry for entry in history_imports(access.plant).values()}

    def failed(self) -> QuerySet[DayResult]:
        """Return the period's days that did not pass, newest first. A day that is open is not missing."""
        results = results_for(self._access, self._first, self._last).filter(status__in=_FAILED)
        still_open = Q(date__gte=self.freshness.today) | Q(date__in=self.freshness.open_days.past())
        return results.exclude(still_open, status=MISSING).order_by("-date", "line")

    def failed_counts(self) -> dict[str, int]:
        counts = dict(self.failed().order_by().values_list("status").annotate(Count("pk")))
        return {status: counts.get(status, 0) for status in _FAILED}

    def failed_days(self, results: list[DayResult]) -> list[FailedDay]:
        days = (result.day for result in results)
        return [FailedDay(day, self.freshness.shown_status(day.line, day.date, day.status)) for day in days]

    def late_dates(self) -> list[date]:
        """The days with a record that was first entered after the day that followed."""
        latest = self._not_moved().values_list("last_day").annotate(Max("entry__at"))
        return sorted((day for day, at in latest if day and at >= self._too_late(day)), reverse=True)

    def late_entries(self, dates: list[date]) -> list[LateEntry]:
        if not dates:
            return []
        late = Q(*(Q(last_day=day, entry__at__gte=self._too_late(day)) for day in dates), _connector=Q.OR)
        found: dict[tuple[date | None, int], LateEntry] = {}
        records = self._not_moved().filter(late, day__lte=max(dates)).select_related("entry")
        for stored in records.order_by("-last_day", "number").iterator(200):
            key = stored.last_day, stored.entry.number
            entry = found[key] = found.get(key) or LateEntry(stored, days_late(stored), {}, {})
            entry.kinds[stored.kind] = STORED_KINDS[stored.kind].TITLE
            if stored.subject not in entry.lines:
                entry.lines[stored.subject] = typed(stored).subject
        return sorted(found.values(), key=lambda late: dates.index(late.first.last_day or date.min))

    def moved_history(self) -> list[MovedHistory]:
        """The imports of the period's records that a manager marked as history from an earlier system."""
        moved = self._first_versions().filter(upload__in=self._moved).order_by("upload")
        spans = moved.values_list("upload").annotate(Min("day"), Max("day"))
        return [MovedHistory(self._moved[key or 0], first, last) for key, first, last in spans]

    def changed(self) -> RecordQuerySet:
        """Corrections and voids of records about the period, or of those that hold beyond their day."""
        daily = Q(kind__in=[kind.KIND for kind in DAILY_KINDS])
        about = Q(day__lte=self._last, last_day__gte=self._first)
        every = StoredRecord.objects.filter(plant=self._access.plant)
        in_sight = Exists(self._records.filter(about | ~daily, number=OuterRef("number")))
        was_in_period = Exists(every.filter(about, daily, number=OuterRef("supersedes")))
        changes = every.filter(supersedes__isnull=False).filter(in_sight | was_in_period)
        # The sum keeps SQLite on the index of corrections, where it would scan every record by number.
        return changes.select_related("entry").order_by((F("number") + 0).desc())

    def corrections(self, changes: list[StoredRecord]) -> list[Correction]:
        numbers = [number for change in changes for number in (change.number, change.supersedes)]
        in_sight = {stored.number: stored for stored in self._records.filter(number__in=numbers)}
        return [
            _correction(change.entry, in_sight.get(change.supersedes or 0), in_sight.get(change.number))
            for change in changes
        ]

    def recomputed(self) -> RecordQuerySet:
        changes = self._records.filter(kind=VerdictChange.KIND, day__range=(self._first, self._last))
        return changes.select_related("entry").order_by("-day", "-number")

    def changed_verdicts(self, records: list[StoredRecord]) -> list[ChangedVerdict]:
        changes = ((stored.entry, typed(stored)) for stored in records)
        return [
            _changed_verdict(entry, change) for entry, change in changes if isinstance(change, VerdictChange)
        ]

    def certified(self) -> list[tuple[StoredRecord, Record]]:
        reports = self._records.filter(kind__in=LOCK_KINDS, day__lte=self._last, last_day__gte=self._first)
        return [(stored, typed(stored)) for stored in reports.live().select_related("entry").order_by("-day")]

    def _first_versions(self) -> RecordQuerySet:
        kinds = [kind.KIND for kind in DAILY_KINDS]
        in_period = Q(day__range=(self._first, self._last))
        return self._records.filter(
            in_period, kind__in=kinds, supersedes=None, last_day__lt=self.freshness.today
        )

    def _not_moved(self) -> RecordQuerySet:
        return self._first_versions().exclude(upload__in=self._moved)

    def _too_late(self, day: date) -> datetime:
        return datetime.combine(day + timedelta(2), time.min, self._access.plant.zone)


def _correction(entry: Entry, old: StoredRecord | None, new: StoredRecord | None) -> Correction:
    """Describe a correction from the record's two versions.

    One of the two versions is None where the correction moved the record into or out of sight.
    """
    stored = new or old
    assert stored
    differences = field_differences(typed(old), typed(new)) if old and new else []
    return Correction(
        entry, stored, typed(stored), differences, moved="" if old and new else "in" if new else "out"
    )


def _changed_verdict(entry: Entry, change: VerdictChange) -> ChangedVerdict:
    """Describe a change of verdict. Of several limits it shows the worst of those that changed."""
    was, now = (decode(Day, text) if text else None for text in (change.old, change.new))
    if was and now:
        same = [verdict for verdict in was.verdicts if verdict in now.verdicts]
        for day in (was, now):
            day.verdicts = [verdict for verdict in day.verdicts if verdict not in same] or day.verdicts
    return ChangedVerdict(
        entry.at, change, was.worst if was else None, now.worst if now else None, entry.reason
    )
