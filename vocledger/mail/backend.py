"""Django's SMTP backend, changed to tell a mail that was not sent from one that was not acknowledged."""

import smtplib
from typing import Any

from django.core.mail.backends import smtp

# A server may scan a mail before it acknowledges it, so it gets this many times the usual time-out.
_PATIENCE = 6


class Unacknowledged(smtplib.SMTPException):
    """The mail's text went out and no answer came, so it may or may not be delivered."""


class _PatientSMTP(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        assert self.sock
        self.sock.settimeout(self.timeout * _PATIENCE)
        try:
            return super().data(msg)
        except smtplib.SMTPServerDisconnected as error:
            raise Unacknowledged(str(error)) from error
        finally:
            if self.sock:
                self.sock.settimeout(self.timeout)


class _PatientSMTPOverTLS(_PatientSMTP, smtplib.SMTP_SSL):
    pass


class PatientBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> Any:
        return _PatientSMTPOverTLS if self.use_ssl else _PatientSMTP
