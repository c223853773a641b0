"""With no broker. tests/faults has the same routes with parts that really fail."""

from datetime import timedelta

import pytest
from django.utils import timezone

from compliance import tasks
from compliance.models import Heartbeat

pytestmark = pytest.mark.django_db


def test_the_site_is_up_before_the_first_sweep_and_ready_only_after_it(client):
    assert [client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    tasks.sweep()
    ready = client.get("/readyz")
    assert ready.json() == {"status": "ok", "database": "ok", "sweep": "ok", "broker": "not used"}
    assert ready.status_code == 200 and "no-store" in ready["Cache-Control"]


@pytest.mark.parametrize(("minutes", "status", "sweep"), [(2, 200, "ok"), (6, 503, "stopped")])
def test_a_sweep_that_has_stopped_shows(client, minutes, status, sweep):
    Heartbeat.objects.create(at=timezone.now() - timedelta(minutes=minutes))
    ready, up = client.get("/readyz"), client.get("/healthz")
    assert (ready.status_code, ready.json()["sweep"]) == (status, sweep)
    assert (up.status_code, up.json()["sweep"]) == (200, sweep)
