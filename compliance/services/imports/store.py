"""Storing what was read from files, all or none, and voiding an import as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Literal

from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.reading.reader import FilesRead, InputFile
from coatings.records.monitoring import DayReadings
from compliance.repository import Store
from compliance.services.commit import IMPORT, VOID_IMPORT, Particulars, Receipt, commit, store_now
from compliance.services.imports.row_matches import Match, matches
from compliance.services.plan import WritePlan
from compliance.validation.files import gather
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.models import Entry, StoredRecord

Mode = Literal["", "add", "replace"]
_NUMBERS_A_QUERY = 900


class Ambiguous(Refused):
    """The files have new rows and lack stored ones for some days. The mode must say which is meant."""


@dataclass(frozen=True)
class Import:
    """`read` is what `read_files` gave for `files`."""

    files: Sequence[InputFile]
    read: FilesRead
    mode: Mode = ""
    reason: str = ""


def plan_import(plant: Plant, asked: Import) -> WritePlan:
    """Validate the import, and store nothing. Raises Refused."""
    return _plan(asked, store_now(plant))


def store_import(plant: Plant, actor: Actor, asked: Import, at: datetime | None = None) -> Receipt:
    """Raises Refused. The receipt has no entry if every row was there already."""
    files = [File(file.name, file.content) for file in asked.files]
    particulars = Particulars(IMPORT, asked.reason, {"mode": asked.mode} if asked.mode else {}, files, at=at)
    return commit(plant, actor, partial(_plan, asked), particulars)


def void_import(plant: Plant, actor: Actor, number: int, reason: str) -> Receipt:
    """Void what stands of the import that is this ledger entry, and bring back the rows that it replaced."""
    particulars = Particulars(VOID_IMPORT, reason, {"upload": number})
    return commit(plant, actor, partial(_plan_void, number), particulars)


def voided_imports(plant: Plant) -> dict[int, Entry]:
    """By the import's entry number, the entry that voided it."""
    return {entry.detail["upload"]: entry for entry in Entry.objects.filter(plant=plant, action=VOID_IMPORT)}


def _plan(asked: Import, store: Store) -> WritePlan:
    forgotten = voided_imports(store.plant)
    hashes = [File(file.name, file.content).sha256 for file in asked.files]
    seen = _files_imported(store.plant, forgotten)
    plan = WritePlan(store)
    for sha256, records in zip(hashes, asked.read.records, strict=True):
        plan.sources |= dict.fromkeys({record.origin.source for record in records}, sha256)
    if seen.issuperset(hashes):
        plan.skipped = sum(map(len, asked.read.records))
        return plan
    gathered = gather(asked.read, store.standing, store.plant.zone)
    plan.warnings += gathered.warnings
    old_sources = {source for source, sha256 in plan.sources.items() if sha256 in seen}
    lacking, unclear = [], []
    for match in matches(store, gathered.records, forgotten):
        is_replaced = asked.mode == "replace" and any(
            row.origin.source not in old_sources for row in match.rows
        )
        new = [
            row
            for row in (match.replacing if is_replaced else match.new)
            if row.origin.source not in old_sources
        ]
        plan.skipped += _rows_in(match.rows) - _rows_in(new)
        if is_replaced:
            lacking += match.lacking
        if new and match.lacking and not asked.mode and not isinstance(new[0], DayReadings):
            unclear.append(_unclear(match))
        plan.added += new
    if unclear and not gathered.problems:
        raise Ambiguous(unclear)
    plan.voided = _by_number(store.plant, lacking)
    plan.validate(gathered.problems, frozenset(asked.read.refused_kinds))
    return plan


def _files_imported(plant: Plant, forgotten: dict[int, Entry]) -> set[str]:
    """Since the last voided import: a file from before it may have leant on that import's rows."""
    since = max((entry.number for entry in forgotten.values()), default=0)
    imports = Entry.objects.filter(plant=plant, action=IMPORT, number__gt=since)
    return {file["sha256"] for entry in imports for file in entry.detail.get("files", ())}


def _rows_in(records: Sequence[Record]) -> int:
    if records and isinstance(records[0], DayReadings):
        return sum(len(getattr(record, "times", ())) for record in records)
    return len(records)


def _unclear(match: Match) -> Problem:
    row = match.new[0]
    what = f'"{row.subject}"' + (f" on {row.day}" if row.day else "")
    if row.IDENTITY is not None:
        cure = "Import with --replace and a reason if this corrects it, or give a change its own date."
        return Problem(f"{what} is stored with other values (record {match.lacking[0]}). {cure}", row.origin)
    message = (
        f"For {what} this file has {len(match.new)} new and lacks {len(match.lacking)} of the stored rows, so"
        " nobody can tell a correction from an addition. Import with --replace and a reason to supersede the"
        " stored rows, or with --add to keep both."
    )
    return Problem(message, row.origin)


def _by_number(plant: Plant, numbers: Sequence[int]) -> list[StoredRecord]:
    batches = (numbers[at : at + _NUMBERS_A_QUERY] for at in range(0, len(numbers), _NUMBERS_A_QUERY))
    found = (
        stored for batch in batches for stored in StoredRecord.objects.filter(plant=plant, number__in=batch)
    )
    return sorted(found, key=lambda stored: stored.number)


def _plan_void(number: int, store: Store) -> WritePlan:
    entry = Entry.objects.filter(plant=store.plant, number=number, action=IMPORT).first()
    forgotten = voided_imports(store.plant)
    if entry is None or number in forgotten:
        raise Refused(f"Ledger entry {number} is not an import that stands. Reload the page.")
    records = StoredRecord.objects.filter(plant=store.plant, number__gte=entry.record_numbers.start)
    replaced = [
        old for old in entry.records().filter(is_void=True).values_list("supersedes", flat=True) if old
    ]
    if replaced:
        ours = records.filter(upload=number).values("number")
        later = (
            records.filter(supersedes__in=ours, is_void=True).exclude(upload__in=[number, *forgotten]).first()
        )
        if later:
            raise Refused(
                f"Import {later.upload} has since replaced rows of this one. Void that import first."
            )
    plan = WritePlan(store, voided=list(records.filter(upload=number).live(store.as_of).order_by("number")))
    plan.restored = [old for old in _by_number(store.plant, replaced) if old.upload not in forgotten]
    plan.is_wanted = True
    plan.validate()
    return plan
