"""A calendar year's tons by line and pollutant, on a page and as a file."""

from datetime import date
from typing import IO, Any

from django.http import HttpRequest, HttpResponseBase, QueryDict

from compliance.access.visibility import within
from compliance.deviations.report_basis import Basis, basis_of
from compliance.deviations.totals import months_of, stated_beginnings
from reports.output.row_exports import ReportRows
from reports.pages.query_params import NotAnswered, asked_text, reading_page
from reports.pages.scope import Scope
from reports.pages.totals.breakdown import pollutant_url
from reports.pages.totals.views import asked_year, totals_page
from reports.pages.totals.years import FLAG_MEANINGS, YEAR_COLUMNS, PollutantTons, tons_by_line, year_rows
from reports.standard.downloads import FORMATS, Export, ExportedFile, described
from reports.standard.exports import WRITERS
from reports.standard.layouts.heading import about
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress

_TITLE = "Annual emissions"


@totals_page("year")
def year_total(request: HttpRequest, sight: Scope, basis: Basis) -> dict[str, Any]:
    year = asked_year(request) or sight.last.year
    lines = _lines(basis, sight.access, year)
    began = min((*basis.starts.values(), *stated_beginnings(basis).values()), default=sight.last)
    flags = {flag for line in lines for one in line for flag in one.flags}
    return {
        "year": year,
        "years": range(max(began, sight.first).year, sight.last.year + 1),
        "lines": [
            [(one, pollutant_url(sight.plant.pk, one.pollutant, one.line, year)) for one in line]
            for line in lines
        ],
        "notes": [meaning for flag, meaning in FLAG_MEANINGS.items() if flag in flags],
        "formats": {name: label for name, label in FORMATS.items() if name in WRITERS},
        "is_limited": sight.is_limited,
    }


@reading_page
def year_export(request: HttpRequest, sight: Scope) -> HttpResponseBase:
    if asked_text(request, "format") not in WRITERS:
        raise NotAnswered("No such format", f"Choose one of: {', '.join(WRITERS)}.", 400)
    year, form = asked_year(request) or sight.last.year, asked_text(request, "format")
    return _EXPORT.respond(request, sight.access, _TITLE, is_long=False, year=str(year), format=form)


def _lines(basis: Basis, access: Membership, year: int) -> list[list[PollutantTons]]:
    """Return the year's tons by line and pollutant.

    It is empty if the year holds days before the reader's dates, as a part would pass for the whole.
    """
    first, last = date(year, 1, 1), date(year, 12, 31)
    earliest, latest = within(access, last=min(last, basis.today))
    if latest < max(first, earliest):
        return []
    months = months_of(basis, latest, latest, earliest)
    return [] if months.reaches_before(first, earliest) else tons_by_line(months, first, last)


def _write(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    year, form = int(str(query["year"])), str(query["format"])
    days = date(year, 1, 1), date(year, 12, 31)
    with basis_of(access.plant) as basis:
        rows, heading = year_rows(year, _lines(basis, access, year)), about(basis, *days, with_head=True)
    WRITERS[form](file, ReportRows(YEAR_COLUMNS, rows, YEAR_COLUMNS[3:6], _TITLE, heading))
    return described(_TITLE, form, days)


_EXPORT = Export("annual-emissions", _write)
