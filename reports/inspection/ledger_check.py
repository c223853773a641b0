"""The last check of a plant's ledger that was asked for on the site. It is too slow for every page view."""

from datetime import datetime
from typing import NamedTuple

from django.core.cache import cache
from django.utils import timezone

from compliance.results.verify import Verification, verify
from vocledger.accounts.models import Plant
from vocledger.ledger import verify as ledger


class Check(NamedTuple):
    at: datetime
    outcome: Verification


def check_now(plant: Plant) -> Check:
    """Verify the plant's ledger, and remember the outcome.

    The head of the last sound check must still be in the chain, so that cutting it short shows too.
    """
    check = Check(timezone.now(), verify(plant, cache.get(_key(plant, "head"))))
    cache.set(_key(plant, "check"), check, timeout=None)
    if not check.outcome.findings:
        cache.set(_key(plant, "head"), check.outcome.head.hash, timeout=None)
    return check


def last_check(plant: Plant) -> Check | None:
    """Return the last check of the ledger, or None if there is none that still holds.

    Kept in the server's memory: whoever could alter the database could alter a result kept there.
    """
    check: Check | None = cache.get(_key(plant, "check"))
    if check and not check.outcome.findings and not ledger.has_head(plant, check.outcome.head.hash):
        return None
    return check


def _key(plant: Plant, what: str) -> str:
    return f"ledger-{what}-{plant.pk}"
