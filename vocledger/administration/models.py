"""Invitations, and the log of inspectors' visits."""

from django.db import models
from django.utils import timezone

from vocledger.accounts.models import Membership, Plant, Role, one_line


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def open(self) -> "InvitationQuerySet":
        """Keep the invitations that can still be accepted. Their sender must still be a manager."""
        return self.filter(
            accepted_as=None,
            withdrawn=False,
            expires_at__gt=timezone.now(),
            invited_by__in=Membership.objects.managers(),
        )


class Invitation(models.Model):
    """A link that admits one person. Only its digest is kept, so a copy of the database opens nothing."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="invitations")
    digest = models.CharField(max_length=64, unique=True)
    invitee = models.CharField(max_length=150, validators=[one_line])
    role = models.CharField(max_length=16, choices=Role.choices)
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    expires_at = models.DateTimeField()  # Ends the link, and an inspector's access too.
    invited_by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    accepted_as = models.ForeignKey(Membership, models.PROTECT, related_name="+", null=True, blank=True)
    withdrawn = models.BooleanField(default=False)

    objects = InvitationQuerySet.as_manager()


class Activity(models.Model):
    """A sign-in or an export. Not in the ledger, because looking must not move the head hash."""

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="activities")
    role = models.CharField(max_length=16, choices=Role.choices)  # As it was then.
    at = models.DateTimeField(default=timezone.now)
    what = models.TextField()
