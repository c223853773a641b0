"""Identifies the API's caller by a bearer token. A browser's session is ignored."""

from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.security import HttpBearer

from compliance.api import tokens
from compliance.api.models import Token
from vocledger.accounts.models import Membership


class Bearer(HttpBearer):
    def __init__(self, *, to_record: bool = False) -> None:
        super().__init__()
        self._to_record = to_record

    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        found = tokens.find(token)
        if found:
            tokens.note_use(found)
            if self._to_record:
                _check_can_record(found.membership)
        return found


def token_of(request: HttpRequest) -> Token:
    token: Token = vars(request)["auth"]
    return token


def _check_can_record(access: Membership) -> None:
    if access.is_inspector:
        raise HttpError(403, "This token is an inspector's, and can only read. Use one of a staff account.")
    if not access.can_record:
        raise HttpError(
            403, "This plant is closed, so nothing more can be recorded. A manager can reopen it."
        )
