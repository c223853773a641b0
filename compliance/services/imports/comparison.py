"""Compares the files of one import with the stored rows. docs/importing.md describes the rules."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, field
from datetime import date, tzinfo

from msgspec.structs import replace

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.monitoring import DayReadings
from compliance.services.imports import readings
from compliance.services.imports.differences import RowDifference, difference
from compliance.services.imports.imported_files import FileRows, ImportLog, held_by
from compliance.services.imports.lookalikes import Lookalike, find_lookalike
from compliance.services.imports.number_sets import contains, members, ranges_of, union
from compliance.services.imports.row_matches import Pair, match, mends, with_site_corrections
from compliance.services.imports.stored_rows import StoredRow, StoredRows, place_of
from compliance.services.imports.versions import Coverage, FileVersion, recognise, sort_rows

_BY_HAND = "It was entered or corrected on the site"
_ELSEWHERE = "It came from another workbook"
_OUTSIDE = "It is outside this file's days or lines"


@dataclass(eq=False)
class FileComparison:
    """One file against the store. `added`, `mended` and `removed` are what a correction would do.

    `empty_kinds` are those of the file's tables that have a header only. `resembles` is an earlier file
    that has its rows under another line or other dates, and is not surely a version of it.
    """

    records: list[Record]
    empty_kinds: Collection[str] = ()
    name: str = ""
    resembles: Lookalike | None = None
    same: list[Pair] = field(default_factory=list)
    new: list[Record] = field(default_factory=list)
    version: FileVersion = field(default_factory=FileVersion)
    added: list[Record] = field(default_factory=list)
    mended: list[Pair] = field(default_factory=list)
    removed: list[StoredRow] = field(default_factory=list)
    # Rows that are the same but for columns that were not read when they were stored.
    fuller: list[Pair] = field(default_factory=list)
    kept: dict[StoredRow, str] = field(default_factory=dict)
    # New rows for a day that has stored rows which the file lacks, with the number of those.
    crowded: dict[Hashable, tuple[list[Record], int]] = field(default_factory=dict)
    # The ids of rows that the file takes from its own workbook, and from anywhere.
    dropped: set[int] = field(default_factory=set)
    replaced: set[int] = field(default_factory=set)

    def differences(self) -> list[RowDifference]:
        found = []
        for row, record in self.mended:
            stored = as_stored(row, record)
            note = "" if stored is record else "What was corrected on the site stays"
            clashes = difference(record, stored, 0).details
            note += f" (against the file: {clashes})" if note and clashes else ""
            found.append(difference(row.current, stored, row.last_number, note))
        found += (RowDifference("removed", row.current, None, row.last_number) for row in self.removed)
        found += (RowDifference("kept", r.current, None, r.last_number, why) for r, why in self.kept.items())
        return found

    def rows(self, is_correction: bool) -> FileRows:
        """Return the file's links to earlier files and stored rows, as its ledger entry keeps them."""
        follows, is_whole = [file.key for file in self.version.follows], not self.version.outside
        shared = {row.id for row, _record in self.same}
        changing = {row.id for row in self.removed} | {row.id for row, _record in self.mended}
        undecided = set() if is_correction else changing
        return FileRows(
            shared=ranges_of(shared - changing if is_correction else shared),
            follows=follows,
            dropped=ranges_of(self.dropped - undecided),
            undecided=ranges_of(undecided),
            is_whole=is_whole and not undecided,
            replaced=ranges_of(self.replaced - undecided),
        )


def as_stored(row: StoredRow, mended: Record) -> Record:
    """Return the record to store for a row that the file corrects, keeping corrections made on the site."""
    return with_site_corrections(row, mended) if row.upload and row.is_corrected else mended


