"""Finds the imports that a manager marked as history moved from an earlier system."""

from django.db.models import Q

from vocledger.accounts.models import Plant
from vocledger.ledger.models import Entry

MARK_HISTORY = "mark_history"


def marked_imports(plant: Plant, until: int | None = None) -> set[int]:
    """Return their entry numbers, by the marks of today or those up to the entry `until`."""
    marking = Q(action="import", detail_json__contains='"history": true') | Q(action=MARK_HISTORY)
    marks = {
        entry.detail.get("import", entry.number): entry.detail.get("history")
        for entry in Entry.objects.filter(marking, plant=plant).defer("touches_json").order_by("number")
        if until is None or entry.number <= until
    }
    return {number for number, is_marked in marks.items() if is_marked}
