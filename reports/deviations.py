"""The deviation report's rows."""

from collections.abc import Iterable, Iterator

from compliance.deviations.kinds import Deviation
from reports.daily import six_decimals

DEVIATION_COLUMNS = (
    "date", "line", "kind", "value", "limit", "cause", "corrective_action", "unit", "excess_lb", "detail",
)  # fmt: skip


def deviation_rows(deviations: Iterable[Deviation]) -> Iterator[tuple[str, ...]]:
    """One row for each day and kind."""
    for one in deviations:
        figures = six_decimals(one.value), six_decimals(one.limit.value if one.limit else None)
        more = one.unit, six_decimals(one.excess_lb), " ".join(one.details)
        yield one.date.isoformat(), one.line, one.kind, *figures, one.cause, one.corrective_action, *more
