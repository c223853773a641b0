"""Signing in, and a person's own password and codes."""

from typing import Any

from django import forms
from django.contrib.auth import forms as auth
from django.http import HttpRequest
from django_otp.plugins.otp_totp.models import TOTPDevice

from vocledger.accounts import passwords, two_factor
from vocledger.accounts.models import User


def password_field(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


def new_password_fields() -> tuple[forms.CharField, forms.CharField]:
    advice = "At least 10 characters. A few unrelated words make a good one."
    return password_field("New password", "new-password", advice), password_field(
        "New password again", "new-password"
    )


class SignInForm(auth.AuthenticationForm):
    error_messages = {
        **auth.AuthenticationForm.error_messages,
        "invalid_login": "That user name and password do not match. Capitals matter in the password.",
    }

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.fields["username"].label = "User name"


class ConfirmPasswordForm(forms.Form):
    """Asks the signed-in person for their password again."""

    password = password_field("Your password", "current-password")

    def __init__(self, request: HttpRequest, **named: Any) -> None:
        super().__init__(request.POST if request.method == "POST" else None, **named)
        self.request = request

    def clean_password(self) -> str:
        if not passwords.confirms(self.request, self.cleaned_data["password"]):
            raise forms.ValidationError("That is not your password.")
        return str(self.cleaned_data["password"])


class NewPasswordForm(auth.SetPasswordMixin, forms.Form):  # type: ignore[type-arg]
    new_password1, new_password2 = new_password_fields()

    def __init__(self, user: User, *arguments: Any, **named: Any) -> None:
        self.user = user
        super().__init__(*arguments, **named)

    def clean(self) -> None:
        self.validate_passwords("new_password1", "new_password2")
        self.validate_password_for_user(self.user, "new_password2")

    def save(self) -> User:
        passwords.replace(self.user, self.cleaned_data["new_password1"])
        return self.user


class ChangePasswordForm(NewPasswordForm, ConfirmPasswordForm):
    def clean(self) -> None:
        super().clean()
        chosen = self.cleaned_data.get("new_password1")
        if chosen and chosen == self.cleaned_data.get("password"):
            self.add_error("new_password1", "That is your present password. Choose another.")


class _CodeField(forms.CharField):
    widget = forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none"})

    def to_python(self, value: Any) -> str:
        return "".join(str(value or "").split()).lower()


class CodeForm(forms.Form):
    code = _CodeField(help_text="The six digits from your authenticator app, or one of your recovery codes.")


class TurnOnCodesForm(ConfirmPasswordForm):
    code = _CodeField(label="The six digits that the app shows")
    field_order = ["code", "password"]

    def __init__(self, request: HttpRequest, app: TOTPDevice) -> None:
        super().__init__(request)
        self.app = app

    def clean_code(self) -> str:
        if not two_factor.accepts_first_code(self.app, self.cleaned_data["code"]):
            raise forms.ValidationError(
                "That code is not right. Check the phone's clock, and try the next code."
            )
        return str(self.cleaned_data["code"])
