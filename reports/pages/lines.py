"""The list of lines, and one line: its trend, settings, tests and instruments."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from coatings.core.names import name_key
from coatings.core.record import Record, columns_of
from coatings.core.schedule import days_from
from coatings.records.display import field_differences, shown
from coatings.records.lines import LineSettings
from coatings.records.monitoring import Calibration, Malfunction, Meter
from coatings.records.performance_tests import Retest
from coatings.records.supply import FixedShares
from compliance.repository import load
from compliance.rules import calibration
from compliance.rules.book import Book
from compliance.web.status_labels import legend_for
from reports.pages import limits, line_tables, performance_tests, trend
from reports.pages.calendar import rows_of
from reports.pages.query_params import asked_span, asked_text, reading_page, settings_of
from reports.pages.scope import Scope
from reports.pages.tables import LineTable
from reports.todo.limits import confirm_url, is_confirmed
from vocledger.lists import ListTable, render_lists

_DAYS_LISTED = 14
_USUAL_DAYS, _MOST_DAYS = 91, 1830
_PRESETS = {"30 days": 30, "3 months": _USUAL_DAYS, "A year": 365}
_TOLD_APART = (
    "line",
    "effective",
    "category",
    "limit_lb_gal",
    "limit_confirmed",
    "other_categories",
    "limits_edition",
)
_ALWAYS_TOLD = {"control": "", "days": "Every day", "hours": "All day", "option": "", "averaging": ""}


class _Checked(NamedTuple):
    """A calibration with its accuracy check. 2.127.4(a)(2)"""

    record: Calibration
    error_c: Fraction
    allowed_c: Fraction
    passes: bool


class _ListedLine(NamedTuple):
    key: str
    name: str
    settings: LineSettings
    is_confirmed: bool
    cells: Sequence[object] = ()


@reading_page
def index(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    book, days = sight.book(LineSettings), days_from(sight.last - timedelta(_DAYS_LISTED - 1), sight.last)
    current = {line: _current(book.of(LineSettings, line), sight.last) for line in book.lines()}
    lines = [_ListedLine(name_key(line), line, one, is_confirmed(one)) for line, one in current.items()]

    def with_days(some: list[_ListedLine]) -> list[_ListedLine]:
        rows = rows_of(sight, [line.name for line in some], days)
        return [line._replace(cells=row.cells) for line, row in zip(some, rows, strict=True)]

    context = {
        "table": LineTable(request, lines, with_days),
        "days": days,
        "legend": legend_for(book),
        "is_waiting": not sight.freshness.is_current,
    }
    return render_lists(request, "reports/pages/lines.html", context)


@reading_page
def show(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    if not (name := asked_text(request, "name")):
        return redirect("lines", sight.plant.pk)
    book = sight.book(LineSettings, Calibration, Meter, *performance_tests.KINDS, about=name)
    versions = settings_of(book, name)
    settings = _current(versions, sight.last)
    context = {
        "line": versions[0].line,
        "today": sight.last,
        **_settings(sight, settings, versions),
        **_trend(request, sight, settings, versions),
        **_devices(request, sight, book, settings),
        "fixed_shares": _fixed_shares(request, sight, versions),
    }
    return render_lists(request, "reports/pages/line.html", context)


def _current(versions: Sequence[LineSettings], day: date) -> LineSettings:
    """Return the settings in force: or the last, of a closed line; or the first, of one not yet begun."""
    return next((one for one in reversed(versions) if (one.effective or day) <= day), versions[0])


def _settings(sight: Scope, settings: LineSettings, versions: Sequence[LineSettings]) -> dict[str, Any]:
    changes = [
        (new, field_differences(old, new, ["effective"]) if old else [])
        for old, new in zip([None, *versions], versions, strict=False)
    ]
    return {
        "settings": settings,
        "facts": _facts(settings),
        "versions": changes[::-1],
        "limits": limits.limits_of(settings),
        "basis": limits.basis_words(settings),
        "table_source": limits.source_words(settings),
        "later_edition": limits.later_edition(settings),
        "confirm_url": "" if is_confirmed(settings) else confirm_url(sight.plant.pk, settings),
    }


def _facts(settings: LineSettings) -> list[tuple[str, str]]:
    """The main settings, and any other that is not the default."""
    columns = columns_of(LineSettings)
    return [
        (columns[name].heading, shown(columns[name], text) or _ALWAYS_TOLD[name])
        for name, text in settings.texts().items()
        if name not in _TOLD_APART
        and (name in _ALWAYS_TOLD or getattr(settings, name) != columns[name].default)
    ]


def _trend(
    request: HttpRequest, sight: Scope, settings: LineSettings, versions: Sequence[LineSettings]
) -> dict[str, Any]:
    span = asked_span(request, sight, _USUAL_DAYS, _MOST_DAYS, settings.end or sight.last)
    figures = trend.figures_of(sight, settings.line, span)
    return {
        "span": span,
        "presets": {name: str(span.last - timedelta(days - 1)) for name, days in _PRESETS.items()},
        "figures": line_tables.TrendTable(request, figures[::-1], prefix="days-"),
        "charts": trend.charts_of(figures, any(one.other_categories for one in versions)),
        "is_waiting": any(one.verdict is None for one in figures),
    }


def _devices(request: HttpRequest, sight: Scope, book: Book, settings: LineSettings) -> dict[str, Any]:
    line = settings.line
    outages = _newest_first(load(sight.live(Malfunction, about=line)))
    standings = performance_tests.standings(book, line)
    valid = [one.test.date for one in standings if not one.test.shortfalls]
    retests = sorted(book.of(Retest, line), key=_order, reverse=True)
    checked = [
        _Checked(one, calibration.error_c(one), calibration.allowed_error_c(one), calibration.passes(one))
        for one in sorted(book.of(Calibration, line), key=_order, reverse=True)
    ]
    return {
        "tests": line_tables.PerformanceTable(request, standings[::-1], prefix="tests-"),
        "retests": [(one, next((day for day in valid if day >= one.date), None)) for one in retests],
        "calibrations": line_tables.CalibrationTable(request, checked, prefix="calibrations-"),
        "meters": line_tables.MeterTable(request, _newest_first(book.of(Meter, line)), prefix="meters-"),
        "malfunctions": line_tables.MalfunctionTable(request, outages, prefix="malfunctions-"),
    }


def _fixed_shares(request: HttpRequest, sight: Scope, versions: Sequence[LineSettings]) -> ListTable:
    systems = [name_key(one.system) for one in versions if one.system]
    shares = _newest_first(load(sight.live(FixedShares).filter(subject__in=systems)))
    return line_tables.FixedShareTable(request, shares, prefix="shares-")


def _newest_first(records: Sequence[Record]) -> list[Record]:
    return sorted(records, key=_order, reverse=True)


def _order(record: Record) -> tuple[date, int]:
    return record.day or date.min, record.origin.number
