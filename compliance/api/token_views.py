"""The page on which tokens are made and revoked."""

import secrets
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django_tables2 import Column

from compliance.api import tokens
from compliance.api.models import Token
from vocledger.accounts.access import for_employees
from vocledger.accounts.models import Membership
from vocledger.administration import fields
from vocledger.administration.forms import ReasonForm
from vocledger.administration.views.helpers import form_page, posted
from vocledger.ledger.chain import Actor
from vocledger.lists import ListTable, render_lists


class TokenForm(forms.Form):
    name = fields.name(
        "What will use it", 100, help_text='Like "Mixing room scale". Make one for each program.'
    )
    once = forms.CharField(widget=forms.HiddenInput, initial=secrets.token_hex)

    def __init__(self, access: Membership, data: Any) -> None:
        super().__init__(data)
        holders = tokens.holders_for(access)
        if len(holders) > 1:
            advice = "An inspector's token reads their days only, and ends when their access does."
            self.fields["account"] = forms.ModelChoiceField(
                holders, initial=access, empty_label=None, help_text=advice
            )


class TokenTable(ListTable):
    title, find_in = "API tokens", ("name", "membership__user__username")

    name = Column("Used by")
    account = Column("Account", "membership__user__username")
    ending = Column("Token", orderable=False)
    made_at = Column("Made")
    last_used = Column("Last used")
    state = Column("State", "revoked")
    action = Column("Action", orderable=False, exclude_from_export=True)

    def value_state(self, record: Token) -> str:
        return "Revoked" if record.revoked else "Works" if record.is_active else "Its account has ended"


@for_employees
@never_cache
def token_list(request: HttpRequest, access: Membership) -> HttpResponseBase:
    form = TokenForm(access, posted(request))
    if form.is_valid():
        return _make(request, access, **form.cleaned_data)
    listed = TokenTable(request, tokens.visible_to(access).order_by("revoked", "-pk"))
    return render_lists(request, "compliance/api/tokens.html", {"form": form, "tokens": listed})


@for_employees
def revoke(request: HttpRequest, access: Membership, token_id: int) -> HttpResponse:
    token = get_object_or_404(tokens.visible_to(access), pk=token_id)
    form, back = ReasonForm(posted(request)), reverse("api-tokens", args=[access.plant_id])
    if form.is_valid():
        tokens.revoke(Actor.of(access), token, form.cleaned_data["reason"])
        messages.success(request, f"The token for {token.name} no longer works.")
        return redirect(back)
    text = "It stops working at once, for good. What it has recorded stays."
    return form_page(request, form, f"Revoke the token for {token.name}", text, "Revoke", back, danger=True)


def _make(
    request: HttpRequest, access: Membership, name: str, once: str, account: Membership | None = None
) -> HttpResponse:
    holder = account or access
    secret = tokens.make(access, holder, name, once)
    if secret is None:
        advice = "If you did not copy it, revoke it and make another."
        messages.info(request, f"The token for {name} was made already, and is not shown again. {advice}")
        return redirect("api-tokens", access.plant_id)
    address = request.build_absolute_uri(reverse("api:account"))
    context = {"name": name, "holder": holder, "secret": secret, "address": address}
    return render(request, "compliance/api/new_token.html", context)
