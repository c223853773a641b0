"""The server's part in keeping what was typed into a form. The drafts themselves are in the browser.

`drafts.js` sends a draft's id with its form. A cookie in the answer tells it that the form reached its view,
which then either stored it or sent it back filled in. Without that cookie the draft is kept.
"""

import re
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin

_ID = re.compile("[a-z0-9]{1,32}")
_COOKIE_SECONDS = 7 * 24 * 3600


def template_context(request: HttpRequest) -> dict[str, Any]:
    """Give templates the key under which the browser keeps this person's drafts at this plant.

    They also get the name of the cookie that a script needs for sending a form later.
    """
    cookie = {"csrf_cookie": settings.CSRF_COOKIE_NAME}
    access = getattr(request, "access", None)
    if access is None or access.is_inspector:
        return cookie
    owner = salted_hmac("vocledger drafts", str(access.pk), algorithm="sha256").hexdigest()[:20]
    return {**cookie, "drafts": {"owner": owner, "answered": getattr(request, "draft_id", "")}}


class DraftMiddleware(MiddlewareMixin):
    """Tells the browser, by a cookie, that a form reached its view and its draft can be dropped.

    It comes after the access check, so a form that is sent to sign in does not count as received.
    """

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if (draft_id := getattr(request, "draft_id", "")) and response.status_code < 400:
            name, secure = f"draft_received_{draft_id}", settings.SESSION_COOKIE_SECURE
            response.set_cookie(name, "1", _COOKIE_SECONDS, secure=secure, samesite="Lax")
        return response

    def process_view(self, request: HttpRequest, *_view: object) -> None:
        is_form = (
            request.method == "POST" and hasattr(request, "access") and "HX-Request" not in request.headers
        )
        if is_form and _ID.fullmatch(draft_id := request.POST.get("draft", "")):
            vars(request)["draft_id"] = draft_id
