"""The settings as a fresh process finds them, and what they refuse."""

import os
import runpy
import secrets
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection

from vocledger import environment


def django(folder, *arguments, **variables):
    env = {
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "vocledger.settings",
        "VOCLEDGER_DATA": str(folder),
        **variables,
    }
    return subprocess.run(
        [sys.executable, "-m", "django", *arguments], env=env, capture_output=True, text=True
    )


@pytest.mark.parametrize("url", ["https://voc.example.com", "HTTPS://voc.example.com"])
def test_the_deployment_check_is_clean_behind_tls(tmp_path, url):
    checked = django(tmp_path, "check", "--deploy", "--fail-level", "WARNING", SITE_URL=url)
    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize("key", ["secret", "ab" * 40, "django-insecure-" + "0123456789" * 5])
def test_a_weak_key_is_refused(tmp_path, monkeypatch, key):
    monkeypatch.setenv("SECRET_KEY", key)
    with pytest.raises(ImproperlyConfigured, match="SECRET_KEY is too weak"):
        environment.secret_key(tmp_path)


def test_a_strong_key_is_used_and_not_stored(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET_KEY", key := secrets.token_hex(32))
    assert environment.secret_key(tmp_path) == key
    assert not list(tmp_path.iterdir())


def test_those_who_start_together_generate_one_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        keys = set(pool.map(environment.secret_key, [tmp_path] * 8))
    assert keys == {(tmp_path / "secret-key").read_text(encoding="utf-8").strip()}
    assert settings.SECRET_KEY not in keys
    assert [path.name for path in tmp_path.iterdir()] == ["secret-key"]


def test_a_new_store_is_in_wal_mode_before_anybody_connects(tmp_path):
    """The file format gives byte 18 as 2 for WAL."""
    assert Path(environment.database(tmp_path)["NAME"]).read_bytes()[18] == 2
    assert [path.name for path in tmp_path.iterdir()] == ["vocledger.sqlite3"]


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("DATABASE_URL", "mysql://db/x", lambda: environment.database(settings.DATA_DIR)),
        ("DATABASE_URL", "postgresql://db:port/x", lambda: environment.database(settings.DATA_DIR)),
        ("SITE_URL", "voc.example.com", environment.site_url),
        ("SITE_URL", "https://example.com/voc", environment.site_url),
        ("SITE_URL", "http://[::1:8000", environment.site_url),
        ("EMAIL_URL", "mail.example.com", environment.mail),
        ("SESSION_HOURS", "0", lambda: environment.whole_number("SESSION_HOURS", 12)),
    ],
)
def test_a_bad_variable_is_named(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        read()


def test_a_data_folder_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ImproperlyConfigured, match="VOCLEDGER_DATA"):
        environment.prepared(tmp_path / "file")


def test_a_commit_is_durable(db):
    """On SQLite, synchronous = 2 is FULL."""
    expected = {
        "sqlite": {"PRAGMA journal_mode": "wal", "PRAGMA synchronous": 2},
        "postgresql": {"SHOW synchronous_commit": "on"},
    }[connection.vendor]
    with connection.cursor() as cursor:
        assert {query: cursor.execute(query).fetchone()[0] for query in expected} == expected


def test_the_demo_shares_no_cookie_with_a_real_site(monkeypatch):
    def cookie_names(demo):
        monkeypatch.setenv("VOCLEDGER_DEMO", demo)
        found = runpy.run_path(Path(environment.__file__).with_name("settings.py"))
        return {found["SESSION_COOKIE_NAME"], found["CSRF_COOKIE_NAME"]}

    assert len(cookie_names("1") | cookie_names("")) == 4
