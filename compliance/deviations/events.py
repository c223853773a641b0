"""Joins consecutive days with the same deviation, or periods over the same cap, into events."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby

import msgspec
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.reporting import CAP_EXCEEDED, CHECK_FAILED, DEVIATION_KINDS, DUTY_KINDS
from compliance.deviations.kinds import HOURS, LOW_TEMPERATURE, WHOLE_PLANT, Deviation, FoundDeviations
from compliance.results.queries import OVER_SO_FAR
from compliance.rules.results import EXCEEDANCE, ZERO

UNEXPLAINED, EXPLAINED, CLEARED, SO_FAR = "unexplained", "explained", "cleared", "so_far"
STATES = {UNEXPLAINED: "To be explained", EXPLAINED: "Explained", CLEARED: "Cleared", SO_FAR: "Day not over"}
# From one day of an event to its next. A long weekend of four idle days does not end it. A shutdown does.
LONGEST_STEP = timedelta(5)


class EventExplanation(msgspec.Struct, gc=False):
    """The cause and corrective action for some of an event's days.

    `record` is the explanation's number, or 0.
    """

    first: date
    last: date
    cause: str
    corrective_action: str
    record: int
    preventive_measure: str = ""


class Event(msgspec.Struct, gc=False):
    """A run of consecutive deviations of one kind on one line.

    `value` and `limit` are the worst day's, but hours are added up.

    `days` counts its deviations: days that were not idle, or a cap's periods from `period_number` on.
    `found_on` is when its first day became a deviation. The other fields are as in `Deviation`.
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
    period_number: int | None = None
    about: str = ""
    condition: str = ""
    topic: str = ""
    record: int = 0
    first_record: int = 0
    found_on: date | None = None
    is_so_far: bool = False

    @property
    def name(self) -> str:
        """Return what tells it from others of its kind on its line: the cap, check, notice or report."""
        return self.cap or self.about

    @property
    def evidence_name(self) -> str:
        return self.cap or self.topic

    @property
    def place(self) -> str:
        return self.line or WHOLE_PLANT

    @property
    def noun(self) -> str:
        """Return the word for what `days` counts: "day" or "period"."""
        return "period" if self.kind == CAP_EXCEEDED else "day"

    @property
    def title(self) -> str:
        if self.is_so_far:
            return OVER_SO_FAR if self.kind == EXCEEDANCE else "No verdict so far"
        return DEVIATION_KINDS[self.kind] + (f": {self.name}" if self.name else "")

    @property
    def state(self) -> str:
        if self.cleared_by:
            return CLEARED
        if self.is_so_far:
            return SO_FAR
        return EXPLAINED if all(account.record for account in self.accounts) else UNEXPLAINED


def events(found: FoundDeviations) -> list[Event]:
    """Join open and cleared deviations into events, sorted by first day and then line."""
    return join(map(_of_one, (*found.standing, *found.cleared)), found.idle)


def join(parts: Iterable[Event], idle: Collection[tuple[str, date]]) -> list[Event]:
    """Merge the parts that follow one another. Give those of a line and kind in the order of their dates."""
    series: dict[tuple[str, str, str, int, tuple[int, ...], bool], list[list[Event]]] = defaultdict(list)
    for part in parts:
        runs = series[part.line, part.kind, part.name, part.first_record, part.cleared_by, part.is_so_far]
        if runs and _follows(runs[-1][-1], part, idle):
            runs[-1].append(part)
        else:
            runs.append([part])
    merged = (_merged(run) for runs in series.values() for run in runs)
    return sorted(merged, key=lambda event: (event.first, event.line))


def _of_one(one: Deviation) -> Event:
    account = EventExplanation(
        one.date, one.date, one.cause, one.corrective_action, one.explanation, one.preventive_measure
    )
    event = Event(
        one.line, one.kind, one.date, one.date, 1, one.value, one.limit, one.unit, one.excess_lb,
        list(one.details), [account], one.cleared_by, one.opened_on or one.date, one.cap, one.period_number,
        is_so_far=one.is_so_far,
    )  # fmt: skip
    event.about, event.condition, event.topic = one.about, one.condition, one.topic
    event.record, event.first_record, event.found_on = one.record, one.first_record, event.opened_on
    return event


def _merged(parts: Sequence[Event]) -> Event:
    first, worst = parts[0], max(parts, key=_severity)
    is_timed = worst.unit == HOURS
    pounds = [part.excess_lb for part in parts if part.excess_lb is not None]
    detailed = [worst, *parts] if first.kind == LOW_TEMPERATURE else parts
    return replace(
        first,
        last=parts[-1].last,
        days=sum(part.days for part in parts),
        value=sum((part.value or ZERO for part in parts), ZERO) if is_timed else worst.value,
        limit=worst.limit,
        unit=worst.unit,
        excess_lb=sum(pounds, ZERO) if pounds or first.kind == EXCEEDANCE else None,
        details=list(dict.fromkeys(detail for part in detailed for detail in part.details)),
        accounts=list(_accounts(parts)),
        opened_on=max(part.opened_on for part in parts),
    )


def _follows(earlier: Event, later: Event, idle: Collection[tuple[str, date]]) -> bool:
    if earlier.period_number is not None:
        return later.period_number == earlier.period_number + earlier.days
    if later.kind in DUTY_KINDS:
        return later.first - earlier.last <= timedelta(1)
    if later.first - earlier.last > LONGEST_STEP:
        return False
    between = days_from(earlier.last + timedelta(1), later.first - timedelta(1))
    return all((name_key(later.line), day) in idle for day in between)


def _severity(part: Event) -> tuple[bool, Fraction]:
    if part.value is None:
        return False, ZERO
    over = part.value - (part.limit.value if part.limit else 0)
    return True, abs(over) if part.kind == CHECK_FAILED else -over if part.kind == LOW_TEMPERATURE else over


def _accounts(parts: Sequence[Event]) -> Iterator[EventExplanation]:
    accounts = (account for part in parts for account in part.accounts)
    for _same, group in groupby(accounts, lambda account: (account.record, account.cause)):
        same = list(group)
        yield replace(same[0], last=same[-1].last)
