"""Real parts that some tests need. Without one a test skips and says why; in CI it fails."""

import atexit
import os
import shutil
from functools import cache
from pathlib import Path

import pytest


def absent(reason):
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip this test: {reason}", pytrace=False)
    pytest.skip(reason)


def program(*names, search=None):
    """The path of the first of these programs that is installed."""
    for name in names:
        if found := shutil.which(name, path=search):
            return found
    return absent(f"{names[0]} is not installed")


def chromium():
    return program(os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome", "chrome")


def libreoffice():
    return program("soffice", "libreoffice")


def redis_server():
    """The program, for tests that start, stop and empty a Redis of their own."""
    return program("redis-server")


def postgresql_program(name):
    """One of the server's programs, such as initdb, which Debian keeps off the PATH."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return program(name, search=os.pathsep.join([*map(str, folders), os.environ.get("PATH", "")]))


def postgresql():
    """The URL of a server on which tests may create databases: the one given, or else one of their own."""
    for name in ("TEST_DATABASE_URL", "TEST_SERVER_URL"):
        if os.environ.get(name, "").startswith("postgres"):
            return os.environ[name]
    return _own_postgresql().url()


@cache
def _own_postgresql():
    from tests.faults.services import PostgreSQL

    if os.name == "nt":
        absent("Set TEST_SERVER_URL to a PostgreSQL server on which tests may create databases")
    server = PostgreSQL()
    atexit.register(server.remove)
    return server
