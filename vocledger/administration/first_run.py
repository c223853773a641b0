"""The first account, which only somebody who can see the server's terminal may claim."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from vocledger.accounts.models import Membership, Plant, Role
from vocledger.administration import history, plants


def is_unclaimed() -> bool:
    return not Membership.objects.managers().exists()


def token() -> str:
    """Return the token in the set-up link. It comes from the secret key, so every process has the same."""
    return salted_hmac("vocledger first manager", "", algorithm="sha256").hexdigest()[:32]


def accepts(given: str) -> bool:
    return constant_time_compare(given, token())


@transaction.atomic
def claim(person: dict[str, Any], details: dict[str, Any]) -> Membership:
    """Create the first manager, and the plant. If a command has already made a plant, that one is used."""
    existing = Plant.objects.order_by("pk").first()
    if existing:
        history.locked(existing.pk)
    if not is_unclaimed():
        raise ValidationError("This site has just been set up. Sign in instead.")
    user = plants.create_user(**person)
    plant = existing or plants.create_plant(by=user, **details)
    manager = plants.admit(plant, user, Role.MANAGER, by=user, reason="Claimed with the setup token")
    plants.change_plant(manager, "Named at setup", **details)
    return manager
