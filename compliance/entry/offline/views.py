"""What a device keeps so that the Daily log opens with no network: the service worker and blank logs."""

import hashlib
from datetime import timedelta
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.db.models import Max
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.usage import Recovery, Usage
from compliance.entry.log.forms import IdleEditor, UsageEditor
from compliance.entry.log.log_day import LogDay
from compliance.repository import STANDING_KINDS, Store
from compliance.services.commit import store_now
from vocledger.accounts.access import for_staff, public
from vocledger.accounts.models import Membership
from vocledger.ledger.models import StoredRecord

_STATIC = Path(__file__).parents[2] / "static"
_RECENT = timedelta(31)


class BlankDay(LogDay):
    """A line's log as it is on any day that has no records."""

    is_blank = True

    @cached_property
    def stored(self) -> list[tuple[StoredRecord, Record]]:
        return []


@public
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """Send the worker from the top of the site, as it may only answer for addresses under its own."""
    return HttpResponse((_STATIC / "entry/offline/worker.js").read_bytes(), "text/javascript")


@for_staff
@require_safe
@never_cache
def blank_logs(request: HttpRequest, access: Membership) -> HttpResponse:
    """List each line's blank log, with a stamp that changes when the device should fetch it again."""
    store = store_now(access.plant)
    records = StoredRecord.objects.filter(plant=access.plant)
    standing = records.filter(kind__in=[kind.KIND for kind in STANDING_KINDS]).aggregate(Max("id"))
    recent = records.filter(kind__in=(Usage.KIND, Recovery.KIND), day__gte=store.today - _RECENT)
    latest = dict(recent.values_list("subject").annotate(Max("id")))
    of_plant = f"{store.today} {access.plant.time_zone} {standing['id__max']}"
    pages = [
        {
            "line": name,
            "url": reverse("blank-log", args=[access.plant_id], query={"line": name}),
            "stamp": f"{of_plant} {latest.get(name_key(name))}",
        }
        for name in _in_service(store)
    ]
    return JsonResponse({"user": access.user.username, "release": _release(), "pages": pages})


@for_staff
@require_safe
@never_cache
def blank_log(request: HttpRequest, access: Membership) -> HttpResponse:
    """Show a line's forms with no date, verdict or records, so that the page is true on any later day."""
    store = store_now(access.plant)
    names = _in_service(store)
    asked = request.GET.get("line") or next(iter(names), "")
    if asked not in names:
        raise Http404
    sheet = BlankDay(store, asked, store.today)
    usage, idle = (editor(request, access, sheet, is_sent=False) for editor in (UsageEditor, IdleEditor))
    for editor in (usage, idle):
        # Its reader sees none of the day's records, and the device makes a token for each entry.
        editor.signing.initial.update(token="", seen=0)
    context = {"sheet": sheet, "editor": usage, "idle": idle, "names": names, "member": access}
    # Without `access` there is no menu, and none of the notices that would go out of date.
    return render(request, "compliance/entry/offline/page.html", {**context, "access": None, "messages": ()})


def _in_service(store: Store) -> list[str]:
    names = [*store.standing.lines(), *sorted(store.standing.systems().values())]
    return [name for name in names if LogDay(store, name, store.today).lines]


@cache
def _release() -> str:
    """Return a digest of the version, scripts and styles. When it changes, a device copies all anew."""
    digest = hashlib.sha256(version("vocledger").encode())
    for folder in (_STATIC, *settings.STATICFILES_DIRS):
        for path in sorted(Path(folder).rglob("*.*")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
