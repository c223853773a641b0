"""Days in a row with the same deviation are one event. So are periods in a row over the same cap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby

import msgspec

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.reporting import CAP_EXCEEDED, DEVIATION_KINDS
from compliance.deviations.kinds import HOURS, LOW_TEMPERATURE, WHOLE_PLANT, Deviation
from compliance.deviations.queries import FoundDeviations
from compliance.rules.results import EXCEEDANCE, ZERO

UNEXPLAINED, EXPLAINED, CLEARED = "unexplained", "explained", "cleared"
STATES = {UNEXPLAINED: "To be explained", EXPLAINED: "Explained", CLEARED: "Cleared"}
# A long weekend does not end an event. A shutdown does.
_MOST_IDLE_DAYS = 4


class EventExplanation(msgspec.Struct, gc=False):
    """What is said of some of an event's days. `record` is the explanation's number, or 0."""

    first: date
    last: date
    cause: str
    corrective_action: str
    record: int


class Event(msgspec.Struct, gc=False):
    """`value` and `limit` are the worst day's, but hours are added up.

    `days` counts its deviations: days that were not idle, or a cap's periods.
    """

    line: str
    kind: str
    first: date
    last: date
    days: int
    value: Fraction | None
    limit: Figure | None
    unit: str
    excess_lb: Fraction | None
    details: list[str]
    accounts: list[EventExplanation]
    cleared_by: tuple[int, ...]
    opened_on: date
    cap: str = ""

    @property
    def place(self) -> str:
        return self.line or WHOLE_PLANT

    @property
    def noun(self) -> str:
        """What `days` counts."""
        return "period" if self.kind == CAP_EXCEEDED else "day"

    @property
    def title(self) -> str:
        return DEVIATION_KINDS[self.kind] + (f": {self.cap}" if self.cap else "")

    @property
    def state(self) -> str:
        if self.cleared_by:
            return CLEARED
        return EXPLAINED if all(account.record for account in self.accounts) else UNEXPLAINED


def events(found: FoundDeviations) -> list[Event]:
    """Standing and cleared, by first day and then line."""
    series: dict[tuple[str, str, str, tuple[int, ...]], list[Deviation]] = defaultdict(list)
    for deviation in (*found.standing, *found.cleared):
        series[deviation.line, deviation.kind, deviation.cap, deviation.cleared_by].append(deviation)
    joined = (event_of(run) for days in series.values() for run in _runs(days, found.idle))
    return sorted(joined, key=lambda event: (event.first, event.line))


def event_of(days: Sequence[Deviation]) -> Event:
    first, worst = days[0], max(days, key=_severity)
    is_timed = worst.unit == HOURS
    return Event(
        line=first.line,
        kind=first.kind,
        first=first.date,
        last=days[-1].date,
        days=len(days),
        value=sum((day.value or ZERO for day in days), ZERO) if is_timed else worst.value,
        limit=worst.limit,
        unit=worst.unit,
        excess_lb=sum((day.excess_lb or ZERO for day in days), ZERO) if first.kind == EXCEEDANCE else None,
        details=list(dict.fromkeys(detail for day in days for detail in day.details)),
        accounts=list(_accounts(days)),
        cleared_by=first.cleared_by,
        opened_on=max(day.opened_on or day.date for day in days),
        cap=first.cap,
    )


def _runs(days: list[Deviation], idle: set[tuple[str, date]]) -> Iterator[list[Deviation]]:
    run = days[:1]
    for deviation in days[1:]:
        if not _follows(run[-1], deviation, idle):
            yield run
            run = []
        run.append(deviation)
    yield run


def _follows(earlier: Deviation, later: Deviation, idle: set[tuple[str, date]]) -> bool:
    if earlier.period_number is not None:
        return later.period_number == earlier.period_number + 1
    if (later.date - earlier.date).days > _MOST_IDLE_DAYS + 1:
        return False
    between = days_from(earlier.date + timedelta(1), later.date - timedelta(1))
    return all((name_key(later.line), day) in idle for day in between)


def _severity(deviation: Deviation) -> tuple[bool, Fraction]:
    if deviation.value is None:
        return False, ZERO
    over = deviation.value - (deviation.limit.value if deviation.limit else 0)
    return True, -over if deviation.kind == LOW_TEMPERATURE else over


def _accounts(days: Sequence[Deviation]) -> Iterator[EventExplanation]:
    for (record, cause), group in groupby(days, lambda day: (day.explanation, day.cause)):
        same = list(group)
        yield EventExplanation(same[0].date, same[-1].date, cause, same[0].corrective_action, record)
