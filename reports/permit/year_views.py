"""The list of years to certify, and the routes to one year's certification."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from compliance.deviations.report_basis import Basis
from compliance.results import jobs
from reports.periodic.forms import PeriodChoice
from reports.periodic.report_pages import ReportPages
from reports.periodic.views import PeriodTable, period_rows
from reports.permit.content import AnnualReport
from reports.permit.status import year_standings
from vocledger.accounts.access import for_managers, for_readers
from vocledger.accounts.models import Membership


class YearTable(PeriodTable):
    title = "Annual certifications"


def _index(request: HttpRequest, access: Membership, choice: PeriodChoice) -> HttpResponseBase:
    jobs.catch_up(access.plant)
    rows = period_rows(access, year_standings(Basis.stored(access.plant)), AnnualReport.ROUTE)
    context = {"choice": choice, "periods": YearTable(request, rows)}
    return render(request, "reports/permit/years.html", context, status=400 if choice.errors else 200)


_PAGES = ReportPages(AnnualReport, "annual", _index)
show, certify = for_readers(_PAGES.show), for_managers(_PAGES.certify)


@for_readers
def index(request: HttpRequest, access: Membership) -> HttpResponseBase:
    return _index(request, access, PeriodChoice())
