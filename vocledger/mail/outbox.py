"""Queueing mail, and the job that sends all that is due on one connection."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta
from email.utils import make_msgid, parseaddr
from functools import partial

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from vocledger.accounts.models import Membership
from vocledger.celery import app, run_apart
from vocledger.mail import failures, reset_mail
from vocledger.mail.backend import Unacknowledged
from vocledger.mail.models import MailState, OutgoingMail, Purpose

KEPT = timedelta(days=30)
LEASE = timedelta(minutes=10)
_LONGEST_PAUSE = timedelta(hours=1)
_TRIED_FOR = {
    Purpose.NOTICE: timedelta(days=3),
    Purpose.PASSWORD_RESET: timedelta(hours=1),
    Purpose.TEST: timedelta(0),
}
_MOST_UNCONFIRMED_COPIES = 2
_MOST_ON_A_CONNECTION = 100
_log = logging.getLogger(__name__)


def queue(
    purpose: Purpose, address: str, subject: str = "", body: str = "", member: Membership | None = None
) -> None:
    """Put a mail in the outbox. Call `send_soon` after the last one, or the next sweep will."""
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
    OutgoingMail.objects.create(
        purpose=purpose,
        member=member,
        address=address,
        subject=" ".join(subject.split()),
        body=body,
        message_id=make_msgid(domain=domain),
    )


def send_soon() -> None:
    if settings.MAIL_ENABLED and _due().exists():
        transaction.on_commit(partial(run_apart, send_due))


def sweep() -> None:
    send_soon()
    # A mail that still waits is kept, or a clock that ran ahead would delete it unsent.
    OutgoingMail.objects.filter(queued_at__lt=timezone.now() - KEPT).exclude(state=MailState.WAITING).delete()


@app.task(name="mail.send_due")
def send_due() -> None:
    """Send what is due. If another job is doing so, leave it to that one."""
    mails = _take()
    if not mails:
        return
    connection = get_connection()
    try:
        _send_all(mails, connection)
    finally:
        _rows(mails).update(taken_until=None)
        with suppress(OSError):
            connection.close()
    send_soon()


def _due() -> QuerySet[OutgoingMail]:
    """Return the mails that are due. A time too far ahead was set by a wrong clock, and does not count."""
    now = timezone.now()
    is_time = Q(next_try_at__lte=now) | Q(next_try_at__gt=now + 2 * _LONGEST_PAUSE)
    return OutgoingMail.objects.filter(is_time, state=MailState.WAITING)


def _take() -> list[OutgoingMail]:
    """Take the mails that are due, unless another job holds some. The row locks make two jobs take turns."""
    now = timezone.now()
    with transaction.atomic():
        waiting = OutgoingMail.objects.filter(state=MailState.WAITING).select_for_update().order_by("pk")
        leases = dict(waiting.values_list("pk", "taken_until"))
        if any(until and now < until < now + 2 * LEASE for until in leases.values()):
            return []
        mails = [mail for mail in _due().order_by("pk")[:_MOST_ON_A_CONNECTION] if mail.pk in leases]
        _rows(mails).update(taken_until=now + LEASE)
    return mails


def _send_all(mails: list[OutgoingMail], connection: BaseEmailBackend) -> None:
    for index, mail in enumerate(mails):
        _rows(mails[index:]).update(taken_until=timezone.now() + LEASE)
        message = _message(mail)
        if message is None:
            _rows([mail]).delete()
            continue
        try:
            connection.open()  # Does nothing if it is open.
        except (OSError, ValueError) as error:
            # This says nothing about any one mail, so all wait, even if the answer was a 5xx.
            for unsent in mails[index:]:
                _try_later(unsent, error)
            return
        if not _send_one(mail, message, connection):
            return


def _send_one(mail: OutgoingMail, message: EmailMessage, connection: BaseEmailBackend) -> bool:
    """Send one mail and record the outcome. Return whether the connection can still be used."""
    # Counted first, so that a process which dies before it hears the answer cannot send copies for ever.
    _rows([mail]).update(unconfirmed_copies=mail.unconfirmed_copies + 1)
    try:
        if mail.unconfirmed_copies >= _MOST_UNCONFIRMED_COPIES:
            raise Unacknowledged
        connection.send_messages([message])
    except (OSError, ValueError) as error:
        mail.unconfirmed_copies += isinstance(error, Unacknowledged)
        if failures.is_final(error):
            _record_failure(mail, error, MailState.FAILED)
        else:
            _try_later(mail, error)
        return getattr(getattr(connection, "connection", None), "sock", None) is not None
    _rows([mail]).update(state=MailState.SENT, error="", unconfirmed_copies=mail.unconfirmed_copies)
    return True


def _message(mail: OutgoingMail) -> EmailMessage | None:
    """Build the message, or return None if no account has the address, or the account has lost access."""
    if mail.purpose == Purpose.PASSWORD_RESET:
        message = reset_mail.compose(mail.address)
    elif mail.member and mail.member.is_active:
        message = EmailMessage(mail.subject, mail.body, to=[mail.address])
    else:
        message = None
    if message:
        message.extra_headers["Message-ID"] = mail.message_id
    return message


def _try_later(mail: OutgoingMail, error: Exception) -> None:
    """Schedule another try, or give up on an old mail. The pause doubles from a minute to an hour."""
    now = timezone.now()
    mail.next_try_at = now + min(timedelta(minutes=2 ** min(mail.failures, 10)), _LONGEST_PAUSE)
    is_too_old = abs(now - mail.queued_at) >= _TRIED_FOR[Purpose(mail.purpose)]
    if is_too_old or mail.unconfirmed_copies >= _MOST_UNCONFIRMED_COPIES:
        _record_failure(mail, error, MailState.UNCONFIRMED if mail.unconfirmed_copies else MailState.FAILED)
    else:
        _record_failure(mail, error, MailState.WAITING)


def _record_failure(mail: OutgoingMail, error: Exception, state: MailState) -> None:
    cause = failures.explained(error)
    _log.warning("Mail %s to %s: %s. %s", mail.pk, mail.address, state.label.lower(), cause)
    _rows([mail]).update(
        state=state,
        error=cause,
        failures=mail.failures + 1,
        next_try_at=mail.next_try_at,
        unconfirmed_copies=mail.unconfirmed_copies,
    )


def _rows(mails: Iterable[OutgoingMail]) -> QuerySet[OutgoingMail]:
    return OutgoingMail.objects.filter(pk__in=[mail.pk for mail in mails])
