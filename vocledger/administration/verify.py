"""Checks that a plant and its accounts match the ledger's last entries about them."""

import json
from collections.abc import Iterator
from typing import Any

from vocledger.accounts.models import Plant
from vocledger.administration import history
from vocledger.ledger import hashes


def findings(plant: Plant) -> Iterator[str]:
    plant = Plant.objects.get(pk=plant.pk)
    yield from _compared("The plant", history.values(plant), next(reversed(_entered(plant, "plant")), None))
    accounts = {detail["username"]: detail for detail in _entered(plant, "account")}
    for member in plant.memberships.select_related("user").order_by("pk"):
        name = member.user.username
        yield from _compared(f'The account "{name}"', history.values(member), accounts.pop(name, None))
    for name in accounts:
        yield f'The account "{name}" was removed or renamed.'


def _entered(plant: Plant, kind: str) -> list[dict[str, Any]]:
    """Return the details of the intact entries of one kind. The ledger's own check reports altered ones."""
    return [entry.detail for entry in history.entries(plant, kind) if entry.hash == hashes.entry_hash(entry)]


def _compared(subject: str, now: dict[str, Any], entered: dict[str, Any] | None) -> Iterator[str]:
    if entered is None:
        yield f"{subject} belongs to no ledger entry."
        return
    for name, value in entered.items():
        if now.get(name) != value:
            found, expected = (json.dumps(each, ensure_ascii=False) for each in (now.get(name), value))
            yield f"{subject} was changed: its {name} is {found}, and the ledger has {expected}."
