"""The docs name every column, flag and page that exists, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

from coatings.core.record import columns_of
from coatings.records.kinds import FILE_KINDS
from compliance.rules.results import FLAGS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", FILE_KINDS.values(), ids=FILE_KINDS)
def test_every_column_is_listed_and_required_ones_are_bold(kind):
    (row,) = (
        line for line in text_of("docs/formats.md").splitlines() if line.startswith(f"| `{kind.KIND}` |")
    )
    for name, column in columns_of(kind).items():
        assert re.search(rf"\*\*{name}\*\*" if column.required else rf"\b{name}\b", row), name


def test_every_flag_is_explained():
    assert [flag for flag in FLAGS if f"`{flag}`" not in text_of("docs/calculation.md")] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of("README.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
