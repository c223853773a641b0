"""The list of periodic reports, and one report with its certification."""

from datetime import date
from typing import IO, Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django_tables2 import Column

from coatings.core.problems import Refused
from coatings.records.caps import Cap
from coatings.records.reporting import FREQUENCIES, Certification
from compliance.access.visibility import is_limited, within
from compliance.deviations.report_basis import Basis, basis_of
from compliance.deviations.report_settings import settings_in_force
from compliance.repository import typed
from compliance.results import jobs
from compliance.services.commit import Conflict
from compliance.web.form_errors import show_refusal
from reports.deviations.list_views import event_table
from reports.output.pdf import as_pdf, unprintable
from reports.periodic.certification import (
    Signature,
    certification_of,
    certify,
    fingerprint,
    next_edition,
    overlapping,
    words_of,
)
from reports.periodic.content import TITLE, PeriodicReport
from reports.periodic.differences import abridged, differences_from, has_unreported_cap, of_records
from reports.periodic.forms import CertifyForm, PeriodChoice
from reports.periodic.links import periodic_url
from reports.periodic.status import ReportStatus, standings
from reports.standard.downloads import Export, ExportedFile, cleaned, described, is_long
from reports.standard.forms import put
from vocledger.accounts.access import for_managers, for_readers
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import StoredRecord
from vocledger.lists import ListTable

_MOST_WAITING_SHOWN = 20


@for_readers
def index(request: HttpRequest, access: Membership) -> HttpResponseBase:
    return _index(request, access, PeriodChoice())


@for_readers
def periodic_report(request: HttpRequest, access: Membership) -> HttpResponseBase:
    choice = PeriodChoice(request.GET)
    try:
        if choice.is_valid():
            days = _in_sight(access, *choice.days)
            if choice.cleaned_data["format"]:
                return _EXPORT.respond(request, access, f"{TITLE}, uncertified", is_long(access, *days))
            context = _context(request, access, days, choice.cleaned_data["as_of"])
            return render(request, "reports/periodic/periodic.html", {"choice": choice, **context})
    except Refused as refusal:
        show_refusal(choice, refusal)
    return _index(request, access, choice)


@for_managers
def certify_report(request: HttpRequest, access: Membership) -> HttpResponseBase:
    choice = PeriodChoice(request.GET)
    if not choice.is_valid():
        return _index(request, access, choice)
    context = _context(request, access, choice.days, None)
    report_url = periodic_url(access.plant_id, *choice.days)
    if not context["can_certify"]:
        if request.method == "POST" and context["obstacles"]:
            messages.error(request, f"Nothing was certified. {' '.join(context['obstacles'])}")
        return redirect(report_url)
    report: PeriodicReport = context["report"]
    earlier: Certification | None = context["certification"]
    if request.method == "POST" and _was_signed_meanwhile(request, earlier):
        messages.info(
            request, "This report was certified since you opened the form. Nothing more was signed."
        )
        return redirect(report_url)
    seen, settings = fingerprint(report, earlier), settings_in_force(report.basis.store)
    initial = {"official": access.user.full_name, "title": settings.official_title, "seen": seen}
    typed_text = [request.POST.get(name, initial.get(name, "")) for name in ("official", "title", "reason")]
    words, signer = words_of(report.basis.store), Actor.of(access).name
    boxes = unprintable(report.document("", []), words, signer, *typed_text)
    form = CertifyForm(request, bool(earlier), bool(context["overlapping"]), boxes, initial=initial)
    if form.is_valid() and _certify(access, form, choice.days, seen):
        messages.success(
            request, "The report is certified, and its period is locked. Download it and send it in."
        )
        return redirect(report_url)
    context |= {"form": form, "words": words, "report_url": report_url}
    return render(request, "reports/periodic/certify.html", context, status=400 if form.errors else 200)


def _was_signed_meanwhile(request: HttpRequest, earlier: Certification | None) -> bool:
    """Whether the form was opened for an edition that now exists, as when it is sent twice."""
    edition = request.POST.get("seen", "").partition(" ")[0]
    return edition in map(str, range(next_edition(earlier)))


