"""An inspector's first questions about a period, each answered newest first and a page at a time."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.db.models import Count, Max, Q, QuerySet

from coatings.encoding import decode
from coatings.records import Record, columns_of
from compliance.entry.reading import days_late
from compliance.models import DayResult
from compliance.records.history import VerdictChange
from compliance.records.reporting import Certification
from compliance.results import Freshness
from compliance.rules.results import EXCEEDANCE, MISSING, UNDETERMINED, Day, Verdict
from compliance.store import DAILY_KINDS, typed
from compliance.visibility import records_for, results_for
from vocledger.accounts.models import Membership
from vocledger.ledger.models import Entry, RecordQuerySet, StoredRecord

_FAILED = (EXCEEDANCE, UNDETERMINED, MISSING)


class FailedDay(NamedTuple):
    day: Day
    shown_status: str | None


class LateEntry(NamedTuple):
    """One ledger entry's records of one line and day."""

    first: StoredRecord
    line: str
    nouns: list[str]
    days: int


class Correction(NamedTuple):
    """`differences` are each column's label, old text and new text."""

    stored: StoredRecord
    record: Record
    differences: list[tuple[str, str, str]]


class ChangedVerdict(NamedTuple):
    at: datetime
    change: VerdictChange
    was: Verdict | None
    became: Verdict | None


class Questions:
    def __init__(self, access: Membership, first: date, last: date) -> None:
        self._access, self._first, self._last = access, first, last
        self.freshness = Freshness(access.plant)
        self._records = records_for(access)

    def failed(self) -> QuerySet[DayResult]:
        """Today is not missing until it is over."""
        results = results_for(self._access).filter(date__range=(self._first, self._last), status__in=_FAILED)
        return results.exclude(status=MISSING, date__gte=self.freshness.today).order_by("-date", "line")

    def failed_counts(self) -> dict[str, int]:
        counts = dict(self.failed().order_by().values_list("status").annotate(Count("pk")))
        return {status: counts.get(status, 0) for status in _FAILED}

    def failed_days(self, part: slice) -> list[FailedDay]:
        days = (result.day for result in self.failed().only("day_json")[part])
        return [FailedDay(day, self.freshness.shown_status(day.line, day.date, day.status)) for day in days]

    def late_dates(self) -> list[date]:
        """The days with a record that was first entered after the day that followed."""
        latest = self._first_versions().values_list("last_day").annotate(Max("entry__at"))
        return sorted((day for day, at in latest if day and at >= self._too_late(day)), reverse=True)

    def late_entries(self, dates: list[date]) -> list[LateEntry]:
        if not dates:
            return []
        late = Q(*(Q(last_day=day, entry__at__gte=self._too_late(day)) for day in dates), _connector=Q.OR)
        found: dict[tuple[date | None, str, int], LateEntry] = {}
        records = self._first_versions().filter(late, day__lte=max(dates)).select_related("entry")
        for stored in records.order_by("-last_day", "subject", "number").iterator(200):
            record, key = typed(stored), (stored.last_day, stored.subject, stored.entry.number)
            nouns = found.setdefault(key, LateEntry(stored, record.subject, [], days_late(stored))).nouns
            nouns += [] if record.TITLE in nouns else [record.TITLE]
        return list(found.values())

    def changed(self) -> RecordQuerySet:
        """Corrections and voids of records about the period, or of those that hold beyond their day."""
        daily = Q(kind__in=[kind.KIND for kind in DAILY_KINDS])
        about = Q(day__lte=self._last, last_day__gte=self._first)
        moved_from = self._records.filter(about, daily).values("number")
        changes = self._records.filter(supersedes__isnull=False)
        return changes.filter(about | ~daily | Q(supersedes__in=moved_from)).order_by("-number")

    def corrections(self, part: slice) -> list[Correction]:
        changes = list(self.changed().select_related("entry")[part])
        olds = self._records.filter(number__in=[stored.supersedes for stored in changes])
        before = {stored.number: typed(stored) for stored in olds}
        return [
            Correction(
                stored, new := typed(stored), list(_differences(before.get(stored.supersedes or 0), new))
            )
            for stored in changes
        ]

    def recomputed(self) -> RecordQuerySet:
        changes = self._records.filter(kind=VerdictChange.KIND, day__range=(self._first, self._last))
        return changes.order_by("-day", "-number")

    def changed_verdicts(self, part: slice) -> list[ChangedVerdict]:
        changes = (
            (stored.entry, typed(stored)) for stored in self.recomputed().select_related("entry")[part]
        )
        return [
            _changed_verdict(entry, change) for entry, change in changes if isinstance(change, VerdictChange)
        ]

    def certified(self) -> list[tuple[StoredRecord, Record]]:
        reports = self._records.filter(
            kind=Certification.KIND, day__lte=self._last, last_day__gte=self._first
        )
        return [(stored, typed(stored)) for stored in reports.live().select_related("entry").order_by("-day")]

    def _first_versions(self) -> RecordQuerySet:
        kinds = [kind.KIND for kind in DAILY_KINDS]
        in_period = Q(day__range=(self._first, self._last))
        return self._records.filter(
            in_period, kind__in=kinds, supersedes=None, last_day__lt=self.freshness.today
        )

    def _too_late(self, day: date) -> datetime:
        return datetime.combine(day + timedelta(2), time.min, self._access.plant.zone)


def _differences(old: Record | None, new: Record) -> Iterator[tuple[str, str, str]]:
    """None for an earlier version that is about days out of the reader's sight."""
    was, now = old.texts() if old else {}, new.texts()
    for name, column in columns_of(type(new)).items() if old else ():
        if was[name] != now[name]:
            yield column.label, was[name], now[name]


def _changed_verdict(entry: Entry, change: VerdictChange) -> ChangedVerdict:
    """Of several limits, the worst of those whose verdict changed."""
    was, now = (decode(Day, text) if text else None for text in (change.old, change.new))
    if was and now:
        same = [verdict for verdict in was.verdicts if verdict in now.verdicts]
        for day in (was, now):
            day.verdicts = [verdict for verdict in day.verdicts if verdict not in same] or day.verdicts
    return ChangedVerdict(entry.at, change, was.worst if was else None, now.worst if now else None)
