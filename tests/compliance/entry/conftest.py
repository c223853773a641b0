"""A small plant, and a visitor who fills in the forms that its pages really have."""

from datetime import timedelta
from html.parser import HTMLParser
from urllib.parse import urljoin

import pytest
from django.urls import reverse

from compliance.repository import Store
from compliance.results import jobs
from compliance.results.queries import stored_results
from tests.factories import MATERIALS, store


class Forms(HTMLParser):
    """Each form of a page, with the values that a browser would send."""

    def __init__(self, html):
        super().__init__()
        self.forms, self.values, self.names, self.open = [], {}, set(), None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name = given.get("name")
        if tag == "form":
            self.values, self.names = {}, set()
            self.forms.append((given.get("action", ""), self.values, self.names))
        elif tag == "option" and self.open and ("selected" in given or self.open not in self.values):
            self.values[self.open] = [given["value"]]
        elif name:
            self.names.add(name)
            self.open = name if tag in ("select", "textarea") else None
            if tag == "input" and given["type"] != "file":
                self._input(given)
            elif name == "confirmed":
                self.values["fingerprint"] = [given["value"]]

    def _input(self, given):
        if given["type"] not in ("checkbox", "radio"):
            self.values[given["name"]] = [given.get("value", "")]
        elif "checked" in given:
            self.values.setdefault(given["name"], []).append(given.get("value", "on"))

    def handle_data(self, data):
        if self.lasttag == "textarea" and self.open:
            self.values[self.open], self.open = [data.removeprefix("\n")], None


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response = visitor, response
        self.status, self.html = response.status_code, response.content.decode()
        self.url = response.wsgi_request.get_full_path()

    @property
    def text(self):
        words = []
        parser = HTMLParser()
        parser.handle_data = words.append
        parser.feed(self.html)
        return " ".join("".join(words).split())

    def form(self, *names):
        forms = [one for one in Forms(self.html).forms if one[2] >= {*names, "token"}]
        assert forms, f"No form has {names}"
        return urljoin(self.url, forms[-1][0]), forms[-1][1]

    def value(self, name):
        return self.form(name)[1].get(name, [""])[0]

    def row(self, material):
        """The prefix of this usual material's row."""
        values = self.form("other-0-material")[1]
        return next(name.removesuffix("-material") for name in values if values[name] == [material])

    def send(self, typed=None, **more):
        typed = (typed or {}) | more
        url, values = self.form(*typed)
        return self.visitor.post(url, values | typed)

    def live(self, typed=None, **more):
        typed = (typed or {}) | more
        url, values = self.form(*typed)
        return self.visitor.post(url, values | typed, headers={"HX-Request": "true"})

    def confirm(self, **typed):
        return self.send(typed, confirmed=self.form("confirmed")[1]["fingerprint"])


class Visitor:
    def __init__(self, client, plant):
        self.client, self.plant = client, plant

    def url(self, route, *arguments, **query):
        return reverse(route, args=[self.plant.pk, *arguments], query=query)

    def open(self, route, *arguments, **query):
        return Page(self, self.client.get(self.url(route, *arguments, **query), follow=True))

    def post(self, url, data, **more):
        """A redirect is not followed: `location` is where it leads."""
        page = Page(self, self.client.post(url, data, **more))
        page.location = page.response.get("Location")
        jobs.catch_up(self.plant)
        return page


@pytest.fixture
def visit(client_for):
    return lambda member: Visitor(client_for(member), member.plant)


@pytest.fixture
def ago(plant):
    return lambda days: plant.today() - timedelta(days)


@pytest.fixture
def works(plant, ago):
    """One line with a limit of 2.1 lb/gal. Three days ago G = (20 × 0.36 + 1 × 7.2) / 10 = 1.44."""
    store(
        plant,
        f"line,limit_lb_gal,effective\nPress,2.1,{ago(3)}",
        MATERIALS,
        f"date,line,material,quantity,unit\n{ago(3)},Press,Aqua 40,20,gal\n{ago(3)},Press,Toluene,4,qt",
    )
    return plant


@pytest.fixture
def live(plant):
    """The plant's live records of a kind."""
    return lambda kind: Store(plant).every(kind)


@pytest.fixture
def verdict(plant):
    return lambda day, line="Press": stored_results(plant, day, day, line).get().day.worst
