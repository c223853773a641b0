"""Taking in dropped sheets, and the job that reads them."""

from contextlib import suppress
from typing import Any

import msgspec
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.urls import reverse

from coatings.core.problems import Refused
from coatings.reading.data_sheets.reader import read_sheet
from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedMaterial
from compliance.entry.log.new_material import file_came_with_material
from compliance.repository import Store, load
from compliance.sheets.models import DroppedSheet, sheets_of, waiting_sheets
from vocledger.accounts.models import Membership, Plant
from vocledger.background import jobs
from vocledger.background.models import Job, JobState
from vocledger.ledger.chain import File, storable

_WORK = "read data sheets"


def take(plant: Plant, file: File) -> DroppedSheet | None:
    """Keep the file to be read. If the plant has it already, keep nothing and return the earlier sheet."""
    same = sheets_of(plant).filter(sha256=file.sha256)
    if earlier := same.first():
        if not earlier.material or _gives_figures(earlier):
            return earlier
        same.update(content=file.content, material="", attachment="")  # To be checked afresh.
        return None
    try:
        with transaction.atomic():
            DroppedSheet.objects.create(plant=plant, name=file.name, sha256=file.sha256, content=file.content)
    except IntegrityError:  # A double click sent it twice.
        return same.first()
    return None


def _gives_figures(sheet: DroppedSheet) -> bool:
    """Return whether figures from this confirmed sheet still stand: neither voided nor turned down."""
    records = Store(sheet.plant).live(Material, ProposedMaterial).filter(attachment=sheet.attachment)
    return any(not getattr(record, "awaiting_data", False) for record in load(records))


def unread(plant: Plant) -> QuerySet[DroppedSheet]:
    return waiting_sheets(plant).filter(findings_json="")


def start_reading(access: Membership) -> None:
    """Start a job if any sheet is unread. A later sheet gets a new job, as a running one would miss it."""
    if last := unread(access.plant).last():
        back = reverse("data-sheets", args=[access.plant_id])
        jobs.start(access, _WORK, {"last": last.pk}, "Reading data sheets", back)


@receiver(file_came_with_material)
def _read_file_from_the_log(access: Membership, file: File, **_others: Any) -> None:
    """Read a PDF that came with a new material in the Daily log, as if it had been dropped."""
    if file.name.lower().endswith(".pdf") and take(access.plant, file) is None:
        with suppress(Refused):  # Too many jobs are running. The list of sheets offers to read it.
            start_reading(access)


def running(plant: Plant) -> Job | None:
    unfinished = Job.objects.filter(member__plant=plant, work=_WORK, state=JobState.UNFINISHED)
    return unfinished.order_by("pk").first()


@jobs.work(_WORK)
def _read_in_job(run: jobs.JobRun) -> dict[str, Any]:
    read_unread(run.access.plant, run.progress)
    return {}


def read_unread(plant: Plant, progress: jobs.Progress = jobs.no_progress) -> None:
    """Read one file at a time, and store each result at once, so that a restart goes on where it stopped."""
    sheets = unread(plant)
    numbers = list(sheets.values_list("pk", flat=True))
    for done, number in enumerate(numbers):
        progress(f"Reading sheet {done + 1} of {len(numbers)}", 100 * done // len(numbers))
        for name, content in sheets.filter(pk=number).values_list("name", "content"):
            findings = msgspec.json.encode(read_sheet(name, bytes(content))).decode()
            sheets.filter(pk=number).update(findings_json=storable(findings))
