"""The job behind an upload: read it for a preview, or import it. It may be lost, repeated or late."""

import logging
from contextlib import nullcontext
from datetime import timedelta
from functools import partial
from typing import Any, cast

import msgspec
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from coatings.core.problems import Refused
from coatings.reading.reader import InputFile
from compliance.results.jobs import RECOMPUTE
from compliance.services.commit import IMPORT
from compliance.services.effects import Unconfirmed
from compliance.services.imports.store import Import, Mode, store_import
from compliance.uploads.models import AT_WORK, State, Upload
from compliance.uploads.preview import preview_of
from compliance.uploads.preview_data import Preview
from compliance.uploads.saved_choices import read_for, remember
from vocledger.background.heartbeat import JobHeartbeat, is_alive
from vocledger.celery import app, run_apart
from vocledger.ledger.chain import Actor, File, head, storable
from vocledger.ledger.models import Entry

# Up to this many bytes, the work is done before the page answers.
LARGEST_INLINE = 100_000
KEPT = timedelta(days=7)
_MOST_ATTEMPTS = 3
_FAILED = (
    "The work on these files broke off, and nothing was stored. Try again, or with smaller files. "
    "The server's log has the cause."
)
_log = logging.getLogger(__name__)


def start(upload: Upload) -> None:
    if upload.size <= LARGEST_INLINE:
        run(upload.pk)
    else:
        transaction.on_commit(partial(run_apart, run, upload.pk))


def sweep() -> None:
    """Restart the jobs that were lost, and drop the uploads that nobody came back to."""
    for pk in _unclaimed().values_list("pk", flat=True):
        run_apart(run, pk)
    Upload.objects.filter(changed_at__lt=timezone.now() - KEPT).delete()


@app.task(name="uploads.run")
def run(pk: int) -> None:
    if not _unclaimed().filter(pk=pk).update(alive_at=timezone.now(), attempts=F("attempts") + 1):
        return
    uploads = Upload.objects.select_related("plant", "member__user", "member__plant")
    if upload := uploads.filter(pk=pk).first():
        _Job(upload).run()


def has_news_since(upload: Upload, preview: Preview) -> bool:
    """Whether anyone has recorded anything since the preview was worked out."""
    entries = Entry.objects.filter(plant=upload.plant, number__gt=preview.head)
    return entries.exclude(action=RECOMPUTE).exists()


def _unclaimed() -> QuerySet[Upload]:
    return Upload.objects.filter(~is_alive(), state__in=AT_WORK)


class _Job:
    def __init__(self, upload: Upload) -> None:
        self._upload, self._actor = upload, Actor.of(upload.member)
        # Matches nothing once the upload has been changed, discarded, or taken over by a later attempt.
        self._own = Upload.objects.filter(
            pk=upload.pk, version=upload.version, attempts=upload.attempts, state=upload.state
        )
        self._heartbeat = JobHeartbeat(self._own, "Opening the files")

    def run(self) -> None:
        try:
            with self._heartbeat.running() if self._upload.size > LARGEST_INLINE else nullcontext():
                outcome = self._work()
        except Exception:
            _log.exception("Upload %s failed.", self._upload.pk)
            outcome = self._refusal([_FAILED])
        with transaction.atomic():
            if self._own.update(**outcome, changed_at=timezone.now()) and outcome["state"] == State.DONE:
                remember(self._upload, outcome["entry_number"])
                self._upload.files.all().delete()

    def _work(self) -> dict[str, Any]:
        upload, files = self._upload, self._upload.input_files()
        is_import = upload.state == State.IMPORTING
        if is_import and (entry := self._stored_already(files)):
            return {"state": State.DONE, "entry_number": entry.number}
        if upload.attempts > _MOST_ATTEMPTS:
            return self._refusal([_FAILED])
        read = read_for(upload.plant, files, self._note_rows, upload.choices, upload.aliases)
        reader = partial(read_for, upload.plant)
        asked = Import(files, read, cast(Mode, upload.mode), upload.reason, reader=reader)
        if is_import:
            return self._import(asked)
        self._heartbeat.progress("Working out each day's verdict", 65)
        return _ready(preview_of(upload.plant, self._actor, asked))

    def _import(self, asked: Import) -> dict[str, Any]:
        self._heartbeat.progress("Checking and storing the records", 65)
        if not self._upload.member.is_active:
            return self._refusal(["The account that confirmed this import no longer has access."])
        # A preview from before an upgrade has no confirmation, and is shown again.
        shown = self._upload.preview.confirmation or "none"
        try:
            receipt, _report = store_import(self._upload.plant, self._actor, asked, confirmed=shown)
        except Unconfirmed:
            preview = preview_of(self._upload.plant, self._actor, asked)
            preview.is_renewed = True
            return _ready(preview)
        except Refused as refusal:
            preview = preview_of(self._upload.plant, self._actor, asked)
            if not preview.unclear:
                preview.problems = str(refusal).splitlines()
            return _ready(preview)
        entry = receipt.entry or self._stored_already(list(asked.files))
        return {"state": State.DONE, "entry_number": entry.number if entry else None}

    def _stored_already(self, files: list[InputFile]) -> Entry | None:
        """Return the ledger entry of an earlier attempt that stored this import and then died, if any."""
        if self._upload.attempts == 1:
            return None
        hashes = [File(file.name, file.content).sha256 for file in files]
        since = Entry.objects.filter(
            plant=self._upload.plant, action=IMPORT, number__gt=self._upload.preview.head
        )
        return next((e for e in since if [file["sha256"] for file in e.detail["files"]] == hashes), None)

    def _refusal(self, problems: list[str]) -> dict[str, Any]:
        now = head(self._upload.plant).number
        return _ready(msgspec.structs.replace(self._upload.preview, head=now, problems=problems, days=[]))

    def _note_rows(self, done: int, total: int) -> None:
        self._heartbeat.progress(f"Reading row {done:,} of {total:,}", 5 + 55 * done // max(total, 1))


def _ready(preview: Preview) -> dict[str, Any]:
    return {"state": State.READY, "preview_json": storable(msgspec.json.encode(preview).decode())}
