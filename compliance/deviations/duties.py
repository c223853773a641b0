"""Deviations from the permit's other duties: the list of their sources, and those that were cleared."""

from collections.abc import Collection, Iterator
from datetime import date, datetime, time, timedelta

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.records.reporting import DEVIATION_KINDS, DUTY_KINDS
from compliance.deviations import checks, late_notices, late_reports, plant_found
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis, Lines
from compliance.deviations.source import DeviationSource
from vocledger.accounts.models import Plant
from vocledger.ledger.models import Entry, StoredRecord

_OWN = (checks.SOURCE, plant_found.SOURCE, late_reports.SOURCE)
SOURCES = (*_OWN, late_notices.source_over(_OWN))

# In a ledger entry's detail: the deviations that it might clear, as JSON. The name never changes.
STOOD_BEFORE = "deviations_before"


def sources_in_use(plant: Plant) -> list[DeviationSource]:
    """Return the sources that the plant ever had records for. Voided ones count: they show as cleared."""
    needed = {kind.KIND for source in SOURCES for kind in source.needs}
    had = set(
        StoredRecord.objects.filter(plant=plant, kind__in=needed).values_list("kind", flat=True).distinct()
    )
    return [source for source in SOURCES if any(kind.KIND in had for kind in source.needs)]


def kinds_in_use(plant: Plant) -> dict[str, str]:
    """Return the kinds of deviation that the plant can have, with their titles."""
    kept = {kind for source in sources_in_use(plant) for kind in source.kinds}
    return {kind: title for kind, title in DEVIATION_KINDS.items() if kind in kept or kind not in DUTY_KINDS}


def found_by(
    source: DeviationSource, basis: Basis, first: date, last: date, lines: Lines = None
) -> list[Deviation]:
    last = min(last, basis.today)
    found = source.find(basis, first, last) if first <= last else ()
    return [one for one in found if _is_among(one, first, last, lines)]


def stood_before(
    basis: Basis, kinds: Collection[str], first: date, last: date, lines: Lines = None
) -> Iterator[Deviation]:
    """Yield the deviations saved in ledger entries, oldest first, with `cleared_by` set to the entry.

    An entry saves those that it might clear. So one that no longer exists was cleared by the last to save it.
    """
    entries = Entry.objects.filter(
        plant=basis.plant,
        at__gte=datetime.combine(first - timedelta(1), time.min, basis.plant.zone),
        detail_json__contains=f'"{STOOD_BEFORE}"',
    )
    for entry in sorted(entries.only("number", "detail_json"), key=lambda entry: entry.number):
        for text in entry.detail.get(STOOD_BEFORE, ()) if entry.number <= basis.head.number else ():
            one = decode(Deviation, text)
            if one.kind in kinds and _is_among(one, first, last, lines):
                one.cleared_by = (entry.number,)
                yield one


def _is_among(one: Deviation, first: date, last: date, lines: Lines) -> bool:
    return first <= one.date <= last and (lines is None or name_key(one.line) in lines)
