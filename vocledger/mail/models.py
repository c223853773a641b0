"""The outbox."""

from django.db import models
from django.utils import timezone

from vocledger.accounts.models import Membership


class Purpose(models.TextChoices):
    NOTICE = "notice", "Notice"
    TEST = "test", "Test"
    PASSWORD_RESET = "reset", "Password reset"


class MailState(models.TextChoices):
    WAITING = "waiting", "Waiting"
    SENT = "sent", "Sent"
    UNCONFIRMED = "unconfirmed", "Perhaps sent"
    FAILED = "failed", "Not sent"


class OutgoingMail(models.Model):
    """One mail in the outbox, waiting or already sent.

    A password reset has only its address. Its link is made as it is sent, and is never stored.
    """

    purpose = models.CharField(max_length=16, choices=Purpose)
    member = models.ForeignKey(Membership, models.CASCADE, null=True, related_name="+")
    address = models.TextField()
    subject = models.TextField(blank=True)
    body = models.TextField(blank=True)
    # The same in every copy, so that a mailbox can drop a second one.
    message_id = models.TextField()
    queued_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=16, choices=MailState, default=MailState.WAITING, db_index=True)
    next_try_at = models.DateTimeField(default=timezone.now)
    # Until then it belongs to the job that has taken it.
    taken_until = models.DateTimeField(null=True)
    failures = models.IntegerField(default=0)
    # How often the server may have taken it without saying so.
    unconfirmed_copies = models.IntegerField(default=0)
    error = models.TextField(blank=True)
