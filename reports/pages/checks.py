"""The recurring checks with their counts, and one check period by period."""

from datetime import date
from typing import Any, NamedTuple

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.records.checks import CHECK_FREQUENCIES, RecurringCheck
from coatings.records.permit import CHECK
from compliance.deviations.check_history import CheckHistory, histories
from compliance.deviations.checks import CheckCounts, LateEntries, counts_of
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.deviations.report_basis import Basis
from compliance.rules.check_outcomes import DONE, FAILED, MISSED, NOT_DUE, PUT_RIGHT, STILL_OPEN, CheckFailure
from compliance.rules.check_schedule import CheckSchedule
from compliance.rules.conditions import linked_to
from compliance.web.links import log_url
from compliance.web.status_labels import Mark
from reports.pages.query_params import DateRange, NotAnswered, asked_span, asked_text, reading_page
from reports.pages.scope import Scope
from vocledger.lists import FIGURES, ListTable, render_lists

_USUAL_DAYS, _MOST_DAYS = 92, 3660
_MARKS = {
    DONE: Mark("compliant", "circle-check", "Done"),
    MISSED: Mark("missing", "circle-dashed", "Missed"),
    FAILED: Mark("exceedance", "circle-x", "Failed"),
    STILL_OPEN: Mark("open", "hourglass", "Still in time"),
    NOT_DUE: Mark("idle", "circle-pause", "Not due: did not run"),
}
_UNSETTLED = Mark("undetermined", "hourglass", "Failed, can still be put right")
_FIXED = Mark("compliant", "circle-check", "Failed, put right in time")


class ListedCheck(NamedTuple):
    settings: RecurringCheck
    counts: CheckCounts
    place: str
    often: str
    url: str


class ListedPeriod(NamedTuple):
    period: str
    mark: Mark
    results: list[tuple[int, str]]
    is_late: bool
    log: str


class CheckTable(ListTable):
    title = "Checks"
    find_in = ("counts__check", "place")

    check = tables.Column("Check", accessor="counts__check")
    place = tables.Column("Line")
    often = tables.Column("How often", orderable=False)
    due = tables.Column("Due", accessor="counts__due", attrs=FIGURES)
    done = tables.Column("Done", accessor="counts__done", attrs=FIGURES)
    missed = tables.Column("Missed", accessor="counts__missed", attrs=FIGURES)
    failed = tables.Column("Failed", accessor="counts__failed", attrs=FIGURES)
    still_open = tables.Column("Still in time", accessor="counts__still_open", attrs=FIGURES)


class CheckPeriodTable(ListTable):
    title = "Periods of a check"
    find_in = ("period", "mark__words")

    period = tables.Column("Period", orderable=False)
    state = tables.Column("State", accessor="mark__words")
    results = tables.Column("Results", orderable=False)

    def value_results(self, record: ListedPeriod) -> str:
        return "; ".join([*(words for _number, words in record.results), *["Entered late"] * record.is_late])


@reading_page
def listing(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    basis, span = Basis.stored(sight.plant), _span(request, sight)
    last = _end(sight, span)
    found = [one for one in histories(basis, span.first, last) if one.schedule.is_in_force(span.first, last)]
    late, rows = LateEntries(basis, found), []
    for history in found:
        check = history.schedule
        settings = _versions(check, span.first, last)[-1]
        query = {"check": check.name, "line": check.line, "from": str(span.first), "to": str(span.last)}
        url = reverse("check", args=[sight.plant.pk], query=query)
        often = CHECK_FREQUENCIES[settings.frequency]
        rows.append(ListedCheck(settings, counts_of(history, late), check.line or WHOLE_PLANT, often, url))
    return render_lists(
        request, "reports/pages/checks.html", {"table": CheckTable(request, rows), "span": span}
    )


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    basis, span = Basis.stored(sight.plant), _span(request, sight)
    name, last = asked_text(request, "check"), _end(sight, span)
    found = histories(basis, span.first, last, (name_key(asked_text(request, "line")), name_key(name)))
    if not found or (sight.is_limited and not found[0].schedule.is_in_force(sight.first, sight.last)):
        raise NotAnswered("No such check", f'There is no check named "{name}" here. Choose one under Checks.')
    history, late = found[0], LateEntries(basis, found)
    check = history.schedule
    context: dict[str, Any] = {
        "check": check,
        "versions": _versions(check, sight.first, sight.last) if sight.is_limited else check.versions,
        "conditions": linked_to(basis.store.standing, CHECK, span.last, check.name, check.line),
        "counts": counts_of(history, late),
        "open_periods": sum(one.state == STILL_OPEN for one in history.periods),
        "span": span,
        "table": CheckPeriodTable(request, _periods(sight, history, late)),
    }
    return render_lists(request, "reports/pages/check.html", context)


def _span(request: HttpRequest, sight: Scope) -> DateRange:
    return asked_span(request, sight, _USUAL_DAYS, _MOST_DAYS, sight.last)


def _end(sight: Scope, span: DateRange) -> date:
    """Return the last day on which a period may end. Days that reach today take in the periods that run."""
    return (sight.access.last_day or LAST_DAY) if span.last == sight.today else span.last


def _versions(check: CheckSchedule, first: date, last: date) -> list[RecurringCheck]:
    begun = [one for one in check.versions if one.effective <= last]
    return begun[max(sum(one.effective <= first for one in begun) - 1, 0) :]


def _periods(sight: Scope, history: CheckHistory, late: LateEntries) -> list[ListedPeriod]:
    failures = {one.failed.result.origin.number: one for one in history.failures}
    rows = []
    for outcome in reversed(history.periods):
        period, seen = outcome.period, [one for one in outcome.results if sight.covers(one.day)]
        own = [failures[number] for one in seen if (number := one.result.origin.number) in failures]
        is_wanted = outcome.state in (MISSED, STILL_OPEN) and sight.access.can_record
        rows.append(
            ListedPeriod(
                f"{period.first}, {period.shift_name}" if period.shift else str(period),
                _mark_of_failures(own) if own else _MARKS[outcome.state],
                [(one.result.origin.number, one.in_words) for one in seen],
                late.is_late(outcome),
                log_url(sight.plant.pk, history.schedule.line, min(period.last, sight.today)) * is_wanted,
            )
        )
    return rows


def _mark_of_failures(failures: list[CheckFailure]) -> Mark:
    states = {one.state for one in failures}
    return _FIXED if states == {PUT_RIGHT} else _MARKS[FAILED] if FAILED in states else _UNSETTLED
