"""Whether the server's clock can be trusted, and the time that a new ledger entry gets."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Max
from django.utils import timezone

from vocledger.accounts.models import Plant
from vocledger.ledger.models import CLOCK, UNCONFIRMED_CLOCK, Entry

# The action of the entry by which a person says that the clock is right.
DATE_CONFIRMED = "date confirmed"
# Clocks are set by small steps, and two servers differ a little.
_TOLERANCE = timedelta(minutes=5)
_LONGEST_SILENCE = timedelta(366)


class ClockDoubt(NamedTuple):
    """The clock is before the ledger's last entry, or more than a year past it. The times are local."""

    now: datetime
    last_entry: datetime

    def __str__(self) -> str:
        where = "before" if self.now < self.last_entry else "more than a year after"
        return (
            f"The server's clock says {self.now:%Y-%m-%d %H:%M}, which is {where} the last ledger entry"
            f" ({self.last_entry:%Y-%m-%d %H:%M}). Nothing can be recorded until the clock is set right, or"
            " somebody confirms today's date."
        )


def doubt(plant: Plant) -> ClockDoubt | None:
    return _doubt(plant, Entry.objects.filter(plant=plant).latest_dated(), timezone.now())


def dating(plant: Plant, *, is_confirmed: bool = False) -> tuple[datetime, dict[str, str]]:
    """The time for a new entry, and what its detail must say of the clock.

    The time is never before the last entry's. While the clock is in doubt it is the last entry's.
    """
    last, now = Entry.objects.filter(plant=plant).latest_dated(), timezone.now()
    if last is None:
        return now, {}
    notes = {}
    if not is_confirmed and _doubt(plant, last, now):
        notes[UNCONFIRMED_CLOCK], now = now.isoformat(), last.clock
    if last.at - now > _TOLERANCE:
        notes[CLOCK] = now.isoformat()
    return max(now, last.at), notes


def first_misdated(plant: Plant, moment: datetime) -> Entry | None:
    """Return the first entry with records whose timestamp, but not its clock reading, is after `moment`."""
    later = Entry.objects.filter(plant=plant, at__gt=moment, record_count__gt=0)
    noted = later.filter(detail_json__contains=f'"{CLOCK}": ').order_by("number")
    return next((entry for entry in noted.iterator() if entry.clock <= moment), None)


def _doubt(plant: Plant, last: Entry | None, now: datetime) -> ClockDoubt | None:
    if last is None or -_TOLERANCE <= now - last.clock <= _LONGEST_SILENCE:
        return None
    if now > last.clock:
        # Version 0.1.0 and made-up history have entries out of order, so the last may not be the latest.
        latest = Entry.objects.filter(plant=plant, at__lte=now).aggregate(at=Max("at"))["at"]
        if latest and now - latest <= _LONGEST_SILENCE:
            return None
    return ClockDoubt(now.astimezone(plant.zone), last.clock.astimezone(plant.zone))
