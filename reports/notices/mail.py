"""Notices by mail. Each person hears of each thing once, and of all that is new in one message."""

import hashlib
from collections.abc import Sequence

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from coatings.core.phrases import counted
from reports.models import Notice
from reports.todo.item import Todo
from vocledger.accounts.models import Membership, Plant, Role
from vocledger.ledger import chain
from vocledger.mail import outbox
from vocledger.mail.models import Purpose

_MOST_IN_A_MAIL = 30


def queue_notices(plant: Plant, items: Sequence[Todo]) -> None:
    """Put what is new in the outbox, for the managers and staff who have an address."""
    mailed = {hashlib.sha256(item.key.encode()).hexdigest(): item for item in items if item.is_mailed}
    members = plant.memberships.active().exclude(role=Role.INSPECTOR).exclude(user__email="")
    for member in members.select_related("user", "plant") if mailed else ():
        theirs = [key for key, item in mailed.items() if member.can_manage or not item.is_for_managers]
        if not _unsent(member, theirs):
            continue
        with chain.writing(plant):  # So that two workers cannot both queue it.
            if keys := _unsent(member, theirs):
                now = timezone.now()
                Notice.objects.bulk_create(Notice(membership=member, key=key, sent_at=now) for key in keys)
                _queue(member, [mailed[key] for key in keys])
    outbox.send_soon()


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
