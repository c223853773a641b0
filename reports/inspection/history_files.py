"""Who entered each record of a package and when, what it replaced, and the papers behind it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from coatings.core.columns import as_text
from coatings.core.json_codec import decode
from coatings.records.verdict_changes import VerdictChange
from compliance.repository import typed
from compliance.rules.results import Day
from reports.inspection.record_files import write_file
from reports.inspection.selection import Selection
from reports.standard.daily_rows import six_decimals
from vocledger.ledger.models import TYPED_AT, Attachment, Entry, RecordQuerySet

_RECORD_COLUMNS = (
    "record", "kind", "day", "state", "supersedes", "superseded_by", "entry", "entered_at", "entered_by",
    "reason", "attachment", "values", "typed_at",
)  # fmt: skip
_ENTRY_COLUMNS = (
    "entry", "entered_at", "entered_by", "action", "reason", "digest", "previous_hash", "hash", "typed_at",
)  # fmt: skip
_VERDICT_COLUMNS = ("date", "line", "changed_at", "was", "became", "n_was", "n_became", "caused_by_entries")
_LONGEST_STEM = 60


def write_attachments(folder: Path, selection: Selection) -> dict[str, str]:
    """Write the records' attachments into the folder, and return each file's name by its SHA-256."""
    hashes = selection.records.exclude(attachment="").values("attachment")
    names = {}
    for attachment in Attachment.objects.filter(plant=selection.basis.plant, sha256__in=hashes).iterator(1):
        names[attachment.sha256] = name = safe_name(attachment.name, attachment.sha256)
        folder.mkdir(exist_ok=True)
        (folder / name).write_bytes(attachment.read())
    return names


def safe_name(name: str, sha256: str) -> str:
    """Return a file name that is safe on any system, and different for different contents."""
    path = PurePosixPath(unicodedata.normalize("NFKD", name).replace("\\", "/"))
    stem = "-".join(re.findall(r"[A-Za-z0-9]+", path.stem))[:_LONGEST_STEM] or "file"
    suffix = path.suffix.lower() if re.fullmatch(r"\.[A-Za-z0-9]{1,8}", path.suffix) else ""
    return f"{stem}-{sha256[:16]}{suffix}"


def write_history(folder: Path, selection: Selection, attachments: dict[str, str]) -> None:
    entered = selection.records.exclude(kind=VerdictChange.KIND)
    times = _times_typed(selection)
    write_file(folder / "versions.csv", _RECORD_COLUMNS, _versions(entered, selection, attachments, times))
    write_file(folder / "changed-verdicts.csv", _VERDICT_COLUMNS, _changed_verdicts(selection))
    write_file(folder / "ledger.csv", _ENTRY_COLUMNS, _entries(selection, times))


def _times_typed(selection: Selection) -> dict[int, str]:
    """Return when each entry that waited on a device was typed, by the entry's number."""
    plant = selection.basis.plant
    kept = Entry.objects.filter(plant=plant, detail_json__contains=f'"{TYPED_AT}"')
    return {
        entry.number: as_text(typed_at.astimezone(plant.zone))
        for entry in kept.only("number", "detail_json").iterator(2000)
        if (typed_at := entry.typed_at)
    }


def _versions(
    records: RecordQuerySet, selection: Selection, attachments: dict[str, str], times: dict[int, str]
) -> Iterator[Sequence[str]]:
    fields: Sequence[str] = (
        "number", "kind", "day", "is_void", "supersedes", "successor", "entry__number", "entry__at",
        "entry__actor", "entry__reason", "attachment", "content",
    )  # fmt: skip
    rows, zone = records.with_successor().order_by("number").values_list(*fields), selection.basis.plant.zone
    for number, kind, day, is_void, old, new, entry, at, actor, reason, paper, values in rows.iterator(200):
        state = "void" if is_void else "superseded" if new else "live"
        cells = number, kind, day, state, old, new, entry, at.astimezone(zone), actor, reason
        yield *map(as_text, cells), attachments.get(paper, ""), values, times.get(entry, "")


def _changed_verdicts(selection: Selection) -> Iterator[Sequence[str]]:
    changes = selection.records.filter(kind=VerdictChange.KIND).select_related("entry")
    for stored in changes.order_by("day", "number").iterator(200):
        change, at = typed(stored), stored.entry.at.astimezone(selection.basis.plant.zone)
        assert isinstance(change, VerdictChange)
        figures = (six_decimals(decode(Day, day).worst.n) if day else "" for day in (change.old, change.new))
        causes = " ".join(map(str, change.causes))
        yield (
            str(change.date),
            change.line,
            as_text(at),
            change.old_status,
            change.new_status,
            *figures,
            causes,
        )


def _entries(selection: Selection, times: dict[int, str]) -> Iterator[Sequence[str]]:
    """Yield a row for each ledger entry behind the package's records.

    Their details and the days that they touch are left out, as those may tell of other periods.
    """
    plant = selection.basis.plant
    entries = Entry.objects.filter(plant=plant, pk__in=selection.records.values("entry")).order_by("number")
    fields = "number", "at", "actor", "action", "reason", "digest", "previous_hash", "hash"
    for number, at, *texts in entries.values_list(*fields).iterator(2000):
        yield str(number), as_text(at.astimezone(plant.zone)), *texts, times.get(number, "")
