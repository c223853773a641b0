"""What a cap, a recurring check, a task or the plant's reports show over some days."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.core.schedule import days_from
from coatings.records.caps import Cap
from coatings.records.checks import RecurringCheck
from coatings.records.permit import NOTICES
from coatings.records.tasks import ONCE, Completion, Task
from compliance.deviations.checks import check_counts
from compliance.deviations.events import events
from compliance.deviations.late_reports import ReportDue, reports_due
from compliance.deviations.notices import Deadlines, NoticeDue
from compliance.deviations.queries import find
from compliance.rules import caps
from compliance.rules.evidence_offers import EvidenceSource
from compliance.rules.task_dates import due_dates, task_dates
from reports.periodic.content import PeriodicReport
from reports.permit.line_evidence import EvidenceFigures

# A notice that is due early in the year may be for a deviation that began this long before.
_NOTICES_REACH = timedelta(92)
# Months differ in length by up to three days.
_UNEVEN = timedelta(3)


class NamedEvidence:
    """Each method returns one source's figures for some days, or None if the plant did not have it then."""

    def __init__(self, report: PeriodicReport) -> None:
        self._report, self._basis, self._book = report, report.basis, report.basis.store.standing
        self._check_counts = cache(lambda first, last: check_counts(report.basis, first, last))

    def cap(self, source: EvidenceSource, first: date, last: date) -> EvidenceFigures | None:
        versions = [one for one in self._book.of(Cap, source.line) if one.key[0] == name_key(source.name)]
        if not (days := _days_in_force(versions, first, last)):
            return None
        own = (one for one in self._report.cap_periods if one.record.key == versions[0].key)
        periods = [one for one in own if first <= one.last and min(one.last, self._report.through) <= last]
        states, starts = Counter(map(_state_so_far, periods)), self._basis.starts
        counts = {"periods": len(periods), "within": states[caps.WITHIN], "exceeded": states[caps.EXCEEDED]}
        doubts = {"undetermined_periods": states[caps.UNDETERMINED], "no_period": int(not periods)}
        # A cap has no period before its lines' records begin.
        begun = min(
            (starts[line] for line in versions[0].line_names or starts if line in starts), default=last
        )
        since = max(days[0], min(begun, last))
        return EvidenceFigures(counts, doubts | _lapse(days), not states[caps.EXCEEDED], since, days[-1])

    def check(self, source: EvidenceSource, first: date, last: date) -> EvidenceFigures | None:
        key = name_key(source.name), name_key(source.line)
        versions = [
            one for one in self._book.of(RecurringCheck, source.line) if name_key(one.check) == key[0]
        ]
        every = self._check_counts(first, last)
        found = next((one for one in every if (name_key(one.check), name_key(one.line)) == key), None)
        if found is None or not (days := _days_in_force(versions, first, last)):
            return None
        counts = {name: getattr(found, name) for name in ("due", "done", "missed", "failed", "put_right")}
        doubts = {"open_checks": found.still_open, "none_due": int(not found.due)} | _lapse(days)
        return EvidenceFigures(counts, doubts, not (found.missed or found.failed), days[0], days[-1])

    def task(self, source: EvidenceSource, first: date, last: date) -> EvidenceFigures | None:
        own, today = (
            sorted(self._book.of(Task, source.name), key=lambda one: one.first_due),
            self._basis.today,
        )
        dates = [
            one
            for one in task_dates(own, self._basis.store.every(Completion), FIRST_DAY, last)
            # What was due only once is still owed in every year until it is done.
            if one.due >= first or (one.task.repeats == ONCE and not (one.done and one.done.done_on < first))
        ]
        if not dates:
            return None
        missed = sum(one.is_missed(today) for one in dates)
        on_time = sum(one.done is not None and not one.is_missed(today) for one in dates)
        counts = {"due": len(dates), "on_time": on_time}
        doubts = {"late_tasks": missed, "open_tasks": len(dates) - on_time - missed}
        return EvidenceFigures(
            counts, doubts, not missed, _kept_since(own[0], first), own[-1].end or LAST_DAY
        )

    def reports(self, source: EvidenceSource, first: date, last: date) -> EvidenceFigures | None:
        if not (due := [one for one in self._deadlines(name_key(source.name)) if first <= one.due <= last]):
            return None
        on_time = sum(one.sent_on is not None and one.sent_on <= one.due for one in due)
        unsent = sum(one.sent_on is None for one in due)
        counts = {"due": len(due), "on_time": on_time, "late": len(due) - on_time - unsent}
        # A report on days before the records begin has no deadline here, though the permit may have had one.
        since = min(self._basis.starts.values(), default=first)
        return EvidenceFigures(counts, {"unrecorded_reports": unsent}, on_time == len(due), since)

    def _deadlines(self, name: str) -> Sequence[ReportDue | NoticeDue]:
        if name != NOTICES:
            return [one for one in reports_due(self._basis) if one.report == name]
        since = max(self._report.first - _NOTICES_REACH, FIRST_DAY)
        return Deadlines(self._basis).due(events(find(self._basis, since, self._report.through)))


def _days_in_force(versions: Sequence[Cap | RecurringCheck], first: date, last: date) -> list[date]:
    newest_first = sorted(versions, key=lambda one: one.day, reverse=True)
    latest = (
        (day, next((one for one in newest_first if one.day <= day), None)) for day in days_from(first, last)
    )
    return [day for day, one in latest if one and day <= (one.end or LAST_DAY)]


def _lapse(days: Sequence[date]) -> dict[str, int]:
    """Count the days between the first and the last that are not among these."""
    return {"lapsed_days": (days[-1] - days[0]).days + 1 - len(days)}


def _kept_since(task: Task, first: date) -> date:
    """Return a repeating task's first date, if it would have been due before that in these days."""
    due, *following = islice(due_dates(task), 2)
    return due if following and due - (following[0] - due) - _UNEVEN >= first else date.min


def _state_so_far(period: caps.CapPeriod) -> str:
    """Return a period's status. One that runs past the year is within its cap if its sum so far is known."""
    if period.status != caps.RUNNING:
        return period.status
    return caps.UNDETERMINED if period.flags or period.record.is_ratio else caps.WITHIN
