"""Who may open what. A view that does not name its audience is refused to everybody."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from enum import Enum, auto
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import render
from django.urls import URLPattern, URLResolver, reverse
from django.utils import timezone
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRedirect

from vocledger.accounts import two_factor
from vocledger.accounts.models import Membership, User

_Arguments = ParamSpec("_Arguments")
View = Callable[..., HttpResponseBase]
_PlantView = Callable[Concatenate[HttpRequest, Membership, _Arguments], HttpResponseBase]
_Routes = TypeVar("_Routes", bound=Iterable[URLPattern | URLResolver])

_READING = ("GET", "HEAD")
_LARGEST_ID = 2**63 - 1


class Audience(Enum):
    PUBLIC = auto()
    TOKEN_HOLDERS = auto()
    PASSWORD_GIVEN = auto()
    SIGNED_IN = auto()
    READERS = auto()
    EMPLOYEES = auto()
    STAFF = auto()
    MANAGERS = auto()

    @property
    def is_of_a_plant(self) -> bool:
        return self in (Audience.READERS, Audience.EMPLOYEES, Audience.STAFF, Audience.MANAGERS)

    def admits(self, access: Membership) -> bool:
        rights = {
            Audience.READERS: True,
            Audience.EMPLOYEES: not access.is_inspector,
            Audience.STAFF: access.can_record,
            Audience.MANAGERS: access.can_manage,
        }
        return rights[self]


def public(view: View) -> View:
    return _marked(view, Audience.PUBLIC)


def password_given(view: View) -> View:
    """Open a view to someone who has given their password and has yet to give their two-factor code."""
    return _marked(view, Audience.PASSWORD_GIVEN)


def signed_in(view: View) -> View:
    """Open a view to anyone who is signed in. It is for personal pages, which belong to no plant."""
    return _marked(view, Audience.SIGNED_IN)


def for_readers(view: _PlantView[_Arguments]) -> View:
    """Open a plant's view to every role for reading, and to staff and managers for posting."""
    return _given_access(view, Audience.READERS)


def for_employees(view: _PlantView[_Arguments]) -> View:
    """Open a plant's view to its staff and managers, even when the plant is closed."""
    return _given_access(view, Audience.EMPLOYEES)


def for_staff(view: _PlantView[_Arguments]) -> View:
    """Open a plant's view to its staff and managers, while the plant is open."""
    return _given_access(view, Audience.STAFF)


def for_managers(view: _PlantView[_Arguments]) -> View:
    return _given_access(view, Audience.MANAGERS)


def token_authenticated(routes: _Routes) -> _Routes:
    """Marks routes that check a token themselves, and take no notice of the session."""
    for route in routes:
        if isinstance(route, URLResolver):
            token_authenticated(route.url_patterns)
        else:
            route.callback = _marked(route.callback, Audience.TOKEN_HOLDERS)
    return routes


def audience_of(view: View) -> Audience | None:
    return getattr(view, "audience", None)


def user_of(request: HttpRequest) -> User:
    """Return the signed-in user, or raise PermissionDenied."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def next_page(request: HttpRequest) -> str:
    """Return the address in `next`, or "" unless it is a page of this site."""
    url = request.GET.get("next", "")
    is_here = url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None)
    return url if is_here else ""


def template_context(request: HttpRequest) -> dict[str, Any]:
    access = getattr(request, "access", None)
    return {"access": access, "plant": access.plant} if access else {}


def _marked(view: View, audience: Audience) -> View:
    """Return a wrapper of the view that names its audience, so that other uses of the view stay closed."""

    @wraps(view)
    def marked(*arguments: Any, **named: Any) -> HttpResponseBase:
        return view(*arguments, **named)

    vars(marked)["audience"] = audience
    return marked


def _given_access(view: View, audience: Audience) -> View:
    @wraps(view)
    def with_access(request: HttpRequest, plant_id: int, **named: Any) -> HttpResponseBase:
        return view(request, vars(request)["access"], **named)

    return _marked(with_access, audience)


class AccessMiddleware(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    def process_view(
        self, request: HttpRequest, view: View, arguments: object, named: dict[str, Any]
    ) -> HttpResponse | None:
        audience = audience_of(view)
        if audience is None or audience.is_of_a_plant != ("plant_id" in named):
            raise PermissionDenied("This page does not say whom it is for, so nobody may open it.")
        if audience in (Audience.PUBLIC, Audience.TOKEN_HOLDERS):
            return None
        if not request.user.is_authenticated:
            return _detour(request, "login")
        if audience is Audience.PASSWORD_GIVEN:
            return None
        app = two_factor.app_id(user_of(request))
        if step := _unfinished_step(request, app):
            return _detour(request, step)
        return _enter_plant(request, audience, named["plant_id"], app) if audience.is_of_a_plant else None


def _unfinished_step(request: HttpRequest, app: int | None) -> str | None:
    if app is not None and not two_factor.is_verified(request, app):
        return "two-factor-code"
    if user_of(request).password_is_temporary and request.path != reverse("change-password"):
        return "change-password"
    return None


def _enter_plant(
    request: HttpRequest, audience: Audience, plant_id: int, app: int | None
) -> HttpResponse | None:
    access = _membership(user_of(request), plant_id)
    if not access.is_active:
        return render(request, "vocledger/accounts/access_ended.html", status=404)
    if access.plant.require_two_factor and app is None:
        return _detour(request, "two-factor-on")
    vars(request)["access"] = access
    timezone.activate(access.plant.zone)
    may_write = access.can_record or access.can_manage or audience is Audience.EMPLOYEES
    if not audience.admits(access) or not (request.method in _READING or may_write):
        raise PermissionDenied(_why_not(access))
    return None


def _membership(user: User, plant_id: int) -> Membership:
    """Return the user's membership of a plant. Someone else's plant gives 404, like one that is absent."""
    found = user.memberships.select_related("plant").filter(plant_id=min(plant_id, _LARGEST_ID)).first()
    if found is None:
        raise Http404
    return found


def _why_not(access: Membership) -> str:
    if access.is_inspector:
        return "An inspector can read and export, and can change nothing."
    if access.plant.closed:
        return "This plant is closed, so nothing more can be recorded. A manager can reopen it."
    return "Only a manager of this plant can do that."


def _detour(request: HttpRequest, route: str) -> HttpResponse:
    """Redirect to a step that must come first, such as signing in, and come back afterwards."""
    back = _page_to_return_to(request)
    url = redirect_to_login(back, route).url if back else reverse(route)
    return (HttpResponseClientRedirect if request.headers.get("HX-Request") else HttpResponseRedirect)(url)


def _page_to_return_to(request: HttpRequest) -> str:
    """Return the page to come back to. For a form it is the form's page, which restores the draft."""
    if request.method in _READING and not request.headers.get("HX-Request"):
        return request.get_full_path()
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, {request.get_host()}):
        return ""
    page = urlsplit(referrer)
    if request.method not in _READING and page.path == request.path:
        return request.get_full_path()
    return page._replace(scheme="", netloc="").geturl()


@receiver(user_logged_in)
def _fix_end_of_session(request: HttpRequest, **_: object) -> None:
    """Count the session's hours from sign-in. By itself Django counts from the session's last change."""
    request.session.set_expiry(timezone.now() + timedelta(seconds=settings.SESSION_COOKIE_AGE))


@receiver(request_finished)
def _leave_time_zone(**_: object) -> None:
    """Deactivate the plant's time zone when a request ends.

    The middleware cannot, because a streamed export is written after it has returned.
    """
    timezone.deactivate()
