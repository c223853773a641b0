"""The inspector's first page, the check of the ledger, and the package."""

from datetime import date
from typing import IO, Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from coatings.core.problems import Refused
from compliance.access.visibility import is_limited, within
from compliance.deviations.duties import sources_in_use
from reports.deviations import list_views
from reports.deviations.index import beyond_days
from reports.inspection import tables
from reports.inspection.forms import PeriodForm
from reports.inspection.ledger_check import check_now, last_check
from reports.inspection.package import package_name, write_package
from reports.inspection.summaries import InspectionLists
from reports.standard.downloads import Export, ExportedFile, cleaned
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.background.jobs import Progress
from vocledger.ledger import chain
from vocledger.lists import ListTable, render_lists

_LISTS = ("days", "late", "corrections", "verdicts")
_FEW = 8
_MOST_RECORDS_CHECKED_UNASKED = 200_000


@for_readers
@require_safe
def inspection(request: HttpRequest, access: Membership) -> HttpResponseBase:
    """Show the inspector's first page, with the newest rows of each list.

    With `?list=`, it shows that list alone, a page at a time.
    """
    form = PeriodForm(access, request.GET)
    shown = request.GET.get("list", "") if request.GET.get("list") in _LISTS else ""
    context = {
        "form": form,
        "shown": shown,
        **_ledger(access),
        **_answers(request, access, form.period, shown),
    }
    return render_lists(request, "reports/inspection/first.html", context)


@for_readers
@require_safe
def ledger(request: HttpRequest, access: Membership) -> HttpResponse:
    """Check the ledger, and show the outcome. This changes nothing, so an inspector may ask for it."""
    check = check_now(access.plant)
    activity.log(access, f"Checked the ledger, which {'failed' if check.outcome.findings else 'was whole'}")
    return render(request, "reports/inspection/ledger.html", _ledger(access) | {"check": check})


@for_readers
@require_safe
def package(request: HttpRequest, access: Membership) -> HttpResponseBase:
    form = PeriodForm(access, request.GET)
    if request.GET.get("format") == "zip" and form.is_valid():
        try:
            first, last = form.period
            return _PACKAGE.respond(request, access, f"Inspection package, {first} to {last}", is_long=True)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "reports/inspection/package.html", {"form": form})


def _write_package(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    form = PeriodForm(access, query)
    cleaned(form)
    first, last = write_package(file, access.plant, *form.period, access, progress)
    logged = f"Exported the inspection package, {first} to {last}"
    return ExportedFile(package_name(first, last), "application/zip", logged)


_PACKAGE = Export("package", _write_package)


def _answers(
    request: HttpRequest, access: Membership, period: tuple[date, date], shown: str
) -> dict[str, Any]:
    questions = InspectionLists(access, *period)
    counts, late = questions.failed_counts(), questions.late_dates()
    changed, recomputed = questions.changed(), questions.recomputed()
    lists: dict[str, tuple[type[ListTable], Any, Any]] = {
        "days": (tables.FailedDayTable, questions.failed().only("day_json"), questions.failed_days),
        "late": (tables.LateEntryTable, late, questions.late_entries),
        "corrections": (tables.CorrectionTable, changed, questions.corrections),
        "verdicts": (tables.ChangedVerdictTable, recomputed, questions.changed_verdicts),
    }
    made = {
        name: table(request, rows, describe, prefix="" if name == shown else f"{name}-")
        for name, (table, rows, describe) in lists.items()
    }
    for name, table in made.items():
        table.anchor, table.page_size = name, table.page_size if shown else _FEW
    return {
        **made,
        "totals": {
            "days": sum(counts.values()),
            "late": len(late),
            "corrections": changed.count(),
            "verdicts": recomputed.count(),
        },
        "first": period[0],
        "last": period[1],
        "is_current": questions.freshness.is_current,
        "counts": counts,
        "moved_history": questions.moved_history(),
        "certified": questions.certified(),
        "has_duties": bool(sources_in_use(access.plant)),
        "caps": list_views.event_table(request, access, beyond_days(access.plant, *within(access, *period))),
    }


def _ledger(access: Membership) -> dict[str, Any]:
    """Return the context for the ledger's last check.

    An account with a date range is not shown the findings, as they may name records that it may not see.
    """
    head, check = chain.head(access.plant), last_check(access.plant)
    since = head.number - check.outcome.head.number if check else 0
    return {
        "head": head,
        "check": check,
        "entries_since": since,
        "sees_findings": not is_limited(access),
        "is_check_quick": head.records <= _MOST_RECORDS_CHECKED_UNASKED,
    }
