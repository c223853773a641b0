"""Figures as templates write them."""

from fractions import Fraction

import pytest
from django.template import Context, Template


@pytest.mark.parametrize(
    ("share", "shown"),
    [("0.9996", "99.96"), ("0.999996", "99.9996"), ("1", "100.0"), ("1.0004", "100.04"), ("0.8549", "85.5")],
)
def test_only_the_whole_shows_as_100_percent(share, shown):
    template = Template("{% load records %}{{ share|percent }} {{ absent|percent }}")
    assert template.render(Context({"share": Fraction(share)})) == f"{shown}\u00a0% –"
