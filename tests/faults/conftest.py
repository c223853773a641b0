"""One PostgreSQL for all these tests, and a deployment of each kind for each module."""

import os

import pytest

from tests.faults.deployment import Deployment
from tests.faults.services import PostgreSQL, Redis

# They stop processes with signals that Windows lacks.
collect_ignore_glob = ["*"] if os.name == "nt" else []


@pytest.fixture(scope="session")
def postgresql():
    server = PostgreSQL()
    yield server
    server.remove()


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    server = Redis(tmp_path_factory.mktemp("redis"))
    yield server
    server.stop()


@pytest.fixture(scope="module")
def _production(tmp_path_factory, postgresql, redis):
    site = Deployment(tmp_path_factory.mktemp("production"), None, postgresql.new_database(), redis)
    yield site
    site.kill()


@pytest.fixture(scope="module")
def _embedded(tmp_path_factory):
    site = Deployment(tmp_path_factory.mktemp("embedded"))
    yield site
    site.kill()


@pytest.fixture
def production(_production):
    """On PostgreSQL and Redis, with the site and a worker. Beat is left to the test: its sweep mends much."""
    _production.keep_only("web", "worker")
    yield _production
    print(_production.log("web"), _production.log("worker"))


@pytest.fixture
def embedded(_embedded):
    _embedded.keep_only("web")
    yield _embedded
    print(_embedded.log("web"))


@pytest.fixture(params=["embedded", "production"])
def either(request):
    return request.getfixturevalue(request.param)
