from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership


@for_readers
def _soon(request: HttpRequest, access: Membership, **named: object) -> HttpResponse:
    return render(request, "base.html")


urlpatterns = [
    path("", _soon, name="overview"),
    path("day/", _soon, name="day"),
    path("lines/", _soon, name="lines"),
    path("lines/line/", _soon, name="line"),
    path("lines/test/", _soon, name="test"),
    path("lines/temperatures/", _soon, name="temperatures"),
    path("materials/", _soon, name="materials"),
    path("materials/material/", _soon, name="material"),
    path("audit-trail/", _soon, name="audit-trail"),
    path("audit-trail/<int:number>/", _soon, name="audit-entry"),
]
