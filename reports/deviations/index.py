"""Every deviation event of a plant, in a table that can be filtered and paged."""

from datetime import date
from itertools import accumulate

from django.db.models import Max, Min, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import decode
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.reporting import CAP_EXCEEDED, DUTY_KINDS, Explanation
from coatings.records.totals import StatedTotal, Waste
from compliance.deviations.events import LONGEST_STEP, Event, events
from compliance.deviations.notices import Deadlines, NoticeDue
from compliance.deviations.queries import find_caps, find_duties, has_had_caps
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
_MOST_MONTHS_READ = 36


def indexed_events(plant: Plant) -> QuerySet[IndexedEvent]:
    """Bring the index of events up to the stored results, which may be stale, and return it."""
    allowed = OpenDays(Store(plant)).stamp() + month_events.FORMAT
    if behind := index_stamps.behind(plant, _INDEX, _records_stamp(plant), with_plant=True, of_all=allowed):
        _refresh(Basis.stored(plant), behind)
    duty_index.refresh(plant)
    return IndexedEvent.objects.filter(plant=plant)


def _refresh(basis: Basis, behind: dict[str, str]) -> None:
    """Index these lines again. If the totals wait for their job, the caps' events stay as they are."""
    plant, has_caps = basis.plant, has_had_caps(basis)
    caps_wait = has_caps and totals_wait(plant)
    caps = events(find_caps(basis, FIRST_DAY, LAST_DAY, behind)) if has_caps and not caps_wait else []
    months = month_events.recompute(basis, [line for line in behind if line])
    with chain.writing(plant):
        for line, fresh in months.items():
            month_events.store(plant, line, fresh)
            _join_again(plant, line, min(one.month for one in fresh))
        if not caps_wait:
            IndexedEvent.objects.filter(plant=plant, line__in=list(behind), kind=CAP_EXCEEDED).delete()
            IndexedEvent.objects.bulk_create((IndexedEvent.of(plant, event) for event in caps), 2000)
            index_stamps.keep(plant, _INDEX, behind)


def totals_wait(plant: Plant) -> bool:
    """Return whether too many months are stale to be worked out while a page waits. This stores nothing."""
    store = Store(plant)
    stale = accumulate(len(totals.StoredMonths(store, line).stale) for line in totals.stale_stamps(plant))
    return any(count > _MOST_MONTHS_READ for count in stale)


def notices_due(plant: Plant) -> list[NoticeDue]:
    """Return every notice that the plant's deviations need, sent or not, by deadline."""
    deadlines = Deadlines(Basis.stored(plant))
    return deadlines.due(under_deadlines(deadlines, indexed_events(plant)) if deadlines.kinds else ())


def under_deadlines(deadlines: Deadlines, index: QuerySet[IndexedEvent]) -> list[Event]:
    """Return the events that may need a notice. The plant must have a deadline for some kind."""
    rows = index.filter(kind__in=deadlines.kinds, first__gte=deadlines.rules[0].day)
    return [decode(Event, text) for text in rows.values_list("event_json", flat=True)]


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


def beyond_days(plant: Plant, first: date, last: date) -> list[Event]:
    """Return the events of caps and of other duties, cut to these days, as the stored results have them."""
    basis = Basis.stored(plant)
    caps = events(find_caps(basis, first, last)) if has_had_caps(basis) else []
    return [*caps, *events(find_duties(basis, first, last))]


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
