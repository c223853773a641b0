"""Background jobs and the files that they make. They are kept for a day, and a backup leaves them out."""

from collections.abc import Iterator

from django.db import models
from django.utils import timezone

from vocledger.accounts.models import Membership


class JobState(models.TextChoices):
    UNFINISHED = "unfinished", "Being made"
    DONE = "done", "Ready"
    FAILED = "failed", "Failed"


class Job(models.Model):
    IS_REBUILT = True

    # Who asked for it. It runs with their rights, and nobody else can see it.
    member = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    # Their role and range of days at the time. If those change, the result is withheld.
    rights = models.TextField()
    work = models.CharField(max_length=64)
    arguments = models.JSONField()
    title = models.TextField()
    back_url = models.TextField()
    asked_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=16, choices=JobState, default=JobState.UNFINISHED, db_index=True)
    # The process that runs it renews `alive_at`. If that stops, the job is run again.
    attempts = models.IntegerField(default=0)
    alive_at = models.DateTimeField(null=True)
    step = models.TextField(blank=True)
    percent = models.IntegerField(default=0)
    result = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    @property
    def is_allowed(self) -> bool:
        """Whether the account still has the access with which the job was started."""
        return self.member.is_active and self.rights == rights_of(self.member)

    def file_content(self) -> Iterator[bytes]:
        pieces = FilePiece.objects.filter(job=self, attempt=self.attempts)
        for pk in list(pieces.order_by("pk").values_list("pk", flat=True)):
            yield bytes(pieces.get(pk=pk).content)


class FilePiece(models.Model):
    """Part of a job's file. Small pieces keep each write short, so that no save waits for one."""

    IS_REBUILT = True

    job = models.ForeignKey(Job, models.CASCADE, related_name="+")
    attempt = models.IntegerField()
    content = models.BinaryField()


def rights_of(member: Membership) -> str:
    return f"{member.role} {member.first_day} {member.last_day}"
