"""Keeps the index's events of the permit's other duties up to date, rereading only what may have changed."""

import json
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Min
from django.dispatch import receiver
from django.utils import timezone

from coatings.core.columns import FIRST_DAY
from coatings.records.checks import RecurringCheck
from coatings.records.reporting import Explanation
from compliance.deviations.duties import found_by, sources_in_use
from compliance.deviations.events import events
from compliance.deviations.history_marks import MARK_HISTORY
from compliance.deviations.queries import with_history
from compliance.deviations.report_basis import Basis
from compliance.deviations.source import DeviationSource
from compliance.repository import load
from compliance.results.jobs import work_done
from compliance.results.queries import Freshness
from compliance.rules.days import RULES_VERSION
from reports.models import IndexedEvent, IndexStamp
from reports.standard import index_stamps
from vocledger.accounts.models import Plant
from vocledger.ledger import chain
from vocledger.ledger.models import Entry, StoredRecord

_INDEX = "duties"
# After more entries than this, reading them takes longer than starting afresh.
_MOST_ENTRIES = 10_000


@receiver(work_done)
def keep_checks(plant: Plant, **_signal: object) -> None:
    """Index a plant with checks ahead of the pages, as that is slow. If this is missed, a page does it."""
    if StoredRecord.objects.filter(plant=plant, kind=RecurringCheck.KIND).exists():
        refresh(plant)


def refresh(plant: Plant) -> None:
    if not (sources := sources_in_use(plant)):
        return
    stamps = dict(IndexStamp.objects.filter(plant=plant, index=_INDEX).values_list("line", "stamp"))
    usual = _stamp(chain.head(plant), timezone.localdate(timezone=plant.zone))
    if all(stamps.get(source.kinds[0]) == usual for source in sources):
        return
    basis = Basis.stored(plant)
    stamp = _stamp(basis.head, basis.today)
    behind = [source for source in sources if stamps.get(source.kinds[0]) != stamp]
    # Days that wait for their job would be read as they were, and then not be read again.
    is_current = any(source.follows_days for source in behind) and Freshness(plant).is_current
    for source in behind:
        if is_current or not source.follows_days:
            _refresh(basis, source, stamps.get(source.kinds[0]), stamp)


def _stamp(head: chain.Head, today: date) -> str:
    return json.dumps([head.number, head.records, str(today), RULES_VERSION])


def _refresh(basis: Basis, source: DeviationSource, old_stamp: str | None, stamp: str) -> None:
    since = min(_changed_days(basis, source, old_stamp), default=None)
    old, fresh = IndexedEvent.objects.none(), []
    if since:
        reach = max(since, FIRST_DAY) - timedelta(1) - source.settles_within(basis.store.standing)
        old = IndexedEvent.objects.filter(plant=basis.plant, kind__in=source.kinds, last__gte=reach)
        span = max(min(old.aggregate(first=Min("first"))["first"] or reach, reach), FIRST_DAY), basis.today
        found = with_history(basis, found_by(source, basis, *span), source.kinds, span, None)
        fresh = [IndexedEvent.of(basis.plant, event) for event in events(found) if event.last >= reach]
    with chain.writing(basis.plant):
        kept = IndexStamp.objects.filter(plant=basis.plant, index=_INDEX, line=source.kinds[0])
        if kept.values_list("stamp", flat=True).first() == old_stamp:  # Else another request came first.
            old.delete()
            IndexedEvent.objects.bulk_create(fresh, 2000)
            index_stamps.keep(basis.plant, _INDEX, {source.kinds[0]: stamp})


def _changed_days(basis: Basis, source: DeviationSource, stamp: str | None) -> Iterator[date]:
    """Yield the earliest date that each change since the stamp was made can bear on."""
    entry, records, day, rules = json.loads(stamp) if stamp else (0, 0, "", None)
    if rules != RULES_VERSION or not 0 <= basis.head.number - entry <= _MOST_ENTRIES:
        yield FIRST_DAY
        return
    if day != str(basis.today):
        yield (
            min(date.fromisoformat(day), basis.today) - source.looks_back if source.looks_back else FIRST_DAY
        )
    if source.follows_days:
        entries = Entry.objects.filter(plant=basis.plant, number__gt=entry).only("action", "touches_json")
        yield from (touch.first for one in entries for touch in one.touches)
        yield from (FIRST_DAY for one in entries if one.action == MARK_HISTORY)
    own = StoredRecord.objects.filter(plant=basis.plant)
    new = own.filter(number__gt=records, kind__in=[Explanation.KIND, *(kind.KIND for kind in source.reads)])
    added = load(new)
    for record in added + (load(own.filter(number__in=new.values("supersedes"))) if added else []):
        if not isinstance(record, Explanation):
            yield source.since(record)
        elif record.deviation_kind in source.kinds:
            yield record.date
