"""Storing what was read from files, all or none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from typing import Any, Literal

import msgspec

from coatings.core.json_codec import encode_record
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record, columns_of
from coatings.reading.layout_files import as_data, layout_of
from coatings.reading.reader import FilesRead, InputFile, read_files
from coatings.records.monitoring import DayReadings
from compliance.repository import Store
from compliance.services.commit import IMPORT, EntryDetails, Receipt, commit, store_now
from compliance.services.imports.comparison import Comparer, FileComparison, as_stored
from compliance.services.imports.imported_files import FileRows, ImportedFile, ImportLog
from compliance.services.imports.moved_history import MANAGERS_ONLY
from compliance.services.imports.number_sets import count_in, members, ranges_of
from compliance.services.imports.old_imports import Reader, examined_log
from compliance.services.imports.questions import ImportReport, report_on, unclear_rows
from compliance.services.imports.stored_rows import StoredRows, last_records
from compliance.services.imports.versions import rival_versions
from compliance.services.logged_containers import follow_import
from compliance.services.plan import WritePlan
from compliance.validation.files import gather
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import Actor, File

# "whole" is "replace" for a file that stands for all of its workbook, whatever days it has.
Mode = Literal["", "add", "replace", "whole"]


class Ambiguous(Refused):
    """The files have new rows and lack stored ones. The mode must say which is meant."""

    def __init__(self, problems: list[Problem], report: ImportReport) -> None:
        super().__init__(problems)
        self.report = report


@dataclass(frozen=True)
class Import:
    """A request to import some files.

    `read` is what `reader` gave for `files`. `is_history`: they were moved from an earlier system.
    """

    files: Sequence[InputFile]
    read: FilesRead
    mode: Mode = ""
    reason: str = ""
    is_history: bool = False
    reader: Reader = read_files

    @property
    def is_correction(self) -> bool:
        return self.mode in ("replace", "whole")


@dataclass
class ImportPlan(WritePlan):
    report: ImportReport = field(default_factory=ImportReport)


def plan_import(plant: Plant, asked: Import) -> ImportPlan:
    """Validate the import, and store nothing. Raises Refused."""
    return _plan(asked, store_now(plant))


def store_import(
    plant: Plant, actor: Actor, asked: Import, at: datetime | None = None, confirmed: str | None = None
) -> tuple[Receipt, ImportReport]:
    """Store the import, and say how its files differed from what was stored. Raises Refused, or Unconfirmed.

    The receipt has no entry if nothing changes.
    """
    if asked.is_history and not actor.can_manage:
        raise Refused(MANAGERS_ONLY)
    files = [File(file.name, file.content) for file in asked.files]
    detail: dict[str, Any] = {
        name: value for name, value in (("mode", asked.mode), ("history", asked.is_history)) if value
    }
    detail["layout"] = as_data(layout_of(asked.read))
    reports = []

    def make_plan(store: Store) -> WritePlan:
        plan = _plan(asked, store)
        reports.append(plan.report)
        return plan

    particulars = EntryDetails(IMPORT, asked.reason, detail, files, at=at, confirmed=confirmed)
    return commit(plant, actor, make_plan, particulars), reports[-1]


def _plan(asked: Import, store: Store) -> ImportPlan:
    log, plan = examined_log(store, asked.reader), ImportPlan(store)
    hashes = [File(file.name, file.content).sha256 for file in asked.files]
    for sha256, records in zip(hashes, asked.read.records, strict=True):
        plan.sources |= dict.fromkeys({record.origin.source for record in records}, sha256)
    seen = _imported_before(log, hashes)
    unchanged = {
        sha256: file for sha256, file in seen.items() if not (asked.is_correction or _is_outdated(file, log))
    }
    if len(unchanged) == len(set(hashes)):
        plan.skipped = sum(map(len, asked.read.records))
        return plan
    gathered = gather(asked.read, store.standing, store.plant.zone)
    plan.warnings += gathered.warnings
    files = {sha256: FileComparison([]) for sha256 in hashes}
    for record in gathered.records:
        files[plan.sources[record.origin.source]].records.append(record)
    compared = {sha256: file for sha256, file in files.items() if sha256 not in unchanged}
    for file, sha256 in zip(asked.files, hashes, strict=True):
        tables = (one for one in asked.read.tables if one.source.startswith(file.name) and not one.left_out)
        files[sha256].name = file.name
        files[sha256].empty_kinds = {table.plan.kind.KIND for table in tables}
    Comparer(StoredRows(store, log), log, store.plant.zone, asked.mode == "whole").compare(
        list(compared.values()), chain.from_iterable(members(file.held) for file in unchanged.values())
    )
    # A file that was imported before changes nothing, unless it is a correction that goes back to it.
    acting = {sha256: one for sha256, one in compared.items() if asked.is_correction or sha256 not in seen}
    plan.report = report_on(list(compared.values()), list(acting.values()), asked.mode)
    if asked.mode != "add":
        fresh = [one for sha256, one in zip(hashes, asked.read.records, strict=True) if sha256 in acting]
        gathered.problems.extend(rival_versions(fresh))
    unclear = [] if asked.mode else list(chain.from_iterable(map(unclear_rows, acting.values())))
    if unclear and not gathered.problems:
        raise Ambiguous(unclear, plan.report)
    rows = _fill(plan, acting, asked)
    brought = (one.added if asked.is_correction else one.new for one in acting.values())
    plan.skipped = max(_rows_in(gathered.records) - sum(map(_rows_in, brought)) - len(plan.corrected), 0)
    _split_mixes_again(plan, rows.values(), gathered.problems)
    for sha256, earlier in seen.items():
        rows.setdefault(
            sha256, FileRows(shared=earlier.held if sha256 in unchanged else [], follows=[earlier.key])
        )
    plan.detail["rows"] = msgspec.to_builtins([rows[sha256] for sha256 in hashes])
    kinds: set[type[Record]] = set(map(type, plan.new()))
    plan.detail["columns"] = {kind.KIND: " ".join(columns_of(kind)) for kind in kinds}
    if log.examined:
        plan.detail["earlier_rows"] = log.examined
    plan.warnings += plan.report.warnings
    plan.validate(gathered.problems, frozenset(asked.read.refused_kinds))
    return plan


def _fill(plan: ImportPlan, files: dict[str, FileComparison], asked: Import) -> dict[str, FileRows]:
    """Put the files' records into the plan. They are stored in the order: corrected, voided, added."""
    plant, rows = plan.store.plant, {}
    as_in_file: dict[str, Any] = {}
    for sha256, file in files.items():
        if asked.is_correction:
            file.mended += file.fuller
            file.replaced.update(row.id for row, _record in file.fuller)
        rows[sha256] = file.rows(asked.is_correction)
        if asked.mode == "add" and (file.mended or file.removed):
            rows[sha256] = FileRows(shared=rows[sha256].shared)
        if asked.is_correction:
            start = len(plan.corrected)
            olds = last_records(plant, [row for row, _record in file.mended])
            for old, (row, record) in zip(olds, file.mended, strict=True):
                if (stored := as_stored(row, record)) is not record:
                    as_in_file[str(len(plan.corrected))] = encode_record(record)
                plan.corrected.append((old, stored))
            rows[sha256].own = ranges_of(range(start, len(plan.corrected)))
            plan.voided += last_records(plant, file.removed)
    for sha256, file in files.items():
        start = len(plan.corrected) + len(plan.voided) + len(plan.added)
        plan.added += (new := file.added if asked.is_correction else file.new)
        rows[sha256].own = [*rows[sha256].own, *([(start, start + len(new) - 1)] if new else [])]
    if as_in_file:
        plan.detail["as_in_file"] = as_in_file
    return rows


