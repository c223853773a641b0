"""Making, checking and replacing passwords, with wrong guesses counted."""

from axes.handlers.proxy import AxesProxyHandler
from django.contrib.auth import authenticate
from django.http import HttpRequest
from django.utils.crypto import get_random_string

from vocledger.accounts.models import User

_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def generated() -> str:
    """Return a random password of about 79 bits, which is easy to read out and to type on a tablet."""
    return "-".join(get_random_string(4, _UNMISTAKABLE) for _ in range(4))


def replace(user: User, password: str, *, temporary: bool = False) -> None:
    """Set a user's password. This ends their sessions, and any lockout after wrong guesses."""
    user.set_password(password)
    user.password_is_temporary = temporary
    user.save(update_fields=["password", "password_is_temporary"])
    AxesProxyHandler.reset_attempts(username=_counted_name(user.username))


def confirms(request: HttpRequest, password: str) -> bool:
    """Whether this is the signed-in person's password. A wrong one counts as a failed sign-in."""
    return authenticate(request, username=request.user.get_username(), password=password) is not None


def attempted_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    return _counted_name((credentials or {}).get("username") or request.POST.get("username", ""))


def _counted_name(typed: str) -> str:
    """Normalise a typed user name, so that wrong guesses under any spelling count against one account."""
    return User.normalize_username(typed).strip().upper().casefold()[:150]
