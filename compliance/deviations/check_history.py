"""Loads the results of checks for some days, and only those, and has the rules judge them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from coatings.core.json_codec import decode
from coatings.core.names import name_key
from coatings.core.record import Origin
from coatings.core.schedule import days_from
from coatings.records.checks import DAY, SHIFT, WEEK, CheckResult
from coatings.records.lines import LineSettings
from coatings.records.permit import Condition
from coatings.records.usage import Idle
from compliance.deviations.report_basis import Basis
from compliance.repository import Store
from compliance.results.open_days import OpenDays
from compliance.results.queries import stored_results
from compliance.rules.book import Book
from compliance.rules.check_outcomes import (
    CheckFailure,
    CheckJudge,
    JudgedResult,
    PeriodOutcome,
    judge_result,
)
from compliance.rules.check_schedule import ONE_DAY, CheckKey, CheckPeriod, CheckSchedule, schedules
from compliance.rules.results import IDLE

Span = tuple[date, date]


class CheckHistory(NamedTuple):
    """One check over some days: the periods that end in them, and the failures and results of them."""

    schedule: CheckSchedule
    periods: list[PeriodOutcome]
    failures: list[CheckFailure]
    results: list[JudgedResult]


def histories(basis: Basis, first: date, last: date, key: CheckKey | None = None) -> list[CheckHistory]:
    """Return each check's history, or that of the one with this key."""
    book = basis.store.standing
    checks = [one for one in schedules(book).values() if key in (None, one.key)]
    periods = {one: one.periods(first, last, book.today) for one in checks}
    until = min(last, book.today) + longest_fix(book)
    spans = {one: (min([first, *(period.first for period in own)]), until) for one, own in periods.items()}
    results = judged_results(basis.store, spans)
    judge = judge_for(basis, (period for own in periods.values() for period in own))
    return [
        CheckHistory(
            one,
            list(judge.periods(periods[one], results[one])),
            [found for found in judge.failures(one, results[one]) if first <= found.failed.day <= last],
            [found for found in results[one] if first <= found.day <= last],
        )
        for one in checks
    ]


def longest_fix(book: Book) -> timedelta:
    """Return how many days after a failure a pass may still put it right."""
    hours = [one.fix_within_hours.value for one in book.every(Condition) if one.fix_within_hours]
    # A night shift, and a change of the clocks, can each carry it into a further day.
    return timedelta(ceil(max(hours) / 24) + 2 if hours else 0)


def judged_results(
    store: Store, spans: Mapping[CheckSchedule, Span]
) -> dict[CheckSchedule, list[JudgedResult]]:
    """Return each check's results that count for the days of its span, in the order of their times.

    Frequent checks are looked up apart from rare ones, so that a yearly check reads no year of daily results.
    """
    found: dict[CheckSchedule, list[JudgedResult]] = {one: [] for one in spans}
    starts = {one: first for one, (first, _last) in spans.items()}
    frequent = [
        one for one in spans if (one.on(starts[one]) or one.versions[-1]).frequency in (SHIFT, DAY, WEEK)
    ]
    recent = min((starts[one] for one in frequent), default=date.max)
    groups: dict[bool, dict[CheckKey, CheckSchedule]] = defaultdict(dict)
    for one in spans:
        groups[starts[one] >= recent][one.key] = one
    for group in groups.values():
        days = min(spans[one][0] for one in group.values()), max(spans[one][1] for one in group.values())
        rows = store.live(CheckResult).filter(
            topic__in={name for _line, name in group},
            subject__in={line for line, _name in group},
            day__range=(days[0], days[1] + ONE_DAY),
        )
        for line, name, day, number, text in rows.values_list("subject", "topic", "day", "number", "content"):
            if (check := group.get((line, name))) and day and spans[check][0] <= day:
                result = decode(CheckResult, text)
                result.origin = Origin(number=number)
                judged = judge_result(check, result)
                if spans[check][0] <= judged.day <= spans[check][1]:
                    found[check].append(judged)
    for results in found.values():
        results.sort(key=JudgedResult.order)
    return found


def judge_for(basis: Basis, periods: Iterable[CheckPeriod]) -> CheckJudge:
    """Return a judge that knows on which days of these periods the lines ran."""
    needing = [one for one in periods if one.settings.is_daily or one.settings.only_if_run]
    ran = {}
    if needing:
        lines = {name_key(one.settings.line) for one in needing}
        days = min(one.first for one in needing), min(max(one.last for one in needing), basis.today)
        ran = _days_run(basis, *days, basis.names if "" in lines else lines)
    return CheckJudge(basis.store.standing, basis.plant.zone, ran, OpenDays(basis.store).is_open)


def _days_run(basis: Basis, first: date, last: date, lines: Collection[str]) -> dict[tuple[str, date], bool]:
    if basis.is_stored:
        rows = stored_results(basis.plant, first, last).filter(line__in=list(lines))
        ran = {
            (line, day): status != IDLE for line, day, status in rows.values_list("line", "date", "status")
        }
    else:
        ran = {(name_key(day.line), day.date): day.status != IDLE for day in basis.days(first, last, lines)}
    book = basis.store.standing
    monthly = [line for line in lines if any(one.is_entered_monthly for one in book.of(LineSettings, line))]
    if monthly:
        # Such a source shows as idle between its entries, which says nothing of whether it ran.
        declared = Book(basis.store.daily(monthly, first, last, [Idle]), basis.today)
        for line, day in ((line, day) for line in monthly for day in days_from(first, last)):
            if (
                (settings := book.settings(line, day))
                and settings.is_entered_monthly
                and settings.works_on(day)
            ):
                ran[line, day] = not declared.on(Idle, line, day)
    return ran
