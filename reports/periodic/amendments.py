"""Which certified reports no longer agree with the records."""

import json
from collections.abc import Iterator, Sequence
from datetime import date

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.reporting import Cap, Certification, Explanation
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.report_basis import Basis
from compliance.results.queries import Freshness
from compliance.rules.monthly import month_of
from reports.models import Comparison
from reports.periodic.certification import differences_from
from reports.periodic.content import Periodic
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord

# Entries that bear on no certified report are read again rather than written off one at a time.
_MOST_REREAD = 100
# These change a report though their entries touch no day. A verdict may change with a release's rules.
_UNTOUCHING_KINDS = (Explanation.KIND, Cap.KIND, VerdictChange.KIND)


def differences_by_number(plant: Plant, certifications: Sequence[Certification]) -> dict[int, int]:
    """How many statements of each differ. A report is made afresh only after an entry that bears on it."""
    if not certifications:
        return {}
    basis = Basis.stored(plant)
    comparisons = _comparisons(plant, [one.origin.number for one in certifications])
    if Freshness(plant).is_current:
        changes = list(_changes(plant, min(one.entry_number for one in comparisons.values())))
        for certification in certifications:
            _renew(basis, certification, comparisons[certification.origin.number], changes)
    return {number: comparison.differences for number, comparison in comparisons.items()}


def _comparisons(plant: Plant, numbers: list[int]) -> dict[int, Comparison]:
    """A report that has not been compared yet agreed with the records when it was certified."""
    entries = StoredRecord.objects.filter(plant=plant, number__in=numbers).values_list(
        "number", "entry__number"
    )
    found = {
        number: Comparison(plant=plant, certification=number, entry_number=entry, differences=0)
        for number, entry in entries
    }
    kept = Comparison.objects.filter(plant=plant, certification__in=numbers)
    return found | {comparison.certification: comparison for comparison in kept}


def _changes(plant: Plant, since: int) -> Iterator[tuple[int, date, date]]:
    """Each later entry's number, with days that it may bear on."""
    entries = Entry.objects.filter(plant=plant, number__gte=since).order_by("number")
    rows = list(entries.values_list("number", "last_record", "touches_json"))
    for number, _records, touches in rows[1:]:
        for _line, first, last in json.loads(touches):
            yield number, date.fromisoformat(first), date.fromisoformat(last)
    records = StoredRecord.objects.filter(plant=plant, kind__in=_UNTOUCHING_KINDS, number__gt=rows[0][1])
    for number, first, last, old in records.values_list("entry__number", "day", "last_day", "supersedes"):
        yield (number, first, last) if first and last and not old else (number, FIRST_DAY, LAST_DAY)


def _renew(
    basis: Basis, certification: Certification, comparison: Comparison, changes: list[tuple[int, date, date]]
) -> None:
    # Its rolling totals reach eleven months back.
    since, until = month_of(certification.day, -11), certification.last_day
    if any(
        number > comparison.entry_number and first <= until and since <= last
        for number, first, last in changes
    ):
        report = Periodic(basis, certification.day, certification.last_day)
        comparison.differences = len(differences_from(certification, report))
    elif basis.head.number - comparison.entry_number < _MOST_REREAD:
        return
    with chain.writing(basis.plant):
        Comparison.objects.update_or_create(
            plant=basis.plant,
            certification=comparison.certification,
            defaults={"entry_number": basis.head.number, "differences": comparison.differences},
        )
