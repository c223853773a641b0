"""`vocledger serve`, as a real process on a free loopback port."""

import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import requests

from tests.migrated import copy_migrated_store

SERVE = [sys.executable, "-c", "import sys, vocledger.cli; sys.exit(vocledger.cli.main())", "serve"]


@contextmanager
def serving(folder, *options, **variables):
    """Gives what it printed."""
    env = {**os.environ, "VOCLEDGER_DATA": str(folder), **variables}
    with subprocess.Popen([*SERVE, *options], env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            lines = []
            while "Ctrl+C" not in "".join(lines):
                lines.append(server.stdout.readline())
                assert lines[-1], f"It stopped after printing {lines}"
            yield "".join(lines)
        finally:
            server.terminate()
    assert server.returncode == 0 or os.name == "nt"


@pytest.fixture
def browser():
    with requests.Session() as session:
        session.trust_env = False
        yield session


def send(browser, url, **typed):
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', browser.get(url).text)[1]
    return browser.post(url, {**typed, "csrfmiddlewaretoken": token})


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return str(taken.getsockname()[1])


def test_the_printed_link_claims_an_empty_site_once(tmp_path, browser):
    person = {"username": "pat", "new_password1": "one good phrase", "new_password2": "one good phrase"}
    with serving(tmp_path, "--port", "0") as printed:
        link, token = re.search(r"(http://127\.0\.0\.1:\d+/setup/\?token=(\w+))", printed).groups()
        page = send(browser, link, token=token, name="Mill Road", time_zone="America/Chicago", **person)
        assert page.ok and "Mill Road" in page.text and urlsplit(page.url).path.startswith("/plants/")
        assert "--ink" in browser.get(link.partition("/setup")[0] + "/static/vocledger/site.css").text
    with serving(tmp_path, "--port", "0") as printed:
        assert "token" not in printed


@pytest.mark.slow
def test_the_demo_keeps_apart_and_each_printed_sign_in_works(tmp_path, browser):
    real = {"DATABASE_URL": f"sqlite:///{tmp_path / 'real.sqlite3'}"}
    with serving(tmp_path, "--demo", "--port", "0", **real) as printed:
        login = re.search(r"http://\S+", printed)[0] + "accounts/login/"
        sign_ins = dict(re.findall(r"user name: (\w+) +password: (\S+)", printed))
        assert list(sign_ins) == ["manager", "staff", "inspector"]
        for name, password in sign_ins.items():
            page = send(browser, login, username=name, password=password)
            assert page.ok and "made up" in page.text and f"Demo {name}" in page.text
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]


def test_behind_tls_cookies_are_secure_and_plain_requests_are_sent_on(tmp_path, browser):
    copy_migrated_store(tmp_path / "vocledger.sqlite3")
    port = free_port()
    login = f"http://127.0.0.1:{port}/accounts/login/"
    with serving(tmp_path, "--port", port, SITE_URL="https://voc.example.com"):
        plain = browser.get(login, headers={"Host": "voc.example.com"}, allow_redirects=False)
        proxied = {"Host": "voc.example.com", "X-Forwarded-Proto": "https"}
        secure = browser.get(login, headers=proxied, allow_redirects=False)
        health = browser.get(f"http://127.0.0.1:{port}/healthz", allow_redirects=False)
    assert plain.headers["Location"] == "https://voc.example.com/accounts/login/"
    assert "Secure" in secure.headers["Set-Cookie"] and "Strict-Transport-Security" in secure.headers
    assert health.status_code == 200


@pytest.mark.parametrize("cause", ["another --port", "SECRET_KEY is too weak"])
def test_it_refuses_to_start_with_a_plain_message(tmp_path, cause):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1]) if "port" in cause else "0"
        env = {**os.environ, "VOCLEDGER_DATA": str(tmp_path), "SECRET_KEY": "secret"}
        ended = subprocess.run([*SERVE, "--port", port], env=env, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2 and cause in ended.stderr and "Traceback" not in ended.stderr


@pytest.mark.parametrize(
    ("name", "value"), [("SITE_URL", "voc.example.com"), ("VOCLEDGER_DATA", f"{__file__}/inside a file")]
)
def test_so_it_does_for_a_setting_that_is_read_before_django_starts(tmp_path, name, value):
    env = {**os.environ, "VOCLEDGER_DATA": str(tmp_path), name: value}
    words = [*SERVE, "--demo", "--port", "0"]
    ended = subprocess.run(words, env=env, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2 and name in ended.stderr and "Traceback" not in ended.stderr
