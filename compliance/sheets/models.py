"""Dropped data sheets. None is a record: no calculation reads this table."""

from functools import cached_property

import msgspec
from django.db import models
from django.utils import timezone

from coatings.reading.data_sheets.findings import DataSheet
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import File
from vocledger.ledger.models import Attachment


class DroppedSheet(models.Model):
    """A PDF and what was read from it. The row stays after confirming, to link figures to their pages."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="+", db_index=False)
    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    dropped_at = models.DateTimeField(default=timezone.now)
    # Emptied on confirming, when the ledger takes the file.
    content = models.BinaryField()
    # Blank until the job has read it.
    findings_json = models.TextField(blank=True)
    # Blank until it is confirmed: the material's name, and the SHA-256 of the file attached to its record.
    material = models.TextField(blank=True)
    attachment = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "sha256"], name="dropped_sheet_hash")]

    @cached_property
    def findings(self) -> DataSheet:
        if not self.findings_json:
            return DataSheet(self.name)
        return msgspec.json.decode(self.findings_json, type=DataSheet)

    @property
    def product(self) -> str:
        return self.findings.product or ""

    def file(self) -> File:
        if self.material:
            return File(self.name, Attachment.objects.get(plant_id=self.plant_id, sha256=self.sha256).read())
        return File(self.name, bytes(self.content))


def sheets_of(plant: Plant) -> models.QuerySet[DroppedSheet]:
    """The plant's sheets in the order dropped, without loading their files."""
    return DroppedSheet.objects.filter(plant=plant).defer("content").order_by("pk")


def waiting_sheets(plant: Plant) -> models.QuerySet[DroppedSheet]:
    return sheets_of(plant).filter(material="")
