"""Write the sentence that explains a day's verdict on the day page."""

from collections.abc import Sequence

from coatings.records.lines import LineSettings
from coatings.records.usage import Idle
from compliance.results.queries import OPEN
from compliance.rules.results import EXCEEDANCE, MISSING, RECORDED, UNDETERMINED
from compliance.rules.workings import AveragingPeriod, Workings
from compliance.web.figures import beside, percent_with_sign
from reports.pages.day.outcomes import LimitOutcome
from reports.pages.limits import basis_words


def of_outcome(outcome: LimitOutcome, period: AveragingPeriod | None) -> str:
    verdict, settings = outcome.verdict, outcome.settings
    if verdict.status == UNDETERMINED:
        return _why_undetermined(outcome, period)
    if outcome.is_over and outcome.passes_on_control:
        return (
            f"Overall control was {outcome.control_pct} %, which meets the {settings.required_control_pct} %"
            " required. The day passes on that, whatever was emitted."
        )
    figure = beside(verdict.judged, verdict.limit)
    words = [*_conditions(outcome, period), _who(outcome)]
    sentence = f"{', '.join(words)} emitted {figure} lb of VOC per gallon {basis_words(settings)}"
    return f"{sentence[0].upper()}{sentence[1:]}, {_comparison(outcome)}."


def of_rest(status: str, settings: LineSettings, workings: Workings, idle: Sequence[Idle]) -> str:
    """Explain, in a sentence, the status of a day that has no sums, such as an idle or missing one."""
    if status == UNDETERMINED:
        return f"The shared supply {settings.system} was used, and this line's part of it is not known."
    if status == RECORDED:
        return f"This source has no lb/gal limit ({settings.approval}). Its use counts in the totals."
    if status == MISSING and settings.is_entered_monthly:
        return "This month has no usage or stated total, and the source was not declared idle throughout."
    if status == OPEN:
        return "This day has not been entered yet, and there is still time."
    if status == MISSING:
        return "No use is recorded for this day, and nobody said that the line was idle."
    if idle:
        return f"The line did not run: {idle[0].idle_reason}"
    if settings.is_entered_monthly:
        return "Nothing is entered for this day. This source needs only one entry a month."
    if any(use.kind != "cleanup" for use in workings.aside):
        return "The line did not run: all of its quantities are 0."
    return f"The line did not run: its operating days are {settings.days}."


def _why_undetermined(outcome: LimitOutcome, period: AveragingPeriod | None) -> str:
    if period and period.is_running:
        return "The averaging period is not over, so there is no verdict yet."
    if outcome.verdict.judged is not None and _depends_on_water(outcome):
        return "There is no verdict yet: it depends on a coating's water, and that is not known."
    if outcome.verdict.judged is not None:
        return "There is no verdict yet: it depends on the control device, and its effect is not proven."
    return "The line ran, but its records are not enough for a verdict yet."


def _depends_on_water(outcome: LimitOutcome) -> bool:
    return len({case.status for case in outcome.water_cases}) > 1


def _conditions(outcome: LimitOutcome, period: AveragingPeriod | None) -> list[str]:
    reduction = outcome.reduction
    is_averaged = outcome.settings.option != "each_coating"
    words = [f"from {period.first} to {period.last}"] if period and is_averaged else []
    if outcome.settings.other_categories and outcome.categories:
        words.append(f"in the category {outcome.categories}")
    if outcome.group.water:
        case = "best" if outcome.verdict.status == EXCEEDANCE else "worst"
        words.append(f"in the {case} case for the water that is not known")
    if outcome.lacks_credit:
        credit = (
            f"only the proven credit of {percent_with_sign(reduction.assured)}"
            if reduction.assured
            else "no credit"
        )
        words.append(f"even with {credit} for its control device")
    elif outcome.is_least:
        words.append("even with full credit for its control device")
    return words


def _who(outcome: LimitOutcome) -> str:
    if outcome.group.water and len(outcome.group.pools) > 1:
        return "the worst coating"
    return f"the worst coating, {outcome.alone[0].coating}," if len(outcome.alone) > 1 else "the line"


def _comparison(outcome: LimitOutcome) -> str:
    verdict = outcome.verdict
    if verdict.status == EXCEEDANCE:
        return f"over its limit of {verdict.limit}"
    if outcome.is_over:
        return f"which rounds to its limit of {verdict.limit} and passes by the line's approval"
    return f"{'exactly at' if verdict.share_of_limit == 1 else 'within'} its limit of {verdict.limit}"
