"""The pages of an import: choosing files, the preview, and confirming."""

from collections import Counter

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRedirect

from coatings.records.kinds import FILE_KINDS
from compliance.rules.results import WORST_FIRST
from compliance.uploads import actions
from compliance.uploads.forms import ConfirmForm, UploadForm
from compliance.uploads.history import past_imports
from compliance.uploads.jobs import has_news_since
from compliance.uploads.mapping_form import MappingForm
from compliance.uploads.models import AT_WORK, OtherName, RememberedLayout, State, Upload
from compliance.uploads.preview_data import Preview
from compliance.uploads.tables import DifferenceTable, PreviewDayTable, RememberedTable, UnfinishedUploadTable
from vocledger.accounts.access import for_staff
from vocledger.accounts.models import Membership
from vocledger.lists import render_lists

_CHANGED = "This upload has changed since that page was shown. Look it over again."


@for_staff
def uploads(request: HttpRequest, access: Membership) -> HttpResponseBase:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        upload = actions.begin(access, form.input_files(), form.cleaned_data["token"])
        return redirect("upload", access.plant_id, upload.pk)
    unfinished = Upload.objects.filter(plant=access.plant).exclude(state=State.DONE)
    unfinished = unfinished.select_related("member__user").defer("preview_json").order_by("-changed_at")
    context = {
        "form": form,
        "unfinished": UnfinishedUploadTable(request, unfinished, prefix="unfinished-"),
        "imports": past_imports(request, access.plant),
        "kind_titles": sorted((kind.TITLE, name) for name, kind in FILE_KINDS.items()),
    }
    return render_lists(request, "compliance/uploads/list.html", context)


@for_staff
def upload_page(request: HttpRequest, access: Membership, upload_id: int) -> HttpResponseBase:
    upload = _upload(access, upload_id)
    if request.method == "POST" and upload.state == State.READY:
        return _posted(request, access, upload)
    # They may be back from adding a material that the files name.
    if upload.state == State.READY and upload.preview.problems and has_news_since(upload, upload.preview):
        actions.read_again(upload, access, upload.version)
        upload.refresh_from_db()
    if upload.state == State.DONE:
        return _done(request, upload)
    if upload.state in AT_WORK:
        return render(request, "compliance/uploads/working.html", {"upload": upload})
    return _preview_page(request, upload, upload.preview)


@for_staff
@require_GET
def progress(request: HttpRequest, access: Membership, upload_id: int) -> HttpResponse:
    upload = _upload(access, upload_id)
    if upload.state not in AT_WORK:
        return HttpResponseClientRedirect(reverse("upload", args=[access.plant_id, upload.pk]))
    return render(request, "vocledger/background/progress.html", {"job": upload})


@for_staff
@require_POST
def discard(request: HttpRequest, access: Membership, upload_id: int) -> HttpResponse:
    upload = Upload.objects.filter(plant=access.plant, pk=upload_id).first()
    if upload and not actions.discard(upload):
        messages.warning(request, "This import was confirmed already. It can be voided once it is stored.")
        return redirect("upload", access.plant_id, upload.pk)
    messages.info(request, "The upload was discarded. Nothing was stored.")
    return redirect("uploads", access.plant_id)


@for_staff
def remembered(request: HttpRequest, access: Membership) -> HttpResponseBase:
    names = OtherName.objects.filter(plant=access.plant).order_by("sort", "key")
    layouts = RememberedLayout.objects.filter(plant=access.plant).order_by("pk")
    if request.method != "POST":
        rows = [
            {"field": "name", "pk": one.pk, "text": f'"{one.other}" is the {one.sort} {one.name}'}
            for one in names
        ]
        rows += ({"field": "layout", "pk": one.pk, "text": one.description} for one in layouts)
        return render_lists(
            request, "compliance/uploads/remembered.html", {"table": RememberedTable(request, rows)}
        )
    for field, found in (("name", names), ("layout", layouts)):
        if (pk := request.POST.get(field, "")).isdecimal() and len(pk) < 18:
            found.filter(pk=int(pk)).delete()
    messages.success(request, "Forgotten. Records that were imported with it stay as they are.")
    return redirect("upload-memory", access.plant_id)


def _upload(access: Membership, upload_id: int) -> Upload:
    return get_object_or_404(Upload, plant=access.plant, pk=upload_id)


def _posted(request: HttpRequest, access: Membership, upload: Upload) -> HttpResponseBase:
    """Handle the preview's form: read the files again, or start the import.

    Pressing Import with a mapping changed gives a new preview: only what was previewed is stored.
    """
    preview, back = upload.preview, redirect("upload", access.plant_id, upload.pk)
    if request.POST.get("version") != str(upload.version):
        messages.warning(request, _CHANGED)
        return back
    mapping = MappingForm(request.POST, upload, preview)
    confirmation = ConfirmForm(request.POST, upload.version, preview.why_a_reason, "")
    is_confirmed = "confirm" in request.POST
    if not mapping.is_valid():
        return _preview_page(request, upload, preview, mapping)
    if not is_confirmed or mapping.is_changed():
        reason = confirmation.cleaned_data["reason"] if confirmation.is_valid() else ""
        actions.read_again(upload, access, upload.version, reason=reason, **mapping.changes())
        if is_confirmed:
            messages.warning(
                request, "Nothing is stored yet, as the preview has changed. Look it over again."
            )
    elif not confirmation.is_valid():
        return _preview_page(request, upload, preview, mapping, confirmation)
    else:
        actions.confirm(upload, access, upload.version, confirmation.cleaned_data["reason"])
    return back


def _done(request: HttpRequest, upload: Upload) -> HttpResponse:
    if upload.entry_number is None:
        messages.info(request, "Nothing was new: every row had been imported before.")
        return redirect("uploads", upload.plant_id)
    messages.success(request, "The import is stored.")
    return redirect("import-detail", upload.plant_id, upload.entry_number)


def _preview_page(
    request: HttpRequest,
    upload: Upload,
    preview: Preview,
    mapping: MappingForm | None = None,
    confirmation: ConfirmForm | None = None,
) -> HttpResponseBase:
    counts = Counter(day.new_status for day in preview.days)
    context = {
        "upload": upload,
        "preview": preview,
        "mapping": mapping or MappingForm(None, upload, preview),
        "confirmation": confirmation
        or ConfirmForm(None, upload.version, preview.why_a_reason, upload.reason),
        "days": PreviewDayTable(request, preview.days),
        "difference_table": DifferenceTable(request, preview.differences.rows, prefix="rows-"),
        "day_counts": [(status, counts[status]) for status in WORST_FIRST if counts[status]],
    }
    return render_lists(request, "compliance/uploads/preview.html", context)
