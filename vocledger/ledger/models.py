"""The ledger's tables. Except in `Pending`, rows are only ever added, which `triggers` enforces."""

import json
import uuid
import zlib
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple, Self

from django.db import models

from vocledger.accounts.models import Plant

# Keys of an entry's detail, for when its time is not what the clock said: see `clock.dating`.
CLOCK, UNCONFIRMED_CLOCK = "clock", "unconfirmed_clock"
# A key of an entry's detail: when it was typed, as a device claims. Nothing is judged by it.
TYPED_AT = "typed_by_device_clock"


class Touch(NamedTuple):
    """A range of one line's days whose results an entry may change. `line` is the line's name key."""

    line: str
    first: date
    last: date


class EntryQuerySet(models.QuerySet["Entry"]):
    def latest_dated(self) -> "Entry | None":
        """The last entry, with only the fields that tell its time."""
        return self.order_by("-number").only("plant", "at", "detail_json").first()


class Entry(models.Model):
    """One change: who, when, why, a digest of its records, and a hash over these and the entry before."""

    # Chosen before the row exists, so that records can be streamed in ahead of their digest.
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    plant = models.ForeignKey(Plant, models.PROTECT, related_name="entries", db_index=False)
    number = models.BigIntegerField()
    version = models.SmallIntegerField()
    at = models.DateTimeField()
    actor = models.TextField()
    action = models.CharField(max_length=40)
    reason = models.TextField(blank=True)
    detail_json = models.TextField()
    touches_json = models.TextField()
    # Its records are the `record_count` that end with number `last_record`, the plant's count so far.
    record_count = models.BigIntegerField()
    last_record = models.BigIntegerField()
    digest = models.CharField(max_length=64)
    # What a form or a client sent to have it recorded only once, and a digest of what it asked for.
    token = models.CharField(max_length=64, blank=True)
    request_digest = models.CharField(max_length=64, blank=True)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plant", "number"], name="entry_number"),
            models.UniqueConstraint(
                fields=["plant", "token"], condition=models.Q(token__gt=""), name="entry_token"
            ),
        ]
        indexes = [
            models.Index(fields=["plant", "action", "number"], name="entry_by_action"),
            models.Index(fields=["plant", "at"], name="entry_by_time"),
        ]

    @property
    def detail(self) -> dict[str, Any]:
        """What the writer said of the change, without the notes on the clock."""
        detail = json.loads(self.detail_json)
        return {key: value for key, value in detail.items() if key not in (CLOCK, UNCONFIRMED_CLOCK)}

    @property
    def clock_notes(self) -> dict[str, datetime]:
        """What the clock said, where that is not the entry's time."""
        # An entry that was altered may not be readable. `verify` names it, and pages must still open.
        with suppress(ValueError, TypeError):
            detail = json.loads(self.detail_json)
            return {
                key: datetime.fromisoformat(detail[key])
                for key in (CLOCK, UNCONFIRMED_CLOCK)
                if key in detail
            }
        return {}

    @property
    def clock(self) -> datetime:
        """Return the clock's time when the entry was made.

        It is before `at` only if a fast clock was set back.
        """
        return self.clock_notes.get(CLOCK, self.at)

    @property
    def typed_at(self) -> datetime | None:
        """Return when a device says that the entry was typed, if it could not be sent at once."""
        with suppress(ValueError, TypeError, KeyError):
            return datetime.fromisoformat(json.loads(self.detail_json)[TYPED_AT])
        return None

    @property
    def upload_key(self) -> int:
        """Return the value that this import's records have in their `upload` column.

        It is the entry's number, or a negative key for a large import that was written before the lock.
        """
        return int(self.detail.get("upload_key", self.number))

    @property
    def touches(self) -> list[Touch]:
        spans = json.loads(self.touches_json)
        return [
            Touch(line, date.fromisoformat(first), date.fromisoformat(last)) for line, first, last in spans
        ]

    @property
    def record_numbers(self) -> range:
        return range(self.last_record - self.record_count + 1, self.last_record + 1)

    def numbers_at(self, first: int, last: int) -> list[tuple[int, int]]:
        """The first and last numbers of the records that were given in these places, counted from 0.

        Places and numbers are in the same order, except in a large import: see `staged_records`.
        """
        found = ((max(first, low), min(last, high), shift) for low, high, shift in self._stretches)
        return [(low + shift, high + shift) for low, high, shift in found if low <= high]

    def place_of(self, number: int) -> int:
        """Return a record's position in the order in which the entry's records were given, from 0."""
        return next(number - shift for low, high, shift in self._stretches if low <= number - shift <= high)

    @cached_property
    def _stretches(self) -> list[tuple[int, int, int]]:
        """Return ranges of positions, each with the offset that turns a position into a record number."""
        start, end = self.record_numbers.start, self.record_count - 1
        if not (moved := self.detail.get("moved_to_end")):
            return [(0, end, start)]
        low, high = moved
        return [(0, low - 1, start), (low, high, start + end - high), (high + 1, end, start + low - high - 1)]

    def records(self) -> "RecordQuerySet":
        span = self.record_numbers
        return StoredRecord.objects.filter(
            plant_id=self.plant_id, number__gte=span.start, number__lt=span.stop
        )


