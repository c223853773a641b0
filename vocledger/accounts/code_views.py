"""Two-factor codes: turning them on and off, and giving one at sign-in."""

import math
from base64 import b32encode
from textwrap import wrap

import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.cache import never_cache

from vocledger.accounts import forms, two_factor
from vocledger.accounts.access import next_page, password_given, signed_in, user_of


@password_given
def give_code(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    app = two_factor.app_id(user)
    if app is None or two_factor.is_verified(request, app):
        return redirect(next_page(request) or "/")
    form = forms.CodeForm(request.POST or None)
    if form.is_valid():
        code = form.cleaned_data["code"]
        if two_factor.seconds_to_wait(user, code):
            cause = "That code was not checked, because wrong codes were given before it."
        elif two_factor.verify(request, user, code):
            return redirect(next_page(request) or "/")
        else:
            cause = "That code is wrong, or was used before."
        wait = _in_words(max(1, two_factor.seconds_to_wait(user, code)))
        form.add_error("code", f"{cause} Wait {wait}, and try again with a new code.")
    return render(request, "vocledger/accounts/give_code.html", {"form": form})


@signed_in
@never_cache
def turn_on(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if two_factor.app_id(user):
        return redirect("profile")
    app = two_factor.offered_app(request, user)
    form = forms.TurnOnCodesForm(request, app)
    if form.is_valid():
        shown = {"codes": two_factor.turn_on(request, app), "onward": next_page(request) or "/"}
        return render(request, "vocledger/accounts/recovery_codes.html", shown)
    context = {
        "form": form,
        "required": _required(request),
        "picture": segno.make_qr(app.config_url).svg_data_uri(scale=4, light="white"),
        "key": " ".join(wrap(b32encode(app.bin_key).decode(), 4)),
    }
    return render(request, "vocledger/accounts/turn_on_codes.html", context)


@signed_in
def turn_off(request: HttpRequest) -> HttpResponse:
    form = forms.ConfirmPasswordForm(request)
    if form.is_valid():
        two_factor.turn_off(user_of(request))
        messages.success(request, "Two-factor codes are off, and your recovery codes no longer work.")
        return redirect("two-factor-on" if _required(request) else "profile")
    return render(
        request, "vocledger/accounts/turn_off_codes.html", {"form": form, "required": _required(request)}
    )


def _in_words(seconds: int) -> str:
    count, unit = (seconds, "second") if seconds < 120 else (math.ceil(seconds / 60), "minute")
    return f"{count:,} {unit}{pluralize(count)}"


def _required(request: HttpRequest) -> bool:
    return user_of(request).memberships.active().filter(plant__require_two_factor=True).exists()
