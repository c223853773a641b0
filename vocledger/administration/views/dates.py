"""The page on which a person confirms today's date."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership
from vocledger.administration.dates import confirm_date
from vocledger.administration.views.helpers import form_page, posted, refusals_on
from vocledger.ledger import chain, clock


class ConfirmDateForm(forms.Form):
    today = forms.DateField(
        label="Today's date at the plant",
        help_text="Take it from a calendar or a phone, not from this computer.",
    )


@for_readers
def confirm(request: HttpRequest, access: Membership) -> HttpResponse:
    """Ask for today's date. It checks the role itself, so that a closed plant's manager can use it too."""
    if not (access.can_record or access.can_manage):
        raise PermissionDenied("Only staff or a manager can confirm the date.")
    form, back = ConfirmDateForm(posted(request)), reverse("overview", args=[access.plant_id])
    if clock.doubt(access.plant) is None:
        messages.info(request, "The server's clock is not in doubt, so there is nothing to confirm.")
        return redirect(back)
    if form.is_valid():
        with refusals_on(form):
            confirm_date(access.plant, chain.Actor.of(access), form.cleaned_data["today"])
            messages.success(request, "The date is confirmed, and you can record again.")
            return redirect(back)
    text = (
        "If it agrees with the server's clock, your confirmation goes into the ledger and recording resumes."
    )
    return form_page(request, form, "Confirm today's date", text, "Confirm the date", back)
