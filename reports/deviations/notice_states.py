"""The notices that some events need, and where each stands."""

from collections.abc import Sequence
from datetime import date

from compliance.deviations.events import Event
from compliance.deviations.notices import NoticeDue
from compliance.rules.results import COMPLIANT, EXCEEDANCE
from reports.deviations.index import notices_due
from vocledger.accounts.models import Plant


def notices_of(plant: Plant, events: Sequence[Event]) -> list[NoticeDue]:
    return [one for one in notices_due(plant) if any(map(one.is_of, events))]


def state_of(notice: NoticeDue, today: date) -> tuple[str, str]:
    """Return the status whose icon and colour the notice borrows, and its state in words."""
    if notice.is_late(today):
        return EXCEEDANCE, "Sent late" if notice.sent_on else "Overdue"
    return (COMPLIANT, "Sent in time") if notice.sent_on else ("open", "To be sent")
