"""Appends entries to a plant's hash chain. Nothing else writes to the ledger or its records."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from vocledger.accounts.models import Membership, Plant
from vocledger.ledger import bulk, clock, hashes
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Attachment, Entry, Pending, StoredRecord, Touch
from vocledger.ledger.staged_records import COLUMNS, StagedRecords, sealed_rows

# A live record of this kind locks the days from its `day` to its `last_day`.
LOCK_KINDS = ("certifications", "annual_certifications")


class Actor(NamedTuple):
    """Who makes a change, and with what rights."""

    name: str
    can_record: bool = True
    can_manage: bool = True

    @classmethod
    def of(cls, access: Membership) -> "Actor":
        return cls(access.user.get_username(), access.can_record, access.can_manage)


# Whoever can run the command can open the database, so it has a manager's rights.
COMMAND_LINE = Actor("(command line)")
SYSTEM = Actor("(vocledger)")


class File(NamedTuple):
    name: str
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class Head(NamedTuple):
    """The last entry of a plant's ledger: its number, its hash, and the plant's count of records by then."""

    number: int = 0
    records: int = 0
    hash: str = hashes.BEFORE_FIRST


def head(plant: Plant, at: datetime | None = None) -> Head:
    """Return the ledger's last entry, now or as it stood at a given time."""
    entries = Entry.objects.filter(plant=plant)
    if at is not None:
        # Version 0.1.0 dated entries by a clock that was behind. One that follows a later entry is later too.
        later = entries.filter(at__gt=at, at__lte=timezone.now(), record_count__gt=0).exclude(
            actor=SYSTEM.name
        )
        if first_later := later.order_by("number").values_list("number", flat=True).first():
            entries = entries.filter(number__lt=first_later)
        entries = entries.filter(at__lte=at)
    return Head(*entries.order_by("-number").values_list("number", "last_record", "hash").first() or ())


@contextmanager
def writing(plant: Plant) -> Iterator[None]:
    """Open a transaction in which nobody else can append to this plant's ledger. SQLite locks all plants."""
    with transaction.atomic():
        list(Plant.objects.select_for_update(no_key=True).filter(pk=plant.pk).values_list("pk"))
        yield


def locks_on(plant: Plant, touches: Sequence[Touch]) -> list[StoredRecord]:
    """Return the certifications whose periods include any of these days."""
    return [
        lock
        for lock in (StoredRecord.objects.filter(plant=plant, kind__in=LOCK_KINDS).live() if touches else ())
        if lock.day and lock.last_day
        if any(touch.first <= lock.last_day and lock.day <= touch.last for touch in touches)
    ]


def append(
    plant: Plant,
    actor: Actor,
    action: str,
    *,
    reason: str = "",
    detail: Mapping[str, Any] | None = None,
    drafts: Iterable[Draft] | StagedRecords = (),
    touches: Sequence[Touch] = (),
    files: Sequence[File] = (),
    token: str = "",
    request_digest: str = "",
    at: datetime | None = None,
) -> Entry:
    """Store an entry with its records, its files and the work that it leaves to do, or none of them.

    `at` is for made-up history and tests. Without it, the entry is never dated before the last one.
    """
    with writing(plant):
        before = head(plant)
        at, notes = (at, {}) if at else clock.dating(plant, is_confirmed=action == clock.DATE_CONFIRMED)
        listed = {"files": [_keep(plant, file) for file in files]} if files else {}
        layout = drafts.layout(before.records) if isinstance(drafts, StagedRecords) else {}
        entry = Entry(
            plant=plant,
            number=before.number + 1,
            version=hashes.VERSION,
            at=at,
            actor=actor.name,
            action=action,
            reason=storable(reason),
            detail_json=json.dumps(
                {**(detail or {}), **listed, **notes, **layout}, default=str, sort_keys=True
            ),
            touches_json=json.dumps(touches, default=str),
            last_record=before.records,
            token=token,
            request_digest=request_digest,
            previous_hash=before.hash,
        )
        if isinstance(drafts, StagedRecords):
            entry.id = drafts.entry_id
            drafts.finish(entry)
        else:
            _add_records(entry, drafts)
        entry.record_count = entry.last_record - before.records
        entry.hash = hashes.entry_hash(entry)
        entry.save(force_insert=True)
        Pending.objects.bulk_create(
            Pending(plant=plant, entry_number=entry.number, **touch._asdict()) for touch in touches
        )
    return entry


def storable(text: str) -> str:
    """Replace characters that a database cannot store: NUL, and invalid bytes from a file's name."""
    return text.replace("\x00", "\ufffd").encode(errors="replace").decode()


def _add_records(entry: Entry, drafts: Iterable[Draft]) -> None:
    digest = hashlib.sha256()

    def take(record: bytes) -> None:
        digest.update(record)
        entry.last_record += 1

    bulk.insert(
        StoredRecord, COLUMNS, sealed_rows(entry.plant_id, entry.id, drafts, entry.last_record + 1, take)
    )
    entry.digest = digest.hexdigest()


def _keep(plant: Plant, file: File) -> dict[str, str]:
    """Store a file unless the plant already has the same content, and return its name and hash."""
    name, sha256 = storable(file.name), file.sha256
    if not Attachment.objects.filter(plant=plant, sha256=sha256).exists():
        compressed = zlib.compress(file.content, 1)
        Attachment.objects.create(
            plant=plant, sha256=sha256, name=name, size=len(file.content), compressed=compressed
        )
    return {"name": name, "sha256": sha256}
