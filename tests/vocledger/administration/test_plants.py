import pytest
from django.urls import reverse

from vocledger.accounts.models import Membership, Plant, User
from vocledger.administration import first_run, history, verify

DETAILS = {"name": "Mill Road", "permit_number": "12-3", "time_zone": "America/Chicago"}
PERSON = {"username": "first", "new_password1": "one good phrase", "new_password2": "one good phrase"}


def correction(client, plant, **changes):
    url = reverse("correct-plant", args=[plant.pk])
    seen = client.get(url).context["form"].initial["seen"]
    return url, {**DETAILS, "seen": seen, "reason": "New permit", **changes}


@pytest.mark.parametrize("token", ["", "0" * 32, "ü"])
def test_the_first_account_needs_the_token(client, db, token):
    page = client.post("/setup/", {**DETAILS, **PERSON, "token": token})
    assert list(page.context["form"].errors) == ["token"]
    assert "Mill Road" in page.text and first_run.token() not in page.text
    assert not User.objects.exists() and not Plant.objects.exists()


def test_the_token_makes_one_manager_once(client, db):
    arrived = client.post("/setup/", {**DETAILS, **PERSON, "token": first_run.token()})
    manager = Membership.objects.get()
    assert (manager.role, manager.plant.name, manager.plant.time_zone) == (
        "manager",
        "Mill Road",
        "America/Chicago",
    )
    assert arrived.url == reverse("overview", args=[manager.plant_id])
    client.post("/setup/", {**DETAILS, **PERSON, "username": "second", "token": first_run.token()})
    assert User.objects.count() == 1


def test_setup_names_the_plant_that_a_command_made(client, plant):
    client.post("/setup/", {**DETAILS, **PERSON, "token": first_run.token()})
    assert list(Plant.objects.values_list("pk", "name")) == [(plant.pk, "Mill Road")]
    assert not list(verify.findings(plant))


def test_a_correction_sent_twice_is_in_the_history_once(client_for, manager, plant):
    client = client_for(manager)
    form = correction(client, plant)
    assert [client.post(*form).status_code for _ in range(2)] == [302, 302]
    newest, _first = history.changes(plant)
    assert (newest.who, newest.reason) == ("manager", "New permit")
    assert ("Name", "Test Plant", "Mill Road") in newest.differences
    assert "Test Plant → <b>Mill Road</b>" in client.get(reverse("plant-settings", args=[plant.pk])).text


def test_the_second_of_two_correctors_is_told_and_may_insist(client_for, manager, plant):
    client = client_for(manager)
    first, (url, second) = correction(client, plant), correction(client, plant, name="Mill Lane")
    client.post(*first)
    told = client.post(url, second)
    assert "while you were editing" in told.text and Plant.objects.get().name == "Mill Road"
    client.post(url, {**second, "seen": told.context["form"]["seen"].value()})
    assert Plant.objects.get().name == "Mill Lane"


@pytest.mark.parametrize(
    "bad", [{"reason": " "}, {"time_zone": "Mars"}, {"name": "other plant"}, {"name": "a\nb"}]
)
def test_a_bad_correction_stores_nothing(client_for, manager, plant, outsider, bad):
    client = client_for(manager)
    assert client.post(*correction(client, plant, **bad)).context["form"].errors
    assert Plant.objects.get(pk=plant.pk).name == "Test Plant"
    assert len(history.changes(plant)) == 1


def test_a_plant_closes_and_reopens(client_for, manager, plant):
    for route, closed in [("close-plant", True), ("reopen-plant", False)]:
        client_for(manager).post(reverse(route, args=[plant.pk]), {"reason": "Sold"})
        assert Plant.objects.get().closed is closed
    assert [change.what for change in history.changes(plant)] == ["Reopened", "Closed", "Added"]


def test_only_a_manager_adds_a_plant_and_then_chooses_between_them(client_for, manager, staff):
    assert client_for(staff).post("/plants/add/", DETAILS).status_code == 403
    client_for(manager).post("/plants/add/", DETAILS)
    assert Membership.objects.get(plant__name="Mill Road", role="manager").user == manager.user
    listed = client_for(manager).get("/", follow=True).text
    assert "Mill Road" in listed and "Test Plant" in listed
