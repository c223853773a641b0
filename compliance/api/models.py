"""API tokens."""

from django.db import models
from django.utils import timezone

from vocledger.accounts.models import Membership, one_line


class Token(models.Model):
    """Lets a program act as an account. Only its digest is kept, so a copy of the database opens nothing."""

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="api_tokens")
    name = models.CharField(max_length=100, validators=[one_line])
    digest = models.CharField(max_length=64, unique=True)
    # Its last few characters, by which a person can tell which one a program holds.
    ending = models.CharField(max_length=4)
    # A digest of the form that made it, so that a form sent twice makes one.
    form_digest = models.CharField(max_length=64, unique=True)
    made_at = models.DateTimeField(default=timezone.now)
    last_used = models.DateField(null=True, blank=True)
    revoked = models.BooleanField(default=False)

    @property
    def is_active(self) -> bool:
        return not self.revoked and self.membership.is_active
