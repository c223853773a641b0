"""Every deviation event of a plant, in a table that can be filtered and paged."""

from datetime import date

from django.db.models import Max, Min, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.reporting import CAP_EXCEEDED, DUTY_KINDS, Explanation
from coatings.records.totals import StatedTotal, Waste
from compliance.deviations.events import LONGEST_STEP, Event, events
from compliance.deviations.queries import find_caps, has_had_caps
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from compliance.results import totals
from compliance.results.open_days import OpenDays
from reports.deviations import duty_index, month_events
from reports.models import IndexedEvent
from reports.standard import index_stamps
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord

_INDEX = "events"


def indexed_events(plant: Plant) -> QuerySet[IndexedEvent]:
    """Bring the index of events up to the stored results, which may be stale, and return it."""
    allowed = OpenDays(Store(plant)).stamp()
    if behind := index_stamps.behind(plant, _INDEX, _records_stamp(plant), with_plant=True, of_all=allowed):
        basis, caps = Basis.stored(plant), []
        if has_had_caps(basis):
            totals.catch_up(plant)
            caps = events(find_caps(basis, FIRST_DAY, LAST_DAY, behind))
        months = month_events.recompute(basis, [line for line in behind if line])
        with chain.writing(plant):
            rows = IndexedEvent.objects.filter(plant=plant)
            rows.filter(line__in=list(behind), kind=CAP_EXCEEDED).delete()
            IndexedEvent.objects.bulk_create((IndexedEvent.of(plant, event) for event in caps), 2000)
            for line, fresh in months.items():
                month_events.store(plant, line, fresh)
                _join_again(plant, line, min(one.month for one in fresh))
            index_stamps.keep(plant, _INDEX, behind)
    duty_index.refresh(plant)
    return IndexedEvent.objects.filter(plant=plant)


def _join_again(plant: Plant, line: str, month: date) -> None:
    """Replace the line's events that reach this month or a later one, or that could now run into it."""
    reach = month - LONGEST_STEP
    old = IndexedEvent.objects.filter(plant=plant, line=line, last__gte=reach).exclude(
        kind__in=(CAP_EXCEEDED, *DUTY_KINDS)
    )
    first = min(old.aggregate(since=Min("first"))["since"] or month, month)
    old.delete()
    joined = month_events.joined_from(plant, line, first)
    IndexedEvent.objects.bulk_create(
        (IndexedEvent.of(plant, event) for event in joined if event.last >= reach), 2000
    )


def passed_caps(plant: Plant, first: date, last: date) -> list[Event]:
    """The events of caps that were passed in these days, cut to them, as the stored results have them."""
    basis = Basis.stored(plant)
    if not has_had_caps(basis):
        return []
    totals.catch_up(plant)
    return events(find_caps(basis, first, last))


def _records_stamp(plant: Plant) -> dict[str, object]:
    """Each line's latest explanation or cap. A correction that moves one counts for the line that it left."""
    records = StoredRecord.objects.filter(plant=plant, kind__in=(Explanation.KIND, Cap.KIND)).with_successor()
    latest = records.values_list("subject").annotate(Max("number"), Max("successor"))
    stamps: dict[str, object] = {line: numbers for line, *numbers in latest}
    # These change the totals of any line's caps, and no day.
    counted = StoredRecord.objects.filter(
        plant=plant, kind__in=(Ingredient.KIND, Waste.KIND, StatedTotal.KIND)
    )
    if stamps and (top := counted.aggregate(top=Max("number"))["top"]):
        return {line: (numbers, top) for line, numbers in stamps.items()}
    return stamps
