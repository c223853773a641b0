"""The QR code that opens a line's Daily log, on whichever day it is scanned."""

from typing import NamedTuple
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


class LogCode(NamedTuple):
    line: str
    url: str

    @property
    def picture(self) -> str:
        return str(segno.make_qr(self.url, error="m").svg_data_uri(scale=4, light="white"))

    @property
    def is_local(self) -> bool:
        """Whether the address works only on the server's own computer, and so on no phone."""
        return urlsplit(self.url).hostname in _LOOPBACK


def log_code(request: HttpRequest, plant_id: int, line: str) -> LogCode:
    """Return the code with the address by which this browser came, unless that is the server's loopback."""
    path = reverse("daily-log", args=[plant_id], query={"line": line})
    as_reached, as_set = (
        LogCode(line, request.build_absolute_uri(path)),
        LogCode(line, settings.SITE_URL + path),
    )
    return as_set if settings.BEHIND_TLS or (as_reached.is_local and not as_set.is_local) else as_reached
