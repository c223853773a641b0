"""Which differences between a line's stored results and its new ones go into the ledger."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.utils import timezone
from msgspec import DecodeError

from coatings.core.json_codec import decode, encode
from coatings.records.verdict_changes import VerdictChange
from compliance.repository import Store
from compliance.rules.results import MISSING, Day
from vocledger.ledger.models import Entry, Pending

_PERIOD_FLAGS = {"period_running", "period_incomplete", "recovery_missing", "recovery_exceeds_use"}


def verdict_changes(
    store: Store, old: Sequence[tuple[date, str, str]], new: Mapping[date, str], pending: Sequence[Pending]
) -> Iterator[VerdictChange]:
    """Yield the changes of verdict to log, by comparing a line's stored days with its new ones.

    `old` has each stored day's date, JSON and `relies_on`; `new` has each computed day's JSON.

    A stored day that lies in the future came with a wrong clock, and its going is no change of verdict.
    """
    differing = [row for row in old if row[0] <= store.today and row[1] != new.get(row[0])]
    entries = Entry.objects.filter(
        plant=store.plant, number__in={one.entry_number for one in pending} if differing else ()
    )
    entered_on = {entry.number: timezone.localdate(entry.clock, store.plant.zone) for entry in entries}
    for day, old_json, relied_on in differing:
        try:
            # Encoded again, because version 0.1.0 stored long fractions whole.
            old_json = encode(decode(Day, old_json))
        except DecodeError:  # Damaged behind the product's back, so there is no old verdict to keep.
            continue
        was, now = decode(Day, old_json), decode(Day, new[day]) if day in new else None
        causes = tuple(sorted({one.entry_number for one in pending if one.first <= day <= one.last}))
        was_open = was.status == MISSING and any(entered_on[number] <= day for number in causes)
        if not was_open and _is_changed(was, now, bool(causes)):
            numbers = tuple(int(number) for number in relied_on.split(",") if number)
            status = now.status if now else ""
            yield VerdictChange(
                day, was.line, was.status, status, old_json, new.get(day, ""), causes, numbers
            )


def _is_changed(was: Day, now: Day | None, has_cause: bool) -> bool:
    """Return whether to log a change of verdict.

    A running period has no verdict yet, so only a flag that it loses counts as a change.

    Nor is it a change when a period that a wrong clock had closed is running again.
    """
    if now is None:
        return True
    is_reopened = "period_running" in now.flags and ("period_incomplete" in was.flags or not has_cause)
    if "period_running" in was.flags or is_reopened:
        return (has_cause or not is_reopened) and bool(set(was.flags) - set(now.flags) - _PERIOD_FLAGS)
    return was.verdicts != now.verdicts
