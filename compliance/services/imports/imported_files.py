"""What the ledger knows of each imported file: the rows that it holds, and those that it took away.

A row is known by the number of its first record. docs/importing.md describes the model.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec

from compliance.repository import Store
from compliance.services.commit import IMPORT, VOID_IMPORT
from compliance.services.imports.number_sets import Ranges, contains, members, ranges_of, union
from vocledger.accounts.models import Plant
from vocledger.ledger.models import Entry, StoredRecord

# An import's entry number, and the file's place among its files.
FileKey = tuple[int, int]


class FileRows(msgspec.Struct, omit_defaults=True):
    """One file's rows, as its import's ledger entry keeps them under `rows`. The field names never change."""

    # The records that it brought, counted from the entry's first record.
    own: Ranges = []
    # The rows that were there already.
    shared: Ranges = []
    # The earlier files of which it is a new version, and their rows that it no longer has.
    follows: list[FileKey] = []
    dropped: Ranges = []
    # Their rows that it no longer has and that stayed, because nobody said that it is a correction.
    undecided: Ranges = []
    # Whether it stands for all of those files, and is not only a part of them.
    is_whole: bool = False
    # The rows of any origin that it superseded, day by day.
    replaced: Ranges = []


class ImportedFile(msgspec.Struct, eq=False):
    key: FileKey
    name: str
    sha256: str
    mode: str
    rows: FileRows
    held: Ranges
    is_voided: bool


def voided_imports(plant: Plant) -> dict[int, Entry]:
    """Return the ledger entry that voided each voided import, by the import's entry number."""
    return {entry.detail["upload"]: entry for entry in Entry.objects.filter(plant=plant, action=VOID_IMPORT)}


class ImportLog:
    """A plant's imports and their voids, as of one moment."""

    def __init__(self, store: Store) -> None:
        entries = Entry.objects.filter(plant=store.plant, action__in=(IMPORT, VOID_IMPORT))
        if store.as_of is not None:
            entries = entries.filter(last_record__lte=store.as_of)
        self.entries = {entry.number: entry for entry in entries.defer("touches_json").order_by("number")}
        self.details = {number: entry.detail for number, entry in self.entries.items()}
        self._in_order = list(self.entries.values())
        self._ends = [entry.last_record for entry in self._in_order]
        self.voided: set[int] = set()
        # For each record that a void brought back, the number of its copy.
        self.copies: dict[int, int] = {}
        # The last void by 0.1.0, which also removed rows that other files held.
        self.last_old_void = 0
        # The imports by 0.1.0 whose shared rows are not known yet, and those worked out since loading.
        self.unexamined: list[int] = []
        self.examined: dict[str, Any] = {}
        for entry in self.entries.values():
            if entry.action == VOID_IMPORT:
                self._note_void(entry)
        known = {n: rows for one in self.details.values() for n, rows in one.get("earlier_rows", {}).items()}
        self.files: list[ImportedFile] = []
        for number, entry in self.entries.items():
            if entry.action == IMPORT:
                self._note_import(entry, self.details[number].get("rows") or known.get(str(number)))

    def standing(self) -> list[ImportedFile]:
        return [file for file in self.files if not file.is_voided]

    def import_of(self, record_number: int) -> int:
        """The entry number of the import that stored this record."""
        return self._in_order[bisect_left(self._ends, record_number)].number

    def workbook_of(self, file: ImportedFile) -> list[ImportedFile]:
        """All the versions of this file, oldest first, voided ones too."""
        linked: dict[FileKey, set[FileKey]] = defaultdict(set)
        for one in self.files:
            for earlier in one.rows.follows:
                linked[one.key].add(earlier)
                linked[earlier].add(one.key)
        found, fresh = {file.key}, {file.key}
        while fresh := {key for known in fresh for key in linked[known]} - found:
            found |= fresh
        return [one for one in self.files if one.key in found]

    def _note_import(self, entry: Entry, stated: Any) -> None:
        detail = self.details[entry.number]
        is_voided = entry.number in self.voided
        if stated is None:
            every = _rows_of_old_import(entry)
            if not is_voided and (detail.get("skipped") or detail.get("voided")):
                self.unexamined.append(entry.number)
            else:
                self.examined[str(entry.number)] = msgspec.to_builtins(every)
        else:
            every = msgspec.convert(stated, list[FileRows])
        for at, (file, rows) in enumerate(zip(detail.get("files", ()), every, strict=True)):
            held = union(rows.shared, *(entry.numbers_at(first, last) for first, last in rows.own))
            mode = detail.get("mode", "")
            self.files.append(
                ImportedFile((entry.number, at), file["name"], file["sha256"], mode, rows, held, is_voided)
            )

    def _note_void(self, entry: Entry) -> None:
        detail = self.details[entry.number]
        restored = detail.get("restored_records")
        if restored is None:
            self.last_old_void = entry.number
            restored = self._restored_by_old_void(entry) if detail.get("restored") else []
        copies = entry.numbers_at(entry.record_count - len(restored), entry.record_count - 1)
        self.copies.update(zip(restored, members(copies), strict=False))
        self.voided.add(detail["upload"])

    def _restored_by_old_void(self, entry: Entry) -> list[int]:
        """Return the numbers of the records that a void made by 0.1.0 restored.

        0.1.0 brought back, in order, all that the import had replaced, but for voided imports' rows.
        """
        voids = self.entries[self.details[entry.number]["upload"]].records().filter(is_void=True)
        replaced = StoredRecord.objects.filter(plant=entry.plant_id, number__in=voids.values("supersedes"))
        found = replaced.order_by("number").values_list("number", "upload")
        return [number for number, upload in found if upload not in self.voided]


def held_by(files: Iterable[ImportedFile]) -> Ranges:
    return union(*(file.held for file in files))


def is_kept(
    row: int, is_by_hand: bool, files: Sequence[ImportedFile], workbooks: dict[FileKey, FileKey]
) -> bool:
    """Whether a row counts, if these imported files stand. `workbooks` gives each file its first version."""
    holders: set[FileKey | None] = {None} if is_by_hand else set()
    for file in files:
        if contains(file.rows.replaced, row):
            holders.clear()
        if contains(file.rows.dropped, row):
            holders.discard(workbooks[file.key])
        if contains(file.held, row):
            holders.add(workbooks[file.key])
    return bool(holders)


def _rows_of_old_import(entry: Entry) -> list[FileRows]:
    """Work out each file's rows from the records of a 0.1.0 import, which did not list them."""
    own: dict[str, list[int]] = defaultdict(list)
    start, replaced = entry.record_numbers.start, []
    for number, sha256, old in entry.records().values_list("number", "source_file", "supersedes"):
        if old:
            replaced.append(old)
        else:
            own[sha256].append(number - start)
    return [
        FileRows(own=ranges_of(own[file["sha256"]]), replaced=ranges_of(replaced))
        for file in entry.detail.get("files", ())
    ]
