"""Starting and running background jobs.

Register a function with `@work("name")` in a module that the site's routes import, and call `start`.
The function gets a `JobRun`, and returns the job's result as JSON data or raises Refused. It must be safe to
repeat, because a job whose process dies is run again.
"""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from importlib import import_module
from typing import IO, Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from coatings.core import degrees
from coatings.core.problems import Refused
from vocledger.accounts.models import Membership
from vocledger.background.heartbeat import JobHeartbeat, is_alive
from vocledger.background.models import FilePiece, Job, JobState, rights_of
from vocledger.celery import app, run_apart
from vocledger.errors import is_disk_full
from vocledger.ledger.chain import storable

# Takes the present step in words, and the percentage that is done.
Progress = Callable[[str, int], None]
Work = Callable[["JobRun"], dict[str, Any]]

KEPT = timedelta(days=1)
MOST_AT_ONCE = 2
MOST_KEPT_FOR_A_PERSON = 20
ACCESS_CHANGED = "Your access has changed since you asked for this. Ask for it again."
_MOST_ATTEMPTS = 3
_PIECE_BYTES = 1024 * 1024
_BROKE_OFF = "The work broke off. Try again. If it fails again, the server's log has the cause."
_DISK_FULL = "The server's disk is full. Try again when somebody has freed space on it."
_WORK: dict[str, Work] = {}
_log = logging.getLogger(__name__)


def no_progress(_step: str, _percent: int) -> None:
    """Ignore a report of progress, for work that nobody is watching."""


def work(name: str) -> Callable[[Work], Work]:
    def register(function: Work) -> Work:
        _WORK[name] = function
        return function

    return register


def start(access: Membership, name: str, arguments: dict[str, Any], title: str, back_url: str) -> Job:
    """Start a job, or return this person's identical one if it is still unfinished. Raises Refused."""
    asked = {"member": access, "rights": rights_of(access), "work": name, "arguments": arguments}
    unfinished = Job.objects.filter(member=access, state=JobState.UNFINISHED)
    if same := unfinished.filter(**asked).first():
        return same
    if unfinished.count() >= MOST_KEPT_FOR_A_PERSON:
        raise Refused(f"You have {MOST_KEPT_FOR_A_PERSON} jobs waiting. Try again when one has finished.")
    job = Job.objects.create(**asked, title=title, back_url=back_url)
    transaction.on_commit(partial(run_apart, run_next))
    return job


@app.task(name="background.run_next")
def run_next() -> None:
    """Run the oldest job that may start, and then look for another."""
    job = _startable().order_by("pk").first()
    if job is None:
        return
    claim = _startable().filter(pk=job.pk, attempts=job.attempts)
    if claim.update(alive_at=timezone.now(), attempts=F("attempts") + 1):
        job.attempts += 1
        JobRun(job).run()
    transaction.on_commit(_start_waiting)


def sweep() -> None:
    """Restart the jobs that were lost, and delete old jobs with their files."""
    _start_waiting()
    finished = Job.objects.exclude(state=JobState.UNFINISHED).order_by("-pk")
    kept: dict[int, int] = {}
    for job in finished.only("member_id", "asked_at"):
        kept[job.member_id] = kept.get(job.member_id, 0) + 1
        if kept[job.member_id] > MOST_KEPT_FOR_A_PERSON or abs(timezone.now() - job.asked_at) > KEPT:
            job.delete()


def _start_waiting() -> None:
    if _startable().exists():
        run_apart(run_next)


def _startable() -> QuerySet[Job]:
    """Return the jobs that may start now.

    Each person's jobs run one at a time, so that one person cannot keep all the others waiting.
    """
    unfinished = Job.objects.filter(state=JobState.UNFINISHED)
    busy = list(unfinished.filter(is_alive()).values_list("member_id", flat=True))
    return unfinished.none() if len(busy) >= MOST_AT_ONCE else unfinished.filter(~Q(member_id__in=busy))


class JobRun:
    """One attempt at a job, as its work function sees it."""

    def __init__(self, job: Job) -> None:
        self._job, self.access, self.arguments = job, job.member, job.arguments
        # Matches nothing once a later attempt has taken the job over.
        self._own = Job.objects.filter(pk=job.pk, attempts=job.attempts)
        self._heartbeat = JobHeartbeat(self._own, "Starting")
        self.progress = self._heartbeat.progress

    def save_file(self, file: IO[bytes], name: str, content_type: str, activity: str) -> dict[str, Any]:
        """Keep a file for download, and return the job's result. Each download is logged as `activity`."""
        file.seek(0)
        while piece := file.read(_PIECE_BYTES):
            FilePiece.objects.create(job=self._job, attempt=self._job.attempts, content=piece)
        return {"file": name, "content_type": content_type, "size": file.tell(), "activity": activity}

    def run(self) -> None:
        try:
            plant = self.access.plant
            with (
                self._heartbeat.running(),
                timezone.override(plant.zone),
                degrees.using(plant.temperature_unit),
            ):
                result = self._work()
        except Refused as refusal:
            self._fail(str(refusal))
        except Exception as error:
            _log.exception("Job %s (%s) failed.", self._job.pk, self._job.work)
            self._fail(_DISK_FULL if is_disk_full(error) else _BROKE_OFF)
        else:
            self._own.update(state=JobState.DONE, percent=100, result=result)

    def _work(self) -> dict[str, Any]:
        if self._job.attempts > _MOST_ATTEMPTS:
            raise Refused(_BROKE_OFF)
        if not self._job.is_allowed:
            raise Refused(ACCESS_CHANGED)
        import_module(settings.ROOT_URLCONF)  # A worker may not have loaded the modules that register work.
        return _WORK[self._job.work](self)

    def _fail(self, error: str) -> None:
        FilePiece.objects.filter(job=self._job, attempt__lte=self._job.attempts).delete()
        self._own.update(state=JobState.FAILED, error=storable(error))
