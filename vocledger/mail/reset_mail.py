"""The mail with a link to choose a new password."""

from django.conf import settings
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils.http import urlsafe_base64_encode

_SUBJECT = "Choose a new vocledger password"


def compose(typed_address: str) -> EmailMessage | None:
    """Build one mail with a link for each account that has this address, or return None if none has."""
    users = list(PasswordResetForm().get_users(typed_address))
    if not users:
        return None
    # To the address as it is stored, and not as it was typed.
    address = getattr(users[0], users[0].get_email_field_name())
    links = [
        {
            "username": user.get_username(),
            "uid": urlsafe_base64_encode(str(user.pk).encode()),
            "token": default_token_generator.make_token(user),
        }
        for user in users
        if getattr(user, user.get_email_field_name()).lower() == address.lower()
    ]
    body = render_to_string("vocledger/mail/reset_mail.txt", {"links": links, "site_url": settings.SITE_URL})
    return EmailMessage(_SUBJECT, body, to=[address])
