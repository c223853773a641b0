"""Walks every route, so that a new one cannot be forgotten. One outside a plant must be named here."""

import re
from html import unescape
from urllib.parse import urlsplit

import pytest
from django.test import Client
from django.urls import resolve

from compliance.api import tokens
from tests.routes import BEYOND_RANGE, LAST_DAY_OF_RANGE, SECRET, everything_stored, furnish, routes, text_of
from vocledger.accounts.access import Audience, audience_of
from vocledger.accounts.models import Membership

OUTSIDE_A_PLANT = {
    Audience.PUBLIC: {
        *("login", "logout", "forgot-password", "reset-password", "setup", "invitation"),
        *("api-docs", "api-description", "healthz", "readyz", "service-worker"),
    },
    Audience.PASSWORD_GIVEN: {"two-factor-code"},
    Audience.SIGNED_IN: {
        *("home", "plants", "add-plant", "join-plant"),
        *("profile", "change-password", "two-factor-on", "two-factor-off"),
    },
}
WRITING = ("POST", "PUT", "PATCH", "DELETE")
HUSH = SECRET.partition("<")[0]  # As it is found both in a file and, escaped, in a page.


@pytest.fixture
def values(manager, staff):
    return furnish(manager, staff)


def plant_routes():
    return [route for route in routes() if "plant_id" in route.arguments]


def send(client, method, path):
    """With a reason, which is all that voiding, revoking and closing ask for."""
    if method == "POST":
        return client.post(path, {"reason": "A walk", "token": "walk", "version": 1})
    return client.generic(method, path)


def walk(client, chosen, values):
    for route in chosen:
        for url in route.urls(values):
            answer = client.get(url)
            yield route, url, answer, text_of(answer)


def test_every_route_has_its_audience():
    for route in routes():
        if "plant_id" in route.arguments:
            assert route.audience and route.audience.is_of_a_plant, route
        elif route.name.startswith("api:"):
            assert route.audience is Audience.TOKEN_HOLDERS, route
        else:
            assert route.name in OUTSIDE_A_PLANT.get(route.audience, ()), route


@pytest.mark.slow
def test_the_plants_manager_reaches_every_route_and_names_stay_text(values, manager, client_for):
    """Also shows that the other walks ask for things that exist."""
    reached, seen = set(), ""
    for route, url, answer, text in walk(client_for(manager), plant_routes(), values):
        assert answer.status_code < 500, url
        assert SECRET not in text or "html" not in answer["Content-Type"], url
        reached |= {route.name} if answer.status_code not in (403, 404) else set()
        seen += text
    assert reached == {route.name for route in plant_routes()}
    assert HUSH in seen and BEYOND_RANGE in seen


def test_a_stranger_gets_nothing(values, plant):
    before = everything_stored()
    for route in routes():
        for method in ("GET", *WRITING):
            answer = send(Client(), method, route.paths(values)[0])
            assert HUSH not in text_of(answer) and plant.name not in text_of(answer), (method, route)
            if route.audience is Audience.TOKEN_HOLDERS:
                assert answer.status_code in (401, 405), (method, route)
            elif route.audience is not Audience.PUBLIC:
                assert answer.url.startswith("/accounts/login/"), (method, route)
    assert everything_stored() == before


def test_a_session_is_no_token(values, manager, client_for):
    client = client_for(manager)
    for route in routes():
        for method in ("GET", "POST") if route.audience is Audience.TOKEN_HOLDERS else ():
            assert send(client, method, route.paths(values)[0]).status_code in (401, 405), (method, route)


@pytest.mark.slow
def test_an_inspector_changes_nothing(values, inspector, client_for):
    client, before = client_for(inspector), everything_stored()
    for route in plant_routes():
        for method in WRITING if route.audience is Audience.READERS else ("GET", *WRITING):
            assert send(client, method, route.paths(values)[0]).status_code == 403, (method, route)
    for route in routes():
        send(client_for(inspector), "POST", route.paths(values)[0])
    assert everything_stored() == before


@pytest.mark.slow
def test_an_inspector_reads_only_their_days_and_has_nothing_to_press(values, plant, make_member, client_for):
    client = client_for(make_member(plant, "inspector", "inspector", last_day=LAST_DAY_OF_RANGE))
    before, seen, links = everything_stored(), "", set()
    readable = [route for route in plant_routes() if route.audience is Audience.READERS]
    for _route, url, answer, text in walk(client, readable, values):
        assert answer.status_code < 500 and BEYOND_RANGE not in text, url
        assert all("/accounts/logout/" in form for form in re.findall(r'<form[^>]*"post"[^>]*>', text)), url
        links |= {
            (urlsplit(unescape(link)).path, url) for link in re.findall(r'href="(/plants/\d[^"]*)"', text)
        }
        seen += text
    assert not [link for link in links if audience_of(resolve(link[0]).func) is not Audience.READERS]
    assert HUSH in seen
    assert everything_stored() == before


def test_staff_reach_no_managers_route(values, staff, client_for):
    client = client_for(staff)
    for route in plant_routes():
        for method in ("GET", "POST") if route.audience is Audience.MANAGERS else ():
            assert send(client, method, route.paths(values)[0]).status_code == 403, (method, route)


@pytest.mark.parametrize("who", ["outsider", "manager"])
def test_another_plants_manager_and_a_revoked_one_find_no_route(request, values, client_for, who):
    client = client_for(request.getfixturevalue(who))
    Membership.objects.filter(user__username="manager").update(revoked=True)
    for route in plant_routes():
        for method in ("GET", "POST"):
            answer = send(client, method, route.paths(values)[0])
            assert answer.status_code == 404 and "Test Plant" not in answer.text, (method, route)


@pytest.mark.slow
def test_a_plants_ids_open_nothing_from_another_plant(values, plant, outsider, client_for):
    client, borrowed = client_for(outsider), {**values, "plant_id": [outsider.plant_id]}
    before = everything_stored()
    for _route, url, answer, text in walk(client, plant_routes(), borrowed):
        assert answer.status_code < 500 and HUSH not in text and plant.name not in text, url
    for route in plant_routes():
        for path in route.paths(borrowed) if len(route.arguments) > 1 else ():
            send(client, "POST", path)
    assert everything_stored() == before


def test_a_token_reads_only_its_own_plant(values, manager, outsider):
    def read_by(holder):
        client = Client(
            headers={"Authorization": f"Bearer {tokens.make(holder, holder, 'A walk', holder.user.username)}"}
        )
        paths = [route.paths(values)[0] for route in routes() if route.audience is Audience.TOKEN_HOLDERS]
        return "".join(client.get(f"{path}?kind=usage&from=2025-03-03&to=2025-03-06").text for path in paths)

    assert HUSH in read_by(manager)
    assert HUSH not in read_by(outsider)
