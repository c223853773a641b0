"""Invitations: links that let one person make an account or join a plant, once."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from vocledger.accounts.models import Membership, Role, User
from vocledger.administration import history, plants
from vocledger.administration.models import Invitation
from vocledger.digests import digest

_COLLEAGUES_LINK_LASTS = timedelta(days=7)


@transaction.atomic
def invite(manager: Membership, once: str, **terms: Any) -> tuple[Invitation, str]:
    """Create an invitation, and return it with its link's token. A form sent twice gives the same link."""
    history.locked(manager.plant_id)
    token = salted_hmac(
        "vocledger invitation", repr((manager.pk, once, terms)), algorithm="sha256"
    ).hexdigest()
    defaults = {"expires_at": timezone.now() + _COLLEAGUES_LINK_LASTS, **terms}
    invitation, is_new = Invitation.objects.get_or_create(
        plant=manager.plant, invited_by=manager, digest=digest(token), defaults=defaults
    )
    if is_new:
        history.record(invitation, "made", manager.user)
    return invitation, token


def find(token: str) -> Invitation | None:
    return Invitation.objects.open().filter(digest=digest(token)).first()


@transaction.atomic
def withdraw(manager: Membership, invitation: Invitation, reason: str) -> None:
    history.locked(invitation.plant_id)
    invitation.refresh_from_db()
    if invitation.accepted_as:
        raise ValidationError(f"It has been used. Revoke the account {invitation.accepted_as.user} instead.")
    if not invitation.withdrawn:
        invitation.withdrawn = True
        invitation.save()
        history.record(invitation, "withdrawn", manager.user, reason)


@transaction.atomic
def accept_as_new(invitation: Invitation, person: dict[str, Any]) -> Membership:
    return accept(invitation, plants.create_user(**person))


@transaction.atomic
def accept(invitation: Invitation, user: User) -> Membership:
    plant = history.locked(invitation.plant_id)
    unused = plant.invitations.open().filter(pk=invitation.pk)
    if not unused.exists():
        raise ValidationError("This invitation has just been used or withdrawn.")
    limits = plants.NO_LIMITS if invitation.role == Role.INSPECTOR else ()
    reason = f"Invited by {invitation.invited_by.user} as {invitation.invitee}"
    terms = {name: getattr(invitation, name) for name in limits}
    member = plants.admit(plant, user, invitation.role, by=user, reason=reason, **terms)
    unused.update(accepted_as=member)
    return member
