import json

import pytest
from django.test import Client

from compliance.api import tokens
from tests import factories

LINES = """
    line,limit_lb_gal,control,effective,end
    Line 1,3,none,2025-03-01,2025-03-10
    Oven,3,thermal,2025-03-01,2025-03-10
    Adsorber,3,recovery,2025-03-01,2025-03-10
"""


class Caller:
    """A program that holds a token of this account."""

    def __init__(self, membership):
        self.token = tokens.make(membership, membership, "Scale")
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.token}"})

    def post(self, kind, body, key=None):
        """A string is sent as it is."""
        text = body if isinstance(body, str | bytes) else json.dumps(body)
        headers = {"Idempotency-Key": key} if key else {}
        return self.client.post(f"/api/v1/{kind}", text, "application/json", headers=headers)

    def send(self, kind, *items, key=None):
        return self.post(kind, {"items": items}, key)

    def get(self, path):
        return self.client.get(path if path.startswith("/") else f"/api/v1/{path}")

    def items(self, path):
        answer = self.get(path)
        assert answer.status_code == 200, answer.content
        return answer.json()["items"]


@pytest.fixture
def caller_for(plant):
    factories.store(plant, factories.MATERIALS, LINES)
    return Caller


@pytest.fixture
def api(caller_for, staff):
    return caller_for(staff)
