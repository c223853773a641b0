"""Attached files, such as data sheets: checking uploads, holding them for a form, and downloads."""

import io
import re
import secrets
import time
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest, QueryDict
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_safe

from coatings.core.problems import Refused
from compliance.access.visibility import attachments_for
from compliance.entry.record_forms import RecordForm
from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration import activity
from vocledger.ledger.chain import File

LARGEST_MB = 20
# How a file of each type begins, and the endings that its name may have.
_TYPES = {
    re.compile(rb"\s{0,16}%PDF-"): (".pdf",),
    re.compile(rb"\xff\xd8\xff"): (".jpg", ".jpeg"),
    re.compile(rb"\x89PNG\r\n\x1a\n"): (".png",),
    re.compile(rb"II\*\x00|MM\x00\*"): (".tif", ".tiff"),
    re.compile(rb"RIFF....WEBP", re.DOTALL): (".webp",),
    re.compile(rb"....ftyp(?:hei[cx]|mif1)", re.DOTALL): (".heic", ".heif"),
}
ACCEPTED = ",".join(ending for endings in _TYPES.values() for ending in endings)
_HELD_SECONDS = 24 * 3600
_LONGEST_NAME = 100


def accept(upload: UploadedFile) -> File:
    """Check an upload, and return it with a name that fits its content.

    Raises ValueError with the cause and the cure.
    """
    if (upload.size or 0) > LARGEST_MB * 2**20:
        raise ValueError(f"This file is over {LARGEST_MB} MB. Scan or save it at a lower resolution.")
    return _named(upload.name or "", upload.read())


def accept_all(uploads: Sequence[UploadedFile]) -> File:
    """Check several uploads, and return them as one file.

    A record has one attachment, so several files are kept unchanged in one ZIP. Raises ValueError.
    """
    if len(uploads) == 1:
        return accept(uploads[0])
    if sum(upload.size or 0 for upload in uploads) > LARGEST_MB * 2**20:
        raise ValueError(f"Together these files are over {LARGEST_MB} MB. Scan them at a lower resolution.")
    files, packed = [accept(upload) for upload in uploads], io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number, file in enumerate(files, 1):
            archive.writestr(zipfile.ZipInfo(f"{number} {file.name}"), file.content)
    return File(safe_name(" + ".join(Path(file.name).stem for file in files) + ".zip"), packed.getvalue())


def _named(name: str, content: bytes) -> File:
    endings = next((endings for start, endings in _TYPES.items() if start.match(content)), None)
    if endings is None:
        raise ValueError(
            "This file is neither a PDF nor a picture (JPEG, PNG, TIFF, WebP, HEIC). Print it to PDF, and"
            " attach that."
        )
    name = safe_name(name)
    return File(name if name.lower().endswith(endings) else name + endings[0], content)


def safe_name(name: str) -> str:
    """Return a file name with no folder, and no character that is special in a header or a path."""
    plain = re.sub(r"[^\w .,()+&-]", "_", re.split(r"[/\\]", name)[-1])
    return plain[-_LONGEST_NAME:].strip(" .") or "attachment"


def hold(access: Membership, file: File) -> str:
    """Keep a file for a form that comes back, as a browser forgets it. Returns the key for `held`."""
    _folder().mkdir(exist_ok=True)
    _forget_old_files()
    key = secrets.token_hex(16)
    (_folder() / f"{access.pk}-{key}").write_bytes(file.content)
    return key


def held(access: Membership, key: str, name: str) -> File:
    """Return the file that `hold` kept under this key. Raises ValueError if it is gone."""
    if re.fullmatch("[0-9a-f]{32}", key):
        with suppress(FileNotFoundError):
            content = (_folder() / f"{access.pk}-{key}").read_bytes()
            if content.startswith(b"PK"):  # Only `accept_all` holds a ZIP.
                return File(safe_name(name.removesuffix(".zip") + ".zip"), content)
            return _named(name, content)
    raise ValueError("The file that you attached earlier is no longer held. Attach it again.")


def _folder() -> Path:
    return settings.DATA_DIR / "held"


def _forget_old_files() -> None:
    for path in _folder().iterdir():
        with suppress(OSError):  # Another request has removed it, or is reading it.
            if path.stat().st_mtime < time.time() - _HELD_SECONDS:
                path.unlink()


@for_readers
@require_safe
def download(request: HttpRequest, access: Membership, sha256: str) -> FileResponse:
    """Send an attachment as a download.

    It is never shown inline, as a browser would run its scripts as this site's.
    """
    attachment = get_object_or_404(attachments_for(access), sha256=sha256)
    name = safe_name(attachment.name)
    activity.log(access, f"Downloaded the file {name}")
    response = FileResponse(
        io.BytesIO(attachment.read()),
        as_attachment=True,
        filename=name,
        content_type="application/octet-stream",
    )
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


class PhotoForm(RecordForm):
    """A record's form with its own photo, in the fields `photo`, `photo_held` and `photo_name`."""

    kept_photo: File | None = None

    def take_photo(self, access: Membership, upload: UploadedFile | None) -> None:
        """Keep an uploaded photo, as a browser forgets it if the form comes back."""
        if upload and isinstance(self.data, QueryDict):
            try:
                file = accept(upload)
                self.data[self.add_prefix("photo_held")] = hold(access, file)
                self.data[self.add_prefix("photo_name")] = file.name
            except ValueError as error:
                self.add_error("photo", str(error))

    def held_photo(self, access: Membership) -> File | None:
        """Return the photo, if there is one. Raises Refused if it is bad or gone."""
        try:
            if self.text("photo_held") and "photo" not in self.errors:
                self.kept_photo = held(access, self.text("photo_held"), self.text("photo_name"))
                return self.kept_photo
        except ValueError as error:
            self.add_error("photo", str(error))
            if isinstance(self.data, QueryDict):
                self.data[self.add_prefix("photo_held")] = ""
        if "photo" in self.errors:
            raise Refused([])
        return None
