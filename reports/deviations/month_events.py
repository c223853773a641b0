"""Each line's events month by month, so that a save rereads one month of days and not the line's history.

A stored month has a fingerprint of all that it was made from. Caps are not here.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta

from django.db.models import CharField, Count, Max
from django.db.models.functions import Cast, Substr

from coatings.core.json_codec import decode, encode
from coatings.records.reporting import MOST_ENTRY_DAYS, Explanation
from coatings.records.verdict_changes import VerdictChange
from compliance.deviations.days import find_days
from compliance.deviations.events import Event, events, join
from compliance.deviations.kinds import FoundDeviations
from compliance.deviations.report_basis import Basis
from compliance.models import DayResult
from compliance.results.affected_days import joined
from compliance.rules.monthly import month_end, month_of
from reports.models import MonthEvents
from vocledger.accounts.models import Plant
from vocledger.ledger.models import StoredRecord

# Raise it when events gain a field, so that stored ones are made again.
FORMAT = "2"
# By line's name key and month.
Fingerprints = dict[tuple[str, date], str]


def recompute(basis: Basis, lines: Collection[str]) -> dict[str, list[MonthEvents]]:
    """New rows, not stored yet, for each of these lines' months that is out of date."""
    rows = MonthEvents.objects.filter(plant=basis.plant, line__in=list(lines))
    kept = {(line, month): mark for line, month, mark in rows.values_list("line", "month", "fingerprint")}
    now = _fingerprints(basis, lines)
    stale = defaultdict(list)
    for line, month in sorted({*kept, *now}):
        if kept.get((line, month), "") != now.get((line, month), ""):
            stale[line].append(month)
    return {line: list(_computed(basis, line, months, now)) for line, months in stale.items()}


def store(plant: Plant, line: str, fresh: Sequence[MonthEvents]) -> None:
    MonthEvents.objects.filter(plant=plant, line=line, month__in=[one.month for one in fresh]).delete()
    MonthEvents.objects.bulk_create(fresh, 200)


def joined_from(plant: Plant, line: str, first: date) -> list[Event]:
    """The line's events in the stored months, from that of `first` on."""
    rows = MonthEvents.objects.filter(plant=plant, line=line, month__gte=month_of(first)).order_by("month")
    months = list(rows.values_list("events_json", "idle_json"))
    idle = {(line, day) for _events, days in months for day in decode(list[date], days)}
    return join((part for parts, _days in months for part in decode(list[Event], parts)), idle)


def _computed(basis: Basis, line: str, months: list[date], marks: Fingerprints) -> Iterator[MonthEvents]:
    by_month: dict[date, FoundDeviations] = defaultdict(FoundDeviations)
    for first, last in joined(((month, month_end(month)) for month in months), timedelta(1)):
        found = find_days(basis, first, last, [line])
        for deviation in found.standing:
            by_month[month_of(deviation.date)].standing.append(deviation)
        for deviation in found.cleared:
            by_month[month_of(deviation.date)].cleared.append(deviation)
        for _line, day in found.idle:
            by_month[month_of(day)].idle.add((line, day))
    for month in months:
        yield MonthEvents(
            plant=basis.plant,
            line=line,
            month=month,
            fingerprint=marks.get((line, month), ""),
            events_json=encode(events(by_month[month])),
            idle_json=encode(sorted(day for _line, day in by_month[month].idle)),
        )


def _fingerprints(basis: Basis, lines: Collection[str]) -> Fingerprints:
    """Return a fingerprint of each month that has results or changed verdicts.

    Ids can serve for this: a result is never updated, and no id is used twice.
    """
    results = DayResult.objects.filter(plant=basis.plant, line__in=list(lines))
    changes = StoredRecord.objects.filter(plant=basis.plant, kind=VerdictChange.KIND, subject__in=list(lines))
    marks: Fingerprints = defaultdict(str)
    for rows, line_field, date_field in (
        (results, "line", "date"),
        (changes.until(basis.store.as_of), "subject", "day"),
    ):
        by_month = rows.values_list(line_field, Substr(Cast(date_field, CharField()), 1, 7))
        for line, month, count, top in by_month.annotate(Count("id"), Max("id")):
            marks[line, date.fromisoformat(f"{month}-01")] += f"{date_field} {count} {top};"
    explanations = basis.store.live(Explanation).filter(subject__in=list(lines))
    # Sorted here: asked to order by number, SQLite would read every record of the plant.
    for number, line, first, last in sorted(explanations.values_list("number", "subject", "day", "last_day")):
        month = month_of(first or basis.today)
        while month <= min(last or month, basis.today):
            if (line, month) in marks:
                marks[line, month] += f"{number};"
            month = month_of(month, 1)
    allowed = basis.open_days.stamp()
    still_open = month_of(basis.today - timedelta(MOST_ENTRY_DAYS + 1) if allowed else basis.today)
    for line, month in marks:
        marks[line, month] += FORMAT
        marks[line, month] += allowed
        if month >= still_open:  # A day is not missing, and needs no cause, until it is over.
            marks[line, month] += str(basis.today)
    return marks
