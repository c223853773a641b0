"""Notices that were not sent in time, as deviations. They follow from all the other deviations."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import partial

from django.db.models import Min

from coatings.core.columns import FIRST_DAY
from coatings.core.record import Record
from coatings.records.caps import Cap
from coatings.records.ingredients import Ingredient
from coatings.records.monitoring import Malfunction
from coatings.records.notices import FROM_DISCOVERY, NoticeRule, SentNotice
from coatings.records.permit import NOTICES, Condition, Permit
from coatings.records.reporting import CAP_EXCEEDED, DUTY_KINDS, LATE_NOTICE, MOST_ENTRY_DAYS, PLANT_FOUND
from coatings.records.totals import StatedTotal, Waste
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.caps import exceeded_in
from compliance.deviations.days import find_days
from compliance.deviations.events import LONGEST_STEP, Event, events
from compliance.deviations.kinds import Deviation, FoundDeviations
from compliance.deviations.late_reports import lateness
from compliance.deviations.notices import Deadlines
from compliance.deviations.report_basis import Basis
from compliance.deviations.source import DeviationSource, its_own_day
from vocledger.ledger.models import StoredRecord

_READS = (NoticeRule, SentNotice, Malfunction, Cap, Waste, StatedTotal, Ingredient)
# A day may be judged this long after it: at the end of its month, and after the days allowed for entry.
_LONGEST_WAIT = timedelta(33 + MOST_ENTRY_DAYS)


def source_over(others: Sequence[DeviationSource]) -> DeviationSource:
    """Return the source of late notices, for a product that has these other sources."""
    return DeviationSource(
        (LATE_NOTICE,),
        partial(_find, others),
        needs=(NoticeRule, Permit, Condition),
        reads=(*_READS, *(kind for source in others for kind in source.reads)),
        since=partial(_since, others),
        follows_days=True,
        looks_back=_LONGEST_WAIT,
        settles_within=lambda book: max(source.settles_within(book) for source in others),
    )


def _since(others: Sequence[DeviationSource], record: Record) -> date:
    if isinstance(record, SentNotice):
        return record.date - _LONGEST_WAIT  # It may name a later day of the event.
    days = (source.since(record) for source in others if isinstance(record, source.reads))
    return min(days, default=its_own_day(record))


def _find(others: Sequence[DeviationSource], basis: Basis, first: date, last: date) -> Iterator[Deviation]:
    deadlines = Deadlines(basis)
    due = deadlines.due(_events(others, basis, deadlines, (first, last)))
    late = {(one.line, one.about, one.due): one for one in due if one.is_binding and one.is_late(basis.today)}
    for one in late.values():
        details = (lateness(one.due, one.sent_on),)
        yield Deviation(one.due, one.line, LATE_NOTICE, details=details, about=one.about, topic=NOTICES)


def _events(
    others: Sequence[DeviationSource], basis: Basis, deadlines: Deadlines, span: tuple[date, date]
) -> list[Event]:
    """Return the events whose notices can fall due in these days, each from its true first day."""
    kinds = deadlines.kinds
    if not kinds:
        return []
    begin = _earliest(basis, deadlines.rules, span[0])
    before, until = max(begin - LONGEST_STEP, FIRST_DAY), min(span[1] + _LONGEST_WAIT, basis.today)
    has_days = bool(kinds - {CAP_EXCEEDED, *DUTY_KINDS})
    found = find_days(basis, before, until) if has_days else FoundDeviations()
    for source in others:
        if kinds.intersection(source.kinds):
            since = FIRST_DAY if PLANT_FOUND in source.kinds else before
            found.standing += (one for one in source.find(basis, since, until) if since <= one.date <= until)
    if CAP_EXCEEDED in kinds:
        found.standing += exceeded_in(basis, FIRST_DAY, until)
    found.standing.sort(key=lambda one: one.date)
    return [one for one in events(found) if one.first >= begin or one.kind == PLANT_FOUND]


def _earliest(basis: Basis, rules: Sequence[NoticeRule], first: date) -> date:
    """Return the earliest day on which a deviation can have begun, if its notice is due on `first`."""
    longest = max(int(rule.within_days.value) for rule in rules)
    begin = first - timedelta(longest * 7 // 5 + 3)  # Working days pass over weekends.
    if any(rule.counted_from == FROM_DISCOVERY for rule in rules):
        moment = datetime.combine(begin, time.min, basis.plant.zone)
        changes = StoredRecord.objects.filter(
            plant=basis.plant, kind=VerdictChange.KIND, entry__at__gte=moment
        )
        begin = min(begin, changes.aggregate(day=Min("day"))["day"] or begin)
    return max(begin, min(rule.day for rule in rules))
