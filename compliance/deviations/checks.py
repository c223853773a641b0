"""Missed and failed checks as deviations, and each check's counts over some days."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from coatings.core.record import Record
from coatings.records.checks import FAIL, PASS, CheckResult, RecurringCheck
from coatings.records.lines import LineSettings
from coatings.records.permit import Condition, Evidence
from coatings.records.reporting import (
    CHECK_FAILED,
    CHECK_MISSED,
    MOST_ENTRY_DAYS,
    Certification,
    ReportingSettings,
)
from coatings.records.usage import Idle
from compliance.deviations.check_history import CheckHistory, histories, longest_fix
from compliance.deviations.history_marks import marked_imports
from compliance.deviations.kinds import CELSIUS, HOURS, Deviation
from compliance.deviations.report_basis import Basis
from compliance.deviations.source import DeviationSource, its_own_day
from compliance.results.open_days import OpenDays
from compliance.rules.check_outcomes import (
    DONE,
    FAILED,
    MISSED,
    PUT_RIGHT,
    STILL_OPEN,
    CheckFailure,
    PeriodOutcome,
    broken_bound,
)
from compliance.rules.check_schedule import ONE_DAY, CheckSchedule
from vocledger.ledger.models import StoredRecord


class CheckCounts(NamedTuple):
    """One check's periods that end in some days, and its failures in them.

    `failed` are deviations, and `put_right` are not. `late` are done, but were not entered in time.
    `still_open` are periods and failures whose time is not over: they prove nothing yet.
    """

    check: str
    line: str
    due: int
    done: int
    missed: int
    failed: int
    put_right: int
    late: int
    still_open: int


def check_counts(basis: Basis, first: date, last: date) -> list[CheckCounts]:
    """Return the counts of each check that was in force on any of these days."""
    found = [one for one in histories(basis, first, last) if one.schedule.is_in_force(first, last)]
    late = LateEntries(basis, found)
    return [counts_of(one, late) for one in found]


def counts_of(history: CheckHistory, late: "LateEntries") -> CheckCounts:
    periods = Counter(one.state for one in history.periods)
    failures = Counter(one.state for one in history.failures)
    return CheckCounts(
        history.schedule.name,
        history.schedule.line,
        due=periods[DONE] + periods[MISSED] + periods[STILL_OPEN],
        done=periods[DONE],
        missed=periods[MISSED],
        failed=failures[FAILED],
        put_right=failures[PUT_RIGHT],
        late=sum(map(late.is_late, history.periods)),
        still_open=periods[STILL_OPEN] + failures[STILL_OPEN],
    )


class LateEntries:
    """Knows when the results in some histories were first entered. A correction keeps that time.

    A result that was moved from an earlier system is not late.
    """

    def __init__(self, basis: Basis, found: Sequence[CheckHistory]) -> None:
        self._open_days = OpenDays(basis.store)
        self.entered: dict[int, datetime] = {}
        self._moved: set[int] = set()
        if periods := [one.period for history in found for one in history.periods]:
            rows = StoredRecord.objects.filter(
                plant=basis.plant,
                kind=CheckResult.KIND,
                topic__in={history.schedule.key[1] for history in found},
                day__range=(min(one.first for one in periods), max(one.ends_on for one in periods)),
            )
            days, imports = {}, marked_imports(basis.plant, basis.head.number)
            versions = rows.values_list("number", "supersedes", "day", "entry__at", "entry__number")
            for number, old, day, at, entry in sorted(versions):
                days[number] = day
                self.entered[number] = self.entered[old] if old and days.get(old) == day else at
                if entry in imports or (old in self._moved and days.get(old) == day):
                    self._moved.add(number)

    def is_late(self, outcome: PeriodOutcome) -> bool:
        counted = (one.result.origin.number for one in outcome.results if one.outcome in (PASS, FAIL))
        return outcome.state == DONE and not any(
            number in self._moved or self._open_days.is_open(outcome.period.ends_on, self.entered[number])
            for number in counted
        )


def find_checks(basis: Basis, first: date, last: date) -> Iterator[Deviation]:
    """Yield one deviation for each check and day with a missed period, and one for each with a failure."""
    for history in histories(basis, first, last):
        missed, failed = defaultdict(list), defaultdict(list)
        for outcome in history.periods:
            if outcome.state == MISSED:
                missed[outcome.period.last].append(_missed_in_words(outcome))
        for failure in history.failures:
            if failure.state == FAILED:
                failed[failure.failed.day].append(failure)
        for day, details in missed.items():
            yield _deviation(history.schedule, CHECK_MISSED, day, details)
        for day, failures in failed.items():
            yield _of_failures(history.schedule, day, failures)


def _deviation(check: CheckSchedule, kind: str, day: date, details: Sequence[str]) -> Deviation:
    name = (check.on(day) or check.versions[0]).check
    return Deviation(day, check.line, kind, details=tuple(details), about=name, topic=name)


def _missed_in_words(outcome: PeriodOutcome) -> str:
    """Describe a missed period. A day's words hold no date, so that a run of days says them once."""
    period = outcome.period
    when = period.shift_name or ("an operating day" if period.first == period.last else str(period))
    return f"No result {'that counts ' if outcome.results else ''}for {when}."


def _of_failures(check: CheckSchedule, day: date, failures: Sequence[CheckFailure]) -> Deviation:
    deviation = _deviation(check, CHECK_FAILED, day, list(map(failure_in_words, failures)))
    result, settings = failures[0].failed.result, failures[0].failed.settings
    deviation.record = result.origin.number
    bound = broken_bound(settings, result.reading) if result.reading and settings else None
    # Reports add up hours and convert °C, so such readings are given only in words.
    if bound and result.reading and result.reading_unit not in (HOURS, CELSIUS):
        deviation.value, deviation.limit, deviation.unit = result.reading.value, bound, result.reading_unit
    return deviation


def failure_in_words(failure: CheckFailure) -> str:
    result, settings = failure.failed.result, failure.failed.settings
    text = f"Failed on {result.date}" + (f" at {result.time_of_day}" if result.time_of_day else "")
    if result.reading:
        allowed = f", allowed {settings.allowed}" if settings and settings.allowed else ""
        text += f": {result.reading} {result.reading_unit}".rstrip() + allowed
    text = text.removesuffix(".") + "."
    if failure.hours and failure.state == FAILED:
        text += f" No pass is recorded within the {failure.hours} hours allowed."
    return text


def _since(record: Record) -> date:
    """Return the first day that a record bears on.

    A result may count for the night before. A check or a line that ends cuts short the period before it.
    """
    day = its_own_day(record)
    return day if isinstance(record, Idle) else day - ONE_DAY


SOURCE = DeviationSource(
    kinds=(CHECK_MISSED, CHECK_FAILED),
    find=find_checks,
    needs=(RecurringCheck,),
    reads=(
        RecurringCheck,
        CheckResult,
        Condition,
        Evidence,
        LineSettings,
        ReportingSettings,
        Certification,
        Idle,
    ),
    since=_since,
    follows_days=True,
    looks_back=timedelta(MOST_ENTRY_DAYS + 2),
    settles_within=longest_fix,
)
