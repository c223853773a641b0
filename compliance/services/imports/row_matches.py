"""Finds the stored row for each row of a file: the equal one, or the one that it mends."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from msgspec.structs import replace

from coatings.core.figures import Figure, Range
from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.records.monitoring import DayReadings
from coatings.records.usage import NO_READINGS, Usage
from compliance.services.imports.stored_rows import StoredRow, StoredRows, place_of
from compliance.validation.dates import date_columns
from compliance.validation.measurements import without_noted_readings
from compliance.validation.readings import not_among

Pair = tuple[StoredRow, Record]
# Of many rows that a new one could mend, only so many are looked at.
_MOST_CANDIDATES = 50


@dataclass
class Matches:
    """A file's rows, sorted into those that are stored already and those that are new.

    `fuller` are those of `same` for which the file gives columns that were not read at the time.
    """

    same: list[Pair] = field(default_factory=list)
    fuller: list[Pair] = field(default_factory=list)
    new: list[Record] = field(default_factory=list)


def match(records: Sequence[Record], rows: Iterable[StoredRow], stored: StoredRows) -> Matches:
    """Pair a file's rows with the stored rows that equal them.

    Each is matched at most once: first as it was imported, then as it was corrected on the site.
    """
    # Of equal rows, a live one is matched first, and a corrected one last, as it has a second chance.
    left = sorted(rows, key=lambda row: (row.is_corrected, row.state != "live", row.id))
    kinds = set(map(type, records))
    packs = [row for row in left if isinstance(row.first, DayReadings)]
    left = [row for row in left if type(row.first) in kinds and not isinstance(row.first, DayReadings)]
    found = Matches(new=list(records))
    for versions in (slice(1), slice(1, None)):
        pairs, left, found.new = pair_rows(left, found.new, _meaning, versions)
        found.same += pairs
    by_unread: dict[tuple[type[Record], frozenset[str]], list[StoredRow]] = defaultdict(list)
    for row in left if found.new else ():
        by_unread[type(row.first), stored.unread_columns(row)].append(row)
    for (kind, unread), alike in by_unread.items():
        defaults = {name: columns_of(kind)[name].default for name in unread}
        blank = [row for row in alike if all(getattr(row.first, n) == one for n, one in defaults.items())]
        if defaults and blank:
            pairs, _left, found.new = pair_rows(blank, found.new, _without(kind, defaults), slice(None))
            found.same += pairs
            found.fuller += pairs
    if packs:
        _match_readings(found, packs)
    return found


def mends(
    rows: Sequence[StoredRow], records: Sequence[Record], may_pair: Callable[[StoredRow, Record], bool]
) -> tuple[list[Pair], list[StoredRow], list[Record]]:
    """Pair new rows with the stored rows that they most likely mend. Also returns the rest of each."""
    pairs: list[Pair] = []
    left, new = list(rows), list(records)
    for key in (_identity, _place_and_topic, _but_for_topic, _but_for_dates, _but_for_line):
        found, left, new = pair_rows(left, new, key, slice(None), may_pair)
        pairs += found
    return pairs, left, new


def with_site_corrections(row: StoredRow, mended: Record) -> Record:
    """The file's mended row, but for the columns that were corrected on the site."""
    columns = columns_of(type(mended))
    names = {name for name in columns if getattr(row.first, name) != getattr(row.current, name)}
    # A figure means nothing without its unit and the figures that it came from.
    figures = {name for name, column in columns.items() if column.units or column.type in (Figure, Range)}
    figures |= {"typed_unit"} & columns.keys()
    if names & figures:
        names |= figures
    merged = replace(mended, **{name: getattr(row.current, name) for name in names})
    return replace(row.current, origin=mended.origin) if any(merged.faults()) else merged


def without_floor_columns(record: Record) -> Record:
    """Return a use without its shift and readings, which a stored version of it may lack."""
    if not isinstance(record, Usage) or not (record.shift or record.opening or record.mix):
        return record
    note = without_noted_readings(record.note) if record.mix else record.note
    return replace(record, shift="", note=note, **NO_READINGS)


def pair_rows(
    rows: list[StoredRow],
    records: list[Record],
    key: Callable[[Record], Hashable],
    versions: slice,
    may_pair: Callable[[StoredRow, Record], bool] | None = None,
) -> tuple[list[Pair], list[StoredRow], list[Record]]:
    """Pair records with rows of which one of these versions has their key. Also returns the rest of each."""
    waiting: dict[Hashable, list[StoredRow]] = defaultdict(list)
    for row in rows if records else ():
        for one in {key(version) for version in row.versions[versions]} - {None}:
            waiting[one].append(row)
    if not waiting:
        return [], rows, records
    taken: dict[StoredRow, Record] = {}
    new = []
    for record in records:
        alike = waiting.get(key(record), [])
        free = [row for row in alike[:_MOST_CANDIDATES] if row not in taken]
        if may_pair:
            free = sorted((row for row in free if may_pair(row, record)), key=lambda r: _distance(r, record))
        if free:
            taken[free[0]] = record
            alike.remove(free[0])
        else:
            new.append(record)
    return list(taken.items()), [row for row in rows if row not in taken], new


def _distance(row: StoredRow, record: Record) -> tuple[bool, int]:
    days = (row.first.day or date.min) - (record.day or date.min)
    return row.first.origin.row != record.origin.row, abs(days.days)


def _meaning(record: Record) -> Hashable:
    return record.KIND, record.meaning()


def _without(kind: type[Record], defaults: dict[str, Any]) -> Callable[[Record], Hashable]:
    """Return a key that leaves out the columns that could not be read, even where a mix notes them."""

    def key(record: Record) -> Hashable:
        if isinstance(record, Usage) and record.mix and "opening" in defaults:
            record = replace(record, note=without_noted_readings(record.note))
        return replace(record, **defaults).meaning() if type(record) is kind else None

    return key


def _identity(record: Record) -> Hashable:
    return place_of(record) if record.IDENTITY is not None else None


def _place_and_topic(record: Record) -> Hashable:
    if isinstance(record, DayReadings):
        return None
    return record.KIND, name_key(record.subject), record.day, name_key(record.topic)


def _but_for_topic(record: Record) -> Hashable:
    return _but_for(record, ("material",)) if record.topic else None


def _but_for_line(record: Record) -> Hashable:
    return _but_for(record, ("line",)) if record.KIND != "lines" else None


def _but_for_dates(record: Record) -> Hashable:
    return _but_for(record, date_columns(type(record)))


def _but_for(record: Record, names: Collection[str]) -> Hashable:
    blanks = {name: "" for name in names if hasattr(record, name)}
    return _meaning(replace(without_floor_columns(record), **blanks))


def _match_readings(found: Matches, packs: list[StoredRow]) -> None:
    """Match a file's temperature readings with the stored ones.

    A day's readings are one stored row. It is shared if the file has any of them.
    """
    by_place: dict[Hashable, list[StoredRow]] = defaultdict(list)
    for row in packs:
        by_place[place_of(row.first)].append(row)
    new: list[Record] = []
    for record in found.new:
        rest: Record | None = record
        for row in by_place.get(place_of(record), ()):
            if isinstance(rest, DayReadings) and isinstance(row.first, DayReadings):
                before, rest = rest, not_among(rest, [row.first])
                if rest != before:
                    found.same.append((row, record))
        new += filter(None, [rest])
    found.new = new
