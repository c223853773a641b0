"""What each sort of evidence shows over some days, as figures."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.records import permit
from coatings.records.caps import Cap
from coatings.records.checks import RecurringCheck
from coatings.records.permit import Evidence
from coatings.records.tasks import Completion, Task
from compliance.deviations.checks import check_counts
from compliance.rules import caps
from compliance.rules.annual import EvidenceSummary
from compliance.rules.evidence_offers import EvidenceSource, named_by, sources
from compliance.rules.task_dates import due_dates, task_dates
from reports.periodic.content import PeriodicReport
from reports.permit.line_evidence import Figures, LineEvidence

_DAY = timedelta(1)


class _Shown(NamedTuple):
    """A source's figures, with the first and last day for which the plant keeps that evidence."""

    figures: Figures
    since: date = date.min
    until: date = LAST_DAY


class YearEvidence:
    """Sums up the evidence that links name, from the records of one report."""

    def __init__(self, report: PeriodicReport) -> None:
        self._report, self._basis, self._book = report, report.basis, report.basis.store.standing
        self._known = [one for one in sources(self._book) if one.sort != permit.REPORT]
        self._lines = LineEvidence(report)
        self._check_counts = cache(lambda first, last: check_counts(report.basis, first, last))

    def of(self, link: Evidence, first: date, last: date) -> Iterator[EvidenceSummary]:
        """Yield what a link's evidence shows in a condition's days. That is nothing if it had none."""
        since, until = max(first, link.day), min(last, link.last_day)
        if since > until:
            return
        if not (named := named_by(link, self._known)):
            yield EvidenceSummary(*EvidenceSource.of(link), {}, {"unknown": ""}, is_met=False)
        for source in named:
            if shown := self._reader(source.sort)(source, since, until):
                counts, doubts, is_met = shown.figures
                named_doubts = {name: str(count) for name, count in doubts.items() if count}
                if (begins := max(since, shown.since)) > first:
                    named_doubts["begins"] = str(begins)
                if (ends := min(until, shown.until)) < last:
                    named_doubts["ends"] = str(ends)
                yield EvidenceSummary(*source, counts, named_doubts, is_met)

    def _reader(self, sort: str) -> Callable[[EvidenceSource, date, date], _Shown | None]:
        readers = {
            permit.CAP: self._cap,
            permit.CHECK: self._check,
            permit.TASK: self._task,
        }
        return readers.get(sort, self._line)

    def _line(self, source: EvidenceSource, first: date, last: date) -> _Shown | None:
        figures = self._lines.figures(source.sort, source.line, first, last)
        return _Shown(figures, self._basis.starts[name_key(source.line)]) if figures else None

    def _cap(self, source: EvidenceSource, first: date, last: date) -> _Shown | None:
        key = name_key(source.name), name_key(source.line)
        versions = sorted((one for one in self._book.every(Cap) if one.key == key), key=lambda one: one.day)
        since, until = versions[0].day, versions[-1].end or LAST_DAY
        if since > last or until < first:
            return None
        periods = [
            one
            for one in self._report.cap_periods
            if one.record.key == key
            and first <= one.last
            and (one.last <= last or last == self._report.through)
        ]
        states = Counter(map(_state_so_far, periods))
        counts = {"periods": len(periods), "within": states[caps.WITHIN], "exceeded": states[caps.EXCEEDED]}
        doubts = {"undetermined_periods": states[caps.UNDETERMINED], "no_period": int(not periods)}
        # A cap has no period before its lines' records begin.
        begins = min(
            (self._basis.starts.get(line, LAST_DAY) for line in versions[0].line_names or self._basis.starts),
            default=since,
        )
        return _Shown(
            Figures(counts, doubts, not states[caps.EXCEEDED]), max(since, min(begins, last)), until
        )

    def _check(self, source: EvidenceSource, first: date, last: date) -> _Shown | None:
        def is_it(name: str, line: str) -> bool:
            return (name_key(name), name_key(line)) == (name_key(source.name), name_key(source.line))

        found = next((one for one in self._check_counts(first, last) if is_it(one.check, one.line)), None)
        versions = sorted(
            (one for one in self._book.every(RecurringCheck) if is_it(one.check, one.line)),
            key=lambda one: one.day,
        )
        if found is None or versions[0].day > last or versions[-1].last_day < first:
            return None
        counts = {name: getattr(found, name) for name in ("due", "done", "missed", "failed", "put_right")}
        doubts = {"open_checks": found.still_open, "none_due": int(not found.due)}
        return _Shown(
            Figures(counts, doubts, not (found.missed or found.failed)),
            versions[0].day,
            versions[-1].last_day,
        )

    def _task(self, source: EvidenceSource, first: date, last: date) -> _Shown | None:
        own = sorted(
            (one for one in self._book.every(Task) if name_key(one.task) == name_key(source.name)),
            key=lambda one: one.first_due,
        )
        dates = task_dates(own, self._completions, first, last)
        if not dates:
            return None
        missed = sum(one.is_missed(self._basis.today) for one in dates)
        on_time = sum(one.done is not None and not one.is_missed(self._basis.today) for one in dates)
        doubts = {"late_tasks": missed, "open_tasks": len(dates) - on_time - missed}
        # A task that repeats stands for the time since it would last have been due.
        due, *following = islice(due_dates(own[0]), 2)
        since = due - (following[0] - due) - 2 * _DAY if following else date.min
        until = own[-1].end or LAST_DAY
        return _Shown(
            Figures({"due": len(dates), "on_time": on_time}, doubts, not missed),
            due if since > first else date.min,
            until,
        )

    @cached_property
    def _completions(self) -> list[Completion]:
        return self._basis.store.every(Completion)


def _state_so_far(period: caps.CapPeriod) -> str:
    """Return a period's status. One that runs past the year is within its cap if its sum so far is known."""
    if period.status != caps.RUNNING:
        return period.status
    return caps.UNDETERMINED if period.flags or period.record.is_ratio else caps.WITHIN
