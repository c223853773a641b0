"""The page of one report that can be certified, its uncertified PDF, and the page that certifies it."""

from collections.abc import Callable
from datetime import date
from typing import IO, Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django_tables2 import Column

from coatings.core.problems import Refused
from coatings.records.reporting import Certification
from compliance.access.visibility import is_limited, within
from compliance.deviations.report_basis import basis_of
from compliance.deviations.report_settings import settings_in_force
from compliance.repository import typed
from compliance.services.commit import Conflict
from compliance.web.form_errors import show_refusal
from reports.deviations.list_views import event_table
from reports.output.pdf import as_pdf, unprintable
from reports.output.tables import ReportTable, with_lists
from reports.periodic.certification import (
    Signature,
    certification_of,
    certify,
    fingerprint,
    next_edition,
    overlapping,
    words_of,
)
from reports.periodic.content import PeriodicReport
from reports.periodic.differences import abridged, differences_from, has_unreported_cap, of_records
from reports.periodic.forms import CertifyForm, PeriodChoice
from reports.periodic.links import periodic_url
from reports.standard.downloads import Export, ExportedFile, cleaned, described, is_long
from reports.standard.forms import put
from vocledger.accounts.models import Membership
from vocledger.background.jobs import Progress
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import StoredRecord
from vocledger.lists import ListTable, render_lists

_MOST_WAITING_SHOWN = 20

IndexPage = Callable[[HttpRequest, Membership, PeriodChoice], HttpResponseBase]


class EditionTable(ListTable):
    title, anchor = "Certified editions", "editions"

    amendment = Column("Edition", "record__amendment")
    at = Column("Certified", "entry__at")
    official = Column("By", "record__official")
    sha256 = Column("SHA-256 of the PDF", "record__pdf_sha256", orderable=False)


class ReportPages:
    """The pages of one sort of report. `index` lists its periods, and shows why some dates were refused."""

    def __init__(self, sort: type[PeriodicReport], job_name: str, index: IndexPage) -> None:
        self._sort, self._index, self._export = sort, index, Export(job_name, self._write_export)

    def show(self, request: HttpRequest, access: Membership) -> HttpResponseBase:
        choice = PeriodChoice(request.GET)
        try:
            if choice.is_valid():
                days = in_sight(access, *choice.days)
                if choice.cleaned_data["format"]:
                    return self._export.respond(
                        request, access, f"{self._sort.TITLE}, uncertified", is_long(access, *days)
                    )
                context = _context(request, access, self._sort, days, choice.cleaned_data["as_of"])
                context |= {"choice": choice, "is_whole": days == choice.days}
                return render_lists(request, self._sort.TEMPLATE, context)
        except Refused as refusal:
            show_refusal(choice, refusal)
        return self._index(request, access, choice)

    def certify(self, request: HttpRequest, access: Membership) -> HttpResponseBase:
        choice = PeriodChoice(request.GET)
        if not choice.is_valid():
            return self._index(request, access, choice)
        context = _context(request, access, self._sort, choice.days, None)
        report_url = periodic_url(access.plant_id, *choice.days, self._sort.ROUTE)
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
        typed_text = [
            request.POST.get(name, initial.get(name, "")) for name in ("official", "title", "reason")
        ]
        words, signer = words_of(report.basis.store), Actor.of(access).name
        boxes = unprintable(report.document("", []), words, signer, *typed_text)
        overlaps, has_doubts = bool(context["overlapping"]), bool(context["doubts"])
        form = CertifyForm(request, bool(earlier), overlaps, boxes, has_doubts, initial=initial)
        if form.is_valid() and _certify(access, form, report, seen):
            messages.success(
                request, "The report is certified, and its period is locked. Download it and send it in."
            )
            return redirect(report_url)
        context |= {"form": form, "words": words, "report_url": report_url}
        return render_lists(request, "reports/periodic/certify.html", context, 400 if form.errors else 200)

    def _write_export(
        self, access: Membership, query: QueryDict, file: IO[bytes], progress: Progress
    ) -> ExportedFile:
        asked = cleaned(PeriodChoice(query))
        days = in_sight(access, asked["from"], asked["to"])
        with basis_of(access.plant, asked["as_of"]) as basis:
            document = self._sort(basis, *days, within(access)[0]).uncertified()
        progress("Typesetting the PDF", 50)
        file.write(as_pdf(document))
        return described(f"Uncertified {self._sort.TITLE}", "pdf", days, as_of=basis.as_of)


