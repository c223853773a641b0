from datetime import date, timedelta
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from vocledger.accounts.models import Membership, User
from vocledger.administration import activity, verify
from vocledger.administration.models import Activity, Invitation

PERSON = {"username": "visitor", "new_password1": "one good phrase", "new_password2": "one good phrase"}
TERMS = {"once": "a", "invitee": "<script>EPD", "first_day": "2025-01-01", "last_day": "2025-06-30"}


@pytest.fixture
def invite(client_for, manager):
    def post(route="invite-inspector", **changes):
        ends = f"{timezone.now().date() + timedelta(days=5)}T17:00"
        return client_for(manager).post(
            reverse(route, args=[manager.plant_id]), {**TERMS, "expires_at": ends, **changes}
        )

    return post


@pytest.fixture
def link(invite):
    return urlsplit(invite().context["link"]).path


def test_the_link_admits_one_inspector_on_its_terms(link, plant):
    assert "&lt;script&gt;EPD" in Client().get(link).text
    assert Client().post(link, PERSON).url == reverse("inspection", args=[plant.pk])
    member = Membership.objects.get(user__username="visitor")
    assert (member.role, member.first_day, member.last_day) == (
        "inspector",
        date(2025, 1, 1),
        date(2025, 6, 30),
    )
    assert member.expires_at == Invitation.objects.get().expires_at
    assert Client().post(link, {**PERSON, "username": "another"}).status_code == 404
    assert not list(verify.findings(plant))


def test_a_refused_form_leaves_the_link_unused(link):
    assert "taken" in Client().post(link, {**PERSON, "username": "Manager"}).text
    assert Client().post(link, PERSON).status_code == 302


def test_the_token_is_not_stored(link):
    assert link.split("/")[2] not in str(Invitation.objects.values().get())


def test_one_form_sent_twice_makes_one_link(invite):
    assert invite().context["link"] == invite().context["link"]
    assert Invitation.objects.count() == 1
    assert invite(invitee="Somebody else").context["link"] != invite().context["link"]


@pytest.mark.parametrize(
    "bad",
    [
        {"last_day": "2024-12-31"},
        {"expires_at": "2020-01-01T00:00"},
        {"expires_at": "9999-12-31T23:59"},
        {"first_day": ""},
    ],
)
def test_bad_terms_are_refused_at_their_field(invite, bad):
    assert list(invite(**bad).context["form"].errors) == list(bad)
    assert not Invitation.objects.exists()


@pytest.mark.parametrize("how", ["expired", "withdrawn", "its author left"])
def test_a_link_that_has_ended_admits_nobody(link, manager, client_for, how):
    if how == "withdrawn":
        url = reverse("withdraw-invitation", args=[manager.plant_id, Invitation.objects.get().pk])
        client_for(manager).post(url, {"reason": "Wrong address"})
    elif how == "expired":
        Invitation.objects.update(expires_at=timezone.now())
    else:
        Membership.objects.update(revoked=True)
    assert Client().post(link, PERSON).status_code == 404
    assert not User.objects.filter(username="visitor").exists()


def test_a_manager_who_tries_the_link_stays_a_manager(link, manager, client_for):
    assert "already" in client_for(manager).post(f"{link}join/").text
    assert Membership.objects.get().role == "manager"
    assert Invitation.objects.open().exists()


def test_a_returning_inspector_gets_the_new_terms(link, plant, make_member, client_for):
    earlier = make_member(plant, "earlier", "inspector", last_day=date(2020, 1, 1), expires_at=timezone.now())
    client_for(earlier).post(f"{link}join/")
    earlier.refresh_from_db()
    assert earlier.is_active and earlier.last_day == date(2025, 6, 30)


def test_a_colleague_joins_from_another_plant_for_good(invite, plant, outsider, client_for):
    link = urlsplit(invite("invite-colleague", role="staff").context["link"]).path
    client_for(outsider).post(f"{link}join/")
    member = plant.memberships.get(user=outsider.user)
    assert (member.role, member.expires_at) == ("staff", None)


def test_inspectors_sign_ins_and_exports_are_logged_for_their_plant(
    client_for, manager, inspector, outsider, password
):
    for name in ("inspector", "manager"):
        Client().post("/accounts/login/", {"username": name, "password": password})
    activity.log(inspector, "Exported the daily report")
    logged = Activity.objects.order_by("pk").values_list("membership", "what")
    assert list(logged) == [(inspector.pk, "Signed in"), (inspector.pk, "Exported the daily report")]
    assert "daily report" in client_for(manager).get(reverse("activity", args=[manager.plant_id])).text
    assert "daily report" not in client_for(outsider).get(reverse("activity", args=[outsider.plant_id])).text
