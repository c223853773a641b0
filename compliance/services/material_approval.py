"""Materials that are awaiting data, and figures that wait for a manager's approval."""

from dataclasses import replace

from coatings.core.record import Record
from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedMaterial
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


def approving(store: Store, stored: StoredRecord) -> Change:
    """Return the change that approves proposed figures.

    The proposed figures become the material's, with their file, and the proposal is voided.
    """
    proposal = typed(stored)
    assert isinstance(proposal, ProposedMaterial)
    figures = proposal.as_material()
    change = (
        Change(correct={proposal.replaces: figures})
        if proposal.replaces
        else entering(store.standing, figures)
    )
    file = Attachment.objects.filter(plant=store.plant, sha256=stored.attachment).first()
    return replace(
        change,
        void=[stored.number],
        reason=f"Approved the figures that {stored.entry.actor} entered as record {stored.number}.",
        attachment=File(file.name, file.read()) if file else None,
    )