def _was_signed_meanwhile(request: HttpRequest, earlier: Certification | None) -> bool:
    """Whether the form was opened for an edition that now exists, as when it is sent twice."""
    edition = request.POST.get("seen", "").partition(" ")[0]
    return edition in map(str, range(next_edition(earlier)))


def _certify(access: Membership, form: CertifyForm, report: PeriodicReport, seen: str) -> bool:
    given = form.cleaned_data
    signature = Signature(
        given["official"],
        given["title"],
        given.get("reason", ""),
        given["seen"],
        given.get("accepts_overlap", False),
    )
    try:
        certify(access.plant, Actor.of(access), report.first, report.last, signature, sort=type(report))
    except Refused as refusal:
        show_refusal(form, refusal)
        if isinstance(refusal, Conflict):
            put(form, seen=seen, agreed=False)
        return False
    return True


def in_sight(access: Membership, first: date, last: date) -> tuple[date, date]:
    first, last = within(access, first, last)
    if first > last:
        raise Refused("These days are outside the dates that this account may see. Choose others.")
    return first, last


def _context(
    request: HttpRequest,
    access: Membership,
    sort: type[PeriodicReport],
    days: tuple[date, date],
    as_of: date | None,
) -> dict[str, Any]:
    with basis_of(access.plant, as_of) as basis:
        report = sort(basis, *days, within(access)[0])
        certification = certification_of(basis.store, *days, sort.RECORD)
        differences = differences_from(certification, report) if certification else []
        table, unlisted = abridged(differences, report)
        needs_amendment = bool(of_records(differences))
        differs_unseen = bool(
            certification
            and not needs_amendment
            and is_limited(access)
            and of_records(differences_from(certification, sort(basis, *days)))
        )
        obstacles = report.obstacles() if differences or not certification else []
        return {
            "report": report,
            "record_kind": report.RECORD.KIND,
            "blocks": with_lists(request, report.blocks),
            "certification": certification,
            "editions": EditionTable(request, _editions(report), prefix="editions-"),
            "differences": ReportTable(request, table, "changes-") if differences else None,
            "needs_amendment": needs_amendment or differs_unseen,
            "details_differ": len(of_records(differences)) < len(differences),
            "has_unreported_cap": has_unreported_cap(differences),
            "overlapping": _overlapping(report) if access.can_manage and not certification else [],
            "differs_unseen": differs_unseen,
            "more_differences": unlisted,
            "obstacles": obstacles,
            "doubts": report.doubts() if access.can_manage and not basis.as_of else [],
            "waiting": event_table(request, access, report.unexplained[:_MOST_WAITING_SHOWN]),
            "can_certify": access.can_manage and not obstacles and not basis.as_of,
            "certify_url": periodic_url(access.plant_id, *days, sort.CERTIFY_ROUTE),
        }


def _overlapping(report: PeriodicReport) -> list[dict[str, Any]]:
    return [
        {"record": one, "url": periodic_url(report.basis.plant.pk, one.day, one.last_day, report.ROUTE)}
        for one in overlapping(report)
    ]


def _editions(report: PeriodicReport) -> list[dict[str, Any]]:
    """The original and its amendments, newest first."""
    stored = StoredRecord.objects.filter(
        plant=report.basis.plant, kind=report.RECORD.KIND, day=report.first, last_day=report.last,
        is_void=False, number__lte=report.basis.head.records,
    )  # fmt: skip
    return [
        {"record": typed(one), "entry": one.entry}
        for one in stored.select_related("entry").order_by("-number")
    ]
