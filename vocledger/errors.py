"""The pages for a request that failed. They touch neither the database nor the session."""

import errno
import sys

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

_FAULT = ("Something went wrong", "This is a fault in vocledger. The server's log has the details.")
_DISK_FULL = ("The server's disk is full", "Nothing more can be saved until somebody frees space on it.")
_NO_DATABASE = ("The database is not answering", "It may be restarting, or busy with a large import.")
_POSTGRESQL_DISK_FULL = "53100"


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Show the page for a bad request, naming the limit that it exceeded if that was the cause."""
    limits: dict[type[Exception], str] = {
        TooManyFilesSent: f"An upload takes at most {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files."
        " Go back, and send them in parts.",
        TooManyFieldsSent: f"A form takes at most {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields."
        " Go back, and save fewer rows at a time.",
        RequestDataTooBig: f"A form takes at most {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20:g} MB"
        " of text. Go back, and upload the cells as a file instead of pasting them.",
    }
    return HttpResponse(render_to_string("400.html", {"limit": limits.get(type(exception))}), status=400)


def server_error(request: HttpRequest) -> HttpResponse:
    """Show why a request failed: 503 if the database or disk is at fault, and otherwise 500."""
    trouble = _trouble(sys.exception())
    title, cause = trouble
    status, headers = (500, {}) if trouble is _FAULT else (503, {"Retry-After": "30"})
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {cause}"}, status=status, headers=headers)
    context = {"title": title, "cause": cause, "was_saving": request.method == "POST"}
    return HttpResponse(render_to_string("500.html", context), status=status, headers=headers)


def _trouble(error: BaseException | None) -> tuple[str, str]:
    if error is None:
        return _FAULT
    if is_disk_full(error) or is_disk_full(error.__cause__):
        return _DISK_FULL
    return _NO_DATABASE if isinstance(error, OperationalError | InterfaceError) else _trouble(error.__cause__)


def is_disk_full(error: BaseException | None) -> bool:
    return (
        (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT))
        or getattr(error, "sqlite_errorname", "") == "SQLITE_FULL"
        or getattr(error, "sqlstate", "") == _POSTGRESQL_DISK_FULL
    )
