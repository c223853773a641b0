"""Whatever is typed, a form answers with a page."""

import random

import pytest

from coatings.records.kinds import FILE_KINDS
from tests.factories import store

ODD = [
    "",
    " ",
    "0",
    "-1",
    "1e9",
    "1/0",
    "9" * 200,
    "<xmp>",
    "\x00",
    "=1",
    "²",
    "0001-01-01",
    "9999-12-31T23:59",
    "a;b=c",
]


@pytest.fixture
def boss(works, manager, visit, ago):
    store(works, f"line,limit_lb_gal,control,system,effective\nOven,2.1,catalytic,Kitchen,{ago(1)}")
    return visit(manager)


def send_odd_values(page, needed):
    url, values = page.form(needed)
    names = sorted(set(values) - {"csrfmiddlewaretoken"})
    chance = random.Random(" ".join(names))
    for share in (0.15, 0.5, 1):
        odd = values | {name: chance.choice(ODD) for name in names if chance.random() < share}
        for headers in ({}, {"HX-Request": "true"}):
            answer = page.visitor.post(url, odd, headers=headers)
            assert answer.status in (200, 302) and "<xmp>" not in answer.html


def test_the_form_of_every_kind(boss):
    for kind in FILE_KINDS:
        send_odd_values(boss.open("record-add", kind), "seen")


def test_the_log_and_the_forms_of_stored_records(boss, ago):
    """All are opened first: some odd values are good ones, and once stored they take a form away."""
    lines = ("Press", "Oven", "Kitchen")
    for page, needed in [
        *((boss.open("daily-log", line=line), "other-0-quantity") for line in lines),
        *((boss.open("daily-log", line=line, date=ago(1)), "idle_reason") for line in lines),
        *((boss.open(route, 2), "reason") for route in ("record-correct", "record-void")),
    ]:
        send_odd_values(page, needed)


def test_addresses(boss):
    for text in ("<xmp>", "\x00", "0001-01-01", "a;b=c"):
        query = dict.fromkeys(("line", "material", "date", "recipe", "from", "sort", "next", "methods"), text)
        for route, *kind in [
            ("daily-log",),
            ("record-list", "usage"),
            *(("record-add", one) for one in ("tests", "mixes")),
        ]:
            assert boss.open(route, *kind, **query).status == 200
