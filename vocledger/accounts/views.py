"""The way in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from vocledger.accounts.access import signed_in, user_of


@signed_in
def home(request: HttpRequest) -> HttpResponse:
    access = user_of(request).memberships.active().first()
    if access is None:
        return render(request, "accounts/access_ended.html")
    return redirect("inspection" if access.is_inspector else "overview", access.plant_id)
