"""The inspector's first page, the check of the ledger, and the package."""

from datetime import date
from typing import IO, Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from coatings.core.problems import Refused
from compliance.access.visibility import is_limited, within
from reports.deviations import list_views
from reports.deviations.index import passed_caps
from reports.inspection.forms import PeriodForm
from reports.inspection.ledger_check import check_now, last_check
from reports.inspection.package import package_name, write_package
from reports.inspection.summaries import Questions
from reports.standard.downloads import Export, ExportedFile, cleaned
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.background.jobs import Progress
from vocledger.ledger import chain

_LISTS = ("days", "late", "corrections", "verdicts")
_FEW, _MANY = 8, 50
_MOST_RECORDS_CHECKED_UNASKED = 200_000


@for_readers
@require_safe
def inspection(request: HttpRequest, access: Membership) -> HttpResponse:
    """The newest few of each list; with `list`, that one alone, a page at a time."""
    form = PeriodForm(access, request.GET)
    shown = request.GET.get("list", "") if request.GET.get("list") in _LISTS else ""
    page = _page_number(request) if shown else 1
    part = slice((page - 1) * _MANY, page * _MANY) if shown else slice(_FEW)
    context = {"form": form, "shown": shown, "page": page, "reach": part.stop, **_ledger(access)}
    return render(request, "reports/inspection/first.html", context | _answers(access, form.period, part))


@for_readers
@require_safe
def ledger(request: HttpRequest, access: Membership) -> HttpResponse:
    """A check changes nothing, so an inspector may ask for one."""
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


def _answers(access: Membership, period: tuple[date, date], part: slice) -> dict[str, Any]:
    questions = Questions(access, *period)
    counts, late = questions.failed_counts(), questions.late_dates()
    return {
        "first": period[0],
        "last": period[1],
        "is_current": questions.freshness.is_current,
        "counts": counts,
        "days": {"count": sum(counts.values()), "rows": questions.failed_days(part)},
        "late": {"count": len(late), "rows": questions.late_entries(late[part])},
        "moved_history": questions.moved_history(),
        "corrections": {"count": questions.changed().count(), "rows": questions.corrections(part)},
        "verdicts": {"count": questions.recomputed().count(), "rows": questions.changed_verdicts(part)},
        "certified": questions.certified(),
        "caps": list_views.shown(access, passed_caps(access.plant, *within(access, *period))),
    }


def _ledger(access: Membership) -> dict[str, Any]:
    """A finding names a record, which may be out of a limited reader's sight."""
    head, check = chain.head(access.plant), last_check(access.plant)
    since = head.number - check.outcome.head.number if check else 0
    return {
        "head": head,
        "check": check,
        "entries_since": since,
        "sees_findings": not is_limited(access),
        "is_check_quick": head.records <= _MOST_RECORDS_CHECKED_UNASKED,
    }


def _page_number(request: HttpRequest) -> int:
    text = request.GET.get("page", "")
    return max(int(text), 1) if text.isdecimal() and len(text) < 7 else 1
