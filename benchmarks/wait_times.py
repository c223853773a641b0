"""How long saves and sign-ins take on a running site while the usual size is imported and computed."""

import os
import re
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import requests

from benchmarks import data
from benchmarks.process_timer import VOCLEDGER, measure

_PASSWORD = "a password for made-up data"
_MAKE_TOKEN = f"""
from compliance.api import tokens
from vocledger.administration.plants import add_account
member = add_account(Plant.objects.get(), "benchmark", "manager", {_PASSWORD!r})
print(tokens.make(member, member, "benchmark"))
"""
_PAUSE_SECONDS = 0.1


class Waits(NamedTuple):
    """In seconds: the longest save and sign-in during the import, and the import with its results."""

    saves: int
    longest_save: float
    longest_sign_in: float
    whole: float


def during_import(files: Sequence[Path], environment: Mapping[str, str], *, by_upload: bool) -> Waits:
    """Time saves and sign-ins on a running site while these files are imported.

    Each save adds a row to a line that is being imported. An upload is imported by the site itself.
    """
    measure([*VOCLEDGER, "import", *files[:2]], environment)
    token = measure([*VOCLEDGER, "manage", "shell", "-v0", "-c", _MAKE_TOKEN], environment).output.strip()
    with _site(environment) as url, ThreadPoolExecutor(2) as threads:
        site, began = _Site(url, token), time.perf_counter()
        site.save()  # The first request loads the code.
        if by_upload:
            importing = threads.submit(site.upload, files[2])
        else:
            importing = threads.submit(_run_import, files[2], environment)

        def sign_in_repeatedly() -> Iterator[float]:
            while not importing.done():
                yield site.sign_in()[1]
                time.sleep(10 * _PAUSE_SECONDS)

        signing_in, saves = threads.submit(lambda: max(sign_in_repeatedly())), []
        while not importing.done():
            saves.append(site.save())
            time.sleep(_PAUSE_SECONDS)
        importing.result()
        waits = Waits(len(saves), max(saves), signing_in.result(), time.perf_counter() - began)
    measure([*VOCLEDGER, "verify"], environment)
    return waits


def _run_import(file: Path, environment: Mapping[str, str]) -> None:
    measure([*VOCLEDGER, "import", file], environment)


class _Site:
    def __init__(self, url: str, token: str) -> None:
        self._url, self._api = url, _session()
        self._api.headers["Authorization"] = f"Bearer {token}"

    def save(self) -> float:
        row = {"date": str(data.last_day() + timedelta(1)), "line": data.line_name(0), "unit": "gal"}
        row |= {"material": data.MATERIALS[0][0], "quantity": f"{1 + time.time_ns() % 9973 / 1000:.3f}"}
        answer = self._api.post(f"{self._url}/api/v1/usage", json={"items": [row]})
        if answer.status_code != 201:
            raise SystemExit(f"A save was answered with {answer.status_code}: {answer.text[:500]}")
        return answer.elapsed.total_seconds()

    def sign_in(self) -> tuple[requests.Session, float]:
        browser, url = _session(), f"{self._url}/accounts/login/"
        form = _hidden(browser.get(url)) | {"username": "benchmark", "password": _PASSWORD}
        answer = browser.post(url, form, allow_redirects=False)
        if not answer.is_redirect:
            raise SystemExit(f"Signing in was answered with {answer.status_code}.")
        return browser, answer.elapsed.total_seconds()

    def upload(self, file: Path) -> None:
        """Upload, confirm the preview, and wait until the last line's results are stored."""
        browser, url = self.sign_in()[0], f"{self._url}/plants/1/imports/"
        page = browser.post(url, _hidden(browser.get(url)), files={"chosen": (file.name, file.read_bytes())})
        while 'name="confirm"' not in page.text:
            time.sleep(1)
            page = browser.get(page.url)
        browser.post(page.url, _hidden(page) | {"confirm": ""}).raise_for_status()
        day = str(data.last_day())
        while True:
            time.sleep(1)
            if 'name="confirm"' in browser.get(page.url, allow_redirects=False).text:
                raise SystemExit("The upload was not imported, and its preview was shown again.")
            items = self._api.get(f"{self._url}/api/v1/results", params={"from": day, "to": day}).json()[
                "items"
            ]
            if sum(item["status"] in ("compliant", "exceedance") for item in items) == data.USUAL.lines:
                return


def _session() -> requests.Session:
    session = requests.Session()
    session.trust_env = False
    return session


def _hidden(page: requests.Response) -> dict[str, str]:
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text))


@contextmanager
def _site(environment: Mapping[str, str]) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
    command = [*VOCLEDGER, "serve", "--port", str(port)]
    with subprocess.Popen(command, env={**os.environ, **environment}, stdout=subprocess.PIPE) as server:
        try:
            if not (server.stdout and server.stdout.readline()):
                raise SystemExit("The site did not start.")
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
