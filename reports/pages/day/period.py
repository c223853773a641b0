"""The days of an averaging period, each with its part of the sums."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple

from compliance.models import DayResult
from compliance.rules.reduction import of_incinerator
from compliance.rules.results import IDLE, MISSING, ZERO
from compliance.rules.verdict import volume_gal
from compliance.rules.workings import AveragingPeriod, Reduction, Workings
from reports.pages.day.outcomes import LimitOutcome
from reports.pages.scope import Scope


class PeriodDay(NamedTuple):
    """One day's part of an averaging period's sums.

    `date` is None for the days outside an inspector's range, which are told only as one sum.
    """

    date: date | None
    note: str
    voc_lb: Fraction
    volume_gal: Fraction
    solids_gal: Fraction
    recovered_lb: Fraction | None = None
    reduction: Reduction | None = None


def period_parts(
    sight: Scope, line: str, period: AveragingPeriod, outcomes: list[LimitOutcome]
) -> list[list[PeriodDay]]:
    """Return, for each limit, each day's part of the averaging period's sums."""
    results = sight.results(period.first, period.last, [line]).order_by("date")
    days = [(result, result.workings) for result in results.defer("day_json", "relies_on")]
    is_cut = period.first < sight.first or sight.last < min(period.last, sight.today)
    found = []
    for outcome in outcomes:
        parts = [_part(outcome, period, *day) for day in days]
        found.append([*parts, _rest(outcome, parts)] if is_cut else parts)
    return found


def _part(outcome: LimitOutcome, period: AveragingPeriod, result: DayResult, workings: Workings) -> PeriodDay:
    own = [group.own for group in workings.groups if group.limit == outcome.verdict.limit]
    volumes = (volume_gal(sums, outcome.settings.exempt_as_water) for sums in own)
    note = {IDLE: "Idle", MISSING: "Not entered"}.get(result.status, "")
    return PeriodDay(
        result.date,
        note or ("Cannot be summed" if result.date in period.gaps else ""),
        sum((sums.voc_lb for sums in own), ZERO),
        sum(volumes, ZERO),
        sum((sums.solids_gal or ZERO for sums in own), ZERO),
        sum((one.voc_lb or ZERO for one in workings.recovered), ZERO) if workings.recovered else None,
        of_incinerator(workings.test, workings.monitoring) if workings.monitoring else None,
    )


def _rest(outcome: LimitOutcome, parts: list[PeriodDay]) -> PeriodDay:
    whole, recovered_lb = outcome.sums, outcome.reduction.recovered_lb
    return PeriodDay(
        None,
        "Days outside your range",
        whole.voc_lb - sum(part.voc_lb for part in parts),
        volume_gal(whole, outcome.settings.exempt_as_water) - sum(part.volume_gal for part in parts),
        whole.solids_gal - sum(part.solids_gal for part in parts) if whole.solids_gal else ZERO,
        None if recovered_lb is None else recovered_lb - sum(part.recovered_lb or ZERO for part in parts),
    )
