from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connections
from django.urls import reverse
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from vocledger.accounts.models import Membership, Plant, User
from vocledger.administration import history, members, plants, verify


@pytest.fixture
def act(client_for, manager):
    def post(route, member, **typed):
        url = reverse(route, args=[member.plant_id, member.pk])
        given = {
            "role": member.role,
            "email": member.user.email,
            "seen": history.version(member),
            "reason": "Asked",
        }
        page = client_for(manager).post(url, {**given, **typed})
        member.refresh_from_db()
        member.user.refresh_from_db()
        return page

    return post


def test_a_new_account_starts_with_a_temporary_password(client_for, manager):
    url = reverse("add-account", args=[manager.plant_id])
    page = client_for(manager).post(url, {"username": "night shift", "role": "staff"})
    user = User.objects.get(username="night shift")
    assert user.check_password(page.context["password"]) and user.password_is_temporary
    assert "taken" in client_for(manager).post(url, {"username": "Night Shift", "role": "staff"}).text


@pytest.mark.parametrize(("route", "typed"), [("revoke-account", {}), ("correct-account", {"role": "staff"})])
def test_the_last_manager_stays(act, manager, make_member, route, typed):
    assert "without a manager" in act(route, manager, **typed).text
    assert manager.is_active and manager.can_manage
    make_member(manager.plant, "second", "manager")
    assert act(route, manager, **typed).url == "/"


def test_two_managers_cannot_revoke_each_other_at_once(transactional_db, manager, make_member):
    pair = [manager, make_member(manager.plant, "second", "manager")]

    def revoke(one, other):
        try:
            members.change(one, other, "A quarrel", revoked=True)
        except ValidationError:
            pass
        finally:
            connections.close_all()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(revoke, pair, reversed(pair)))
    assert Membership.objects.managers().count() == 1


def test_revoking_and_restoring_are_in_the_history(act, staff):
    act("revoke-account", staff, reason="Left")
    assert not staff.is_active
    act("restore-account", staff, reason="Came back")
    assert staff.is_active
    told = [(change.what, change.reason) for change in history.changes(staff)]
    assert told == [("Restored", "Came back"), ("Revoked", "Left"), ("Added", "")]


def test_an_inspectors_limits_are_in_the_plants_time_and_go_with_the_role(act, inspector):
    year = timezone.now().year + 1
    act("correct-account", inspector, first_day="2025-01-01", expires_at=f"{year}-01-15T17:00")
    assert (inspector.first_day, inspector.expires_at) == (
        date(2025, 1, 1),
        datetime(year, 1, 15, 22, tzinfo=UTC),
    )
    assert not list(verify.findings(inspector.plant))
    act("correct-account", inspector, role="staff", first_day="2025-01-01")
    assert (inspector.role, inspector.first_day, inspector.expires_at) == ("staff", None, None)


def test_a_reset_replaces_the_password_and_codes_and_ends_sessions(act, staff, client_for):
    before = client_for(staff)
    TOTPDevice.objects.create(user=staff.user)
    page = act("reset-account", staff)
    assert staff.user.check_password(page.context["password"]) and not TOTPDevice.objects.exists()
    assert before.get("/").url.startswith("/accounts/login/")
    assert history.changes(staff)[0].what == "Sign-in reset"


@pytest.mark.parametrize("revoked_there", [False, True])
def test_a_manager_has_no_power_over_a_person_of_another_plant_too(
    act, staff, outsider, password, revoked_there
):
    there = plants.admit(outsider.plant, staff.user, "staff", by=None, revoked=revoked_there)
    assert "do not manage" in act("reset-account", staff).text
    act("correct-account", staff, email="manager@example.com", role="inspector", unlimited="on")
    assert staff.user.check_password(password) and staff.user.email == "staff@example.com"
    there.refresh_from_db()
    assert (staff.role, there.role) == ("inspector", "staff")


def test_a_new_address_is_entered_at_each_of_the_persons_plants(act, manager, staff):
    second = plants.create_own_plant(manager.user, "Second")
    there = plants.admit(second, staff.user, "staff", by=None)
    act("correct-account", staff, email="new@example.com")
    assert history.changes(there)[0].differences == [
        ("Email address", "staff@example.com", "new@example.com")
    ]
    assert not [*verify.findings(second), *verify.findings(staff.plant)]


@pytest.mark.parametrize(
    ("tamper", "named"),
    [
        (lambda staff: Plant.objects.update(permit_number="9"), "permit_number"),
        (lambda staff: Membership.objects.update(role="manager"), "role"),
        (lambda staff: User.objects.update(username="somebody"), "somebody"),
        (lambda staff: Membership.objects.all().delete(), "staff"),
        (lambda staff: staff.plant.memberships.create(user=User.objects.create(username="extra")), "extra"),
    ],
)
def test_a_change_behind_the_ledgers_back_is_named(staff, tamper, named):
    assert not list(verify.findings(staff.plant))
    tamper(staff)
    assert named in next(verify.findings(staff.plant))


def test_reloading_a_reset_does_not_reset_again(act, staff):
    seen = history.version(staff)
    password = act("reset-account", staff, seen=seen).context["password"]
    assert act("reset-account", staff, seen=seen).status_code == 302
    assert staff.user.check_password(password)
    assert act("reset-account", staff).context["password"] != password


def test_an_inspector_without_limits_has_to_be_meant(client_for, manager):
    client, url = client_for(manager), reverse("add-account", args=[manager.plant_id])
    typed = {"username": "agency", "role": "inspector", "first_day": "2025-01-01", "last_day": "2025-06-30"}
    assert "keep their access for ever" in client.post(url, typed).text
    assert not User.objects.filter(username="agency").exists()
    client.post(url, {**typed, "unlimited": "on"})
    added = Membership.objects.get(user__username="agency")
    assert (added.first_day, added.last_day) == (date(2025, 1, 1), date(2025, 6, 30))


def test_becoming_an_inspector_without_limits_is_asked_about_too(act, staff):
    assert "see all earlier days" in act("correct-account", staff, role="inspector").text
    assert staff.role == "staff"


@pytest.mark.parametrize("revoked", [False, True])
def test_restoring_expired_access_asks_for_a_new_end(act, make_member, plant, revoked):
    ended = timezone.now() - timedelta(days=1)
    inspector = make_member(plant, "agency", "inspector", expires_at=ended, revoked=revoked)
    for typed in ({}, {"expires_at": f"{ended.year - 1}-01-15T17:00"}):
        assert list(act("restore-account", inspector, **typed).context["form"].errors) == ["expires_at"]
    act("restore-account", inspector, expires_at=f"{ended.year + 2}-01-15T17:00")
    assert inspector.is_active and history.changes(inspector)[0].what == "Restored"
