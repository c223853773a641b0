"""The page that asks for a password reset, and the manager's page of recent mail."""

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.forms import PasswordResetForm
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from vocledger.accounts.access import for_managers, public
from vocledger.accounts.models import Membership
from vocledger.digests import digest
from vocledger.lists import ListTable
from vocledger.mail import outbox
from vocledger.mail.models import MailState, OutgoingMail, Purpose

_SECONDS_BETWEEN_RESETS = 300
_TEST_TEXT = "This is a test from vocledger at {site}. Since it has reached you, notices will too.\n"


@public
def forgot_password(request: HttpRequest) -> HttpResponse:
    """Show the form for a forgotten password, and queue the mail with a link.

    Does the same for every address, so that neither its answer nor its delay reveals an account.
    """
    form: forms.Form = PasswordResetForm(request.POST if request.method == "POST" else None)
    if not (settings.MAIL_ENABLED and form.is_valid()):
        context = {"form": form, "by_mail": settings.MAIL_ENABLED}
        return render(request, "vocledger/accounts/forgot_password.html", context)
    address = form.cleaned_data["email"]
    # Anybody may fill in this form, so it must not be a way to flood a mailbox.
    key = "reset-mail-" + digest(address.casefold())
    if cache.add(key, True, _SECONDS_BETWEEN_RESETS):
        outbox.queue(Purpose.PASSWORD_RESET, address)
        outbox.send_soon()
    messages.info(request, "If an account has that address, a link is on its way. It works for a day.")
    return redirect("login")


class _MailTable(ListTable):
    title, find_in, can_export = "Mail", ("address", "subject"), False
    when_empty = "No mail in the last 30 days."

    queued_at = tables.Column("When")
    address = tables.Column("To")
    subject = tables.Column("Subject")
    state = tables.Column("State")
    error = tables.Column("Why")

    def render_state(self, record: OutgoingMail) -> str:
        if record.state == MailState.WAITING and record.failures:
            return f"Next try at {timezone.localtime(record.next_try_at):%H:%M}"
        return record.get_state_display()


@for_managers
def mail_page(request: HttpRequest, access: Membership) -> HttpResponse:
    """Lists the plant's recent mail. Posting sends a test to the manager's own address."""
    mails = OutgoingMail.objects.filter(member__plant=access.plant).order_by("-pk")
    is_testing = mails.filter(member=access, purpose=Purpose.TEST, state=MailState.WAITING).exists()
    if request.method == "POST":
        if settings.MAIL_ENABLED and access.user.email and not is_testing:
            body = _TEST_TEXT.format(site=settings.SITE_URL)
            outbox.queue(Purpose.TEST, access.user.email, "A test from vocledger", body, access)
            outbox.send_soon()
        return redirect("mail", access.plant_id)
    table = _MailTable(request, mails)
    context = {
        "table": table,
        "is_enabled": settings.MAIL_ENABLED,
        "is_testing": is_testing,
        "sender": settings.DEFAULT_FROM_EMAIL,
    }
    return render(request, "vocledger/mail/mail.html", context)
