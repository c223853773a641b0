"""Chromium on the live site. A script error or a breach of the content security policy fails the test."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests import needs

_PATIENCE_MS = 30_000


@pytest.fixture(scope="package")
def browser(django_db_setup, live_server):
    """Playwright keeps an event loop running in this thread, so it ends with this folder's tests."""
    executable = needs.chromium()
    expect.set_options(timeout=_PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        chromium = playwright.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()
        connections.close_all()  # Django gives a thread other connections while a loop runs in it.


@pytest.fixture
def page(browser, live_server, transactional_db):
    """Takes paths: page.goto("/accounts/login/")."""
    context = browser.new_context(
        base_url=live_server.url, viewport={"width": 1366, "height": 900}, service_workers="block"
    )
    context.set_default_timeout(_PATIENCE_MS)
    page = context.new_page()
    errors = []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda message: errors.append(message.text) if _is_fault(message) else None)
    yield page
    context.close()
    assert not errors


def _is_fault(message):
    """A page that is refused on purpose is logged as an error too. A missing static file is a real one."""
    refused = "status of 4" in message.text and settings.STATIC_URL not in message.location["url"]
    return message.type == "error" and not refused


@pytest.fixture
def sign_in(page, live_server, client_for):
    """Gives the browser this member's session. It opens no page."""

    def as_member(membership):
        session = client_for(membership).cookies[settings.SESSION_COOKIE_NAME]
        page.context.clear_cookies()
        page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])

    return as_member


@pytest.fixture
def axe(page):
    """Asserts that axe finds nothing serious on the page as it stands."""

    def check():
        found = Axe().run(page).response["violations"]
        serious = [finding for finding in found if finding["impact"] in ("serious", "critical")]
        assert not [(finding["id"], node["html"]) for finding in serious for node in finding["nodes"]], (
            page.url
        )

    return check
