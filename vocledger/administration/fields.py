"""Fields and checks that several of the forms share."""

from datetime import date, datetime, timedelta
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone

from vocledger.accounts.forms import NewPasswordForm
from vocledger.accounts.models import Role, User, one_line

ROLES = {
    Role.STAFF: "Staff: record and correct",
    Role.MANAGER: "Manager: also set up the plant and its accounts, and certify reports",
    Role.INSPECTOR: "Inspector: read and export, and change nothing",
}
_US_ZONES = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "Pacific/Honolulu": "Hawaii",
}
_LONGEST_ACCESS = timedelta(days=3660)


@cache
def zones() -> list[tuple[str, list[tuple[str, str]]]]:
    near = [(zone, f"{name} ({zone})") for zone, name in _US_ZONES.items()]
    others = sorted(available_timezones() - {"localtime", "Factory", *_US_ZONES})
    return [("United States", near), ("Elsewhere", [(zone, zone) for zone in others])]


def name(label: str, longest: int = 150, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=longest, validators=[one_line], **options)


def email() -> forms.EmailField:
    advice = "Optional. For notices, and for resetting the password."
    return forms.EmailField(label="Email address", max_length=254, required=False, help_text=advice)


def role(*roles: Role) -> forms.ChoiceField:
    return forms.ChoiceField(choices={role.value: ROLES[role] for role in roles}, widget=forms.RadioSelect)


def day(label: str, **options: Any) -> forms.DateField:
    bounds = [MinValueValidator(date(1970, 1, 1)), MaxValueValidator(date(2199, 12, 31))]
    return forms.DateField(label=label, validators=bounds, **options)


def expiry(**options: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label="Access ends", widget=widget, validators=[_within_reason], **options)


def future_expiry(**options: Any) -> forms.DateTimeField:
    field = expiry(**options)
    field.validators.append(_in_the_future)
    return field


def _in_the_future(moment: datetime) -> None:
    if moment <= timezone.now():
        raise forms.ValidationError("That time has passed. Give one in the future.")


def _within_reason(moment: datetime) -> None:
    if abs(moment - timezone.now()) > _LONGEST_ACCESS:
        raise forms.ValidationError("Give a time within ten years of today.")


def check_range(form: forms.BaseForm) -> None:
    first, last = form.cleaned_data.get("first_day"), form.cleaned_data.get("last_day")
    if first and last and last < first:
        form.add_error("last_day", f"That is before the first day, {first}.")


class PersonForm(forms.Form):
    username = name(
        "User name", help_text="For signing in. It is stored with every record, and cannot change."
    )
    full_name = name("Full name", required=False)
    email = email()

    def clean_username(self) -> str:
        username: str = User.normalize_username(self.cleaned_data["username"])
        if User.objects.filter(username__iexact=username).exists():
            raise forms.ValidationError("That user name is taken. Choose another.")
        return username


class SignUpForm(NewPasswordForm, PersonForm):
    """The form on which a person creates their own account."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(User(), *arguments, **named)

    def clean(self) -> None:
        self.user.username = self.cleaned_data.get("username", "")
        super().clean()

    def person(self) -> dict[str, str]:
        given = self.cleaned_data
        details = {field: given[field] for field in PersonForm.base_fields}
        return {**details, "password": given["new_password1"]}
