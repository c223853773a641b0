"""What a person sees when a request fails."""

import errno
import socket
from contextlib import closing

import pytest
from django.db.utils import ConnectionHandler
from django.test import Client
from django.urls import include, path

from vocledger.accounts.access import public


def _connection(**settings):
    return closing(ConnectionHandler({"default": settings})["default"])


def _full_database(request):
    with _connection(ENGINE="django.db.backends.sqlite3", NAME=":memory:") as database:
        for statement in ("PRAGMA max_page_count = 2", "CREATE TABLE t AS SELECT zeroblob(99999)"):
            database.cursor().execute(statement)


def _full_disk(request):
    raise OSError(errno.ENOSPC, "No space left on device")


def _no_database(request):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = {"HOST": "127.0.0.1", "PORT": deaf.getsockname()[1], "NAME": "gone"}
        with _connection(ENGINE="django.db.backends.postgresql", **place) as database:
            database.cursor()


def _fault(request):
    raise KeyError("an inner detail")


urlpatterns = [
    *(
        path(f"try/{view.__name__}", public(view))
        for view in (_full_database, _full_disk, _no_database, _fault)
    ),
    path("api/try", public(_no_database)),
    path("", include("vocledger.urls")),
]
handler500 = "vocledger.errors.server_error"
pytestmark = [pytest.mark.urls(__name__), pytest.mark.django_db]


@pytest.mark.parametrize(
    ("view", "status", "words"),
    [
        ("_full_database", 503, "disk is full"),
        ("_full_disk", 503, "disk is full"),
        ("_no_database", 503, "database is not answering"),
        ("_fault", 500, "Something went wrong"),
    ],
)
def test_the_page_names_the_trouble_without_the_database(django_assert_num_queries, view, status, words):
    with django_assert_num_queries(0):
        page = Client(raise_request_exception=False).post(f"/try/{view}")
    assert page.status_code == status
    assert words in page.text and "may not have been saved" in page.text
    assert "inner detail" not in page.text


def test_a_program_is_told_to_try_again():
    answer = Client(raise_request_exception=False).get("/api/try")
    assert (answer.status_code, answer["Retry-After"]) == (503, "30")
    assert "not answering" in answer.json()["detail"]


def test_refusals_have_pages_of_their_own(db):
    client = Client(enforce_csrf_checks=True)
    assert "There is no such page" in client.get("/nowhere/").text
    assert "form is out of date" in client.post("/accounts/login/").text
    assert "SITE_URL" in client.get("/", headers={"Host": "elsewhere.example"}).text
