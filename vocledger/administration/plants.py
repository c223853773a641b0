"""Adding and changing plants, and giving them accounts. A refusal is a ValidationError, and stores nothing.

`by` is the person who does it, or None for a command run on the server.
"""

from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction

from vocledger.accounts.models import Membership, Plant, Role, User
from vocledger.administration import history, signals

NO_LIMITS = dict.fromkeys(("first_day", "last_day", "expires_at"))


@transaction.atomic
def create_plant(name: str, *, by: User | None = None, **details: Any) -> Plant:
    plant = Plant(name=name, **details)
    save_checked(plant)
    history.record(plant, "added", by)
    return plant


@transaction.atomic
def create_own_plant(founder: User, name: str, **details: Any) -> Plant:
    plant = create_plant(name, by=founder, **details)
    admit(plant, founder, Role.MANAGER, by=founder)
    return plant


@transaction.atomic
def change_plant(manager: Membership, reason: str, seen: int | None = None, **values: Any) -> None:
    plant = history.locked(manager.plant_id)
    check_still_manages(manager)
    if all(getattr(plant, name) == value for name, value in values.items()):
        return  # The same form, sent twice.
    history.check_version(plant, seen)
    for name, value in values.items():
        setattr(plant, name, value)
    save_checked(plant)
    what = {True: "closed", False: "reopened"}[plant.closed] if "closed" in values else "corrected"
    history.record(plant, what, manager.user, reason)


@transaction.atomic
def add_account(
    plant: Plant,
    username: str,
    role: str,
    password: str | None,
    *,
    by: User | None = None,
    limits: dict[str, Any] | None = None,
    **person: Any,
) -> Membership:
    """Create a user with a role at this plant. `person` goes to `create_user`, and `limits` to `admit`."""
    return admit(plant, create_user(username, password, **person), role, by=by, **(limits or {}))


def create_user(
    username: str, password: str | None, full_name: str = "", email: str = "", temporary: bool = False
) -> User:
    user = User(username=username.strip(), full_name=full_name, email=email, password_is_temporary=temporary)
    user.set_password(password)
    save_checked(user)
    return user


@transaction.atomic
def admit(
    plant: Plant, user: User, role: str, *, by: User | None, reason: str = "", **limits: Any
) -> Membership:
    """Give a user a role at a plant. It replaces a role that has ended, or an inspector's earlier limits."""
    history.locked(plant.pk)
    member = plant.memberships.filter(user=user).first() or Membership(plant=plant, user=user)
    if member.pk and member.is_active and not member.is_inspector:
        raise ValidationError(f"The account {user} has a role at {plant} already: {member.role}.")
    before = copy(member)
    terms = {"role": role, "revoked": False, **NO_LIMITS, **limits}
    for name, value in terms.items():
        setattr(member, name, value)
    save_checked(member)
    history.record(member, "restored" if before.pk else "added", by, reason)
    if before.pk:
        signals.announce_change(before, member, by)
    return member


def check_still_manages(manager: Membership) -> None:
    """Refuse if this manager has just lost the role. Call it under the plant's lock.

    Two managers may be revoking each other at the same moment.
    """
    if not Membership.objects.managers().filter(pk=manager.pk).exists():
        raise ValidationError("You are no longer a manager of this plant.")


def save_checked(row: models.Model) -> None:
    row.full_clean()
    try:
        with transaction.atomic():
            row.save()
    except IntegrityError as error:
        raise ValidationError("Somebody has just taken that name. Choose another.") from error
