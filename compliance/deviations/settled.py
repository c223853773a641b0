"""Tells what the rest of a day's entries settled from what a correction or a late entry cleared."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache

from coatings.records.lines import LineSettings
from coatings.records.usage import Recovery, Usage
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis
from compliance.results.open_days import OpenDays
from compliance.rules.results import EXCEEDANCE, UNDETERMINED
from vocledger.ledger.models import Entry

# The kinds of deviation that hold only so far while their day is open.
SO_FAR_KINDS = (EXCEEDANCE, UNDETERMINED)


def is_open(days: OpenDays, one: Deviation, at: datetime | None = None) -> bool:
    """Return whether the records that could settle this deviation may still come in time."""
    if one.kind in SO_FAR_KINDS:
        return days.may_change(one.line, one.date, at)
    return days.is_open(one.date, at)


def not_settled(basis: Basis, cleared: Sequence[Deviation]) -> list[Deviation]:
    """Return the cleared deviations that belong in a report.

    One does not if each entry that cleared it came while its day was open, and only added records. An
    exceedance is settled only by more use or recovery, never by a new limit or by new figures alone.
    """
    numbers = {number for one in cleared for number in one.cleared_by}
    rows = Entry.objects.filter(plant=basis.plant, number__in=numbers).defer("touches_json")
    additions = {entry.number: entry for entry in rows if _only_adds(entry)}

    @cache
    def is_of_a_shift(number: int) -> bool:
        kinds = set(additions[number].records().values_list("kind", flat=True).distinct())
        return bool(kinds & {Usage.KIND, Recovery.KIND}) and LineSettings.KIND not in kinds

    def is_settled(one: Deviation) -> bool:
        return all(
            number in additions and is_open(basis.open_days, one, additions[number].clock)
            for number in one.cleared_by
        ) and (one.kind != EXCEEDANCE or all(map(is_of_a_shift, one.cleared_by)))

    return [one for one in cleared if not is_settled(one)]


def _only_adds(entry: Entry) -> bool:
    counts = entry.detail
    return bool(counts.get("added")) and not any(map(counts.get, ("corrected", "voided", "restored")))
