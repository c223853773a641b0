"""Recognises a file as a new version of earlier ones, and says which of their rows it stands for."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.containers import Container
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.monitoring import DayReadings, PaperChart
from coatings.records.supply import Share
from coatings.records.usage import DayHours, Idle, Recovery, Usage
from compliance.services.imports.imported_files import ImportedFile, ImportLog, held_by
from compliance.services.imports.number_sets import contains, count_in, members, size, union
from compliance.services.imports.row_matches import mends
from compliance.services.imports.stored_rows import StoredRow, StoredRows

# A file is recognised by these where it has any, since different workbooks may share a list of materials.
DAILY_ROWS = (Usage, Recovery, Idle, Share, DayHours, DayReadings, PaperChart)
# Other records name these, so one stays when a file no longer lists it.
_NAMED = (LineSettings, Material, Mix, Container)
# A file that lacks more days than this at one end is taken for a part of the workbook.
_MOST_DAYS_DELETED = 3


class Coverage:
    """The kinds, lines and days that a file has."""

    def __init__(self, records: Sequence[Record], empty_kinds: Collection[str] = ()) -> None:
        self.kinds = {record.KIND for record in records} | set(empty_kinds)
        daily = [record for record in records if isinstance(record, DAILY_ROWS)]
        days = {record.day or date.min for record in daily or records if not record.STANDING}
        self.first, self.last = min(days, default=date.min), max(days, default=date.max)
        self.is_daily = bool(daily)
        self._named = {_name(record) for record in records}

    def side(self, record: Record) -> str:
        """Return "" if the file covers this stored row, or else a word for why it does not."""
        if record.KIND not in self.kinds:
            return "kind"
        if isinstance(record, _NAMED):
            return "" if _name(record) in self._named else "name"
        if record.day and not self.first <= record.day <= self.last:
            return "before" if record.day < self.first else "after"
        return "line" if isinstance(record, DAILY_ROWS) and _name(record) not in self._named else ""

    def identifies(self, record: Record) -> bool:
        return isinstance(record, DAILY_ROWS) or not self.is_daily


@dataclass
class FileVersion:
    """How a file stands to the workbooks of which it is a version.

    `lacking` are their live rows that it no longer has; `doubtful` are those of them outside its days or
    lines. `outside` are the live rows that it does not stand for, and `gone` the rows removed before.
    """

    follows: list[ImportedFile] = field(default_factory=list)
    files: list[ImportedFile] = field(default_factory=list)
    lacking: list[StoredRow] = field(default_factory=list)
    doubtful: set[StoredRow] = field(default_factory=set)
    outside: list[StoredRow] = field(default_factory=list)
    gone: list[StoredRow] = field(default_factory=list)
    # The last day that the workbooks had.
    last_day: date = date.max


def recognise(coverage: Coverage, shared: set[StoredRow], stored: StoredRows, log: ImportLog) -> FileVersion:
    """Find the earlier files of which this file is a new version.

    A file is a version of an earlier one if it has half or more of that one's rows for its own days.
    """
    covered = sorted(
        row.id
        for row in stored.by_id.values()
        if coverage.identifies(row.first)
        and (
            row in shared
            or (row.first.STANDING and row.first.KIND in coverage.kinds)
            or not coverage.side(row.first)
        )
    )
    left = sorted(row.id for row in shared if coverage.identifies(row.first))
    version, candidates = FileVersion(), log.standing()
    while left:
        counts = [(count_in(file.held, left), count_in(file.held, covered), file) for file in candidates]
        fitting = [(has, file.key, file) for has, of, file in counts if has and 2 * has >= of]
        if not fitting:
            break
        version.follows.append(best := max(fitting)[2])
        version.files += log.workbook_of(best)
        held = held_by(version.files)
        left = [number for number in left if not contains(held, number)]
        candidates = [file for file in candidates if file not in version.files]
    version.files.sort(key=lambda file: file.key)
    return version


def sort_rows(
    version: FileVersion,
    coverage: Coverage,
    shared: set[StoredRow],
    matched: set[StoredRow],
    stored: StoredRows,
    is_whole: bool,
) -> None:
    """Sort the workbooks' rows that are not `matched` into the version's lists."""
    rows = stored.get(members(held_by(version.files)))
    days = (row.first.day for row in rows if row.state != "removed" and isinstance(row.first, DAILY_ROWS))
    version.last_day = max(filter(None, days), default=date.max)
    ids = sorted(row.id for row in shared)
    basis, is_going_back = [], False
    for file in version.follows:
        later = [one for one in version.files if one.key > file.key and not one.is_voided]
        is_chain = all(one.rows.is_whole for one in later)
        if 2 * (count := count_in(file.held, ids)) >= size(file.held):
            basis += [file, *later] if is_chain else [file]
        is_going_back |= is_chain and bool(later) and count == size(file.held) == len(ids)
    in_basis = union(held_by(basis), *(file.rows.undecided for file in basis))
    sides: dict[str, list[StoredRow]] = {}
    for row in rows:
        if row not in matched:
            side = coverage.side(row.first) if row.state != "removed" else "gone"
            sides.setdefault(side, []).append(row)
    version.lacking, version.gone = sides.pop("", []), sides.pop("gone", [])
    if not is_going_back:
        sides.pop("name", None)
    for side, found in sides.items():
        has_slid = side == "before" and coverage.last > version.last_day
        days_lacking = {row.first.day for row in found if isinstance(row.first, DAILY_ROWS)}
        is_deleted = side != "kind" and not has_slid and len(days_lacking) <= _MOST_DAYS_DELETED
        for row in found:
            if is_whole or (contains(in_basis, row.id) and (is_deleted or is_going_back)):
                version.lacking.append(row)
                version.doubtful.add(row)
            else:
                version.outside.append(row)


def rival_versions(files: Sequence[Sequence[Record]]) -> Iterator[Problem]:
    """Find two files of one import that are versions of one workbook, and disagree."""
    filled = [records for records in files if records]
    kinds = [set(map(type, records)) for records in filled] if len(filled) > 1 else []
    spans: dict[int, Coverage] = {}
    for at, own in enumerate(kinds):
        for other in range(at):
            if own & kinds[other]:
                for index in {at, other} - set(spans):
                    spans[index] = Coverage(filled[index])
                if spans[at].first <= spans[other].last and spans[other].first <= spans[at].last:
                    yield from _disagreements(filled[other], filled[at], spans[other], spans[at])


def _disagreements(
    ours: Sequence[Record], theirs: Sequence[Record], our_span: Coverage, their_span: Coverage
) -> Iterator[Problem]:
    our_keys, their_keys = ({(one.KIND, one.meaning()) for one in records} for records in (ours, theirs))
    common = our_keys & their_keys
    telling = [one for one in ours if our_span.identifies(one) and not their_span.side(one)]
    count = sum((one.KIND, one.meaning()) in common for one in telling)
    if not count or 2 * count < len(telling):
        return
    old = [StoredRow(0, [one], None, 0) for one in ours if (one.KIND, one.meaning()) not in common]
    new = [one for one in theirs if (one.KIND, one.meaning()) not in common and one.KIND != DayReadings.KIND]
    pairs, _old, _new = mends(
        old, new, lambda row, one: not (their_span.side(row.first) and our_span.side(one))
    )
    for row, record in pairs:
        message = (
            f"This looks like another version of {row.first.origin}, as the two files share their other rows."
            " Import only the latest file. If both rows are true, import with --add."
        )
        yield Problem(message, record.origin)
    if not pairs:
        yield from _lacking(ours, theirs, our_span, their_span)
        yield from _lacking(theirs, ours, their_span, our_span)


def _lacking(
    records: Sequence[Record], others: Sequence[Record], own_span: Coverage, their_span: Coverage
) -> Iterator[Problem]:
    """Yield a problem for each row that the other version may have deleted.

    If it begins or ends earlier, then on its last day it may only not have the row yet.
    """
    is_earlier = their_span.first < own_span.first or their_span.last < own_span.last
    left = Counter((one.KIND, one.meaning()) for one in others)
    for record in records:
        if record.STANDING or isinstance(record, DayReadings) or their_span.side(record):
            continue
        left[key := (record.KIND, record.meaning())] -= 1
        if left[key] < 0 and not (is_earlier and record.day == their_span.last):
            message = (
                f"{others[0].origin.source} looks like another version of this file, and lacks this row."
                " Import only the latest file. If the row is true, import with --add."
            )
            yield Problem(message, record.origin)


def _name(record: Record) -> tuple[str, str]:
    """The line or material that a row is about. Each sensor counts as a name of its own."""
    sort = (
        record.KIND if isinstance(record, _NAMED) else record.topic if isinstance(record, DayReadings) else ""
    )
    return sort, name_key(record.subject)