class RecordQuerySet(models.QuerySet["StoredRecord"]):
    def until(self, as_of: int | None) -> Self:
        """Keep the records that existed when the plant had `as_of` records."""
        # The sum keeps SQLite from scanning by number where another index would find a few rows.
        return self if as_of is None else self.alias(place=models.F("number") + 0).filter(place__lte=as_of)

    def live(self, as_of: int | None = None) -> Self:
        """Keep the records not corrected or voided, now or when the plant had `as_of` records."""
        return self.until(as_of).filter(~models.Exists(_successors(as_of)), is_void=False)

    def with_successor(self) -> Self:
        """Adds `successor`: the number of the record that corrects or voids this one, or None."""
        return self.annotate(successor=models.Subquery(_successors(None).values("number")))


def _successors(as_of: int | None) -> "RecordQuerySet":
    found = StoredRecord.objects.filter(plant=models.OuterRef("plant"), supersedes=models.OuterRef("number"))
    return found.until(as_of)


class StoredRecord(models.Model):
    """A record of any kind, numbered within its plant.

    `content` is its values as JSON text, so a figure comes back exactly as typed on either database, and
    a new field changes no stored byte. `subject`, `topic` (name keys), `day` and `last_day` repeat some
    of them for look-up. A correction or a void is a new row that names the one it `supersedes`; a void
    repeats the values that it voids.
    """

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", db_index=False, db_constraint=False)
    entry = models.ForeignKey(Entry, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    number = models.BigIntegerField()
    kind = models.CharField(max_length=40)
    subject = models.TextField(blank=True)
    topic = models.TextField(blank=True)
    day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    content = models.TextField()
    supersedes = models.BigIntegerField(null=True)
    is_void = models.BooleanField()
    # The `upload_key` of the entry that imported it, its file's SHA-256 and name, and its row.
    # Corrections keep them.
    upload = models.BigIntegerField(null=True)
    source_file = models.CharField(max_length=64, blank=True)
    source = models.TextField(blank=True)
    row = models.IntegerField()
    # The SHA-256 of a data sheet, laboratory report or chart.
    attachment = models.CharField(max_length=64, blank=True)
    # A short hash of this row alone, by which `verify` can name the one row of an import that was altered.
    seal = models.CharField(max_length=16)

    objects = RecordQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plant", "number"], name="record_number"),
            models.UniqueConstraint(
                fields=["plant", "supersedes"],
                condition=models.Q(supersedes__isnull=False),
                name="record_superseded_once",
            ),
        ]
        indexes = [
            models.Index(fields=["plant", "kind", "subject", "day"], name="record_by_subject"),
            models.Index(fields=["plant", "kind", "topic", "day"], name="record_by_topic"),
            models.Index(fields=["plant", "kind", "day", "number"], name="record_by_day"),
        ]

    @property
    def import_number(self) -> int | None:
        """The number of the entry that imported it. A negative `upload` names one of that entry's records."""
        if self.upload is None or self.upload > 0:
            return self.upload
        return StoredRecord.objects.get(plant_id=self.plant_id, number=-self.upload).entry.number


class Attachment(models.Model):
    """A file, kept in the database so that it is stored, backed up and checked with its records."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+", db_index=False)
    sha256 = models.CharField(max_length=64)
    name = models.TextField()
    size = models.BigIntegerField()
    compressed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "sha256"], name="attachment_hash")]

    def read(self) -> bytes:
        return zlib.decompress(self.compressed)


class Pending(models.Model):
    """Days whose results must be recomputed because of an entry. The job deletes the row when it is done."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    entry_number = models.BigIntegerField()
    line = models.TextField()
    first = models.DateField()
    last = models.DateField()
