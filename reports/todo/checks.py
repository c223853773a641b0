"""Checks that are due, a line's of one date as one item, and failures that can still be put right."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from coatings.core.names import name_key
from coatings.records.checks import MONTH, QUARTER, WEEK, YEAR, RecurringCheck
from compliance.deviations.check_history import histories, longest_fix
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.deviations.report_basis import Basis
from compliance.results.open_days import OpenDays
from compliance.rules.check_outcomes import STILL_OPEN, CheckFailure
from compliance.rules.check_schedule import ONE_DAY, CheckPeriod, CheckSchedule
from compliance.web.links import log_url
from reports.todo.item import Todo

# How many days before its period ends a check is listed.
_NOTICE = {WEEK: 6, MONTH: 7, QUARTER: 14, YEAR: 30}
_SOON = timedelta(2)
_MOST_NAMED = 3


def items(basis: Basis) -> Iterator[Todo]:
    if not basis.store.standing.names(RecurringCheck):
        return
    today, due = basis.today, defaultdict(list)
    earliest = min(OpenDays(basis.store).past(), default=today) - ONE_DAY - longest_fix(basis.store.standing)
    for history in histories(basis, earliest, today + timedelta(max(_NOTICE.values()))):
        for period, state, _results in history.periods:
            if state == STILL_OPEN and (period.last - today).days <= _NOTICE.get(
                period.settings.frequency, 0
            ):
                due[history.schedule.line, period.last].append(period)
        for failure in history.failures:
            if failure.state == STILL_OPEN:
                yield _to_put_right(basis, history.schedule, failure)
    for (line, last), periods in due.items():
        yield _due(basis, line, last, periods)


def _due(basis: Basis, line: str, last: date, periods: list[CheckPeriod]) -> Todo:
    today, names = basis.today, list(dict.fromkeys(period.settings.check for period in periods))
    listed = ", ".join(names[:_MOST_NAMED]) + (
        f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    )
    when = (
        "due today" if last == today else f"due by {last}" if last > today else f"still to enter for {last}"
    )
    is_long = any(not period.settings.is_daily for period in periods)
    return Todo(
        f"checks:{name_key(line)}:{last}",
        f"{line or WHOLE_PLANT}: {'checks' if len(names) > 1 else 'a check'} {when}: {listed}.",
        _url(basis, line, min(last, today)),
        "Record",
        "now" if is_long and last <= today else "soon" if last - today <= _SOON else "later",
        last,
        is_mailed=is_long and last - today <= _SOON,
    )


def _to_put_right(basis: Basis, check: CheckSchedule, failure: CheckFailure) -> Todo:
    assert failure.deadline
    text = (
        f"{check.line or WHOLE_PLANT}: {check.name} failed on {failure.failed.result.date}. Unless it passes"
        f" again by {failure.deadline:%Y-%m-%d %H:%M}, that is a deviation."
    )
    key, last = f"failed check:{failure.failed.result.origin.number}", failure.deadline.date()
    url = _url(basis, check.line, min(last, basis.today))
    return Todo(key, text, url, "Check again", "now", last, is_mailed=True)


def _url(basis: Basis, line: str, day: date) -> str:
    """Return the address of the checks in a line's log. The whole plant's are in every line's."""
    book = basis.store.standing
    line = line or next((name for name in book.lines() if book.settings(name, day)), "")
    return log_url(basis.plant.pk, line, day) + "#checks"
