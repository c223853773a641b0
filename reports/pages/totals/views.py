"""The Totals page, and the page of one cap's period or one pollutant's total."""

from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from coatings.core.chemicals import HAP, VOC, read_pollutant
from coatings.core.columns import FIRST_DAY
from coatings.core.figures import Figure
from coatings.core.names import name_key
from coatings.records.caps import TONS, TWELVE_MONTHS, YEAR, Cap
from coatings.records.reporting import CAP_EXCEEDED
from compliance.deviations.report_basis import Basis, basis_of
from compliance.deviations.totals import months_of
from compliance.results.totals import refresh
from compliance.rules.caps import versions_of
from compliance.rules.monthly import month_end, month_of
from compliance.rules.totals.plant_months import PLANT
from compliance.web.cap_labels import period_words
from reports.pages.query_params import NotAnswered, View, asked_date, asked_text, reading_page
from reports.pages.scope import Scope
from reports.pages.tables import CapPeriodTable, PollutantTable
from reports.pages.totals.breakdown import Breakdown, pollutant_url
from reports.pages.totals.gauges import HISTORY_MONTHS, CapHistory
from reports.pages.totals.headline import headline
from reports.pages.totals.years import tons_of
from vocledger.lists import render_lists

PageBody = Callable[[HttpRequest, Scope, Basis], dict[str, Any]]


def totals_page(template: str) -> Callable[[PageBody], View]:
    """Makes a page from a function that gives its context. While a job recomputes, it shows no figure."""

    def decorate(body: PageBody) -> View:
        @wraps(body)
        def page(request: HttpRequest, sight: Scope) -> HttpResponseBase:
            if not refresh(sight.plant):
                return render(request, "reports/pages/totals/waiting.html", {"is_waiting": True})
            with basis_of(sight.plant) as basis:
                context = body(request, sight, basis)
            return render_lists(request, f"reports/pages/totals/{template}.html", context)

        return reading_page(page)

    return decorate


@totals_page("index")
def index(request: HttpRequest, sight: Scope, basis: Basis) -> dict[str, Any]:
    caps, last = _caps_in_sight(sight, basis), sight.last
    since = month_of(last, -HISTORY_MONTHS) if caps else last
    months = months_of(basis, since, last, sight.first, is_summed=True)
    histories = [CapHistory(sight, versions, months, last) for versions in caps]
    histories.sort(key=lambda one: one.urgency, reverse=True)
    first = month_of(last, -11)
    is_cut = months.reaches_before(first, sight.first)
    tons = [] if is_cut else tons_of(months, PLANT, first, month_end(last))
    uses_hap = any(one.cap.is_on_hap for one in histories) or any(one.used for one in tons[1:])
    listed = [(one, pollutant_url(sight.plant.pk, one.pollutant)) for one in tons[: None if uses_hap else 1]]
    return {
        "histories": histories,
        "answer": headline(histories),
        "tons": PollutantTable(request, listed),
        "tons_title": period_words(TWELVE_MONTHS, last),
        "is_cut": is_cut,
    }


@totals_page("cap")
def cap_total(request: HttpRequest, sight: Scope, basis: Basis) -> dict[str, Any]:
    key = name_key(asked_text(request, "name")), name_key(asked_text(request, "line"))
    versions = next((one for one in _caps_in_sight(sight, basis) if one[0].key == key), None)
    if versions is None:
        raise NotAnswered("No such cap", "There is no cap of that name here. Choose one under Totals.")
    end = asked_date(request, "end")
    last = min(end or sight.last, sight.last)
    if last < sight.first:
        raise _outside_range()
    months = months_of(basis, month_of(last, -HISTORY_MONTHS), last, sight.first, with_materials=True)
    history = CapHistory(sight, versions, months, last)
    shown = (
        next((one for one in history.periods if one.period.last >= last), None) if end else history.current
    )
    periods = CapPeriodTable(request, history.periods[::-1], prefix="periods-")
    context = {"history": history, "shown": shown, "periods": periods, "deviation_kind": CAP_EXCEEDED}
    if shown is None:
        return context
    period = shown.period
    parts = Breakdown(sight.plant.pk, period.record, period.pollutant, months, period.first, period.last)
    return context | {
        "parts": parts,
        "gaps": parts.gaps(period.flags, sight.access.can_manage),
        "is_deviation": period.passed_on is not None and period.passed_on < sight.today,
    }


@totals_page("pollutant")
def pollutant_total(request: HttpRequest, sight: Scope, basis: Basis) -> dict[str, Any]:
    """A pollutant's tons in the last twelve months, or in a calendar year, whether or not it is capped."""
    pollutant, line, year = asked_pollutant(request) or VOC, asked_line(request, basis), asked_year(request)
    first, last = (date(year, 1, 1), date(year, 12, 31)) if year else (month_of(sight.last, -11), sight.last)
    months = months_of(basis, min(last, sight.last), min(last, sight.last), sight.first, with_materials=True)
    if not (first <= sight.last and last >= sight.first):
        raise _outside_range()
    if months.reaches_before(first, sight.first, [name_key(line)] if line else ()):
        raise _outside_range()
    measure = pollutant.lower() if pollutant in (VOC, HAP) else pollutant
    counts = Cap(line=line, cap=Figure("0"), cap_unit=TONS, measure=measure)
    parts = Breakdown(sight.plant.pk, counts, pollutant, months, first, last)
    return {
        "pollutant": pollutant,
        "line": line,
        "words": period_words(YEAR if year else TWELVE_MONTHS, last),
        "parts": parts,
        "gaps": parts.gaps(parts.flags(), sight.access.can_manage),
    }


def _caps_in_sight(sight: Scope, basis: Basis) -> list[list[Cap]]:
    caps = basis.store.standing.every(Cap)
    return versions_of(cap for cap in caps if not sight.is_limited or cap.day <= sight.last)


def _outside_range() -> NotAnswered:
    return NotAnswered(
        "That total is outside your dates", "It holds days that you cannot see. Choose one under Totals."
    )


def asked_pollutant(request: HttpRequest) -> str:
    try:
        return read_pollutant(text) if (text := asked_text(request, "pollutant")) else ""
    except ValueError as fault:
        raise NotAnswered("No such pollutant", str(fault)) from None


def asked_line(request: HttpRequest, basis: Basis) -> str:
    """Return the line named in the query string, or "" for the whole plant. Raises NotAnswered if unknown."""
    text = asked_text(request, "line")
    if text and name_key(text) not in basis.names:
        raise NotAnswered("No such line", f'There is no line named "{text}" here. Choose one under Lines.')
    return basis.names.get(name_key(text), "")


def asked_year(request: HttpRequest) -> int | None:
    text = asked_text(request, "year")
    if text and not (text.isascii() and text.isdecimal() and len(text) == 4 and int(text) > FIRST_DAY.year):
        raise NotAnswered("That is not a year", f'Write "{text}" like 2025.', 400)
    return int(text) if text else None
