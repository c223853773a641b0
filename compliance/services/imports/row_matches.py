"""Importing twice: which of a file's rows are stored already, and which stored rows the file lacks.

Rows are matched against what was imported, as it was imported, so a later correction or void stands.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.monitoring import DayReadings
from coatings.records.supply import Share
from compliance.repository import Store, load
from compliance.validation.readings import not_among
from vocledger.ledger.models import StoredRecord


class _Stored(NamedTuple):
    """A stored row as it came in and as it was corrected, and the live record that the file must hold."""

    first: Record
    corrected: Record | None
    live_number: int | None


@dataclass
class Match:
    """One line's day, or one thing such as a line's settings from a date."""

    rows: list[Record]
    new: list[Record] = field(default_factory=list)
    lacking: list[int] = field(default_factory=list)
    # What to add if the rows that are lacking are superseded.
    replacing: list[Record] = field(default_factory=list)


def matches(store: Store, records: Iterable[Record], forgotten: Collection[int]) -> Iterable[Match]:
    """`forgotten` are the imports that were voided as a whole."""
    by_subject: dict[tuple[type[Record], str], list[Record]] = defaultdict(list)
    for record in records:
        by_subject[type(record), name_key(record.subject)].append(record)
    successors = {kind: _successors(store, kind) for kind in {kind for kind, _subject in by_subject}}
    for (kind, subject), rows in by_subject.items():
        stored = _stored_rows(store, kind, subject, rows, successors[kind], forgotten)
        if not stored:
            yield Match(rows, rows, [], rows)
            continue
        groups: dict[Hashable, list[Record]] = defaultdict(list)
        for row in rows:
            groups[_group(row)].append(row)
        compare = _compare_readings if kind is DayReadings else _compare
        yield from (compare(found, stored.get(group, [])) for group, found in groups.items())


class _Successor(NamedTuple):
    record: Record
    is_void: bool
    upload: int | None


def _group(record: Record) -> Hashable:
    if record.IDENTITY is not None:
        return record.identity()
    return (
        name_key(record.subject),
        record.day,
        name_key(record.topic) if isinstance(record, Share | DayReadings) else "",
    )


def _successors(store: Store, kind: type[Record]) -> dict[int, _Successor]:
    found = StoredRecord.objects.filter(plant=store.plant, supersedes__isnull=False, kind=kind.KIND).until(
        store.as_of
    )
    facts = {number: rest for number, *rest in found.values_list("number", "supersedes", "is_void", "upload")}
    pairs = ((facts[record.origin.number], record) for record in load(found))
    return {
        int(old or 0): _Successor(record, bool(is_void), upload) for (old, is_void, upload), record in pairs
    }


def _stored_rows(
    store: Store,
    kind: type[Record],
    subject: str,
    rows: Sequence[Record],
    successors: dict[int, _Successor],
    forgotten: Collection[int],
) -> dict[Hashable, list[_Stored]]:
    found = StoredRecord.objects.filter(
        plant=store.plant, kind=kind.KIND, subject=subject, is_void=False
    ).until(store.as_of)
    if not kind.STANDING and (days := {row.day for row in rows if row.day}):
        found = found.filter(day__gte=min(days), day__lte=max(days))
    facts = {number: rest for number, *rest in found.values_list("number", "upload", "supersedes")}
    stored: dict[Hashable, list[_Stored]] = defaultdict(list)
    counted: set[int | None] = set()
    for record in load(found):
        upload, supersedes = facts[record.origin.number]
        if upload is not None and supersedes is None:
            if upload not in forgotten and (row := _as_imported(record, upload, successors)):
                stored[_group(record)].append(row)
                counted.add(row.live_number if row.corrected else None)
        elif record.origin.number not in successors and record.origin.number not in counted:
            # Entered by hand; or imported for another line or day, under which the file is held to it.
            stored[_group(record)].append(
                _Stored(record, None, record.origin.number if upload is None else None)
            )
    return stored


def _as_imported(record: Record, upload: int, successors: dict[int, _Successor]) -> _Stored | None:
    """None if a later import replaced it."""
    last = _Successor(record, False, upload)
    while last.record.origin.number in successors:
        last = successors[last.record.origin.number]
    if last.is_void:
        return _Stored(record, None, None) if last.upload == upload else None
    is_corrected = last.record is not record and _group(last.record) == _group(record)
    return _Stored(record, last.record if is_corrected else None, last.record.origin.number)


def _compare(rows: list[Record], stored: list[_Stored]) -> Match:
    new, left = rows, stored
    for version in ("first", "corrected"):
        waiting: dict[Hashable, list[_Stored]] = defaultdict(list)
        # Of equal rows, a live one is matched before one that was voided.
        for one in sorted(left, key=lambda one: one.live_number is not None):
            waiting[record.meaning() if (record := getattr(one, version)) else None].append(one)
        new = [row for row in new if not (alike := waiting.get(row.meaning())) or not alike.pop()]
        left = [one for alike in waiting.values() for one in alike]
    return Match(rows, new, [one.live_number for one in left if one.live_number], new)


def _compare_readings(rows: list[Record], stored: list[_Stored]) -> Match:
    """A reading has its own time, so a new one is never a correction: only a time with two values clashes."""
    given = [row for row in rows if isinstance(row, DayReadings)]
    packs = [(one.first, one.live_number) for one in stored if isinstance(one.first, DayReadings)]
    new = [fresh for row in given if (fresh := not_among(row, [pack for pack, _number in packs]))]
    times = {time for pack in new for time in pack.times}
    clashing = [number for pack, number in packs if number and times.intersection(pack.times)]
    kept = [pack for pack, number in packs if number not in clashing]
    replacing = [fresh for row in given if (fresh := not_among(row, kept))] if clashing else new
    return Match(rows, list(new), clashing, list(replacing))
