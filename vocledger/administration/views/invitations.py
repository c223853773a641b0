"""Making an invitation, and following one."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from vocledger.accounts.access import for_managers, public, signed_in, user_of
from vocledger.accounts.models import Membership, Role
from vocledger.administration import activity, fields, forms, invitations
from vocledger.administration.models import Invitation
from vocledger.administration.views.helpers import form_page, posted, refusals_on


@for_managers
def invite_inspector(request: HttpRequest, access: Membership) -> HttpResponse:
    today = access.plant.today()
    initial = {
        "first_day": today - timedelta(days=365),
        "last_day": today,
        "expires_at": (timezone.localtime() + timedelta(days=14)).replace(hour=18, minute=0),
    }
    form = forms.InviteInspectorForm(posted(request), initial=initial)
    if form.is_valid():
        return _make_link(request, access, {**form.cleaned_data, "role": Role.INSPECTOR})
    text = "You get a link that works once. With it they can read and export, and change nothing."
    return form_page(request, form, "Invite an inspector", text, "Make the link", _accounts(access))


@for_managers
def invite_colleague(request: HttpRequest, access: Membership) -> HttpResponse:
    form = forms.InviteColleagueForm(posted(request))
    if form.is_valid():
        return _make_link(request, access, form.cleaned_data)
    text = (
        "You get a link that works once, within a week. They make an account, or use one from another plant."
    )
    return form_page(request, form, "Invite a colleague", text, "Make the link", _accounts(access))


@for_managers
def withdraw(request: HttpRequest, access: Membership, invitation_id: int) -> HttpResponse:
    invitation = get_object_or_404(access.plant.invitations.all(), pk=invitation_id)
    form = forms.ReasonForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            invitations.withdraw(access, invitation, form.cleaned_data["reason"])
            messages.success(request, "The link no longer works.")
            return redirect(_accounts(access))
    title = f"Withdraw the invitation for {invitation.invitee}"
    return form_page(
        request, form, title, "Its link stops working.", "Withdraw", _accounts(access), danger=True
    )


@public
@never_cache
def accept(request: HttpRequest, token: str) -> HttpResponse:
    """Show an invitation and make its account. Only posting uses it up, as mail scanners open links too."""
    invitation = invitations.find(token)
    form = fields.SignUpForm(posted(request))
    if invitation and form.is_valid():
        with refusals_on(form):
            member = invitations.accept_as_new(invitation, form.person())
            login(request, member.user, "django.contrib.auth.backends.ModelBackend")
            return redirect(member.first_page, member.plant_id)
    return _offer(request, "vocledger/administration/accept.html", invitation, form, token)


@signed_in
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = invitations.find(token)
    form = Form(posted(request))
    if invitation and form.is_valid():
        with refusals_on(form):
            member = invitations.accept(invitation, user_of(request))
            if member.is_inspector:
                activity.log(member, "Signed in")
            return redirect(member.first_page, member.plant_id)
    return _offer(request, "vocledger/administration/join.html", invitation, form, token)


def _accounts(access: Membership) -> str:
    return reverse("accounts", args=[access.plant_id])


def _make_link(request: HttpRequest, access: Membership, terms: dict[str, Any]) -> HttpResponse:
    invitation, token = invitations.invite(access, **terms)
    link = request.build_absolute_uri(reverse("invitation", args=[token]))
    only_here = request.get_host().startswith(("127.", "localhost", "[::1]"))
    context = {"invitation": invitation, "link": link, "only_here": only_here}
    return render(request, "vocledger/administration/link.html", context)


def _offer(
    request: HttpRequest, page: str, invitation: Invitation | None, form: Form, token: str
) -> HttpResponse:
    if invitation is None:
        return render(request, "vocledger/administration/spent_link.html", status=404)
    with timezone.override(invitation.plant.zone):
        return render(request, page, {"invitation": invitation, "form": form, "token": token})
