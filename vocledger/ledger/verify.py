"""Whether a plant's chain, records and files are as they were written."""

import hashlib
import zlib
from collections.abc import Iterator
from typing import Any

from vocledger.accounts.models import Plant
from vocledger.ledger import hashes
from vocledger.ledger.chain import Head
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Attachment, Entry, StoredRecord

_Row = tuple[Any, ...]


def findings(plant: Plant) -> Iterator[str]:
    """Each thing that was changed, removed or added behind the product's back. Call it in a `snapshot`."""
    stored = StoredRecord.objects.filter(plant=plant).order_by("number")
    records = _Records(stored.values_list("number", "entry_id", "seal", *Draft._fields).iterator(5000))
    before = Head()
    files: dict[str, str] = {}
    for entry in Entry.objects.filter(plant=plant).order_by("number").iterator(500):
        yield from _link_findings(entry, before)
        if entry.hash == hashes.entry_hash(entry):
            files = {file["sha256"]: file["name"] for file in entry.detail.get("files", ())} | files
            yield from _record_findings(entry, records)
        else:
            yield f"{_name(entry)} was changed: it does not match its hash."
            list(records.up_to(entry.last_record))
        before = Head(entry.number, entry.last_record, entry.hash)
    for number, _entry, _seal, *fields in records.up_to(None):
        yield f"{_describe(number, Draft(*fields))} belongs to no ledger entry."
    yield from _file_findings(plant, files)


def has_head(plant: Plant, head_hash: str) -> bool:
    return head_hash == hashes.BEFORE_FIRST or Entry.objects.filter(plant=plant, hash=head_hash).exists()


class _Records:
    """The plant's records in order, handed out an entry at a time."""

    def __init__(self, rows: Iterator[_Row]) -> None:
        self._rows = rows
        self._next = next(rows, None)

    def up_to(self, number: int | None) -> Iterator[_Row]:
        while self._next is not None and (number is None or self._next[0] <= number):
            row, self._next = self._next, next(self._rows, None)
            yield row


def _link_findings(entry: Entry, before: Head) -> Iterator[str]:
    if entry.number != before.number + 1:
        yield f"{_span('Ledger entry', before.number + 1, entry.number - 1)} was removed."
    elif entry.previous_hash != before.hash:
        yield f"{_name(entry)} does not follow from entry {before.number}: one of the two was rewritten."


def _record_findings(entry: Entry, records: _Records) -> Iterator[str]:
    digest, expected, found = hashlib.sha256(), entry.record_numbers.start, []
    for number, entry_id, seal, *fields in records.up_to(entry.last_record):
        draft = Draft(*fields)
        if number < entry.record_numbers.start:
            yield f"{_describe(number, draft)} belongs to no ledger entry."
            continue
        if number > expected:
            found.append(f"{_span('Record', expected, number - 1)} of {_name(entry, 'ledger')} was removed.")
        record = hashes.record_bytes(number, draft)
        digest.update(record)
        if seal != hashes.seal(record) or entry_id != entry.pk:
            found.append(f"{_describe(number, draft)} of {_name(entry, 'ledger')} was changed.")
        expected = number + 1
    if expected <= entry.last_record:
        found.append(
            f"{_span('Record', expected, entry.last_record)} of {_name(entry, 'ledger')} was removed."
        )
    if not found and digest.hexdigest() != entry.digest:
        found.append(f"The records of {_name(entry, 'ledger')} were changed: they do not match its digest.")
    yield from found


def _file_findings(plant: Plant, listed: dict[str, str]) -> Iterator[str]:
    for attachment in Attachment.objects.filter(plant=plant).iterator(1):
        name = listed.pop(attachment.sha256, None)
        if name is None:
            yield f'The file "{attachment.name}" belongs to no ledger entry.'
        elif name != attachment.name or not _is_intact(attachment):
            yield f'The file "{name}" was changed.'
    for name in listed.values():
        yield f'The file "{name}" was removed.'


def _is_intact(attachment: Attachment) -> bool:
    try:
        content = attachment.read()
    except (zlib.error, TypeError):
        return False
    return (hashlib.sha256(content).hexdigest(), len(content)) == (attachment.sha256, attachment.size)


def _name(entry: Entry, first_word: str = "Ledger") -> str:
    return f"{first_word} entry {entry.number} ({entry.action} by {entry.actor})"


def _describe(number: int, draft: Draft) -> str:
    place = f"{draft.source} row {draft.row}" if draft.source else ""
    about = ", ".join(str(part) for part in (draft.kind, draft.subject, draft.day, place) if part)
    return f"Record {number} ({about})"


def _span(noun: str, first: int, last: int) -> str:
    return f"{noun} {first}" if first == last else f"Every {noun.lower()} from {first} to {last}"
