"""Routes for monitoring. They are public, so they say which part is failing and nothing more."""

from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from compliance.models import Heartbeat, LineProgress
from vocledger.accounts.access import public
from vocledger.celery import SWEEP_SECONDS, broker_answers

# A sweep may queue behind a long job, so a few can be missed before it counts as stopped.
_SWEEP_OVERDUE = timedelta(seconds=5 * max(SWEEP_SECONDS, 60))
_OK, _DOWN, _NOT_USED = "ok", "down", "not used"


@public
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    """Answer /healthz: whether the database works. Worker and beat wait for this before they start."""
    parts = _database_and_sweep()
    return _answer(parts, parts["database"] == _OK)


@public
@never_cache
@require_safe
def readiness(request: HttpRequest) -> JsonResponse:
    """Answer /readyz: whether the database, broker and sweeps work, and every line can be computed."""
    parts = {**_database_and_sweep(), "broker": _broker()}
    if parts["database"] == _OK and LineProgress.objects.filter(has_failed=True).exists():
        parts["results"] = "a line cannot be computed"
    return _answer(parts, set(parts.values()) <= {_OK, _NOT_USED})


def _database_and_sweep() -> dict[str, str]:
    try:
        last = Heartbeat.objects.values_list("at", flat=True).first()
    except Error:
        return {"database": _DOWN, "sweep": "unknown"}
    if last is None:
        return {"database": _OK, "sweep": "never ran"}
    return {"database": _OK, "sweep": _OK if timezone.now() - last <= _SWEEP_OVERDUE else "stopped"}


def _broker() -> str:
    if not settings.REDIS_URL:
        return _NOT_USED
    return _OK if broker_answers() else _DOWN


def _answer(parts: dict[str, str], is_well: bool) -> JsonResponse:
    return JsonResponse({"status": _OK if is_well else "failing", **parts}, status=200 if is_well else 503)
