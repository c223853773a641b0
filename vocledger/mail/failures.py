"""What a failure to send means, in words for a manager."""

import smtplib
import socket
import ssl

from django.conf import settings

from vocledger.ledger.chain import storable
from vocledger.mail.backend import Unacknowledged

_LONGEST_REPLY = 300


def is_final(error: Exception) -> bool:
    """Whether this mail can never be sent: the server answered 5xx to it, or an address is malformed."""
    reply = _reply(error)
    return reply[0] >= 500 if reply else not isinstance(error, OSError)


def explained(error: Exception) -> str:
    server = f"The mail server ({settings.EMAIL_HOST}, port {settings.EMAIL_PORT})"
    if reply := _reply(error):
        return f'{server} answered "{reply[0]} {reply[1]}". {_cure(error)}'.strip()
    if isinstance(error, Unacknowledged):
        return f"{server} was given the mail, and did not say whether it took it."
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"{server} has a certificate that is not trusted: {error.verify_message}"
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return f"{server} does not offer the TLS or sign-in that EMAIL_URL asks for: {error}"
    if isinstance(error, socket.gaierror):
        return f"{server} was not found. Check its name in EMAIL_URL."
    if isinstance(error, OSError):
        return f"{server} did not answer: {error}. Check EMAIL_URL, and any firewall."
    return storable(f"The mail could not be made: {error}")


def _reply(error: Exception) -> tuple[int, str] | None:
    text: bytes | str
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, text = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException):
        code, text = error.smtp_code, error.smtp_error
    else:
        return None
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return code, storable(" ".join(words.split())[:_LONGEST_REPLY])


def _cure(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "Check the user name and password in EMAIL_URL."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return f"Check that it lets {error.sender} send, or set EMAIL_FROM."
    if isinstance(error, smtplib.SMTPRecipientsRefused) and is_final(error):
        return "Check the account's address."
    return ""
