"""A line's results in their stored form. The job writes them, and `verify` compares them."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import encode
from compliance.models import LineProgress
from compliance.repository import Store
from compliance.results.affected_days import Span, holders, joined
from compliance.rules.days import RULES_VERSION, line_days
from compliance.rules.results import Day
from compliance.rules.workings import Workings
from vocledger.ledger.models import Pending

# Days are computed this many at a time, which bounds the memory that a job needs.
_CHUNK = timedelta(365)


class ResultRow(NamedTuple):
    """One day's result as it is stored: `DayResult`'s fields, without plant and line."""

    date: date
    status: str
    flags: str
    relies_on: str
    day_json: str
    workings_json: str


def stale_spans(
    store: Store, progress: LineProgress, pending: Sequence[Pending], start: date | None
) -> list[Span]:
    """Return the spans of a line's days that must be recomputed.

    They are those that entries touched, that time has changed, or that a moved first day adds or removes.
    """
    if progress.through is None or progress.rules_version != RULES_VERSION:
        return [(FIRST_DAY, LAST_DAY)]
    moved = []
    if progress.through != store.today:
        moved.append((min(progress.through, store.today), max(progress.through, store.today)))
    if progress.first_day != start:
        ends = progress.first_day or LAST_DAY, start or LAST_DAY
        moved.append((min(ends), max(ends)))
    widened = (holders([store.standing], progress.line, span) for span in moved)
    return joined([*((one.first, one.last) for one in pending), *widened], timedelta(1))


def computed(
    store: Store, line: str, span: Span, start: date | None
) -> Iterator[tuple[Span, list[tuple[Day, Workings]]]]:
    """Compute a span of a line's days in pieces, and yield each piece with its days.

    Outside the line's life a piece has none.
    """
    first, last = span
    days: list[tuple[Day, Workings]]
    while first <= last:
        if start is None or first > store.today:
            piece, days = (first, last), []
        elif first < start:
            piece, days = (first, min(last, start - timedelta(1))), []
        else:
            piece = first, min(last, first + _CHUNK)
            days = list(line_days(store.book(line, *piece), line, *piece))
        yield piece, days
        first = piece[1] + timedelta(1)


def result_rows(store: Store, days: Sequence[tuple[Day, Workings]]) -> list[ResultRow]:
    standing = {record.origin.number for record in store.standing.records()} if days else set()
    return [
        ResultRow(
            day.date,
            day.status,
            ";".join(day.flags),
            ",".join(map(str, sorted(workings.records() & standing))),
            encode(day),
            encode(workings),
        )
        for day, workings in days
    ]
