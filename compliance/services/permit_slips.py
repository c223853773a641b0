"""Warns of a typed deviation with no condition, and of a reading that looks like one in another unit."""

from collections.abc import Iterator

from coatings.core.problems import Problem
from coatings.records.checks import CheckResult
from coatings.records.found_deviations import PlantDeviation
from compliance.rules.check_outcomes import broken_bound
from compliance.rules.check_schedule import key_of, schedules
from compliance.rules.conditions import all_spans
from compliance.services.plan import WritePlan

# A reading this many times its highest figure is more likely a slip than a failure.
_FAR_OVER = 10


def permit_slips(plan: WritePlan) -> Iterator[Problem]:
    typed = [] if plan.sources else plan.added
    for found in (one for one in typed if isinstance(one, PlantDeviation) and not one.condition):
        if all_spans(plan.standing, found.day, found.last_day):
            yield Problem(
                "This names no permit condition, so the one that it broke could still be certified as"
                " continuous. Choose the condition, unless none fits.",
                found.origin,
                "condition",
            )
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
