"""The tables of keys in docs/estimates.md come from the methods' own descriptions."""

import re
from pathlib import Path

import pytest

from coatings.core.record import columns_of
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.scenario import run_scenario

PAGE = Path(__file__).parents[4] / "docs" / "estimates.md"


def key_rows(method):
    for key, column in columns_of(method).items():
        name = f"**`{key}`**" if column.required else f"`{key}`"
        choices = ", ".join(f"`{choice}`" for choice in column.choices)
        meaning = " ".join(filter(None, (f"{column.label}.", column.help, choices and f"One of {choices}.")))
        yield f"| {name} | {meaning} |"


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_key_is_documented_as_the_method_describes_it(method):
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    assert [row for row in key_rows(method) if row not in lines] == []


def test_the_examples_give_what_their_comments_say():
    examples = re.findall(r"```toml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        key, text = re.search(r"# (\w+) is (\S+)", example).groups()
        assert run_scenario("example.toml", example.encode()).results[key].text == text
