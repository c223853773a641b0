"""The access check itself, on views made for the purpose. tests/test_routes.py tries the real ones."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.http import HttpResponse
from django.urls import include, path
from django.utils import timezone

from vocledger.accounts import access
from vocledger.accounts.models import Membership, Plant


def _plant_view(request, membership):
    return HttpResponse(f"{membership.role} in {timezone.get_current_timezone_name()}")


def _bare_view(request, **named):
    return HttpResponse("open")


urlpatterns = [
    path("try/<int:plant_id>/readers/", access.for_readers(_plant_view)),
    path("try/<int:plant_id>/staff/", access.for_staff(_plant_view)),
    path("try/<int:plant_id>/managers/", access.for_managers(_plant_view)),
    path("try/<int:plant_id>/unmarked/", _bare_view),
    path("try/<int:plant_id>/mismarked/", access.signed_in(_bare_view)),
    path("", include("vocledger.urls")),
]
pytestmark = pytest.mark.urls(__name__)


def answers(client, plant_id, method="get"):
    pages = ("readers", "staff", "managers")
    return [getattr(client, method)(f"/try/{plant_id}/{page}/").status_code for page in pages]


@pytest.mark.parametrize(
    ("role", "reading", "posting"),
    [
        ("manager", [200, 200, 200], [200, 200, 200]),
        ("staff", [200, 200, 403], [200, 200, 403]),
        ("inspector", [200, 403, 403], [403, 403, 403]),
        ("outsider", [404, 404, 404], [404, 404, 404]),
    ],
)
def test_each_role_reaches_its_own_pages(request, client_for, plant, role, reading, posting):
    client = client_for(request.getfixturevalue(role))
    assert answers(client, plant.pk) == reading
    assert answers(client, plant.pk, "post") == posting


@pytest.mark.parametrize("page", ["unmarked", "mismarked"])
def test_a_view_without_its_audience_is_refused(client_for, manager, page):
    assert client_for(manager).get(f"/try/{manager.plant_id}/{page}/").status_code == 403


def test_a_stranger_is_sent_to_sign_in_and_htmx_leaves_the_page(client, plant):
    url = f"/try/{plant.pk}/readers/"
    assert client.get(url).url == f"/accounts/login/?next={url}"
    assert client.get(url, headers={"HX-Request": "true"})["HX-Redirect"] == "/accounts/login/"


@pytest.mark.parametrize("ended", [{"revoked": True}, {"expires_at": datetime(2020, 1, 1, tzinfo=UTC)}])
def test_access_ends_in_mid_session(client_for, inspector, ended):
    client = client_for(inspector)
    Membership.objects.update(**ended)
    assert answers(client, inspector.plant_id) == [404, 404, 404]
    assert "Your access has ended" in client.get("/").text


def test_an_absurd_plant_id_is_not_found(client_for, manager):
    assert answers(client_for(manager), 10**30) == [404, 404, 404]


def test_a_closed_plant_is_read_and_managed_but_takes_no_records(client_for, manager, staff):
    Plant.objects.update(closed=True)
    assert answers(client_for(manager), manager.plant_id) == [200, 403, 200]
    assert answers(client_for(staff), staff.plant_id, "post") == [403, 403, 403]


def test_a_plant_can_require_codes(client_for, staff):
    Plant.objects.update(require_two_factor=True)
    assert client_for(staff).get(f"/try/{staff.plant_id}/readers/").url.startswith("/accounts/two-factor/on/")


def test_the_plants_zone_holds_for_the_request_only(client_for, staff):
    assert client_for(staff).get(f"/try/{staff.plant_id}/readers/").text == "staff in America/New_York"
    assert timezone.get_current_timezone_name() == "UTC"


def test_a_range_of_days_includes_both_ends():
    march = Membership(first_day=date(2025, 3, 1), last_day=date(2025, 3, 31))
    days = [date(2025, 2, 28) + timedelta(days) for days in (0, 1, 31, 32)]
    assert [march.covers(day) for day in days] == [False, True, True, False]
    assert all(map(Membership().covers, days))


def test_pages_carry_a_strict_policy_and_stay_out_of_shared_caches(client, db):
    page = client.get("/accounts/login/")
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]
    assert "private" in page["Cache-Control"]
