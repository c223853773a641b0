"""Codes from an authenticator app, and one-time recovery codes for when the phone is lost."""

import math

import django_otp
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django_otp.oath import TOTP
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from vocledger.accounts.models import User

_VERIFIED_APP = "two_factor_app"
_OFFERED_KEY = "two_factor_key"
_RECOVERY_CODES = 8


def app_id(user: User) -> int | None:
    """The id of the user's authenticator, or None while codes are off."""
    found: int | None = TOTPDevice.objects.filter(user=user).values_list("pk", flat=True).first()
    return found


def is_verified(request: HttpRequest, app: int) -> bool:
    return request.session.get(_VERIFIED_APP) == app


def offered_app(request: HttpRequest, user: User) -> TOTPDevice:
    """Return an unsaved authenticator device. It is saved once a code proves that the phone has its key."""
    return TOTPDevice(user=user, name="app", key=request.session.setdefault(_OFFERED_KEY, default_key()))


def accepts_first_code(app: TOTPDevice, code: str) -> bool:
    generator = TOTP(app.bin_key)
    if not _is_app_code(code) or not generator.verify(int(code), tolerance=app.tolerance):
        return False
    app.last_t = generator.t()  # So that this code cannot be used again.
    return True


@transaction.atomic
def turn_on(request: HttpRequest, app: TOTPDevice) -> list[str]:
    """Turn two-factor codes on, and return a new set of recovery codes."""
    turn_off(app.user)
    app.save()
    codes = [StaticToken.random_token() for _ in range(_RECOVERY_CODES)]
    sheet = StaticDevice.objects.create(user=app.user, name="recovery")
    StaticToken.objects.bulk_create(StaticToken(device=sheet, token=code) for code in codes)
    del request.session[_OFFERED_KEY]
    request.session[_VERIFIED_APP] = app.pk
    return codes


def turn_off(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def verify(request: HttpRequest, user: User, code: str) -> bool:
    """Check a two-factor code. Each works once, and each wrong one doubles the wait before the next."""
    device = _device_for(user, code)
    if device is None or not django_otp.verify_token(user, device.persistent_id, code):
        return False
    request.session.cycle_key()
    request.session[_VERIFIED_APP] = app_id(user)
    return True


def seconds_to_wait(user: User, code: str) -> int:
    """How long it is, after wrong codes, until this kind of code is checked again. 0 if it is checked now."""
    device = _device_for(user, code)
    refusal = device.verify_is_allowed()[1] if device else None
    return max(1, math.ceil((refusal["locked_until"] - timezone.now()).total_seconds())) if refusal else 0


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


def _device_for(user: User, code: str) -> TOTPDevice | StaticDevice | None:
    return (TOTPDevice if _is_app_code(code) else StaticDevice).objects.filter(user=user).first()


def _is_app_code(code: str) -> bool:
    return len(code) == 6 and code.isdecimal()
