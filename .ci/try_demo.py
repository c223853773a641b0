"""Tries an installed `vocledger` outside the checkout: its pages, their styles, its data and a PDF."""

import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, OpenerDirector, ProxyHandler, build_opener

_PATIENCE_SECONDS = 600


def main(command: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        try_site(command, Path(folder))
        try_pdf(command, Path(folder) / "demo")
    print(f"The demo works from {command}")


def try_site(command: str, folder: Path) -> None:
    serve = [command, "serve", "--demo", "--port", "0"]
    with subprocess.Popen(serve, cwd=folder, env=using(folder), stdout=subprocess.PIPE, text=True) as server:
        watchdog = threading.Timer(_PATIENCE_SECONDS, server.kill)
        watchdog.start()
        try:
            visit(*address_and_password(server.stdout or []))
        finally:
            watchdog.cancel()
            server.terminate()


def using(folder: Path) -> dict[str, str]:
    return {**os.environ, "VOCLEDGER_DATA": str(folder), "PYTHONPATH": ""}


def address_and_password(output: Iterable[str]) -> tuple[str, str]:
    printed = ""
    for line in output:
        printed += line
        if found := re.search(r"(http://\S+).*user name: manager +password: (\S+)", printed, re.DOTALL):
            return found[1], found[2]
    sys.exit(f"The demo ended without printing its address and sign-ins:\n{printed}")


def visit(address: str, password: str) -> None:
    """Any answer but success raises."""
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    overview = sign_in(browser, urljoin(address, "/accounts/login/"), password)
    assert "made up" in overview and "status-compliant" in overview, "The overview shows no demo days."
    menu = set(re.findall(r'<li><a href="(/plants/[^"]+)"', overview))
    pages = [read(browser, urljoin(address, path)) for path in menu]
    files = set(re.findall(r'"(/static/[^"]+)"', "".join(pages)))
    assert "/static/vocledger/site.css" in files, "No page of the menu has the site's styles."
    for path in files:
        assert browser.open(urljoin(address, path)).read(), f"{path} is empty."


def sign_in(browser: OpenerDirector, url: str, password: str) -> str:
    token = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', read(browser, url))[0]
    form = {"username": "manager", "password": password, "csrfmiddlewaretoken": token}
    return read(browser, url, urlencode(form).encode())


def read(browser: OpenerDirector, url: str, form: bytes | None = None) -> str:
    with browser.open(url, form) as answer:
        return str(answer.read(), "utf-8")


def try_pdf(command: str, folder: Path) -> None:
    start = date.today() - timedelta(days=30)
    report = [command, "report", "daily", "--from", str(start), "--format", "pdf", "--output", "daily.pdf"]
    subprocess.run(report, cwd=folder, env=using(folder), check=True, timeout=_PATIENCE_SECONDS)
    text = subprocess.check_output(["pdftotext", folder / "daily.pdf", "-"], text=True)
    assert str(start) in text, "The PDF lacks the days that were asked for."


if __name__ == "__main__":
    main(sys.argv[1])
