"""Dropping sheets, checking what was read from them, and looking at their pages."""

import io

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from coatings.core.problems import Refused
from coatings.reading.data_sheets.reader import page_picture
from coatings.records.materials import Material
from compliance.access.visibility import attachments_for
from compliance.entry import attachments
from compliance.repository import Store
from compliance.sheets import jobs
from compliance.sheets.editor import ProposalEditor
from compliance.sheets.marks import pages_of
from compliance.sheets.models import DroppedSheet, sheets_of, waiting_sheets
from compliance.sheets.product_match import companion_of, grouped
from compliance.sheets.proposals import Proposal
from compliance.sheets.tables import ProposalTable, proposal_row
from compliance.web.links import material_url
from vocledger.accounts.access import for_readers, for_staff
from vocledger.accounts.models import Membership
from vocledger.administration import activity

_MOST_NAMED = 5


@for_staff
def index(request: HttpRequest, access: Membership) -> HttpResponse:
    plant = access.plant
    if request.method == "POST":
        _take_all(request, access)
        return redirect("data-sheets", plant.pk)
    store, confirmed = Store(plant), list(sheets_of(plant).exclude(material=""))
    job, unread = jobs.running(plant), jobs.unread(plant).count()
    groups = grouped(list(waiting_sheets(plant).exclude(findings_json="")))
    table = ProposalTable(request, [proposal_row(sheets, store, confirmed) for sheets in groups])
    return render(request, "compliance/sheets/index.html", {"table": table, "job": job, "unread": unread})


def _take_all(request: HttpRequest, access: Membership) -> None:
    refusals = [why for upload in request.FILES.getlist("sheets") if (why := _take(access, upload))]
    for refusal in refusals[:_MOST_NAMED]:
        messages.warning(request, refusal)
    if more := len(refusals[_MOST_NAMED:]):
        messages.warning(request, f"{more} more files were left out: too large, no PDF, or here already.")
    if not request.FILES and not jobs.unread(access.plant).exists():
        messages.warning(request, "Choose the PDFs first, or drop them on this page.")
    try:
        jobs.start_reading(access)
    except Refused as refused:
        messages.warning(request, str(refused))


def _take(access: Membership, upload: UploadedFile) -> str:
    """Return why the file was left out, or "" if it was taken."""
    name = attachments.safe_name(upload.name or "")
    try:
        file = attachments.accept(upload)
    except ValueError as error:
        return f"{name} was left out. {error}"
    if not file.name.lower().endswith(".pdf"):
        return f"{name} is a picture, and only PDFs are read. Print it to PDF, or attach it to a typed form."
    if earlier := jobs.take(access.plant, file):
        where = f"was confirmed for {earlier.material}" if earlier.material else "is waiting to be checked"
        return f"{name} is here already, and {where}."
    return ""


@for_staff
def proposal(request: HttpRequest, access: Membership, sheet_id: int) -> HttpResponse:
    read = sheets_of(access.plant).exclude(findings_json="")
    sheet = get_object_or_404(read, pk=sheet_id)
    if sheet.material and request.method != "POST":
        messages.info(request, f"{sheet.name} has been confirmed.")
        return redirect(material_url(access.plant_id, sheet.material))
    others = list(read.filter(material="").exclude(pk=sheet.pk))
    if "with" not in request.GET and request.method != "POST":  # Fix the pair, as more sheets may come in.
        paired, query = companion_of(sheet, others), request.GET.copy()
        query["with"] = str(paired.pk) if paired else ""
        return redirect(f"{request.path}?{query.urlencode()}")
    offered = read.exclude(pk=sheet.pk) if request.method == "POST" else others
    companion = next((one for one in offered if str(one.pk) == request.GET.get("with")), None)
    editor = ProposalEditor(request, access, Proposal([sheet, companion] if companion else [sheet]))
    if request.headers.get("HX-Request"):
        return render(request, editor.live_template, {"live": editor.live()})
    if request.method == "POST" and (receipt := editor.submit()):
        messages.success(request, editor.saved_message)
        return redirect(editor.leads_to(receipt))
    standing = editor.store.standing
    materials = [standing.of(Material, key)[-1] for key in sorted(standing.names(Material))]
    context = {
        "editor": editor,
        "live": editor.live(),
        "notes": list(editor.notes()),
        "shown": [(one, pages_of(one)) for one in editor.proposal.sheets],
        "others": others,
        "companion": companion,
        "materials": sorted(materials, key=lambda one: not one.awaiting_data),
    }
    return render(request, editor.template, context)


@for_staff
@require_POST
def discard(request: HttpRequest, access: Membership, sheet_id: int) -> HttpResponse:
    if sheet := waiting_sheets(access.plant).filter(pk=sheet_id).first():
        waiting_sheets(access.plant).filter(pk=sheet_id).delete()
        messages.success(request, f"{sheet.name} is discarded. Nothing was stored from it.")
    return redirect("data-sheets", access.plant_id)


@for_readers
@require_safe
def page(request: HttpRequest, access: Membership, sheet_id: int, page_number: int) -> HttpResponse:
    sheet = _visible(access, sheet_id, page_number)
    pages = pages_of(sheet)
    context = {"sheet": sheet, "pages": pages, "page": pages[page_number - 1]}
    return render(request, "compliance/sheets/page.html", context)


@for_readers
@require_safe
def picture(request: HttpRequest, access: Membership, sheet_id: int, page_number: int) -> HttpResponse:
    png = page_picture(_visible(access, sheet_id, page_number).file().content, page_number)
    if png is None:
        raise Http404
    return HttpResponse(png, content_type="image/png", headers={"Cache-Control": "private, max-age=3600"})


@for_readers
@require_safe
def download(request: HttpRequest, access: Membership, sheet_id: int) -> HttpResponseBase:
    file = _visible(access, sheet_id).file()
    activity.log(access, f"Downloaded the file {file.name}")
    return FileResponse(
        io.BytesIO(file.content),
        as_attachment=True,
        filename=file.name,
        content_type="application/octet-stream",
    )


def _visible(access: Membership, sheet_id: int, page_number: int | None = None) -> DroppedSheet:
    """Return the sheet, or raise Http404 if the account may not see it or it has no such page.

    A waiting sheet is for those who may confirm it, and a confirmed one for those who see its material.
    """
    sheet = get_object_or_404(sheets_of(access.plant), pk=sheet_id)
    is_allowed = access.can_record or attachments_for(access).filter(sha256=sheet.attachment).exists()
    if not is_allowed or not (page_number is None or 0 < page_number <= len(sheet.findings.page_sizes)):
        raise Http404
    return sheet