def _split_mixes_again(plan: ImportPlan, files: Iterable[FileRows], problems: list[Problem]) -> None:
    """Add to the plan the new splits of logged mixes, and renumber the files' own rows.

    The corrections and voids of a new split are stored before the files' added rows, which so move on.
    """
    first_added = len(plan.corrected) + len(plan.voided)
    follow_import(plan, problems)
    by = len(plan.corrected) + len(plan.voided) - first_added
    for rows in files:
        rows.own = [(one + by, last + by) if one >= first_added else (one, last) for one, last in rows.own]


def _imported_before(log: ImportLog, hashes: Sequence[str]) -> dict[str, ImportedFile]:
    """Return the earlier imports of these same files that still stand, by SHA-256.

    A file from before a void by 0.1.0 does not count: it may have lost rows by that void.
    """
    return {
        file.sha256: file
        for file in log.standing()
        if file.sha256 in hashes and file.key[0] > log.last_old_void
    }


def _is_outdated(file: ImportedFile, log: ImportLog) -> bool:
    """Whether a later import is a new version of the file, or has superseded rows of it."""
    later = [one for one in log.standing() if one.key[0] > file.key[0]]
    if not later:
        return False
    held, workbook = list(members(file.held)), log.workbook_of(file)
    return any(one in workbook or count_in(one.rows.replaced, held) for one in later)


def _rows_in(records: Sequence[Record]) -> int:
    return sum(len(record.times) if isinstance(record, DayReadings) else 1 for record in records)
