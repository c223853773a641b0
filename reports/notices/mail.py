"""Notices by mail. Each person hears of each thing once, and of all that is new in one message."""

import hashlib
import logging
from collections.abc import Sequence

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import timezone

from reports.models import Notice
from reports.output.text import counted
from reports.todo.item import Todo
from vocledger.accounts.models import Membership, Plant, Role
from vocledger.ledger import chain

_MOST_IN_A_MAIL = 30
_log = logging.getLogger(__name__)


def send_notices(plant: Plant, items: Sequence[Todo]) -> None:
    """To managers and staff who have an address. A mail that the server does not take is tried again."""
    mailed = {hashlib.sha256(item.key.encode()).hexdigest(): item for item in items if item.is_mailed}
    members = plant.memberships.active().exclude(role=Role.INSPECTOR).exclude(user__email="")
    for member in members.select_related("user", "plant") if mailed else ():
        theirs = [key for key, item in mailed.items() if member.can_manage or not item.is_for_managers]
        if keys := _claim(member, theirs):
            try:
                _send(member, [mailed[key] for key in keys])
            except (OSError, ValueError) as error:
                Notice.objects.filter(membership=member, key__in=keys).delete()
                _log.warning("A notice to %s was not sent, and will be tried again: %s", member.user, error)


def _claim(member: Membership, keys: list[str]) -> list[str]:
    """Noted before the mail goes, so that two workers cannot both send it."""
    if not _unsent(member, keys):
        return []
    with chain.writing(member.plant):
        new = _unsent(member, keys)
        Notice.objects.bulk_create(Notice(membership=member, key=key, sent_at=timezone.now()) for key in new)
    return new


def _unsent(member: Membership, keys: list[str]) -> list[str]:
    sent = set(Notice.objects.filter(membership=member, key__in=keys).values_list("key", flat=True))
    return [key for key in keys if key not in sent]


def _send(member: Membership, items: list[Todo]) -> None:
    context = {
        "plant": member.plant,
        "items": items[:_MOST_IN_A_MAIL],
        "more": len(items[_MOST_IN_A_MAIL:]),
        "site": settings.SITE_URL.rstrip("/"),
    }
    subject = f"{member.plant.name}: {counted(len(items), 'new thing')} to do"
    send_mail(
        " ".join(subject.split()),
        render_to_string("reports/notices/notice.txt", context),
        None,
        [member.user.email],
    )
