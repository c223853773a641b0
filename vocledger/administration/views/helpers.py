"""Helpers that the administration pages share for their forms."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from vocledger.administration.history import Overtaken


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """Shows a service's refusal on the form, which keeps what was typed."""
    try:
        yield
    except Overtaken as refusal:
        form.add_error(None, refusal)
        form.data = {**dict(form.data.items()), "seen": refusal.version}
    except ValidationError as refusal:
        form.add_error(None, refusal.messages)


def form_page(
    request: HttpRequest,
    form: BaseForm,
    title: str,
    text: str,
    button: str,
    back: str,
    *,
    danger: bool = False,
) -> HttpResponse:
    context = {"form": form, "title": title, "text": text, "button": button, "back": back, "danger": danger}
    return render(request, "vocledger/administration/form.html", context)