def _certify(access: Membership, form: CertifyForm, days: tuple[date, date], seen: str) -> bool:
    given = form.cleaned_data
    signature = Signature(
        given["official"],
        given["title"],
        given.get("reason", ""),
        given["seen"],
        given.get("accepts_overlap", False),
    )
    try:
        certify(access.plant, Actor.of(access), *days, signature)
    except Refused as refusal:
        show_refusal(form, refusal)
        if isinstance(refusal, Conflict):
            put(form, seen=seen, agreed=False)
        return False
    return True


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
    basis, (first, last) = Basis.stored(access.plant), within(access)
    settings = settings_in_force(basis.store, min(last, basis.today))
    caps = sorted(
        (cap for cap in basis.store.standing.every(Cap) if cap.day <= last),
        key=lambda cap: (cap.line, cap.day),
    )
    periods = [_period(access, one) for one in standings(basis) if first <= one.last and one.first <= last]
    context = {
        "choice": choice,
        "periods": PeriodTable(request, periods),
        "settings": settings,
        "frequency": FREQUENCIES[settings.report_frequency],
        "caps": caps,
    }
    return render(request, "reports/periodic/index.html", context, status=400 if choice.errors else 200)


def _period(access: Membership, standing: ReportStatus) -> dict[str, Any]:
    """Return one period's row in the list of reports.

    Of a period that reaches out of an inspector's sight, only their days are offered.
    """
    days = within(access, standing.first, standing.last)
    is_whole = days == (standing.first, standing.last)
    return {
        "standing": standing,
        "days": days,
        "is_whole": is_whole,
        "url": periodic_url(access.plant_id, *days),
    }


def _in_sight(access: Membership, first: date, last: date) -> tuple[date, date]:
    first, last = within(access, first, last)
    if first > last:
        raise Refused("These days are outside the dates that this account may see. Choose others.")
    return first, last


def _write_export(access: Membership, query: QueryDict, file: IO[bytes], progress: Progress) -> ExportedFile:
    asked = cleaned(PeriodChoice(query))
    days = _in_sight(access, asked["from"], asked["to"])
    with basis_of(access.plant, asked["as_of"]) as basis:
        document = PeriodicReport(basis, *days, within(access)[0]).uncertified()
    progress("Typesetting the PDF", 50)
    file.write(as_pdf(document))
    return described(f"Uncertified {TITLE}", "pdf", days, as_of=basis.as_of)


_EXPORT = Export("periodic", _write_export)


def _context(
    request: HttpRequest, access: Membership, days: tuple[date, date], as_of: date | None
) -> dict[str, Any]:
    with basis_of(access.plant, as_of) as basis:
        report = PeriodicReport(basis, *days, within(access)[0])
        certification = certification_of(basis.store, *days)
        differences = differences_from(certification, report) if certification else []
        table, unlisted = abridged(differences, report)
        needs_amendment = bool(of_records(differences))
        differs_unseen = bool(
            certification
            and not needs_amendment
            and is_limited(access)
            and of_records(differences_from(certification, PeriodicReport(basis, *days)))
        )
        obstacles = report.obstacles() if differences or not certification else []
        return {
            "report": report,
            "blocks": report.blocks,
            "certification": certification,
            "editions": _editions(basis, days),
            "differences": table if differences else None,
            "needs_amendment": needs_amendment or differs_unseen,
            "details_differ": len(of_records(differences)) < len(differences),
            "has_unreported_cap": has_unreported_cap(differences),
            "overlapping": _overlapping(access, basis, days)
            if access.can_manage and not certification
            else [],
            "differs_unseen": differs_unseen,
            "more_differences": unlisted,
            "obstacles": obstacles,
            "waiting": event_table(request, access, report.unexplained[:_MOST_WAITING_SHOWN]),
            "can_certify": access.can_manage and not obstacles and not basis.as_of,
            "certify_url": periodic_url(access.plant_id, *days, "certify-report"),
        }


def _overlapping(access: Membership, basis: Basis, days: tuple[date, date]) -> list[dict[str, Any]]:
    return [
        {"record": one, "url": periodic_url(access.plant_id, one.day, one.last_day)}
        for one in overlapping(basis.store, *days)
    ]


def _editions(basis: Basis, days: tuple[date, date]) -> list[dict[str, Any]]:
    """The original and its amendments, newest first."""
    stored = StoredRecord.objects.filter(
        plant=basis.plant, kind=Certification.KIND, day=days[0], last_day=days[1], is_void=False,
        number__lte=basis.head.records,
    )  # fmt: skip
    return [
        {"record": typed(one), "entry": one.entry}
        for one in stored.select_related("entry").order_by("-number")
    ]
