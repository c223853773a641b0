"""Every deviation event of a plant, in a table that can be filtered and paged."""

from datetime import date

from django.db.models import Max, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.encoding import encode
from coatings.core.names import name_key
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.reporting import Explanation
from coatings.records.totals import StatedTotal, Waste
from compliance.deviations.events import Event, events
from compliance.deviations.queries import find, find_caps
from compliance.deviations.report_basis import Basis
from compliance.results import totals
from reports.models import IndexedEvent
from reports.standard import index_stamps
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord

_INDEX = "events"


def indexed_events(plant: Plant) -> QuerySet[IndexedEvent]:
    """As the stored results have them, which may be stale."""
    if behind := index_stamps.behind(plant, _INDEX, _records_stamp(plant), with_plant=True):
        basis = Basis.stored(plant)
        if basis.store.standing.every(Cap):
            totals.catch_up(plant)
        found = events(find(basis, FIRST_DAY, LAST_DAY, behind))
        with chain.writing(plant):
            IndexedEvent.objects.filter(plant=plant, line__in=list(behind)).delete()
            IndexedEvent.objects.bulk_create((_row(plant, event) for event in found), 2000)
            index_stamps.keep(plant, _INDEX, behind)
    return IndexedEvent.objects.filter(plant=plant)


def passed_caps(plant: Plant, first: date, last: date) -> list[Event]:
    """The events of caps that were passed in these days, cut to them, as the stored results have them."""
    basis = Basis.stored(plant)
    if not basis.store.standing.every(Cap):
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


def _row(plant: Plant, event: Event) -> IndexedEvent:
    return IndexedEvent(
        plant=plant,
        line=name_key(event.line),
        kind=event.kind,
        state=event.state,
        first=event.first,
        last=event.last,
        opened_on=event.opened_on,
        event_json=encode(event),
    )
