"""What a user can do to an upload. Each step names the version that they saw, so a stale one does nothing."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from coatings.reading.reader import InputFile
from compliance.uploads import jobs
from compliance.uploads.models import State, Upload, UploadedFile
from compliance.validation.files import distinct_files
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import storable


def begin(access: Membership, files: Sequence[InputFile], token: str) -> Upload:
    """Keep the files as an upload, and start reading them. The same token gives the same upload."""
    files = distinct_files([InputFile(storable(file.name), file.content) for file in files])
    values = {
        "member": access,
        "title": ", ".join(file.name for file in files),
        "size": sum(len(file.content) for file in files),
    }
    with transaction.atomic():
        upload, is_new = Upload.objects.get_or_create(plant=access.plant, token=token, defaults=values)
        for file in files if is_new else ():
            UploadedFile.objects.create(upload=upload, name=file.name, content=file.content)
    if is_new:
        jobs.start(upload)
    return upload


def read_again(upload: Upload, access: Membership, version: int, **changes: Any) -> bool:
    return _advance(upload, access, version, state=State.READING, **changes)


def confirm(upload: Upload, access: Membership, version: int, reason: str) -> bool:
    return upload.preview.can_import and _advance(
        upload, access, version, state=State.IMPORTING, reason=reason
    )


def discard(upload: Upload) -> bool:
    """Delete an upload, and return whether that was done.

    One that is being imported is kept, as it might be stored all the same.
    """
    deleted, _by_model = Upload.objects.filter(pk=upload.pk, state__in=(State.READING, State.READY)).delete()
    return bool(deleted)


def _advance(upload: Upload, access: Membership, version: int, **changes: Any) -> bool:
    fresh = {"attempts": 0, "alive_at": None, "step": "", "percent": 0, "changed_at": timezone.now()}
    seen = Upload.objects.filter(pk=upload.pk, version=version, state=State.READY)
    if not seen.update(member=access, version=F("version") + 1, **fresh, **changes):
        return False
    jobs.start(upload)
    return True
