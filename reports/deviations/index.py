"""Every deviation event of a plant, in a table that can be filtered and paged."""

from django.db.models import Max, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.encoding import encode
from coatings.core.names import name_key
from coatings.records.reporting import Explanation
from compliance.deviations.events import Event, events
from compliance.deviations.queries import find
from compliance.deviations.report_basis import Basis
from reports.models import IndexedEvent
from reports.standard import index_stamps
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import StoredRecord

_INDEX = "events"


def indexed_events(plant: Plant) -> QuerySet[IndexedEvent]:
    """As the stored results have them, which may be stale."""
    if behind := index_stamps.behind(plant, _INDEX, _explanations_stamp(plant)):
        found = events(find(Basis.stored(plant), FIRST_DAY, LAST_DAY, behind))
        with chain.writing(plant):
            IndexedEvent.objects.filter(plant=plant, line__in=list(behind)).delete()
            IndexedEvent.objects.bulk_create((_row(plant, event) for event in found), 2000)
            index_stamps.keep(plant, _INDEX, behind)
    return IndexedEvent.objects.filter(plant=plant)


def _explanations_stamp(plant: Plant) -> dict[str, object]:
    """A correction may move an explanation to another line, so it counts for the line that it left too."""
    records = StoredRecord.objects.filter(plant=plant, kind=Explanation.KIND).with_successor()
    latest = records.values_list("subject").annotate(Max("number"), Max("successor"))
    return {line: numbers for line, *numbers in latest}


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
