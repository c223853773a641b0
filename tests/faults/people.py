"""Somebody at the site's forms, with no browser, so that two can press a button at the same moment."""

from html.parser import HTMLParser

from tests.faults.deployment import PASSWORD, session
from tests.faults.services import PATIENCE_SECONDS


class Person:
    def __init__(self, site, username):
        self._site, self._http = site, session()
        self._http.headers["Connection"] = "close"
        self.open("accounts/login/")
        self.fields |= {"username": username, "password": PASSWORD}
        self.submit()

    def open(self, path):
        return self._read(self._http.get(self._site.url(path), timeout=PATIENCE_SECONDS))

    def download(self, path):
        return self._http.get(self._site.url(path), timeout=PATIENCE_SECONDS).content

    def submit(self):
        """The page that follows, once any question about the effects has been answered with yes."""
        page = self._read(self._http.post(self._url, self.fields, timeout=PATIENCE_SECONDS))
        return self.submit() if "confirmed" in self.fields else page

    def _read(self, answer):
        assert answer.status_code < 500, answer.text
        form = _Fields()
        form.feed(answer.text)
        self._url, self.fields = answer.url, form.fields
        return answer.text


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self._select = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_unticked = given.get("type") in ("radio", "checkbox") and "checked" not in given
        if tag == "select":
            self._select = given.get("name")
        elif tag == "option" and "selected" in given:
            self.fields[self._select] = given["value"]
        elif given.get("name") == "confirmed" or (tag == "input" and "name" in given and not is_unticked):
            self.fields[given["name"]] = given.get("value", "")
