"""Imports that are under way, and what a plant's users have taught the reader. None of it is a record."""

import msgspec
from django.db import models
from django.utils import timezone

from coatings.reading.layout_schema import FileLayout
from coatings.reading.reader import InputFile
from compliance.uploads.preview_data import Preview
from vocledger.accounts.models import Membership, Plant


class State(models.TextChoices):
    READING = "reading"
    READY = "ready"
    IMPORTING = "importing"
    DONE = "done"


AT_WORK = (State.READING, State.IMPORTING)


class Upload(models.Model):
    """Files on their way into the ledger. While it is reading or importing, the row is the job."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+")
    # Who last changed it. The import is made in their name, and with their rights.
    member = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    token = models.CharField(max_length=64)
    title = models.TextField()
    size = models.BigIntegerField()
    state = models.CharField(max_length=16, choices=State, default=State.READING, db_index=True)
    changed_at = models.DateTimeField(default=timezone.now)
    # Counts the changes, so that nobody confirms a preview other than the one that they saw.
    version = models.IntegerField(default=1)
    choices_json = models.TextField(default="{}")
    aliases = models.JSONField(default=dict)
    mode = models.CharField(max_length=16, blank=True)
    reason = models.TextField(blank=True)
    preview_json = models.TextField(default="{}")
    # The job that has it renews `alive_at`. One that stops doing so is taken for lost.
    attempts = models.IntegerField(default=0)
    alive_at = models.DateTimeField(null=True)
    step = models.TextField(blank=True)
    percent = models.IntegerField(default=0)
    entry_number = models.BigIntegerField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "token"], name="upload_token")]

    @property
    def choices(self) -> FileLayout:
        return msgspec.json.decode(self.choices_json, type=FileLayout)

    @property
    def preview(self) -> Preview:
        return msgspec.json.decode(self.preview_json, type=Preview)

    def input_files(self) -> list[InputFile]:
        return [InputFile(file.name, bytes(file.content)) for file in self.files.order_by("pk")]


class UploadedFile(models.Model):
    """One file of an upload.

    It is in the database, as a worker may be on another machine. Once imported, the ledger keeps it.
    """

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()


class RememberedLayout(models.Model):
    """How a header was mapped. `description` says so in words."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=64)
    layout_json = models.TextField()
    description = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "signature"], name="layout_signature")]


class OtherName(models.Model):
    """What a plant's files call a material or a line. `key` is the name key of `other`."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+")
    sort = models.CharField(max_length=16)
    key = models.TextField()
    other = models.TextField()
    name = models.TextField()
    # The import for which it was matched, and with whose void it ends. 0.1.0 did not keep this.
    entry_number = models.BigIntegerField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "sort", "key"], name="other_name_key")]
