"""Plants, accounts and invitations in the ledger: an entry for each change, with the full values.

The action is the kind and a verb, such as "account revoked". Stored chains hold these names for ever.
"""

from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import formats, timezone

from vocledger.accounts.models import Membership, Plant, User
from vocledger.administration.models import Invitation
from vocledger.ledger import chain
from vocledger.ledger.models import Entry

_VERBS = {
    "plant": {"added": "Added", "corrected": "Corrected", "closed": "Closed", "reopened": "Reopened"},
    "account": {
        "added": "Added",
        "corrected": "Corrected",
        "revoked": "Revoked",
        "restored": "Restored",
        "reset": "Sign-in reset",
    },
}
_TERMS = ("role", "first_day", "last_day", "expires_at")
_LABELS = {
    "name": "Name",
    "permit_number": "Permit number",
    "time_zone": "Time zone",
    "temperature_unit": "Temperatures in",
    "require_two_factor": "Two-factor codes required",
    "full_name": "Full name",
    "email": "Email address",
    "role": "Role",
    "first_day": "First day",
    "last_day": "Last day",
    "expires_at": "Access ends",
}


class Overtaken(ValidationError):
    """Raised when somebody else changed a plant or an account after the form was opened."""

    def __init__(self, entry: Entry) -> None:
        self.version = entry.number
        super().__init__(
            f"{entry.actor} changed this while you were editing it. Cancel to see their change, "
            "or save again to replace it with yours."
        )


class AccountChange(NamedTuple):
    at: datetime
    who: str
    what: str
    reason: str
    differences: list[tuple[str, str | None, str]]  # Label, old and new. The first entry has no old.


def locked(plant_id: int) -> Plant:
    """Lock a plant until the transaction ends, and return it freshly read."""
    return Plant.objects.select_for_update(no_key=True).get(pk=plant_id)


def record(subject: Plant | Membership | Invitation, verb: str, by: User | None, reason: str = "") -> None:
    actor = chain.Actor(by.username) if by else chain.COMMAND_LINE
    plant = subject if isinstance(subject, Plant) else subject.plant
    chain.append(plant, actor, f"{_kind(subject)} {verb}", reason=reason, detail=values(subject))


def values(subject: Plant | Membership | Invitation) -> dict[str, Any]:
    if isinstance(subject, Plant):
        details = "name", "permit_number", "time_zone", "temperature_unit", "require_two_factor", "closed"
        return _stored(subject, *details)
    if isinstance(subject, Invitation):
        return _stored(subject, "invitee", *_TERMS)
    return _stored(subject.user, "username", "full_name", "email") | _stored(subject, *_TERMS, "revoked")


def entries(plant: Plant, kind: str) -> QuerySet[Entry]:
    return plant.entries.filter(action__in=[f"{kind} {verb}" for verb in _VERBS[kind]]).order_by("number")


def version(subject: Plant | Membership) -> int:
    return max((entry.number for entry in _entries_of(subject)), default=0)


def check_version(subject: Plant | Membership, seen: int | None) -> None:
    for last in _entries_of(subject)[-1:]:
        if seen not in (None, last.number):
            raise Overtaken(last)


def changes(subject: Plant | Membership) -> list[AccountChange]:
    """Return the history of a plant or an account, newest first."""
    found: list[AccountChange] = []
    before: dict[str, Any] = {}
    for entry in _entries_of(subject):
        kind, verb = entry.action.split()
        # Release 0.1.0 had only °C.
        after = {"temperature_unit": "C", **entry.detail} if kind == "plant" else entry.detail
        differences = list(_differences(before, after))
        found.insert(0, AccountChange(entry.at, entry.actor, _VERBS[kind][verb], entry.reason, differences))
        before = after
    return found


def _kind(subject: Plant | Membership | Invitation) -> str:
    return {Plant: "plant", Membership: "account", Invitation: "invitation"}[type(subject)]


def _entries_of(subject: Plant | Membership) -> list[Entry]:
    if isinstance(subject, Plant):
        return list(entries(subject, "plant"))
    name = subject.user.username
    return [entry for entry in entries(subject.plant, "account") if entry.detail["username"] == name]


def _stored(row: object, *names: str) -> dict[str, Any]:
    return {name: _as_json(getattr(row, name)) for name in names}


def _as_json(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return value.isoformat() if isinstance(value, date) else value


def _differences(before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, str | None, str]]:
    for name, label in _LABELS.items():
        old, new = before.get(name), after.get(name)
        if (old or None) != (new or None):
            yield label, _readable(name, old) if before else None, _readable(name, new)


def _readable(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value and name == "expires_at":
        return formats.date_format(timezone.localtime(datetime.fromisoformat(str(value))), "DATETIME_FORMAT")
    return f"°{value}" if name == "temperature_unit" else str(value or "(none)")
