"""The one-line answer to "Are we all right?", over every line's last thirty days."""

from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, QuerySet
from django.template.defaultfilters import pluralize

from coatings.core.phrases import listed
from coatings.records.reporting import (
    CAP_EXCEEDED,
    CHECK_FAILED,
    CHECK_MISSED,
    DUTY_KINDS,
    LATE_NOTICE,
    LATE_REPORT,
    PLANT_FOUND,
)
from compliance.deviations.caps import cap_periods
from compliance.deviations.events import EXPLAINED, UNEXPLAINED
from compliance.deviations.report_basis import Basis
from compliance.models import DayResult
from compliance.results.queries import STALE
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, RECORDED, UNDETERMINED
from compliance.web.status_labels import DEVIATION, MONITORING_FLAGS, RUNNING, Mark, mark_of
from reports.calendar.plant_calendar import PlantCalendar
from reports.calendar.recent_totals import RecentTotals
from reports.models import IndexedEvent
from reports.pages.scope import Scope

_DAYS = 30
_SO_FAR = "so_far"
_TROUBLES = {
    CAP_EXCEEDED: "{count} cap{s} exceeded",
    EXCEEDANCE: "{count} exceedance{s}",
    _SO_FAR: "{count} day{s} over so far",
    UNDETERMINED: "{count} day{s} with no verdict",
    MISSING: "{count} day{s} not entered",
    DEVIATION: "{count} day{s} with a monitoring deviation",
    CHECK_FAILED: "{count} failed check{s}",
    CHECK_MISSED: "{count} missed check{s}",
    PLANT_FOUND: "{count} deviation{s} found by the plant",
    LATE_NOTICE: "{count} late notice{s}",
    LATE_REPORT: "{count} late report{s}",
}


class Answer(NamedTuple):
    look: str
    icon: str
    sentence: str
    first: date
    last: date


def answer_for(sight: Scope, totals_wait: bool, calendar: PlantCalendar) -> Answer:
    first = max(sight.last - timedelta(_DAYS - 1), sight.first)
    if totals_wait or not sight.freshness.is_current:
        waiting = "The totals" if totals_wait else "Some days"
        text = f"{waiting} are being recomputed. The answer follows in a moment."
        return Answer(STALE, mark_of(STALE).icon, text, first, sight.last)
    days, results = sight.freshness.open_days, sight.results(first, sight.last)
    counts = _counts(results.exclude(status=MISSING, date__in=[sight.today, *days.past()]))
    over = results.filter(status=EXCEEDANCE).values_list("line", "date")
    counts[_SO_FAR] = sum(days.may_change(line, day) for line, day in over)
    counts[EXCEEDANCE] -= counts[_SO_FAR]
    counts[CAP_EXCEEDED] = _caps_passed(sight, first, calendar.recent)
    counts.update(_duties_not_met(sight, first, calendar.events))
    when = f"in the last {_DAYS} days"
    if sight.is_limited:
        when = f"from {first} to {sight.last}"
    mark, sentence = _in_words(counts, when)
    if to_enter := results.filter(status=MISSING, date__in=days.past()).count():
        sentence += f" Not counted: {to_enter} earlier day{pluralize(to_enter)} still to enter."
    return Answer(mark.look, mark.icon, sentence, first, sight.last)


def _caps_passed(sight: Scope, first: date, recent: RecentTotals) -> int:
    """Count the caps that were exceeded since `first`.

    A period that is still running counts too, for a reader who may see today.
    """
    if not recent.has_caps:
        return 0
    if recent.is_known and recent.first <= first and not sight.is_limited:
        periods = [period for period in recent.periods if period.last >= first]
    else:
        periods = cap_periods(Basis.stored(sight.plant), first, sight.last)
    if sight.last < sight.today:
        periods = [period for period in periods if period.passed_on and period.passed_on <= sight.last]
    return len({(period.line, period.cap) for period in periods if period.passed_on})


def _duties_not_met(sight: Scope, first: date, events: QuerySet[IndexedEvent]) -> dict[str, int]:
    """Count the events of each of the permit's other duties that reach into these days."""
    rows = events.filter(state__in=(UNEXPLAINED, EXPLAINED), kind__in=DUTY_KINDS)
    return dict(rows.filter(last__gte=first, first__lte=sight.last).values_list("kind").annotate(Count("pk")))


def _counts(results: QuerySet[DayResult]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for status, flags, count in results.values_list("status", "flags").annotate(Count("pk")):
        given = set(flags.split(";"))
        counts[RUNNING if status == UNDETERMINED and "period_running" in given else status] += count
        counts[DEVIATION] += count if given & MONITORING_FLAGS else 0
    return counts


def _in_words(counts: Counter[str], when: str) -> tuple[Mark, str]:
    found = [trouble for trouble in _TROUBLES if counts[trouble]]
    if found:
        parts = [_TROUBLES[one].format(count=counts[one], s=pluralize(counts[one])) for one in found]
        worst = EXCEEDANCE if found[0] in (CAP_EXCEEDED, _SO_FAR) else found[0]
        mark = mark_of(COMPLIANT, MONITORING_FLAGS) if worst in (DEVIATION, *DUTY_KINDS) else mark_of(worst)
        return mark, f"{listed(parts)} {when}."
    if counts[RUNNING]:
        text = f"No deviation {when}. Some days wait for their averaging period to end."
        return mark_of(UNDETERMINED, ["period_running"]), text
    if counts[RECORDED] and not counts[COMPLIANT]:
        return mark_of(RECORDED), f"Only sources with no lb/gal limit were used {when}."
    if counts[COMPLIANT]:
        return mark_of(COMPLIANT), f"Every day that a line ran was compliant {when}."
    return mark_of(IDLE), f"No line has run {when}."
