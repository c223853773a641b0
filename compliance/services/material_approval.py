"""Materials that are awaiting data, and figures that wait for a manager's approval."""

from collections.abc import Sequence

from coatings.core.problems import Refused
from coatings.core.record import Origin, Record
from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedIngredients, ProposedMaterial
from compliance.repository import Store, typed
from compliance.rules.book import Book
from compliance.services.changes import Change
from vocledger.ledger.chain import File
from vocledger.ledger.models import Attachment, StoredRecord


def placeholder_of(book: Book, name: str) -> Material | None:
    """The record by which a material was added with only its name, while it has no other."""
    versions = book.of(Material, name)
    return versions[0] if versions and all(one.awaiting_data for one in versions) else None


def placeholder_file(store: Store, name: str) -> str:
    """The SHA-256 of the file that came with a material that is awaiting data. Blank if there is none."""
    placeholder = placeholder_of(store.standing, name)
    return store.live(Material).get(number=placeholder.origin.number).attachment if placeholder else ""


def entering(book: Book, figures: Record) -> Change:
    """Return the change that enters a material's figures.

    The first figures of a material that is awaiting data replace its record, and keep its file.
    """
    if placeholder := placeholder_of(book, figures.subject):
        return Change(correct={placeholder.origin.number: figures}, reason="Its figures were entered.")
    return Change(add=[figures])


def awaiting_approval(book: Book) -> list[ProposedMaterial | ProposedIngredients]:
    """Return the proposed figures, and the proposed ingredients of the materials that have none."""
    lists = (one for one in book.every(ProposedIngredients) if not book.of(ProposedMaterial, one.material))
    return [*book.every(ProposedMaterial), *lists]


def proposed_together(store: Store, stored: StoredRecord) -> list[StoredRecord]:
    """Return the waiting figures and ingredients that were saved as one, which are decided as one."""
    saved = store.live(ProposedMaterial, ProposedIngredients).filter(
        entry=stored.entry, subject=stored.subject
    )
    others = saved.exclude(kind=stored.kind)
    return sorted([stored, *others], key=lambda one: one.kind != ProposedMaterial.KIND)


def approving(store: Store, proposals: Sequence[StoredRecord]) -> Change:
    """Return the change that approves proposed figures and ingredients.

    They become the material's, each with its file, and the proposals are voided.
    """
    add: list[Record] = []
    correct: dict[int, Record] = {}
    void = [stored.number for stored in proposals]
    files: dict[type[Record] | Origin, File] = {}
    for stored in proposals:
        proposal = typed(stored)
        if isinstance(proposal, ProposedIngredients):
            part = _approving_list(store.standing, proposal)
        else:
            assert isinstance(proposal, ProposedMaterial)
            figures, old = proposal.as_material(), proposal.replaces
            part = Change(correct={old: figures}) if old else entering(store.standing, figures)
        add += part.add
        correct |= part.correct
        void += part.void
        if file := Attachment.objects.filter(plant=store.plant, sha256=stored.attachment).first():
            files[Material if isinstance(proposal, Material) else Ingredient] = File(file.name, file.read())
    first = proposals[0]
    reason = f"Approved the figures that {first.entry.actor} entered as record {first.number}."
    return Change(add=add, correct=correct, void=void, reason=reason, other_attachments=files)


def _approving_list(book: Book, proposal: ProposedIngredients) -> Change:
    """Return the change that puts the proposed rows in place of those that they were written to replace."""
    stored = book.of(Ingredient, proposal.material)
    same_date = {row.origin.number for row in stored if row.effective == proposal.effective}
    if not same_date <= set(proposal.replaces) <= {row.origin.number for row in stored}:
        raise Refused(
            f"The ingredients of {proposal.material} have changed since these were entered."
            " Turn these down, and have them entered again if they are still needed."
        )
    rows = proposal.rows()
    return Change(
        add=rows[len(proposal.replaces) :],
        correct=dict(zip(proposal.replaces, rows, strict=False)),
        void=proposal.replaces[len(rows) :],
    )
