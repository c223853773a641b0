"""The forms for plants, accounts and invitations."""

import secrets
from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone

from vocledger.accounts.models import Role
from vocledger.administration import fields, first_run


class ReasonForm(forms.Form):
    reason = fields.reason()


class CorrectionForm(ReasonForm):
    """Knows which version its author saw, so that nobody overwrites a colleague's change unawares."""

    seen = forms.IntegerField(widget=forms.HiddenInput)


class PlantForm(forms.Form):
    name = fields.name("Plant name", 200)
    permit_number = fields.name("Permit number", 100, required=False, help_text="It is printed on reports.")
    time_zone = forms.ChoiceField(choices=fields.zones, help_text="A day ends at midnight in this zone.")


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


class NewAccountForm(fields.PersonForm):
    role = fields.role(*fields.ROLES)


class CorrectAccountForm(CorrectionForm):
    full_name = fields.name("Full name", required=False)
    email = fields.email()
    role = fields.role(*fields.ROLES)
    first_day = fields.day("First day", required=False)
    last_day = fields.day("Last day", required=False)
    expires_at = fields.expiry(required=False)

    def __init__(self, *arguments: Any, personal: bool, **named: Any) -> None:
        super().__init__(*arguments, **named)
        for name in ("full_name", "email"):
            self.fields[name].disabled = not personal

    def clean(self) -> None:
        fields.check_range(self)


class _InvitationForm(forms.Form):
    once = forms.CharField(widget=forms.HiddenInput, initial=secrets.token_hex)


class InviteInspectorForm(_InvitationForm):
    invitee = fields.name("Whom it is for", help_text="The inspector's name or agency, for your own list.")
    first_day = fields.day("First day")
    last_day = fields.day("Last day", help_text="They see these days, and the records that the days rely on.")
    expires_at = fields.expiry(
        help_text="In the plant's time. The link and the account both stop working then."
    )

    def clean_expires_at(self) -> datetime:
        moment: datetime = self.cleaned_data["expires_at"]
        if moment <= timezone.now():
            raise forms.ValidationError("That time has passed. Give one in the future.")
        return moment

    def clean(self) -> None:
        fields.check_range(self)


class InviteColleagueForm(_InvitationForm):
    invitee = fields.name("Whom it is for", help_text="Their name, for your own list.")
    role = fields.role(Role.STAFF, Role.MANAGER)
