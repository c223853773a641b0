"""What an account may see. Pages, exports and the API ask here, and filter nothing by themselves."""

from collections.abc import Collection
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.permit import ConditionAnswer
from coatings.records.usage import Recovery, Usage
from coatings.records.verdict_changes import VerdictChange
from compliance.access.supporting_records import supporting
from compliance.models import DayResult
from compliance.repository import DAILY_KINDS, STANDING_KINDS, Store, load, supplies, with_periods
from compliance.results.queries import stored_results
from compliance.rules.book import Book
from vocledger.accounts.models import Membership, Plant
from vocledger.ledger.chain import LOCK_KINDS
from vocledger.ledger.models import Attachment, RecordQuerySet, StoredRecord

# These tell of every day of their period, so they are seen only by an account that may see all of it.
_OF_WHOLE_PERIODS = (*LOCK_KINDS, ConditionAnswer.KIND)


def is_limited(access: Membership) -> bool:
    return access.first_day is not None or access.last_day is not None


def within(access: Membership, first: date | None = None, last: date | None = None) -> tuple[date, date]:
    """Cut these days to the account's date range. If none is left, the first is after the last."""
    return (
        max(first or FIRST_DAY, access.first_day or FIRST_DAY),
        min(last or LAST_DAY, access.last_day or LAST_DAY),
    )


def results_for(
    access: Membership, first: date | None = None, last: date | None = None
) -> QuerySet[DayResult]:
    return stored_results(access.plant, *within(access, first, last))


def records_for(access: Membership) -> RecordQuerySet:
    """Return the stored records that the account may see, superseded ones included.

    An account with a date range sees those about its days, and those that its days rely on.
    """
    if not is_limited(access):
        return StoredRecord.objects.filter(plant=access.plant)
    return records_bearing_on(access.plant, *within(access))


def attachments_for(access: Membership) -> QuerySet[Attachment]:
    """Return the attachments that the account may see.

    An account with a date range sees only those of its visible records, and no imported file, as that may
    hold other dates.
    """
    attachments = Attachment.objects.filter(plant=access.plant)
    if not is_limited(access):
        return attachments
    return attachments.filter(Exists(records_for(access).filter(attachment=OuterRef("sha256"))))


def records_bearing_on(plant: Plant, first: date, last: date) -> RecordQuerySet:
    standing = Store(plant).standing
    bearing = Q(day__lte=last, last_day__gte=first) & ~Q(kind__in=_OF_WHOLE_PERIODS)
    bearing |= Q(kind__in=_OF_WHOLE_PERIODS, day__gte=first, last_day__lte=last)
    bearing |= Q(kind=Mix.KIND) & (Q(day=None) | Q(day__lte=last))
    relied_on: set[int] = set()
    for wide, lines in _by_span(standing, first, last).items():
        relied_on |= _relied_on(plant, lines, *wide)
        if wide != (first, last):
            kinds = [kind.KIND for kind in DAILY_KINDS]
            subjects = {subject for line in lines for subject in supplies(standing, line)}
            bearing |= Q(kind__in=kinds, subject__in=subjects, last_day__gte=wide[0], day__lte=wide[1])
    records = StoredRecord.objects.filter(plant=plant)
    logged = _logged(records.filter(bearing), standing, relied_on)
    relied_on |= supporting(standing, first, last, relied_on, logged)
    for change in load(records.filter(kind=VerdictChange.KIND, day__range=(first, last))):
        relied_on.update(change.old_relied_on if isinstance(change, VerdictChange) else ())
    return records.filter(bearing | Q(number__in=_all_versions(records, relied_on)))


def _by_span(standing: Book, first: date, last: date) -> dict[tuple[date, date], list[str]]:
    """Group the lines' name keys by the span to which their averaging periods widen these days."""
    spans: dict[tuple[date, date], list[str]] = {}
    for line in standing.names(LineSettings):
        spans.setdefault(with_periods(standing, line, first, last), []).append(line)
    return spans


def _relied_on(plant: Plant, lines: Collection[str], first: date, last: date) -> set[int]:
    results = stored_results(plant, first, last).filter(line__in=lines)
    lists = results.values_list("relies_on", flat=True).distinct()
    return {int(number) for numbers in lists for number in numbers.split(",") if number}


def _logged(records: RecordQuerySet, standing: Book, relied_on: Collection[int]) -> set[str]:
    """Return the materials that these records log, but whose composition no day relies on."""
    in_use = {name_key(one.material) for one in standing.every(Material) if one.origin.number in relied_on}
    rows = records.filter(
        kind__in=(Usage.KIND, Recovery.KIND), topic__in=set(standing.names(Material)) - in_use
    )
    return set(rows.values_list("topic", flat=True).distinct())


def _all_versions(records: RecordQuerySet, numbers: Collection[int]) -> set[int]:
    """Return these record numbers, with those of every earlier and later version of the records."""
    links = records.filter(kind__in=[kind.KIND for kind in STANDING_KINDS], supersedes__isnull=False)
    first_version: dict[int, int] = {}
    for number, old in sorted(links.values_list("number", "supersedes")):
        first_version[number] = first_version.get(old or 0, old or 0)
    firsts = {first_version.get(number, number) for number in numbers}
    return firsts | {number for number, first in first_version.items() if first in firsts}
