"""The one-line answer to "Are we all right?", over every line's last thirty days."""

from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Count, QuerySet
from django.template.defaultfilters import pluralize

from compliance.models import DayResult
from compliance.results.queries import STALE
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, UNDETERMINED
from compliance.web.status_labels import DEVIATION, MONITORING_FLAGS, RUNNING, Mark, mark_of
from reports.pages.scope import Scope

_DAYS = 30
_TROUBLES = {
    EXCEEDANCE: "{count} exceedance{s}",
    UNDETERMINED: "{count} day{s} with no verdict",
    MISSING: "{count} day{s} not entered",
    DEVIATION: "{count} day{s} with a monitoring deviation",
}


class Answer(NamedTuple):
    look: str
    icon: str
    sentence: str
    first: date
    last: date


def answer_for(sight: Scope) -> Answer:
    first = max(sight.last - timedelta(_DAYS - 1), sight.first)
    if not sight.freshness.is_current:
        text = "Some days are being recomputed. The answer follows in a moment."
        return Answer(STALE, mark_of(STALE).icon, text, first, sight.last)
    counts = _counts(sight.results(first, sight.last).exclude(status=MISSING, date=sight.today))
    when = f"in the last {_DAYS} days"
    if sight.is_limited:
        when = f"from {first} to {sight.last}"
    mark, sentence = _in_words(counts, when)
    return Answer(mark.look, mark.icon, sentence, first, sight.last)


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
        *others, last = (_TROUBLES[one].format(count=counts[one], s=pluralize(counts[one])) for one in found)
        listed = f"{', '.join(others)} and {last}" if others else last
        mark = mark_of(COMPLIANT, MONITORING_FLAGS) if found[0] == DEVIATION else mark_of(found[0])
        return mark, f"{listed} {when}."
    if counts[RUNNING]:
        text = f"No deviation {when}. Some days wait for their averaging period to end."
        return mark_of(UNDETERMINED, ["period_running"]), text
    if counts[COMPLIANT]:
        return mark_of(COMPLIANT), f"Every day that a line ran was compliant {when}."
    return mark_of(IDLE), f"No line has run {when}."
