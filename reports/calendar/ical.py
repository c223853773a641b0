"""The calendar as an iCalendar file (RFC 5545)."""

from collections.abc import Iterable
from datetime import timedelta
from uuid import NAMESPACE_URL, uuid5

import icalendar
from django.utils import timezone

from reports.calendar.entry import DueDate
from vocledger.accounts.models import Plant


def ical_file(plant: Plant, dates: Iterable[DueDate], site: str, version: int) -> bytes:
    """Return a file with one whole-day event for each date. `site` is the address that links begin with.

    An event keeps its UID, and `version` rises with the ledger, so that importing a later file updates the
    events. A task is written date by date, since a recurrence rule would skip the months that lack its day.
    """
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//vocledger//Calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", plant.name)
    first_hash = plant.entries.order_by("number").values_list("hash", flat=True).first()
    for one in dates:
        event = _event(plant, one, site)
        event.add("uid", str(uuid5(NAMESPACE_URL, f"{plant.pk} {first_hash} {one.key}")))
        event.add("sequence", version)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _event(plant: Plant, one: DueDate, site: str) -> icalendar.Event:
    event, title = icalendar.Event(), f"{one.title} ({plant.name})"
    done = f"Done on {one.done_on}" if one.done_on else ""
    notes = (one.source, one.owner and f"Owner: {one.owner}", done)
    event.add("dtstamp", timezone.now())
    event.add("dtstart", one.due)
    event.add("dtend", one.due + timedelta(1))
    event.add("transp", "TRANSPARENT")
    event.add("summary", f"Done: {title}" if one.done_on else title)
    event.add("description", "\n".join(filter(None, notes)))
    event.add("url", site + (one.proof_url or one.url))
    if not one.done_on:
        alarm = icalendar.Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", title)
        alarm.add("trigger", -timedelta(one.remind_days))
        event.add_component(alarm)
    return event
