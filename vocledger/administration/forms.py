"""The forms for plants, accounts and invitations."""

import secrets
from typing import Any

from django import forms

from vocledger.accounts.models import TEMPERATURE_UNITS, Role
from vocledger.administration import fields, first_run

_WITHOUT_LIMIT = {
    "first_day": "see all earlier days",
    "last_day": "see all later days",
    "expires_at": "keep their access for ever",
}


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="Kept in the audit trail, with your name.")


class CorrectionForm(ReasonForm):
    """A form that records which version its author saw, so that it cannot overwrite a newer change."""

    seen = forms.IntegerField(widget=forms.HiddenInput)


class PlantForm(forms.Form):
    name = fields.name("Plant name", 200)
    permit_number = fields.name("Permit number", 100, required=False, help_text="It is printed on reports.")
    time_zone = forms.ChoiceField(choices=fields.zones, help_text="A day ends at midnight in this zone.")
    temperature_unit = forms.ChoiceField(
        label="Temperatures in",
        choices=TEMPERATURE_UNITS,
        initial="F",
        required=False,
        help_text="For pages, forms and PDFs. No record or verdict changes with it.",
    )

    def clean_temperature_unit(self) -> str:
        return str(self.cleaned_data["temperature_unit"] or self["temperature_unit"].initial)


class CorrectPlantForm(CorrectionForm, PlantForm):
    require_two_factor = forms.BooleanField(
        label="Require two-factor codes",
        required=False,
        help_text="Everybody, inspectors and you too, then needs an authenticator app to open this plant.",
    )
    field_order = [*PlantForm.base_fields, "require_two_factor", "reason"]


class SetUpForm(fields.SignUpForm, PlantForm):
    token = forms.CharField(label="Setup token", help_text="The server printed it when it started.")

    def clean_token(self) -> None:
        if not first_run.accepts(self.cleaned_data["token"]):
            raise forms.ValidationError("That is not the token. Look where `vocledger serve` is running.")


class _RoleForm(forms.Form):
    """A role and an inspector's limits. Leaving an inspector without a limit has to be confirmed."""

    role = fields.role(*fields.ROLES)
    first_day = fields.day("First day", required=False)
    last_day = fields.day("Last day", required=False)
    expires_at = fields.expiry(required=False)
    unlimited = forms.BooleanField(label="I mean to set no limit there", required=False)

    def clean(self) -> None:
        fields.check_range(self)
        if self.cleaned_data.pop("unlimited", False) or self.cleaned_data.get("role") != Role.INSPECTOR:
            return
        if effects := [effect for name, effect in _WITHOUT_LIMIT.items() if self._is_newly_blank(name)]:
            message = f"This inspector would {' and '.join(effects)}. Fill in the blanks, or tick this box."
            self.add_error("unlimited", message)

    def _is_newly_blank(self, name: str) -> bool:
        was_blank = self.initial.get("role") == Role.INSPECTOR and not self.initial.get(name)
        return not (was_blank or self.cleaned_data.get(name) or name in self.errors)


class NewAccountForm(_RoleForm, fields.PersonForm):
    expires_at = fields.future_expiry(required=False)

    def account(self) -> dict[str, Any]:
        """The arguments for `plants.add_account`."""
        given = dict(self.cleaned_data)
        limits = {name: given.pop(name) for name in _WITHOUT_LIMIT}
        return {**given, "limits": limits if given["role"] == Role.INSPECTOR else {}}


class RenewAccessForm(ReasonForm):
    expires_at = fields.future_expiry(help_text="Their access has expired, so it needs a new end.")
    field_order = ["expires_at", "reason"]


class CorrectAccountForm(_RoleForm, CorrectionForm):
    full_name = fields.name("Full name", required=False)
    email = fields.email()

    def __init__(self, *arguments: Any, personal: bool, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for name in ("full_name", "email"):
            self.fields[name].disabled = not personal


class _InvitationForm(forms.Form):
    once = forms.CharField(widget=forms.HiddenInput, initial=secrets.token_hex)


class InviteInspectorForm(_InvitationForm):
    invitee = fields.name("Whom it is for", help_text="The inspector's name or agency, for your own list.")
    first_day = fields.day("First day")
    last_day = fields.day("Last day", help_text="They see these days, and the records that the days rely on.")
    expires_at = fields.future_expiry(
        help_text="In the plant's time. The link and the account both stop working then."
    )

    def clean(self) -> None:
        fields.check_range(self)


class InviteColleagueForm(_InvitationForm):
    invitee = fields.name("Whom it is for", help_text="Their name, for your own list.")
    role = fields.role(Role.STAFF, Role.MANAGER)
