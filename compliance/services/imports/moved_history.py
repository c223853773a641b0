"""Imports that a manager marked as history moved from an earlier system, and so not as late entries."""

from coatings.core.problems import Refused
from compliance.deviations.history_marks import MARK_HISTORY, marked_imports
from compliance.services.commit import IMPORT
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Entry

MANAGERS_ONLY = "Only a manager can mark an import as history from an earlier system."


def history_imports(plant: Plant) -> dict[int, Entry]:
    """Return the imports that are marked as history, by entry number."""
    entries = Entry.objects.filter(plant=plant).defer("touches_json").order_by("number")
    marked = marked_imports(plant)
    return {entry.number: entry for entry in entries.filter(number__in=marked)} if marked else {}


def history_uploads(plant: Plant) -> set[int]:
    """Return the `upload` values of the records of imports that are marked as history."""
    return {entry.upload_key for entry in history_imports(plant).values()}


def mark_history(plant: Plant, actor: Actor, number: int, is_history: bool) -> None:
    """Mark the import that is this ledger entry, or take its mark off. Raises Refused."""
    if not actor.can_manage:
        raise Refused(MANAGERS_ONLY)
    with chain.writing(plant):
        if not Entry.objects.filter(plant=plant, action=IMPORT, number=number).exists():
            raise Refused(f"Ledger entry {number} is not an import. Reload the page.")
        if (number in history_imports(plant)) != is_history:
            chain.append(plant, actor, MARK_HISTORY, detail={"import": number, "history": is_history})
