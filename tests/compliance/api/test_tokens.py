import re
from datetime import date, timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from compliance.api import tokens
from compliance.api.models import Token
from compliance.api.routes import api as ninja
from vocledger.administration import invitations, members, plants


def opens(token):
    return Client().get("/api/v1/account", headers={"Authorization": f"Bearer {token}"}).status_code == 200


def make(client, plant, **typed):
    """The page that follows, and the token on it."""
    page = client.post(
        reverse("api-tokens", args=[plant.pk]), {"name": "Scale", "once": "1", **typed}, follow=True
    )
    found = re.search(r"vocledger_[0-9a-f]{48}", page.text)
    return page, found and found[0]


def test_a_token_is_shown_once_and_stored_nowhere(client_for, staff, plant):
    client = client_for(staff)
    page, token = make(client, plant)
    assert opens(token) and "no-store" in page["Cache-Control"]
    again, none = make(client, plant)
    assert none is None and "not shown again" in again.text and f"…{token[-4:]}" in again.text
    assert Token.objects.count() == 1
    assert token not in str([*Token.objects.values(), *plant.entries.values(), dict(client.session)])
    assert Token.objects.get().last_used == plant.today()


def test_making_and_revoking_are_in_the_ledger(client_for, staff, manager, plant):
    _page, token = make(client_for(staff), plant, name="<b>Scale</b>")
    client, url = client_for(manager), reverse("revoke-api-token", args=[plant.pk, Token.objects.get().pk])
    assert client.post(url, {"reason": ""}).status_code == 200 and opens(token)
    for _ in range(2):
        page = client.post(url, {"reason": "Scale was sold"}, follow=True)
    assert not opens(token) and "Revoked" in page.text and "<b>Scale" not in page.text
    entries = plant.entries.filter(action__startswith="token").order_by("number")
    assert [(one.action, one.actor, one.reason, one.detail["username"]) for one in entries] == [
        ("token made", "staff", "", "staff"),
        ("token revoked", "manager", "Scale was sold", "staff"),
    ]


@pytest.mark.parametrize("ending", [{"revoked": True}, {"expires_at": timezone.now() - timedelta(seconds=1)}])
def test_a_token_ends_with_its_account(inspector, plant, ending):
    token = tokens.make(inspector, inspector, "Laptop")
    assert opens(token)
    plant.memberships.update(**ending)
    assert not opens(token)


def test_a_manager_can_make_one_for_an_inspector_and_never_for_somebody_who_records(
    client_for, manager, staff, inspector, outsider, plant
):
    client = client_for(manager)
    assert make(client, plant, account=staff.pk)[1] is None
    assert make(client, plant, account=outsider.pk)[1] is None
    assert tokens.find(make(client, plant, account=inspector.pk)[1]).membership == inspector
    assert tokens.find(make(client_for(staff), plant, account=inspector.pk)[1]).membership == staff


def test_only_its_holder_and_the_plants_managers_reach_a_token(
    client_for, manager, staff, inspector, outsider
):
    secret = tokens.make(manager, manager, "The ERP")
    token = Token.objects.get()
    for person, status in ((staff, 404), (inspector, 403), (outsider, 404)):
        url = reverse("revoke-api-token", args=[person.plant_id, token.pk])
        assert client_for(person).post(url, {"reason": "x"}).status_code == status
        assert "The ERP" not in client_for(person).get(reverse("api-tokens", args=[person.plant_id])).text
    assert opens(secret)


def test_every_operation_needs_a_token_and_takes_no_notice_of_a_session(client_for, manager):
    paths = ninja.get_openapi_schema(path_prefix="/api/v1/")["paths"]
    assert {"/api/v1/usage", "/api/v1/results"} < set(paths)
    for path, operations in paths.items():
        for method in operations:
            for headers in ({}, {"Authorization": "Bearer vocledger_0"}):
                answer = client_for(manager).generic(method, path, headers=headers)
                assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


def test_a_token_that_expired_with_its_account_stays_ended_on_a_new_invitation(manager, inspector, plant):
    token = tokens.make(manager, inspector, "Laptop")
    plant.memberships.filter(pk=inspector.pk).update(expires_at=timezone.now() - timedelta(days=1))
    invitation, _link = invitations.invite(manager, "1", invitee="The agency", role="inspector")
    assert invitations.accept(invitation, inspector.user).is_active
    assert not opens(token)
    assert plant.entries.get(action="token revoked").reason == "Its account's access ended"


@pytest.mark.parametrize(
    ("role", "changes", "still_opens"),
    [
        ("staff", [{"revoked": True}, {"revoked": False}], False),
        ("inspector", [{"role": "staff"}], False),
        ("staff", [{"role": "manager"}], False),
        ("inspector", [{"last_day": date(2025, 3, 1)}, {"last_day": date(2025, 3, 2)}], False),
        ("inspector", [{"last_day": date(2025, 3, 1)}], True),
        ("manager", [{"role": "staff"}], True),
        ("staff", [{"full_name": "Another name"}], True),
    ],
)
def test_a_token_never_comes_back_or_gains_rights(manager, make_member, role, changes, still_opens):
    holder = make_member(manager.plant, "holder", role)
    token = tokens.make(holder, holder, "Scale")
    for values in changes:
        members.change(manager, holder, "Asked", **values)
    assert opens(token) == still_opens


@pytest.mark.parametrize("who", ["manager", "staff"])
def test_a_closed_plants_tokens_can_be_revoked(request, client_for, manager, staff, plant, who):
    token = tokens.make(staff, staff, "Scale")
    plants.change_plant(manager, "Sold", closed=True)
    client = client_for(request.getfixturevalue(who))
    url = reverse("revoke-api-token", args=[plant.pk, Token.objects.get().pk])
    assert url in client.get(reverse("api-tokens", args=[plant.pk])).text and opens(token)
    client.post(url, {"reason": "Sold"})
    assert not opens(token)
