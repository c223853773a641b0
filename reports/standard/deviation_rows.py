"""The rows of the deviation report, and of the list of events."""

from collections.abc import Iterable, Iterator

from compliance.deviations.events import Event
from compliance.deviations.kinds import Deviation
from reports.standard.daily_rows import six_decimals

DEVIATION_COLUMNS = (
    "date", "line", "kind", "value", "limit", "cause", "corrective_action", "unit", "excess_lb", "detail",
    "cap", "about", "condition", "preventive_measure",
)  # fmt: skip
EVENT_COLUMNS = (
    "first", "last", "line", "kind", "state", "days", "value", "limit", "excess_lb", "unit", "cause",
    "corrective_action", "cleared_by_entries", "cap", "about", "condition", "preventive_measure", "detail",
)  # fmt: skip
EVENT_FIGURES = EVENT_COLUMNS[5:9]


def deviation_rows(deviations: Iterable[Deviation]) -> Iterator[tuple[str, ...]]:
    """One row for each day and kind, and for each cap that was passed."""
    for one in deviations:
        figures = six_decimals(one.value), six_decimals(one.limit.value if one.limit else None)
        more = one.unit, six_decimals(one.excess_lb), " ".join(one.details), one.cap
        duty = one.about, one.condition, one.preventive_measure
        yield (
            one.date.isoformat(),
            one.line,
            one.kind,
            *figures,
            one.cause,
            one.corrective_action,
            *more,
            *duty,
        )


def event_rows(events: Iterable[Event]) -> Iterator[tuple[str, ...]]:
    """One row for each event. Where its days have several explanations, each is on a line of its own."""
    for one in events:
        figures = map(six_decimals, (one.value, one.limit.value if one.limit else None, one.excess_lb))
        causes = "\n".join(account.cause for account in one.accounts).strip()
        actions = "\n".join(account.corrective_action for account in one.accounts).strip()
        measures = "\n".join(account.preventive_measure for account in one.accounts).strip()
        more = one.cap, one.about, one.condition, measures, " ".join(one.details)
        what = str(one.first), str(one.last), one.line, one.kind, one.state, str(one.days)
        yield *what, *figures, one.unit, causes, actions, ";".join(map(str, one.cleared_by)), *more
