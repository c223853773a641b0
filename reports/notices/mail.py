"""Notices by mail. Each person hears of each thing once, and of all that is new in one message."""

from collections.abc import Sequence

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from coatings.core.names import name_key
from coatings.core.phrases import counted
from reports.models import Notice
from reports.todo.item import Todo
from vocledger.accounts.models import Membership, Plant, Role
from vocledger.digests import digest
from vocledger.ledger import chain
from vocledger.mail import outbox
from vocledger.mail.models import Purpose

_MOST_IN_A_MAIL = 30


def queue_notices(plant: Plant, items: Sequence[Todo]) -> None:
    """Put what is new in the outbox, for the managers and staff who have an address."""
    mailed = {digest(item.key): item for item in items if item.is_mailed}
    members = plant.memberships.active().exclude(role=Role.INSPECTOR).exclude(user__email="")
    everyone = list(members.select_related("user", "plant")) if mailed else []
    reachable = {name for member in everyone for name in _names(member)}
    for member in everyone:
        theirs = [key for key, item in mailed.items() if _is_told(member, item, reachable)]
        if not _unsent(member, theirs):
            continue
        with chain.writing(plant):  # So that two workers cannot both queue it.
            if keys := _unsent(member, theirs):
                now = timezone.now()
                Notice.objects.bulk_create(Notice(membership=member, key=key, sent_at=now) for key in keys)
                _queue(member, [mailed[key] for key in keys])
    outbox.send_soon()


def _names(member: Membership) -> set[str]:
    user = member.user
    return {name_key(name) for name in (user.username, user.full_name, user.email) if name}


def _is_told(member: Membership, item: Todo, reachable: set[str]) -> bool:
    """Return whether this person is mailed. An owner with an account is told first, and managers when due."""
    if name_key(item.owner) in reachable:
        return name_key(item.owner) in _names(member) or (member.can_manage and item.urgency == "now")
    return member.can_manage or not item.is_for_managers


def _unsent(member: Membership, keys: list[str]) -> list[str]:
    sent = set(Notice.objects.filter(membership=member, key__in=keys).values_list("key", flat=True))
    return [key for key in keys if key not in sent]


def _queue(member: Membership, items: list[Todo]) -> None:
    context = {
        "plant": member.plant,
        "items": items[:_MOST_IN_A_MAIL],
        "more": len(items[_MOST_IN_A_MAIL:]),
        "site": settings.SITE_URL.rstrip("/"),
    }
    subject = f"{member.plant.name}: {counted(len(items), 'new thing')} to do"
    body = render_to_string("reports/notices/notice.txt", context)
    outbox.queue(Purpose.NOTICE, member.user.email, subject, body, member)
