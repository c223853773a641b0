"""The list of periodic reports, and the routes to each one."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django_tables2 import Column

from coatings.records.caps import Cap
from coatings.records.notices import NoticeRule, Submission
from coatings.records.permit import ANNUAL, PERIODIC
from coatings.records.reporting import FREQUENCIES
from compliance.access.visibility import within
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from compliance.repository import Store
from compliance.results import jobs
from reports.periodic.content import PeriodicReport
from reports.periodic.forms import PeriodChoice
from reports.periodic.links import periodic_url
from reports.periodic.report_pages import ReportPages
from reports.periodic.status import ReportStatus, standings
from vocledger.accounts.access import for_managers, for_readers
from vocledger.accounts.models import Membership
from vocledger.lists import ListTable


@for_readers
def index(request: HttpRequest, access: Membership) -> HttpResponseBase:
    return _index(request, access, PeriodChoice())


class PeriodTable(ListTable):
    title, can_export = "Periodic reports", False  # Each period's report is the export.

    class Meta:
        attrs = {"class": "table report-table"}

    period = Column("Period", "days")
    due = Column("Due, by the settings", orderable=False)
    state = Column("State", orderable=False)
    copy = Column("Certified copy", orderable=False)


def _index(request: HttpRequest, access: Membership, choice: PeriodChoice) -> HttpResponseBase:
    jobs.catch_up(access.plant)
    basis, last = Basis.stored(access.plant), within(access)[1]
    settings = settings_in_force(basis.store, min(last, basis.today))
    caps = sorted(
        (cap for cap in basis.store.standing.every(Cap) if cap.day <= last),
        key=lambda cap: (cap.line, cap.day),
    )
    periods = period_rows(access, standings(basis), PeriodicReport.ROUTE)
    context = {
        "choice": choice,
        "periods": PeriodTable(request, periods),
        "settings": settings,
        "frequency": FREQUENCIES[settings.report_frequency],
        "caps": caps,
        "has_deadlines": bool(basis.store.standing.every(NoticeRule)),
    }
    return render(request, "reports/periodic/index.html", context, status=400 if choice.errors else 200)


def period_rows(access: Membership, every: list[ReportStatus], route: str) -> list[dict[str, Any]]:
    first, last = within(access)
    kind = PERIODIC if route == PeriodicReport.ROUTE else ANNUAL
    sent = [one for one in Store(access.plant).every(Submission) if one.report == kind]
    earliest_last = sorted(sent, key=lambda one: one.submitted_on, reverse=True)
    submitted = {(one.day, one.last_day): one.submitted_on for one in earliest_last}
    return [
        _period(access, one, route) | {"submitted_on": submitted.get((one.first, one.last))}
        for one in every
        if first <= one.last and one.first <= last
    ]


def _period(access: Membership, standing: ReportStatus, route: str) -> dict[str, Any]:
    """Return one period's row in the list of reports.

    Of a period that reaches out of an inspector's sight, only their days are offered.
    """
    days = within(access, standing.first, standing.last)
    is_whole = days == (standing.first, standing.last)
    return {
        "standing": standing,
        "days": days,
        "is_whole": is_whole,
        "url": periodic_url(access.plant_id, *days, route),
    }


_PAGES = ReportPages(PeriodicReport, "periodic", _index)
periodic_report, certify_report = for_readers(_PAGES.show), for_managers(_PAGES.certify)
