"""Which certified reports no longer agree with the records."""

import json
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date
from importlib.metadata import version

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.reporting import Certification, Explanation
from coatings.records.totals import StatedTotal, Waste
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.duties import sources_in_use
from compliance.deviations.report_basis import Basis
from compliance.repository import typed
from compliance.results.queries import Freshness
from compliance.rules.days import RULES_VERSION
from compliance.rules.monthly import month_of
from reports.models import Comparison
from reports.periodic.content import PeriodicReport
from reports.periodic.differences import differences_from, of_records
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord

# Entries that bear on no certified report are read again rather than written off one at a time.
_MOST_REREAD = 100
_RELEASE = version("vocledger")
# These change a report though their entries touch no day. A verdict may change with a release's rules.
_UNTOUCHING_KINDS = tuple(
    kind.KIND for kind in (Explanation, Cap, Ingredient, Waste, StatedTotal, VerdictChange)
)


def comparisons_of(
    plant: Plant,
    certifications: Sequence[Certification],
    sort: type[PeriodicReport] = PeriodicReport,
    other_kinds: Sequence[str] = (),
) -> dict[int, Comparison]:
    """How each certified report differs from the records, by its record's number.

    A report is compared again only after an entry that bears on it, a new release, or new plant details.
    `other_kinds` are further kinds of record that bear on this sort of report.
    """
    if not certifications:
        return {}
    basis = Basis.stored(plant)
    comparisons = _comparisons(plant, [one.origin.number for one in certifications])
    if Freshness(plant).is_current:
        changes = list(_changes(plant, min(one.entry_number for one in comparisons.values()), other_kinds))
        for certification in certifications:
            _renew(basis, sort, certification, comparisons[certification.origin.number], changes)
    return comparisons


def note_agreement(plant: Plant, entry: Entry) -> None:
    """Note that the report which this entry certified agrees with the records, to save comparing it."""
    Comparison.objects.create(
        plant=plant, certification=entry.record_numbers[0], entry_number=entry.number, differences=0,
        stamp=_stamp(plant),
    )  # fmt: skip


def _stamp(plant: Plant) -> str:
    return json.dumps([_RELEASE, RULES_VERSION, plant.name, plant.permit_number])


def _comparisons(plant: Plant, numbers: list[int]) -> dict[int, Comparison]:
    """Return each report's stored comparison, or an empty one with no stamp if it has none."""
    entries = StoredRecord.objects.filter(plant=plant, number__in=numbers).values_list(
        "number", "entry__number"
    )
    found = {
        number: Comparison(plant=plant, certification=number, entry_number=entry, differences=0)
        for number, entry in entries
    }
    kept = Comparison.objects.filter(plant=plant, certification__in=numbers)
    return found | {comparison.certification: comparison for comparison in kept}


def _changes(plant: Plant, since: int, other_kinds: Sequence[str]) -> Iterator[tuple[int, date, date]]:
    """Each later entry's number, with days that it may bear on."""
    entries = Entry.objects.filter(plant=plant, number__gte=since).order_by("number")
    rows = list(entries.values_list("number", "last_record", "touches_json"))
    for number, _records, touches in rows[1:]:
        for _line, first, last in json.loads(touches):
            yield number, date.fromisoformat(first), date.fromisoformat(last)
    records = StoredRecord.objects.filter(
        plant=plant, kind__in=[*_UNTOUCHING_KINDS, *other_kinds], number__gt=rows[0][1]
    )
    for number, first, last, old in records.values_list("entry__number", "day", "last_day", "supersedes"):
        yield (number, first, last) if first and last and not old else (number, FIRST_DAY, LAST_DAY)
    yield from _duty_changes(plant, rows)


def _duty_changes(plant: Plant, entries: list[tuple[int, int, str]]) -> Iterator[tuple[int, date, date]]:
    """The same for the records from which the deviations of other duties follow."""
    sources, ends = sources_in_use(plant), [last_record for _number, last_record, _touches in entries]
    kinds = {kind.KIND for source in sources for kind in source.reads}
    later = StoredRecord.objects.filter(plant=plant, kind__in=kinds, number__gt=ends[0]).until(ends[-1])
    for stored in later.iterator(2000):
        record = typed(stored)
        since = min(source.since(record) for source in sources if isinstance(record, source.reads))
        yield (
            entries[bisect_left(ends, stored.number)][0],
            FIRST_DAY if stored.supersedes else since,
            LAST_DAY,
        )


def _renew(
    basis: Basis,
    sort: type[PeriodicReport],
    certification: Certification,
    comparison: Comparison,
    changes: list[tuple[int, date, date]],
) -> None:
    # Its rolling totals reach eleven months back.
    since, until = month_of(certification.day, -11), certification.last_day
    stamp = _stamp(basis.plant)
    if comparison.stamp != stamp or any(
        number > comparison.entry_number and first <= until and since <= last
        for number, first, last in changes
    ):
        report = sort(basis, certification.day, certification.last_day)
        found = differences_from(certification, report)
        comparison.differences = len(of_records(found))
        comparison.details_differ = comparison.differences < len(found)
    elif basis.head.number - comparison.entry_number < _MOST_REREAD:
        return
    with chain.writing(basis.plant):
        Comparison.objects.update_or_create(
            plant=basis.plant,
            certification=comparison.certification,
            defaults={
                "entry_number": basis.head.number,
                "differences": comparison.differences,
                "details_differ": comparison.details_differ,
                "stamp": stamp,
            },
        )
