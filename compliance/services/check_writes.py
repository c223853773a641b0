"""What a write of checks needs beyond their validation: the clock, stored results and the certified lock."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from django.utils import timezone

from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.checks import CheckResult, RecurringCheck
from compliance.repository import Store
from compliance.results.affected_days import joined
from compliance.rules.book import Book
from compliance.rules.check_outcomes import judge_result
from compliance.rules.check_schedule import key_of, schedules
from vocledger.ledger.models import StoredRecord, Touch

# A tablet gives the time of a tap, and its clock may be a little fast.
_FAST_CLOCK = timedelta(minutes=5)


def ahead_of_time(store: Store, after: Book, new: list[Record]) -> Iterator[Problem]:
    """Refuse a result of today whose shift has not begun, or whose time has not come."""
    now = timezone.now().astimezone(store.plant.zone)
    results = [one for one in new if type(one) is CheckResult and one.date == store.today == now.date()]
    checks = schedules(after) if results else {}
    for result in results:
        period = judge_result(checks[key_of(result)], result).period if key_of(result) in checks else None
        minute = now.hour * 60 + now.minute
        said = f"has not come: it is {now:%H:%M} at the plant. Record a check once it is done."
        if period and period.first == store.today and period.minutes[0] > minute:
            yield Problem(f"The time for {period.shift_name} {said}", result.origin, "shift")
        elif result.time_of_day and timedelta(minutes=result.time_of_day.minutes - minute) > _FAST_CLOCK:
            yield Problem(f"{result.time_of_day} {said}", result.origin, "time_of_day")


def left_without_check(store: Store, after: Book, old: list[StoredRecord]) -> Iterator[Problem]:
    """Refuse to void or rename a check whose results would then belong to none."""
    if not any(one.kind == RecurringCheck.KIND for one in old):
        return
    gone = {one.number for one in old}
    kept = set(map(key_of, after.every(RecurringCheck)))
    for check in store.standing.every(RecurringCheck):
        if (key := key_of(check)) not in kept:
            results = store.live(CheckResult).filter(subject=key[0], topic=key[1])
            if set(results.values_list("number", flat=True)) - gone:
                yield Problem(
                    f'"{check.check}" has results, so it cannot be voided, renamed or moved to another line.'
                    " Give it a last day instead."
                )


def days_judged_anew(standing: Book, changed: Iterable[Record]) -> list[Touch]:
    """Return the days for which these checks and results count, so that a certified period can lock them."""
    checks, spans = schedules(standing), set()
    for one in changed:
        if isinstance(one, RecurringCheck):
            spans.add((one.day, one.last_day))
        elif isinstance(one, CheckResult):
            check = checks.get(key_of(one)) if one.time_of_day else None
            spans.add((judge_result(check, one).day if check else one.date, one.date))
    return [Touch("", *span) for span in joined(spans, timedelta(1))]
