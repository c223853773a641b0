"""Real parts that some tests need. Without one a test skips and says why; in CI it fails."""

import os
import shutil
from pathlib import Path

import psycopg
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
    """The URL of a running server, on which tests may create databases of their own."""
    given = os.environ.get("TEST_DATABASE_URL", "")
    other = os.environ.get("TEST_SERVER_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
    url = given if given.startswith("postgres") else other
    try:
        psycopg.connect(url, connect_timeout=5).close()
    except psycopg.OperationalError:
        absent(
            "PostgreSQL does not answer; set TEST_SERVER_URL to a server on which tests may create databases"
        )
    return url
