"""The API as a whole, and its description."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe
from ninja import NinjaAPI

from compliance.api import errors, read_routes, write_routes
from compliance.api.json_records import ExactParser
from vocledger.accounts.access import public

_DESCRIPTION = """Send usage, recovered solvent, idle days, temperatures, ingredients, waste, stated totals
and caps. Read records, daily results and reports.

Make a token on the page "API tokens", and send it as `Authorization: Bearer TOKEN`. It has the rights of
its account, at that account's plant. A batch is stored whole or not at all, and numbers arrive as written.

**What you send with "Try it out" is really recorded.**"""

api = NinjaAPI(
    title="vocledger API",
    version="1",
    description=_DESCRIPTION,
    urls_namespace="api",
    parser=ExactParser(),
    openapi_url=None,
)
api.add_router("", write_routes.router)
api.add_router("", read_routes.router)
errors.install(api)


@public
@require_safe
def description(request: HttpRequest) -> HttpResponse:
    """Serve the OpenAPI description. It is public, as it holds nothing of any plant."""
    return JsonResponse(api.get_openapi_schema(path_prefix=reverse("api-docs")))


@public
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    options = {"url": reverse("api-description"), "validatorUrl": None, "syntaxHighlight": False}
    return render(request, "compliance/api/docs.html", {"options": options})
