"""A plant, a person in each role, and clients signed in as them."""

import gc
import os

import pytest
from django.db import connection, transaction
from django.test import Client, TransactionTestCase
from hypothesis import HealthCheck, settings

from tests.migrated import copy_migrated_store
from tests.stores import InProcessStore, new_stores
from vocledger.accounts.models import Role, User
from vocledger.administration import plants
from vocledger.ledger import triggers

PASSWORD = "a long test password"

# This process has read its settings. Commands that tests start must find the real ones.
os.environ.pop("DJANGO_SETTINGS_MODULE", None)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Keeps the garbage collector from searching every loaded module again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def django_db_setup(request, django_test_environment):
    """On SQLite, copy a migrated store. On PostgreSQL, pytest-django makes and migrates a database."""
    if connection.vendor == "sqlite":
        connection.settings_dict["NAME"] = connection.settings_dict["TEST"]["NAME"]
        copy_migrated_store(connection.settings_dict["NAME"])
    else:
        request.getfixturevalue("django_db_setup")


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    """Django empties the tables after a test that commits. Its post_migrate then puts the triggers back."""
    flush = TransactionTestCase._fixture_teardown

    def flush_without_triggers(case):
        triggers.remove(connection)
        flush(case)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", flush_without_triggers)
        yield


@pytest.fixture(scope="module")
def module_db(django_db_setup, django_db_blocker):
    """The database, for a fixture that stores records once for a whole module.

    The module's tests must use `db`, which undoes each test's own changes, and not `transactional_db`.
    """
    with django_db_blocker.unblock(), transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.fixture
def make_plant(db):
    """Its plants show °C, in which the tests' figures are worked out."""
    return lambda name, **details: plants.create_plant(name, **{"temperature_unit": "C", **details})


@pytest.fixture
def make_member(db):
    def make(plant, username, role, **limits):
        user = User(username=username, email=f"{username}@example.com")
        user.set_password(PASSWORD)
        user.save()
        return plants.admit(plant, user, role, by=None, **limits)

    return make


@pytest.fixture
def password():
    return PASSWORD


@pytest.fixture
def plant(make_plant):
    return make_plant("Test Plant", permit_number="0000-000-0000-T-01-0")


@pytest.fixture
def manager(make_member, plant):
    return make_member(plant, "manager", Role.MANAGER)


@pytest.fixture
def staff(make_member, plant):
    return make_member(plant, "staff", Role.STAFF)


@pytest.fixture
def inspector(make_member, plant):
    return make_member(plant, "inspector", Role.INSPECTOR)


@pytest.fixture
def outsider(make_member, make_plant):
    """The manager of another plant."""
    return make_member(make_plant("Other Plant"), "outsider", Role.MANAGER)


@pytest.fixture
def client_for(db):
    def signed_in_as(membership):
        client = Client()
        client.force_login(membership.user)
        return client

    return signed_in_as


@pytest.fixture
def new_store(tmp_path, django_db_blocker):
    """Makes an empty store, apart from the test database, to run commands on: new_store().run(...)."""
    with django_db_blocker.unblock(), new_stores(tmp_path, InProcessStore) as make:
        yield make


@pytest.fixture
def database_in_environment(monkeypatch):
    """For `verify` and other commands that look there for where their store should be."""
    monkeypatch.setenv("DATABASE_URL", os.environ["TEST_DATABASE_URL"])
