"""Warns of slips in what is typed for the permit: found deviations, checks and their readings."""

from collections.abc import Iterator

from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.checks import CheckResult, RecurringCheck
from coatings.records.found_deviations import PlantDeviation
from compliance.rules.check_outcomes import broken_bound
from compliance.rules.check_schedule import key_of, schedules
from compliance.rules.conditions import all_spans
from compliance.services.plan import WritePlan
from compliance.validation.dates import FAR

# A reading this many times its highest figure is more likely a slip than a failure.
_FAR_OVER = 10


def permit_slips(plan: WritePlan) -> Iterator[Problem]:
    typed = [] if plan.sources else plan.added
    for find in (_without_condition, _back_dated_checks, _far_readings):
        yield from find(plan, typed)


def _without_condition(plan: WritePlan, typed: list[Record]) -> Iterator[Problem]:
    for found in (one for one in typed if isinstance(one, PlantDeviation) and not one.condition):
        if all_spans(plan.standing, found.day, found.last_day):
            yield Problem(
                "This names no permit condition, so the one that it broke could still be certified as"
                " continuous. Choose the condition, unless none fits.",
                found.origin,
                "condition",
            )


def _back_dated_checks(plan: WritePlan, typed: list[Record]) -> Iterator[Problem]:
    for check in (one for one in typed if isinstance(one, RecurringCheck)):
        if plan.store.today - check.day > FAR and key_of(check) not in schedules(plan.store.standing):
            yield Problem(
                f"Every period since {check.day} will count as missed, and stay listed as cleared once its"
                " result is entered. If you have the results, import them and mark that import as history"
                " from an earlier system. Otherwise check the year.",
                check.origin,
                "effective",
            )


def _far_readings(plan: WritePlan, typed: list[Record]) -> Iterator[Problem]:
    readings = [(one, one.reading) for one in typed if isinstance(one, CheckResult) and one.reading]
    checks = schedules(plan.standing) if readings else {}
    for result, reading in readings:
        settings = checks[key_of(result)].on(result.date) if key_of(result) in checks else None
        bound = settings and broken_bound(settings, reading)
        if settings and bound and reading.value >= _FAR_OVER * bound.value > 0:
            yield Problem(
                f'{reading} is far outside what "{settings.check}" allows, {settings.allowed}, and counts as'
                " a failure. Check its unit and its decimal point.",
                result.origin,
                "reading",
            )
