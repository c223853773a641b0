"""Sending a report as a file."""

import tempfile
from datetime import date
from typing import IO

from django.http import FileResponse
from django.utils.text import slugify

from reports.output.text import span
from reports.standard.exports import CONTENT_TYPES
from vocledger.accounts.models import Membership
from vocledger.administration import activity

FORMATS = {"pdf": "PDF", "xlsx": "Workbook", "csv": "CSV", "json": "JSON"}
_IN_MEMORY = 4_000_000


def scratch_file() -> IO[bytes]:
    """The response closes it."""
    return tempfile.SpooledTemporaryFile(_IN_MEMORY)


def download(
    access: Membership,
    file: IO[bytes],
    title: str,
    form: str,
    days: tuple[date, date],
    line: str = "",
    as_of: date | None = None,
) -> FileResponse:
    """Logs the export, so call it outside `basis_of`."""
    parts = [title.lower(), span(*days), line, f"as it stood on {as_of}" if as_of else ""]
    what = ", ".join(filter(None, parts))
    activity.log(access, f"Exported the {what}, as {FORMATS[form]}")
    file.seek(0)
    return FileResponse(
        file, as_attachment=True, filename=f"{slugify(what)}.{form}", content_type=CONTENT_TYPES[form]
    )
