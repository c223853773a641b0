"""docs/estimates.md lists each method's keys and choices, and its example gives what it says."""

import re
from pathlib import Path

import pytest

from coatings.core.record import columns_of
from compliance.planning.estimates.methods import METHODS
from compliance.planning.estimates.scenario import run_scenario

PAGE = Path(__file__).parents[4] / "docs" / "estimates.md"


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_methods_section_has_every_key_and_choice_and_required_keys_are_bold(method):
    sections = PAGE.read_text(encoding="utf-8").split("\n## ")
    (section,) = (one for one in sections if f"`{method.KIND}`" in one)
    columns = columns_of(method)
    names = [*columns, *(choice for column in columns.values() for choice in column.choices)]
    assert [name for name in names if f"`{name}`" not in section] == []
    required = {key for key, column in columns.items() if column.required}
    assert set(re.findall(r"\*\*`(\w+)`\*\*", section)) == required


def test_the_examples_give_what_their_comments_say():
    examples = re.findall(r"```toml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        key, text = re.search(r"# (\w+) is (\S+)", example).groups()
        assert run_scenario("example.toml", example.encode()).results[key].text == text
