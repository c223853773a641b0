from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from vocledger.accounts.access import for_readers
from vocledger.accounts.models import Membership


@for_readers
def inspection(request: HttpRequest, access: Membership) -> HttpResponse:
    return render(request, "base.html")


@for_readers
def package(request: HttpRequest, access: Membership) -> HttpResponse:
    return render(request, "base.html")
