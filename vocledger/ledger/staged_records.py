"""Writing most of a large entry's records before the plant's lock is taken.

A record's number is part of its hashed bytes, and others go on taking numbers meanwhile. So the first `room`
records are held back, and the rest are numbered as if those came before them. Under the lock, the held
records fill the numbers that are still free in front, and any that are left over go at the end. The entry's
numbers are then contiguous, and follow everyone else's.

On PostgreSQL the rest go straight into the table, in a transaction that nobody else sees. SQLite has one
writer at a time, so there they go into a temporary table, which one statement copies under the lock.
"""

import hashlib
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from django.db import IntegrityError, OperationalError, connection, transaction

from vocledger.accounts.models import Plant
from vocledger.ledger import bulk, hashes
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Entry, StoredRecord

COLUMNS = ("plant_id", "entry_id", "number", *Draft._fields, "seal")
_TEMPORARY = "staged_records"
_BATCH = 10_000
# The first half of the key of PostgreSQL's advisory lock; the plant is the second.
_STAGING_LOCK = 2127
_DEADLOCK = "40P01"
_SOMEBODY_WAITS = """SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND locktype = 'transactionid'
    AND pg_backend_pid() = ANY (pg_blocking_pids(pid)))"""


class OutOfRoom(Exception):
    """Raised when others needed the numbers that were set aside. Nothing was stored: stage it again."""


def sealed_rows(
    plant_id: int, entry_id: uuid.UUID, drafts: Iterable[Draft], first: int, take: Callable[[bytes], object]
) -> Iterator[tuple[Any, ...]]:
    """Rows of `COLUMNS`, numbered from `first`. `take` is given each record's hashed bytes."""
    keys = plant_id, Entry._meta.pk.get_db_prep_value(entry_id, connection)
    for number, draft in enumerate(drafts, first):
        record = hashes.record_bytes(number, draft)
        take(record)
        yield *keys, number, *draft, hashes.seal(record)


class StagedRecords:
    """Records that are written ahead and wait for their ledger entry. Pass it to `chain.append`."""

    def __init__(self, plant: Plant, first: int, hashed: IO[bytes]) -> None:
        self.entry_id = uuid.uuid4()
        # It stands in the records' `upload` for the entry's number, which is not known yet.
        self.upload_key = -first
        self._plant, self._first, self._hashed = plant, first, hashed
        self._held: list[Draft] = []
        self._count = 0

    def write(self, drafts: Iterator[Draft], room: int) -> None:
        self._held = list(islice(drafts, room))
        while batch := list(islice(drafts, _BATCH)):
            rows = self._rows(batch, self._first + self._count, self._hashed.write)
            self._count += len(batch)
            if connection.vendor == "postgresql":
                bulk.insert(StoredRecord, COLUMNS, rows)
                _give_way()
            else:
                bulk.insert_into(_TEMPORARY, COLUMNS, rows)

    def layout(self, records_before: int) -> dict[str, Any]:
        """Return the entry's detail: the upload key, and the range of staged records moved to the end."""
        free = self._first - records_before - 1
        moved = {"moved_to_end": [free, len(self._held) - 1]} if free < len(self._held) else {}
        return {"upload_key": self.upload_key, **moved}

    def finish(self, entry: Entry) -> None:
        """Under the lock: store the held records, and set the entry's `digest` and `last_record`."""
        free = self._first - entry.last_record - 1
        if free < 0:
            raise OutOfRoom
        digest, before, after = hashlib.sha256(), self._held[:free], self._held[free:]
        bulk.insert(StoredRecord, COLUMNS, self._rows(before, entry.last_record + 1, digest.update))
        if connection.vendor != "postgresql":
            columns = ", ".join(map(connection.ops.quote_name, COLUMNS))
            table = StoredRecord._meta.db_table
            connection.cursor().execute(f"INSERT INTO {table} ({columns}) SELECT * FROM {_TEMPORARY}")
        self._hashed.seek(0)
        while block := self._hashed.read(4 << 20):
            digest.update(block)
        bulk.insert(StoredRecord, COLUMNS, self._rows(after, self._first + self._count, digest.update))
        entry.digest = digest.hexdigest()
        entry.last_record += self._count + len(self._held)

    def _rows(
        self, drafts: list[Draft], first: int, take: Callable[[bytes], object]
    ) -> Iterator[tuple[Any, ...]]:
        return sealed_rows(self._plant.pk, self.entry_id, drafts, first, take)


@contextmanager
def staged(plant: Plant, drafts: Callable[[int], Iterator[Draft]], room: int) -> Iterator[StagedRecords]:
    """Write ahead more than `room` records, which `drafts` makes from an upload key. Raises OutOfRoom.

    The block must append them or raise: on PostgreSQL, its end commits them.
    """
    place = _own_transaction(plant) if connection.vendor == "postgresql" else _temporary_table()
    with place, tempfile.TemporaryFile() as hashed:
        last = Entry.objects.filter(plant=plant).order_by("-number").values_list("last_record", flat=True)
        records = StagedRecords(plant, (last.first() or 0) + room + 1, hashed)
        records.write(drafts(records.upload_key), room)
        yield records


@contextmanager
def _temporary_table() -> Iterator[None]:
    columns = ", ".join(map(connection.ops.quote_name, COLUMNS))
    connection.cursor().execute("PRAGMA temp.secure_delete = OFF")  # Or dropping it would overwrite it.
    connection.cursor().execute(f"CREATE TEMP TABLE {_TEMPORARY} ({columns})")
    try:
        yield
    finally:
        connection.cursor().execute(f"DROP TABLE IF EXISTS temp.{_TEMPORARY}")


@contextmanager
def _own_transaction(plant: Plant) -> Iterator[None]:
    """Open a transaction for staging. A plant has one at a time, as two would set aside the same numbers."""
    try:
        with transaction.atomic():
            connection.cursor().execute(
                "SELECT pg_advisory_xact_lock(%s, %s::int)", [_STAGING_LOCK, plant.pk]
            )
            yield
    except (IntegrityError, OperationalError) as error:
        if isinstance(error, IntegrityError) or getattr(error.__cause__, "sqlstate", "") == _DEADLOCK:
            raise OutOfRoom from error
        raise


def _give_way() -> None:
    """Raise OutOfRoom if another writer is waiting for this transaction.

    One waits if it needs a staged record's number, or supersedes the same record.
    """
    with connection.cursor() as cursor:
        cursor.execute(_SOMEBODY_WAITS)
        if cursor.fetchone()[0]:
            raise OutOfRoom
