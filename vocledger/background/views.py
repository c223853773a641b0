"""A person's background jobs: the list, one job's progress, and its download."""

import django_tables2 as tables
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.background.jobs import ACCESS_CHANGED
from vocledger.background.models import Job, JobState
from vocledger.lists import ListTable


def job_url(record: Job) -> str:
    return reverse("job", args=[record.member.plant_id, record.pk])


class _JobTable(ListTable):
    title, can_export = "Jobs", False
    when_empty = "Nothing yet. An inspection package or a long report that you ask for will be listed here."

    what = tables.Column("What", "title", linkify=job_url)
    asked_at = tables.Column("Asked for")
    state = tables.Column("State")


@for_readers
@require_safe
def index(request: HttpRequest, access: Membership) -> HttpResponse:
    own = Job.objects.filter(member=access).select_related("member").order_by("-pk")
    table = _JobTable(request, own)
    return render(request, "vocledger/background/jobs.html", {"table": table})


@for_readers
@require_safe
def show(request: HttpRequest, access: Membership, job_id: int) -> HttpResponse:
    job = _own(access, job_id)
    if job is None:
        return render(request, "vocledger/background/job_gone.html", status=404)
    error = job.error if job.is_allowed else ACCESS_CHANGED
    return render(request, "vocledger/background/job.html", {"job": job, "error": error})


@for_readers
@require_safe
def progress(request: HttpRequest, access: Membership, job_id: int) -> HttpResponse:
    """The progress bar, for htmx. When the job has ended, the page that shows the bar is reloaded."""
    job = _own(access, job_id)
    if job is None or job.state != JobState.UNFINISHED:
        return HttpResponseClientRefresh()
    return render(request, "vocledger/background/progress.html", {"job": job})


@for_readers
@require_safe
def download(request: HttpRequest, access: Membership, job_id: int) -> HttpResponseBase:
    job = _own(access, job_id)
    if job is None or "file" not in job.result:
        raise Http404
    if not job.is_allowed:
        raise PermissionDenied(ACCESS_CHANGED)
    activity.log(access, job.result["activity"])
    headers = {
        "Content-Disposition": content_disposition_header(True, job.result["file"]),
        "Content-Length": job.result["size"],
    }
    return StreamingHttpResponse(job.file_content(), content_type=job.result["content_type"], headers=headers)


def _own(access: Membership, job_id: int) -> Job | None:
    return Job.objects.filter(member=access, pk=job_id).select_related("member__user").first()
