"""Sending a report as a file: in the request, or from a background job if it is long."""

import codecs
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from datetime import date
from typing import IO, Any, NamedTuple

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.utils.text import slugify

from coatings.core.phrases import span
from coatings.core.problems import Refused
from compliance.access.visibility import results_for
from reports.standard.exports import CONTENT_TYPES
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.background import jobs
from vocledger.background.jobs import Progress
from vocledger.background.views import job_url

FORMATS = {"pdf": "PDF", "xlsx": "Workbook", "csv": "CSV", "json": "JSON"}
# An export of more days than this, counted over all lines, is made by a job.
MOST_DAYS_IN_A_REQUEST = 500
_IN_MEMORY = 4_000_000


class ExportedFile(NamedTuple):
    """The name and type of an exported file. `activity` is what the log of exports says about it."""

    name: str
    content_type: str
    activity: str


ExportWriter = Callable[[Membership, QueryDict, IO[bytes], Progress], ExportedFile]


class Export:
    """One kind of download. `write` makes the file from a page's query, and raises Refused if it cannot."""

    def __init__(self, name: str, write: ExportWriter) -> None:
        self._name, self._write = name, write
        jobs.work(name)(self._as_job)

    def respond(
        self, request: HttpRequest, access: Membership, title: str, is_long: bool, **more: str
    ) -> HttpResponseBase:
        """Send the file, or start a background job for a long one.

        The site's own links add `background=1`. Without it, as from a script, the answer is the file.
        """
        query = request.GET.copy()
        query.update(more)
        if not (is_long and query.get("background")):
            return self._now(access, query)
        page = request.GET.copy()
        for name in ("format", "background"):
            page.pop(name, None)
        back_url = f"{request.path}?{page.urlencode()}"
        job = jobs.start(access, self._name, {"query": query.urlencode()}, title, back_url)
        return redirect(job_url(job))

    def _now(self, access: Membership, query: QueryDict) -> FileResponse:
        with ExitStack() as unless_sent:
            file = unless_sent.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY))
            made = self._write_file(access, query, file, jobs.no_progress)
            activity.log(access, made.activity)
            file.seek(0)
            unless_sent.pop_all()
        return FileResponse(file, as_attachment=True, filename=made.name, content_type=made.content_type)

    def _as_job(self, run: jobs.JobRun) -> dict[str, Any]:
        with tempfile.SpooledTemporaryFile(_IN_MEMORY) as file:
            run.progress("Reading the records", 2)
            made = self._write_file(run.access, QueryDict(run.arguments["query"]), file, run.progress)
            return run.save_file(file, *made)

    def _write_file(
        self, access: Membership, query: QueryDict, file: IO[bytes], progress: Progress
    ) -> ExportedFile:
        if query.get("format") == "csv":
            file.write(codecs.BOM_UTF8)  # Without it, Excel misreads accents.
        return self._write(access, query, file, progress)


def is_long(access: Membership, first: date | None, last: date | None) -> bool:
    return results_for(access, first, last).order_by()[MOST_DAYS_IN_A_REQUEST:].exists()


def cleaned(form: forms.Form) -> dict[str, Any]:
    """The form's values. A query that was valid may no longer be when its job runs; that raises Refused."""
    if not form.is_valid():
        raise Refused(" ".join(str(message) for errors in form.errors.values() for message in errors))
    return form.cleaned_data


def described(
    title: str, form: str, days: tuple[date, date], line: str = "", as_of: date | None = None
) -> ExportedFile:
    parts = [title.lower(), span(*days), line, f"as it stood on {as_of}" if as_of else ""]
    what = ", ".join(filter(None, parts))
    logged = f"Exported the {what}, as {FORMATS[form]}"
    return ExportedFile(f"{slugify(what)}.{form}", CONTENT_TYPES[form], logged)