class Comparer:
    """Compares the files of one import with the stored rows.

    `is_whole`: the files stand for all of their workbooks, whatever days they have.
    """

    def __init__(self, stored: StoredRows, log: ImportLog, zone: tzinfo, is_whole: bool = False) -> None:
        self._stored, self._log, self._zone, self._is_whole = stored, log, zone, is_whole
        # The rows that one of the files has, mends or removes.
        self._taken: set[StoredRow] = set()
        # Several files may share a day's readings, and only one may change them.
        self._changed_readings: set[StoredRow] = set()
        self._at: dict[Hashable, list[StoredRow]] = defaultdict(list)

    def compare(self, files: list[FileComparison], unchanged: Iterable[int] = ()) -> None:
        """Fill in the comparisons. `unchanged` are rows of the import's files that were imported before."""
        self._stored.load_around(record for file in files for record in file.records)
        if not (self._stored.by_id or self._log.files):
            for file in files:
                file.new = file.added = file.records
            return
        self._taken.update(self._stored.get(unchanged))
        held = held_by(self._log.standing())
        rows = []
        for row in self._stored.by_id.values():
            self._at[place_of(row.first if row.upload else row.current)].append(row)
            if row.state != "removed" and contains(held, row.id):
                rows.append(row)
            elif row.state == "live":
                row.versions = row.versions[-1:]
                rows.append(row)
        for file in files:
            found = match(
                file.records, (row for row in rows if row not in self._taken or _is_pack(row)), self._stored
            )
            file.same, file.new = found.same, found.new
            file.fuller = [(row, one) for row, one in found.fuller if row.upload and row.state == "live"]
            self._taken.update(row for row, _record in found.same)
        for file in files:
            file.added = list(file.new)
            self._against_workbook(file)
            self._against_readings(file)
        for file in files:
            self._against_days(file)
            self._inherit(file)

    def _against_workbook(self, file: FileComparison) -> None:
        coverage = Coverage(file.records, file.empty_kinds)
        shared = {row for row, _record in file.same}
        gone = [row for row in self._stored.by_id.values() if row.state == "removed"]
        shared.update(row for row, _record in match(file.records, gone, self._stored).same)
        version = file.version = recognise(coverage, shared, self._stored, self._log)
        moved_together = [] if version.follows else self._against_lookalike(file, shared)
        if not version.follows:
            return
        sort_rows(version, coverage, shared, self._taken, self._stored, self._is_whole)
        # Readings for a day that the file has are compared time by time.
        days = {place_of(record) for record in file.records if isinstance(record, DayReadings)}
        version.lacking = [r for r in version.lacking if not (days and place_of(r.first) in days)]
        others = held_by(one for one in self._log.standing() if one not in version.files)
        live = [row for row in version.lacking if row.state == "live"]
        file.kept |= {row: _ELSEWHERE for row in live if contains(others, row.id)}
        outside = {row for row in version.outside if row.state == "live" and not contains(others, row.id)}
        steady = {one.origin.row for row, one in file.same if row.first.origin.row == one.origin.row}

        def may_pair(row: StoredRow, record: Record) -> bool:
            if row not in outside:
                return True
            at, old, new = record.origin.row, row.first.day or date.min, record.day or date.min
            is_other_year = old != new and (old.month, old.day) == (new.month, new.day)
            return is_other_year or (row.first.origin.row == at and bool({at - 1, at + 1} & steady))

        candidates = [*(row for row in live if row not in file.kept), *sorted(outside, key=lambda r: r.id)]
        file.mended, left, file.added = mends(candidates, file.added, may_pair)
        file.mended += moved_together
        moved = {row for row, _record in file.mended}
        version.outside = [row for row in version.outside if row not in moved]
        latest = held_by(version.follows)
        for row in left:
            if row in outside:
                if contains(latest, row.id) and coverage.side(row.first) != "kind" and not row.first.STANDING:
                    file.kept[row] = _OUTSIDE
            elif row.upload is None or row.is_corrected:
                file.kept[row] = _BY_HAND
            else:
                file.removed.append(row)
        self._taken.update(moved, file.removed)
        self._changed_readings.update(filter(_is_pack, (*moved, *file.removed)))
        gone = [row for row in version.gone if not (version.outside and coverage.side(row.first))]
        dropped = (*version.lacking, *moved, *gone)
        file.dropped = {row.id for row in dropped if file.kept.get(row) != _BY_HAND}
        file.replaced = {row.id for row in moved if row.upload is None}

    def _against_lookalike(self, file: FileComparison, shared: set[StoredRow]) -> list[Pair]:
        """Match the file with an earlier import that has the same rows under another line or other dates.

        If it is a new version of that file, return the paired rows. Otherwise only note the resemblance.
        """
        found = find_lookalike(file.name, file.added, shared, self._stored, self._log) if file.name else None
        if found is None or any(row in self._taken for row, _record in found.pairs):
            return []
        if not found.is_version:
            file.resembles = found
            return []
        file.version.follows, file.version.files = [found.file], self._log.workbook_of(found.file)
        self._taken.update(row for row, _record in found.pairs)
        paired = {id(record) for _row, record in found.pairs}
        file.added = [record for record in file.added if id(record) not in paired]
        return found.pairs

    def _against_readings(self, file: FileComparison) -> None:
        given: dict[Hashable, list[DayReadings]] = defaultdict(list)
        for record in file.records:
            if isinstance(record, DayReadings):
                given[place_of(record)].append(record)
        if not given:
            return
        fresh = {(place_of(one), one.unit): one for one in file.added if isinstance(one, DayReadings)}
        own = held_by(file.version.files)
        for place, packs in given.items():
            for row in self._at.get(place, ()):
                old = row.current
                if row.state != "live" or row in self._changed_readings or not isinstance(old, DayReadings):
                    continue
                if gone := readings.outdated(old, packs, contains(own, row.id), self._zone):
                    new = fresh.pop((place, old.unit), replace(packs[0], times=(), temperatures=()))
                    mended, rest = readings.mended(old, gone, new)
                    if rest:
                        fresh[place, old.unit] = rest
                    file.mended += [(row, mended)] if mended else []
                    file.removed += [] if mended else [row]
                    file.replaced.add(row.id)
                    self._changed_readings.add(row)
                    self._taken.add(row)
        file.added = [*(one for one in file.added if not isinstance(one, DayReadings)), *fresh.values()]

    def _against_days(self, file: FileComparison) -> None:
        """Compare each day with the stored rows that are not of the file's own workbook."""
        new: dict[Hashable, list[Record]] = defaultdict(list)
        for record in file.added:
            if not isinstance(record, DayReadings) and (place := place_of(record)) in self._at:
                new[place].append(record)
        workbook, standing = file.version.files, self._log.standing()
        own, beside = held_by(workbook), held_by(one for one in standing if one.mode == "add")
        is_beside = any(one.mode == "add" for one in workbook)
        for place, records in new.items():
            is_one_thing = records[0].IDENTITY is not None
            rows = [row for row in self._at[place] if is_one_thing or not contains(own, row.id)]
            lacking = [row for row in rows if row.state == "live" and row not in self._taken]
            if not lacking:
                continue
            file.crowded[place] = records, len(lacking)
            if workbook and not is_one_thing:
                topics = {name_key(record.topic) for record in records}
                for row in lacking:
                    if row.upload is None or row.is_corrected:
                        file.kept[row] = _BY_HAND
                    elif is_beside or contains(beside, row.id) or name_key(row.first.topic) not in topics:
                        file.kept[row] = _ELSEWHERE
                lacking = [row for row in lacking if row not in file.kept]
            else:
                file.replaced.update(row.id for row in rows if row.state == "removed")
            self._supersede(file, lacking, records)
        if not workbook:
            self._shortened_days(file)
        mending = {id(record) for _row, record in file.mended}
        file.added = [record for record in file.added if id(record) not in mending]

    def _shortened_days(self, file: FileComparison) -> None:
        """Mark an earlier import's rows as superseded, on days of which the file repeats only some rows."""
        uploads: dict[Hashable, set[int | None]] = defaultdict(set)
        for row, record in file.same:
            if row.upload and not _is_pack(row):
                uploads[place_of(record)].add(row.upload)
        for place, numbers in uploads.items():
            rows = [
                row for row in self._at.get(place, ()) if row.upload in numbers and row not in self._taken
            ]
            rows = [row for row in rows if row.state == "live" and not row.is_corrected]
            self._supersede(file, rows, [])
            file.version.doubtful.update(rows)

    def _supersede(self, file: FileComparison, rows: list[StoredRow], records: list[Record]) -> None:
        pairs, left, _new = mends(rows, records, lambda _row, _record: True)
        file.mended += pairs
        file.removed += left
        file.replaced.update(row.id for row in rows)
        self._taken.update(rows)
        for row in rows:
            file.kept.pop(row, None)

    def _inherit(self, file: FileComparison) -> None:
        """Carry over, for the file's days, the removals made by the files that it builds on.

        Those rows then stay removed if the earlier files are voided.
        """
        built_on = [row for row, _record in (*file.same, *file.mended)]
        uploads = {row.upload for row in built_on}
        sources = [one for one in self._log.files if one in file.version.files or one.key[0] in uploads]
        taken_away = union(
            *(one.rows.replaced for one in sources),
            *(one.rows.dropped for one in sources if one not in file.version.files),
        )
        if taken_away:
            places = {place_of(record) for record in file.records}
            rows = (self._stored.by_id.get(self._stored.id_of(number)) for number in members(taken_away))
            file.replaced.update(
                row.id for row in rows if row and row.state == "removed" and place_of(row.current) in places
            )


def _is_pack(row: StoredRow) -> bool:
    """Return whether the row is a day's temperature readings, which several files may share."""
    return isinstance(row.first, DayReadings)
