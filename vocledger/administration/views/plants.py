"""A plant's own details, from the first run to its closing."""

from django.contrib import messages
from django.contrib.auth import login
from django.core.exceptions import PermissionDenied
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from vocledger.accounts.access import for_managers, for_readers, public, signed_in, user_of
from vocledger.accounts.models import Membership
from vocledger.administration import first_run, forms, history, plants
from vocledger.administration.tables import AccountChangeTable
from vocledger.administration.views.helpers import form_page, posted, refusals_on


@public
def set_up(request: HttpRequest) -> HttpResponse:
    if not first_run.is_unclaimed():
        return redirect("login")
    form = forms.SetUpForm(posted(request), initial={"token": request.GET.get("token")})
    if form.is_valid():
        with refusals_on(form):
            details = {name: form.cleaned_data[name] for name in forms.PlantForm.base_fields}
            manager = first_run.claim(form.person(), details)
            login(request, manager.user, "django.contrib.auth.backends.ModelBackend")
            return redirect("overview", manager.plant_id)
    return render(request, "vocledger/administration/set_up.html", {"form": form})


@signed_in
def add(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not user.memberships.managers().exists():
        raise PermissionDenied("Only a manager can add a plant.")
    form = forms.PlantForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect("overview", plants.create_own_plant(user, **form.cleaned_data).pk)
    text = "You become its manager. It has its own lines, accounts and ledger."
    return form_page(request, form, "Add a plant", text, "Add the plant", reverse("plants"))


@for_readers
def show(request: HttpRequest, access: Membership) -> HttpResponse:
    changes = AccountChangeTable(request, history.changes(access.plant))
    return render(request, "vocledger/administration/plant.html", {"changes": changes})


@for_managers
def correct(request: HttpRequest, access: Membership) -> HttpResponse:
    plant, back = access.plant, reverse("plant-settings", args=[access.plant_id])
    form = forms.CorrectPlantForm(
        posted(request), initial={**model_to_dict(plant), "seen": history.version(plant)}
    )
    if form.is_valid():
        with refusals_on(form):
            plants.change_plant(access, **form.cleaned_data)
            messages.success(request, "The plant's details are saved.")
            return redirect(back)
    return form_page(
        request, form, "Correct the plant's details", "The old ones stay in its history.", "Save", back
    )


@for_managers
def set_closed(request: HttpRequest, access: Membership, closed: bool) -> HttpResponse:
    form, back = forms.ReasonForm(posted(request)), reverse("plant-settings", args=[access.plant_id])
    if form.is_valid():
        with refusals_on(form):
            plants.change_plant(access, form.cleaned_data["reason"], closed=closed)
            return redirect(back)
    if not closed:
        return form_page(request, form, "Reopen the plant", "Staff can then record again.", "Reopen", back)
    text = (
        "Nothing is deleted: its records can still be read and reported, but no more can be entered. "
        "First give each line its end date, or its later days count as missing."
    )
    return form_page(request, form, "Close the plant", text, "Close the plant", back, danger=True)
