"""Finds the certified periods that a write would affect."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.records.caps import Cap
from coatings.records.checks import CheckResult, RecurringCheck
from coatings.records.found_deviations import PlantDeviation
from coatings.records.notices import NoticeRule, SentNotice, Submission
from coatings.records.permit import AnnualCertification
from coatings.records.reporting import Explanation
from coatings.records.totals import Waste
from compliance.rules.monthly import month_end, month_of
from compliance.services.certified_years import permit_spans
from compliance.services.check_writes import days_judged_anew
from compliance.services.plan import WritePlan
from compliance.services.preview import DayChange
from compliance.services.total_changes import changed_spans
from vocledger.ledger import chain
from vocledger.ledger.models import Touch


class CertifiedPeriod(NamedTuple):
    first: date
    last: date

    def __str__(self) -> str:
        return f"The period from {self.first} to {self.last} is certified"


def locked_periods(plan: WritePlan) -> list[CertifiedPeriod]:
    """Return the certified periods whose days, checks, explanations or waste the plan can change.

    A certified year also holds its conditions and answers. Such a change takes a manager and a reason.
    """
    spans = [*_days_reached(plan), *_spans_of(plan, Explanation), *_spans_of(plan, Waste), *_duty_spans(plan)]
    spans += days_judged_anew(plan.standing, plan.changed(RecurringCheck, CheckResult))
    years = periods_holding(plan, list(permit_spans(plan)), [AnnualCertification.KIND])
    return sorted({*periods_holding(plan, spans), *years})


def capped_periods(plan: WritePlan) -> list[CertifiedPeriod]:
    """Return the certified periods in which a cap that the plan adds or changes is in force.

    Their reports state the cap.
    """
    return periods_holding(plan, _spans_of(plan, Cap))


def reaches_certified(plan: WritePlan) -> bool:
    """Return whether the plan affects any day in or before a certified reporting period."""
    return bool(periods_holding(plan, [span._replace(last=LAST_DAY) for span in plan.reach()]))


def totalled_periods(plan: WritePlan, days: Iterable[DayChange]) -> list[CertifiedPeriod]:
    """Return the certified periods whose twelve-month totals these days or the plan's records change."""
    months = {month_of(change.date) for change in days if _changes_pounds(change)}
    spans = [*((month, month) for month in months), *((one.first, one.last) for one in changed_spans(plan))]
    later = [Touch("", month_of(first), month_end(month_of(last, 11))) for first, last in spans]
    return periods_holding(plan, later)


def periods_holding(
    plan: WritePlan, spans: Sequence[Touch], kinds: Sequence[str] = ()
) -> list[CertifiedPeriod]:
    locks = (one for one in chain.locks_on(plan.store.plant, spans) if not kinds or one.kind in kinds)
    return sorted({CertifiedPeriod(lock.day, lock.last_day) for lock in locks if lock.day and lock.last_day})


def _days_reached(plan: WritePlan) -> Iterator[Touch]:
    """Yield each line's days that the write affects. A span with no start begins when its line does."""
    for span in plan.reach():
        if span.first > FIRST_DAY:
            yield span
            continue
        starts = plan.moved_starts.get(span.line) or [plan.store.first_day(span.line)]
        if (start := min(filter(None, starts), default=None)) and start <= span.last:
            yield span._replace(first=start)


def _changes_pounds(change: DayChange) -> bool:
    old, new = (
        (day.emitted_lb, day.cleanup_lb, day.recovered_lb) if day else (0, 0, 0)
        for day in (change.old, change.new)
    )
    return old != new


def _duty_spans(plan: WritePlan) -> Iterator[Touch]:
    """Yield the days of what the plant found, of a deadline for notices, and on which something was sent."""
    for one in plan.changed(PlantDeviation, NoticeRule, SentNotice, Submission):
        if isinstance(one, PlantDeviation | NoticeRule):
            yield Touch("", one.day, one.last_day)
        elif isinstance(one, SentNotice | Submission):
            day = one.sent_on if isinstance(one, SentNotice) else one.submitted_on
            yield Touch("", day, day)


def _spans_of(plan: WritePlan, kind: type[Cap | Explanation | Waste]) -> list[Touch]:
    return [
        Touch(one.subject, one.day, one.last_day) for one in plan.changed(kind) if one.day and one.last_day
    ]
