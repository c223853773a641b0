"""Whose failed sign-in it was."""

from django.http import HttpRequest

from vocledger.accounts.models import User


def attempted_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """Every spelling that signs in to one account counts against that account."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return User.normalize_username(typed).strip().upper().casefold()[:150]
