"""Signing in, finding one's plant, and one's own password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.debug import sensitive_post_parameters

from vocledger.accounts import forms, two_factor
from vocledger.accounts.access import signed_in, user_of
from vocledger.accounts.models import Membership


class SignIn(auth.LoginView):
    form_class = forms.SignInForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(unclaimed=not Membership.objects.managers().exists(), **context)

    def form_valid(self, form: Any) -> HttpResponse:
        SessionStore.clear_expired()
        self.request.session.flush()  # A code given in an earlier session does not count for this one.
        return super().form_valid(form)


class SignOut(auth.LogoutView):
    def post(self, request: HttpRequest, *arguments: Any, **named: Any) -> HttpResponse:
        """Sign out, and have the browser drop its cached pages, which Back would show the next person."""
        response = super().post(request, *arguments, **named)
        response["Clear-Site-Data"] = '"cache"'
        return response


@signed_in
def home(request: HttpRequest) -> HttpResponse:
    memberships = list(user_of(request).memberships.active())
    if not memberships:
        return render(request, "vocledger/accounts/access_ended.html")
    if len(memberships) > 1:
        return redirect("plants")
    return redirect(memberships[0].first_page, memberships[0].plant_id)


@signed_in
def profile(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    context = {"codes_on": two_factor.app_id(user), "codes_left": two_factor.recovery_codes_left(user)}
    return render(request, "vocledger/accounts/profile.html", context)


@signed_in
@sensitive_post_parameters()
def change_password(request: HttpRequest) -> HttpResponse:
    form = forms.ChangePasswordForm(user_of(request), request)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed, and your other devices are signed out.")
        return redirect("home")
    return render(request, "vocledger/accounts/change_password.html", {"form": form})


class ResetPassword(auth.PasswordResetConfirmView):
    form_class = forms.NewPasswordForm
    template_name = "vocledger/accounts/reset_password.html"
    success_url = reverse_lazy("login")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed. Sign in with it.")
        return super().form_valid(form)
