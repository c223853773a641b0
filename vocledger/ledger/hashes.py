"""The bytes that are hashed. Version 1 is fixed for ever: a change is a new version beside it."""

import hashlib
import json
from datetime import UTC, date
from typing import NamedTuple

from vocledger.ledger.models import Entry

VERSION = 1
BEFORE_FIRST = "0" * 64


class Draft(NamedTuple):
    """A record about to be stored: `StoredRecord`'s hashed fields, in the order in which they are hashed."""

    kind: str
    subject: str
    topic: str
    day: date | None
    last_day: date | None
    content: str
    supersedes: int | None = None
    is_void: bool = False
    upload: int | None = None
    source_file: str = ""
    source: str = ""
    row: int = 0
    attachment: str = ""


def record_bytes(number: int, draft: Draft) -> bytes:
    """Return the bytes of a record that are hashed.

    The number and the fields as UTF-8 text, parted by 0x1F and ended by 0x1E. A null is `None`.
    """
    return f"{number}\x1f{_SEPARATOR.join(map(str, draft))}\x1e".encode()


def seal(record: bytes) -> str:
    return hashlib.sha256(record).hexdigest()[:16]


def entry_hash(entry: Entry) -> str:
    fields = [
        entry.version,
        entry.number,
        entry.at.astimezone(UTC).isoformat(timespec="microseconds"),
        entry.actor,
        entry.action,
        entry.reason,
        entry.detail_json,
        entry.touches_json,
        entry.record_count,
        entry.last_record,
        entry.digest,
        entry.token,
        entry.request_digest,
        entry.previous_hash,
    ]
    return hashlib.sha256(json.dumps(fields, separators=(",", ":")).encode("ascii")).hexdigest()


_SEPARATOR = "\x1f"
