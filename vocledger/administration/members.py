"""Changes accounts. A person may work at several plants, and no plant's change may harm the others."""

from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from vocledger.accounts import passwords, two_factor
from vocledger.accounts.models import Membership, User
from vocledger.administration import history, signals
from vocledger.administration.plants import NO_LIMITS, check_still_manages, save_checked

_PERSONAL = ("full_name", "email")


def answers_for(manager: User, person: User) -> bool:
    """Return whether a manager may set a person's password or email address.

    Either lets them sign in as that person everywhere. So they must manage all of the person's plants, even
    those where access has ended and could be restored.
    """
    managed = manager.memberships.managers().values("plant")
    return manager == person or not person.memberships.exclude(plant__in=managed).exists()


@transaction.atomic
def change(
    manager: Membership, member: Membership, reason: str, seen: int | None = None, **values: Any
) -> None:
    everywhere = _locked_memberships(member.user)
    check_still_manages(manager)
    member = everywhere.pop(member.plant_id)
    before, old_values = copy(member), history.values(member)
    renamed = _set_personal(manager.user, member.user, values)
    _set_terms(member, values)
    if history.values(member) == old_values:
        return  # The same form, sent twice.
    history.check_version(member, seen)
    _save(member, renamed)
    what = {True: "revoked", False: "restored"}[member.revoked] if "revoked" in values else "corrected"
    for changed in [member, *(everywhere.values() if renamed else [])]:
        history.record(changed, what, manager.user, reason)
    signals.announce_change(before, member, manager.user)


@transaction.atomic
def reset_sign_in(
    person: User, password: str, reason: str, *, by: User | None, temporary: bool = True
) -> None:
    """Give a person a new password and turn their two-factor codes off, as after a lost phone."""
    everywhere = _locked_memberships(person)
    if by == person:
        raise ValidationError("Change your own password and codes under My account.")
    _check_answers_for(by, person)
    passwords.replace(person, password, temporary=temporary)
    two_factor.turn_off(person)
    for member in everywhere.values():
        history.record(member, "reset", by, reason)


@transaction.atomic
def reset_once(manager: Membership, member: Membership, password: str, reason: str, seen: int) -> bool:
    """Reset a sign-in from a form. Returns False, and does nothing, if it was reset since that was opened."""
    _locked_memberships(member.user)
    resets = member.plant.entries.filter(action="account reset", number__gt=seen)
    if any(entry.detail["username"] == member.user.username for entry in resets):
        return False
    reset_sign_in(member.user, password, reason, by=manager.user)
    return True


def _locked_memberships(person: User) -> dict[int, Membership]:
    """Lock all of a person's plants, in order to avoid deadlocks, and return the memberships by plant."""
    for plant_id in person.memberships.order_by("plant_id").values_list("plant_id", flat=True):
        history.locked(plant_id)
    return {member.plant_id: member for member in User.objects.get(pk=person.pk).memberships.all()}


def _check_answers_for(manager: User | None, person: User) -> None:
    if manager and not answers_for(manager, person):
        raise ValidationError(
            f"{person} also belongs to a plant that you do not manage. "
            "Ask a manager of all their plants, or whoever looks after the server."
        )


def _set_personal(manager: User, person: User, values: dict[str, Any]) -> bool:
    changes = {
        name: values[name] for name in _PERSONAL if name in values and values[name] != getattr(person, name)
    }
    if changes:
        _check_answers_for(manager, person)
    for name, value in changes.items():
        setattr(person, name, value)
    return bool(changes)


def _set_terms(member: Membership, values: dict[str, Any]) -> None:
    for name in values.keys() - _PERSONAL:
        setattr(member, name, values[name])
    if not member.is_inspector:
        for name, value in NO_LIMITS.items():
            setattr(member, name, value)


def _save(member: Membership, renamed: bool) -> None:
    save_checked(member)
    if renamed:
        member.user.full_clean()
        member.user.save(update_fields=_PERSONAL)
    if not member.plant.memberships.managers().exists():
        raise ValidationError("That would leave the plant without a manager. Make somebody else one first.")
