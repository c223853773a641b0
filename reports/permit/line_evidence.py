"""What a line's days show about its limit, its records, its control device and its tests."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records import permit
from compliance.deviations.kinds import MONITORING_KINDS
from compliance.rules.evidence_offers import OXIDIZERS, EvidenceSource
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, RECORDED, Day
from reports.periodic.content import PeriodicReport


class EvidenceFigures(NamedTuple):
    """Counts by name, counts of what is undetermined, and whether no failure is among them.

    `since` and `until` are the first and last day for which the plant keeps this evidence.
    """

    counts: dict[str, int]
    doubts: dict[str, int]
    is_met: bool
    since: date = date.min
    until: date = date.max


class _OxidizerDay(NamedTuple):
    has_test: bool
    has_minimum: bool


class LineEvidence:
    def __init__(self, report: PeriodicReport) -> None:
        self._report = report
        self._oxidizers: dict[str, dict[date, _OxidizerDay]] = {}

    def figures(self, source: EvidenceSource, first: date, last: date) -> EvidenceFigures | None:
        """Return a line's figures for these days, or None if it had no such evidence on any of them."""
        sort, _name, line = source
        days = [day for day in self._days[name_key(line)] if first <= day.date <= last]
        if not any(self._has(sort, day) for day in days):
            return None
        if sort in (permit.LIMIT, permit.RECORDS):
            found = _limit(days) if sort == permit.LIMIT else _records(days)
        else:
            found = self._tests(line, days) if sort == permit.TEST else self._device(line, days)
        return found._replace(since=self._report.basis.starts[name_key(line)])

    def _has(self, sort: str, day: Day) -> bool:
        if sort == permit.LIMIT:
            settings = self._report.basis.store.standing.settings(day.line, day.date)
            return settings is not None and not settings.is_totals_only
        return sort == permit.RECORDS or (
            day.control in OXIDIZERS if sort == permit.TEST else day.control != "none"
        )

    def _device(self, line: str, days: Sequence[Day]) -> EvidenceFigures:
        operated, known = _operated(days), self._oxidizer_days(line)
        faulty = {day.date for day in days if not set(day.flags).isdisjoint(MONITORING_KINDS)}
        if not any(day.control in OXIDIZERS for day in days):
            doubts = {"no_monitor": 1, "missing_days": _missing(days)}
            return EvidenceFigures({"operated": len(operated), "faulty": len(faulty)}, doubts, not faulty)
        judged = {day.date for day in operated if day.date in known and known[day.date].has_minimum}
        counts = {"operated": len(operated), "at_temperature": len(judged - faulty), "faulty": len(faulty)}
        unjudged = {day.date for day in operated} - judged - faulty
        return EvidenceFigures(
            counts, {"unjudged_days": len(unjudged), "missing_days": _missing(days)}, not faulty
        )

    def _tests(self, line: str, days: Sequence[Day]) -> EvidenceFigures:
        operated, known = _operated(days), self._oxidizer_days(line)
        tested = sum(day.date in known and known[day.date].has_test for day in operated)
        doubts = {
            "untested_days": len(operated) - tested,
            "no_operation": int(not operated),
            "missing_days": _missing(days),
        }
        return EvidenceFigures({"operated": len(operated), "tested": tested}, doubts, is_met=True)

    @cached_property
    def _days(self) -> dict[str, list[Day]]:
        found = defaultdict(list)
        for day in self._report.days:
            found[name_key(day.line)].append(day)
        return found

    def _oxidizer_days(self, line: str) -> dict[date, _OxidizerDay]:
        if line not in self._oxidizers:
            report = self._report
            self._oxidizers[line] = {
                day.date: _OxidizerDay(bool(workings.test), workings.monitoring.lowest_temp_c is not None)
                for day, workings in report.basis.results(report.first, report.through, name_key(line))
                if workings.monitoring
            }
        return self._oxidizers[line]


def _operated(days: Sequence[Day]) -> list[Day]:
    return [day for day in days if day.status not in (IDLE, MISSING)]


def _missing(days: Sequence[Day]) -> int:
    return sum(day.status == MISSING for day in days)


def _limit(days: Sequence[Day]) -> EvidenceFigures:
    states, operated = Counter(day.status for day in days), len(_operated(days))
    counts = {
        "operated": operated,
        "compliant": states[COMPLIANT],
        "over": states[EXCEEDANCE],
        "idle": states[IDLE],
    }
    undetermined = operated - states[COMPLIANT] - states[EXCEEDANCE]
    return EvidenceFigures(
        counts, {"undetermined_days": undetermined, "missing_days": states[MISSING]}, not states[EXCEEDANCE]
    )


def _records(days: Sequence[Day]) -> EvidenceFigures:
    states, operated = Counter(day.status for day in days), len(_operated(days))
    counts = {"days": len(days), "recorded": operated, "idle": states[IDLE], "not_recorded": states[MISSING]}
    undetermined = operated - states[COMPLIANT] - states[EXCEEDANCE] - states[RECORDED]
    return EvidenceFigures(counts, {"undetermined_days": undetermined}, not states[MISSING])
