"""Copying materials and recurring checks from one plant to another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.record import Origin, Record
from coatings.records.checks import RecurringCheck
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material, Mix
from compliance.repository import Store, draft_of
from compliance.rules.book import Book
from compliance.services.commit import EntryDetails, Receipt, commit
from compliance.services.plan import WritePlan
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import Actor, File
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import Attachment

_ALL = Figure("100")


@dataclass
class Original:
    """A material with its ingredients, or a check, as it would be copied. `notes` say what is left behind."""

    records: list[Record]
    notes: list[str] = field(default_factory=list)

    @property
    def first(self) -> Record:
        return self.records[0]

    @property
    def key(self) -> str:
        """A name for these very records, which changes if any of them is corrected."""
        numbers = [one.origin.number for one in self.records]
        return f"{max(numbers)}-{len(numbers)}"

    def is_in(self, book: Book) -> bool:
        """Return whether a plant has a material or mix of this name, or this check on this line."""
        first = self.first
        if isinstance(first, RecurringCheck):
            return any(
                name_key(one.topic) == name_key(first.check) for one in book.of(type(first), first.line)
            )
        return bool(book.of(Material, first.subject) or book.of(Mix, first.subject))

    def on_line(self, line: str) -> "Original":
        return Original([replace(self.first, line=line)], self.notes)


def materials_of(source: Book) -> Iterator[Original]:
    """Yield each material's data sheets and ingredients. What holds only at that plant is left behind."""
    for key in sorted(source.names(Material)):
        versions, rows = source.of(Material, key), source.of(Ingredient, key)
        sheets = [one for one in versions if not (one.is_method24 or one.batch or one.awaiting_data)]
        if not sheets:
            continue
        notes = {
            "Its batches and Method 24 results stay behind.": len(sheets) < len(versions),
            "Its ingredients count in full here: the approval for less is the other plant's.": any(
                row.approval for row in rows
            ),
        }
        in_full = [replace(row, emitted_pct=_ALL, approval="") if row.approval else row for row in rows]
        yield Original([*reversed(sheets), *in_full], [note for note, holds in notes.items() if holds])


def checks_of(source: Book, target: Book) -> Iterator[Original]:
    """Yield each check that is in force. It begins on the target's today, so that no past day lacks it."""
    begun = sorted(
        (one for one in source.every(RecurringCheck) if one.day <= source.today), key=lambda one: one.day
    )
    for _key, one in sorted({(name_key(one.line), name_key(one.check)): one for one in begun}.items()):
        if one.last_day >= source.today:
            yield Original([replace(one, effective=target.today, end=None)])


def attachments_of(source: Store) -> dict[int, str]:
    """Return the SHA-256 of the file that each material, ingredient or check has, by record number."""
    records = source.live(Material, Ingredient, RecurringCheck).exclude(attachment="")
    return dict(records.values_list("number", "attachment"))


@dataclass
class _CopyPlan(WritePlan):
    """A plan whose records each keep their own file. `files` has its SHA-256, by the original's number."""

    files: Mapping[int, str] = field(default_factory=dict)

    def drafts(self, upload: int | None = None) -> Iterator[Draft]:
        return (draft_of(one, attachment=self.files.get(one.origin.row, "")) for one in self.added)


def copy(source: Store, plant: Plant, actor: Actor, originals: Sequence[Original], confirmed: str) -> Receipt:
    """Add those that the plant does not have yet, with their files. Raises Refused and Unconfirmed."""
    shas = attachments_of(source)

    def lacking(store: Store) -> list[Record]:
        return [
            one for original in originals if not original.is_in(store.standing) for one in original.records
        ]

    def make_plan(store: Store) -> WritePlan:
        added = [replace(one, origin=Origin(source.plant.name, one.origin.number)) for one in lacking(store)]
        plan = _CopyPlan(store, added=added, files=shas)
        plan.validate()
        return plan

    wanted = {shas.get(one.origin.number) for one in lacking(Store(plant))}
    files = [
        File(one.name, one.read())
        for one in Attachment.objects.filter(plant=source.plant, sha256__in=wanted - {None})
    ]
    details = EntryDetails("add", f"Copied from {source.plant.name}.", files=files, confirmed=confirmed)
    return commit(plant, actor, make_plan, details)
