"""A plant's accounts, for its managers."""

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers

from vocledger.accounts import passwords, two_factor
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership
from vocledger.administration import forms, history, members, plants, tables
from vocledger.administration.models import Activity
from vocledger.administration.views.helpers import form_page, posted, refusals_on
from vocledger.lists import render_lists


@for_managers
def index(request: HttpRequest, access: Membership) -> HttpResponseBase:
    accounts = access.plant.memberships.select_related("user").order_by("revoked", "user__username")
    invitations = access.plant.invitations.open().order_by("expires_at", "pk")
    context = {
        "members": tables.AccountTable(request, accounts),
        "invitations": tables.InvitationTable(request, invitations, prefix="invitations-"),
    }
    return render_lists(request, "vocledger/administration/accounts.html", context)


@for_managers
def show(request: HttpRequest, access: Membership, member_id: int) -> HttpResponse:
    member = _member(access, member_id)
    context = {
        "member": member,
        "changes": tables.AccountChangeTable(request, history.changes(member)),
        "codes_on": two_factor.app_id(member.user),
        "may_reset": member != access and members.answers_for(access.user, member.user),
    }
    return render(request, "vocledger/administration/account.html", context)


@for_managers
def add(request: HttpRequest, access: Membership) -> HttpResponse:
    form = forms.NewAccountForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            password = passwords.generated()
            member = plants.add_account(
                access.plant, password=password, temporary=True, by=access.user, **form.account()
            )
            return _hand_over(request, member, password)
    return render(request, "vocledger/administration/add_account.html", {"form": form})


@for_managers
def correct(request: HttpRequest, access: Membership, member_id: int) -> HttpResponse:
    member = _member(access, member_id)
    initial = {**model_to_dict(member.user), **model_to_dict(member), "seen": history.version(member)}
    personal = members.answers_for(access.user, member.user)
    form = forms.CorrectAccountForm(posted(request), initial=initial, personal=personal)
    if form.is_valid():
        with refusals_on(form):
            members.change(access, member, **form.cleaned_data)
            return _saved(request, access, member)
    return render(request, "vocledger/administration/correct_account.html", {"form": form, "member": member})


@for_managers
def set_revoked(request: HttpRequest, access: Membership, member_id: int, revoked: bool) -> HttpResponse:
    member = _member(access, member_id)
    form = (forms.RenewAccessForm if member.expired and not revoked else forms.ReasonForm)(posted(request))
    if form.is_valid():
        with refusals_on(form):
            members.change(access, member, revoked=revoked, **form.cleaned_data)
            return _saved(request, access, member)
    verb = "Revoke" if revoked else "Restore"
    text = "It takes effect at once, and ends their API tokens. What they recorded stays, under their name."
    if not revoked:
        text = "It takes effect at once. Their old API tokens do not come back."
    title = f"{verb} access for {member.user}"
    return form_page(request, form, title, text, f"{verb} access", _page_of(member), danger=revoked)


@for_managers
def reset(request: HttpRequest, access: Membership, member_id: int) -> HttpResponse:
    member = _member(access, member_id)
    form = forms.CorrectionForm(posted(request), initial={"seen": history.version(member)})
    if form.is_valid():
        with refusals_on(form):
            password = passwords.generated()
            if members.reset_once(access, member, password, **form.cleaned_data):
                return _hand_over(request, member, password)
            messages.info(
                request,
                f"The sign-in of {member.user} was reset already, and that password still works."
                " It is not shown again. If nobody copied it, press Reset sign-in.",
            )
            return redirect(_page_of(member))
    text = "This signs them out, turns off their two-factor codes, and gives you a temporary password."
    title = f"Reset the sign-in of {member.user}"
    return form_page(request, form, title, text, "Reset the sign-in", _page_of(member), danger=True)


@for_managers
def activity(request: HttpRequest, access: Membership) -> HttpResponseBase:
    rows = Activity.objects.filter(membership__plant=access.plant).select_related("membership__user")
    table = tables.ActivityTable(request, rows.order_by("-pk"), usual_sort="-at")
    return render_lists(request, "vocledger/administration/activity.html", {"table": table})


def _member(access: Membership, member_id: int) -> Membership:
    return get_object_or_404(access.plant.memberships.select_related("user"), pk=member_id)


def _page_of(member: Membership) -> str:
    return reverse("account", args=[member.plant_id, member.pk])


def _saved(request: HttpRequest, access: Membership, member: Membership) -> HttpResponse:
    messages.success(request, f"The account of {member.user} is saved.")
    still_manages = Membership.objects.managers().filter(pk=access.pk).exists()
    return redirect(_page_of(member) if still_manages else "home")


def _hand_over(request: HttpRequest, member: Membership, password: str) -> HttpResponse:
    context = {"member": member, "password": password, "address": request.build_absolute_uri("/")}
    response = render(request, "vocledger/administration/temporary_password.html", context)
    add_never_cache_headers(response)
    return response
