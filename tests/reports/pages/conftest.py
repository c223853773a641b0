"""Pages as a person reads them: their words, without markup."""

import html
import re

import pytest
from django.urls import reverse


class Read:
    def __init__(self, response):
        self.status = response.status_code
        self.markup = response.content.decode().partition("<main")[2]
        spaced = re.sub(r"</?(td|th|tr|div|p|li|dt|dd|small|h[1-3]|text|title)\b[^>]*>", " ", self.markup)
        self.text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())
        self.links = [html.unescape(url) for url in re.findall(r'<a [^>]*?href="([^"]*)"', self.markup)]
        self.labels = [html.unescape(label) for label in re.findall(r'aria-label="([^"]*)"', self.markup)]

    def __contains__(self, words):
        return words in self.text

    def __repr__(self):
        return self.text


@pytest.fixture
def read(client_for, manager):
    """read("day", line=..., date=...) as the manager, or `by` somebody else."""
    clients = {}

    def page(route, *arguments, by=manager, status=200, **query):
        client = clients.get(by.pk) or clients.setdefault(by.pk, client_for(by))
        found = Read(client.get(reverse(route, args=[by.plant_id, *arguments]), query))
        assert found.status == status, found
        return found

    return page
