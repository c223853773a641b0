"""The view of the Day page. It shows the stored figures: nothing here decides a day."""

from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.lines import LineSettings
from coatings.records.performance_tests import RunStream
from coatings.records.reporting import Explanation
from coatings.records.supply import FixedShares, Share
from coatings.records.usage import Idle, Usage
from compliance.models import DayResult
from compliance.repository import typed
from compliance.results.queries import STALE
from compliance.rules.reduction import of_incinerator
from compliance.rules.workings import Monitoring, Performance, Split, Workings
from compliance.web.status_labels import mark_of
from reports.pages import limits
from reports.pages.day import sentences
from reports.pages.day.advice import advice_on
from reports.pages.day.history import history_of, thinned
from reports.pages.day.outcomes import outcomes_of
from reports.pages.day.period import period_parts
from reports.pages.day.sources import sources_of
from reports.pages.query_params import NotAnswered, asked_date, asked_text, reading_page, settings_of
from reports.pages.record_lookup import RecordLookup
from reports.pages.scope import Scope
from reports.pages.temperature_blocks import shown_blocks
from reports.todo.limits import is_confirmed
from vocledger.ledger.models import StoredRecord

_ONE_DAY = timedelta(1)


class _Portion(NamedTuple):
    line: str
    rows: list[Share]
    weight: Fraction
    share: Fraction
    is_own: bool


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponse:
    if not (name := asked_text(request, "line")):
        return redirect("overview", sight.plant.pk)
    day = asked_date(request, "date") or sight.last
    if not sight.access.covers(day):
        raise NotAnswered("Outside your range", f"Your access does not cover {day}. Ask the plant's manager.")
    settings = settings_of(sight.book(LineSettings, about=name), name)
    line = settings[0].line
    near = sight.results(day - _ONE_DAY, day + _ONE_DAY, [line])
    result = near.filter(date=day).first()
    status = sight.freshness.shown_status(line, day, result.status if result else None)
    history, more_readings = thinned(history_of(sight, settings, day))
    context = {
        "line": line,
        "date": day,
        "is_waiting": status == STALE,
        "is_limited": sight.is_limited,
        "is_to_come": day > sight.today,
        "history": history,
        "more_readings": more_readings,
        **{
            "previous" if one < day else "next": one
            for one in near.exclude(date=day).values_list("date", flat=True)
        },
    }
    if result and status and status != STALE:
        context |= _worked(sight, result, status)
    return render(request, "reports/pages/day.html", context)


def _worked(sight: Scope, result: DayResult, status: str) -> dict[str, Any]:
    day, workings = result.day, result.workings
    lookup = RecordLookup(StoredRecord.objects.filter(plant=sight.plant, number__in=workings.records()))
    [settings] = lookup.of(LineSettings, [workings.settings])
    is_so_far = sight.freshness.open_days.may_change(day.line, day.date)
    outcomes, period = outcomes_of(settings, day, workings, is_so_far), workings.period
    parts = period_parts(sight, day.line, period, outcomes) if period else [[] for _ in outcomes]
    return {
        "day": day,
        "workings": workings,
        "settings": settings,
        "mark": mark_of(status, day.flags, is_so_far),
        "sentence": "" if outcomes else sentences.of_rest(status, settings, workings, lookup.every(Idle)),
        "verdicts": [(outcome, sentences.of_outcome(outcome, period)) for outcome in outcomes],
        "outcomes": list(zip(outcomes, parts, strict=True)),
        "advice": advice_on(sight.access, day, workings),
        "sources": sources_of(sight.plant, settings, day.date, workings, lookup),
        "basis": limits.basis_words(settings),
        "table_source": limits.source_words(settings),
        "is_confirmed": is_confirmed(settings),
        "portions": _portions(workings.split, day.line, lookup) if workings.split else [],
        "usage_rows": {row.origin.number: row for row in lookup.every(Usage)},
        "fixed_shares": next(iter(lookup.every(FixedShares)), None),
        "circumstances": [*_circumstances(workings, lookup), *_explanations(sight, result)],
        "informative": [outcome for outcome in outcomes if outcome.has_other_figures],
        **(_of_incinerator(workings.test, workings.monitoring, lookup) if workings.monitoring else {}),
    }


def _of_incinerator(test: Performance | None, monitoring: Monitoring, lookup: RecordLookup) -> dict[str, Any]:
    working_minutes = monitoring.operating_minutes - monitoring.outage_minutes
    return {
        "blocks": shown_blocks(monitoring),
        "own_r": of_incinerator(test, monitoring).r,
        "withdrawn_minutes": working_minutes - monitoring.credited_minutes,
        "test_report": lookup.attachment(*test.records) if test else "",
    }


def _portions(split: Split, own: str, lookup: RecordLookup) -> list[_Portion]:
    whole, shares = sum(split.weights.values()), lookup.every(Share)
    return [
        _Portion(
            line,
            [one for one in shares if one.line == line],
            weight,
            weight / whole,
            name_key(line) == name_key(own),
        )
        for line, weight in split.weights.items()
    ]


def _circumstances(workings: Workings, lookup: RecordLookup) -> list[tuple[Record, str]]:
    """Idle records, own hours, charts, decisions, malfunctions and the like, each with its attachment."""
    numbers = dict.fromkeys(
        [*workings.other_records, *(workings.monitoring.records if workings.monitoring else ())]
    )
    records = (record for record in lookup.of(Record, numbers) if not isinstance(record, RunStream))
    return [(record, lookup.attachment(record.origin.number)) for record in records]


def _explanations(sight: Scope, result: DayResult) -> list[tuple[Record, str]]:
    records = sight.live(Explanation, about=result.line).filter(
        day__lte=result.date, last_day__gte=result.date
    )
    return [(typed(stored), stored.attachment) for stored in records]
