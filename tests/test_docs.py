"""The docs list the commands, kinds, columns and flags that the code has, and their links lead somewhere."""

import argparse
import re
from importlib import import_module
from pathlib import Path

import pytest

from coatings.core.record import columns_of
from coatings.records.kinds import FILE_KINDS
from compliance.rules.results import FLAGS
from reports.pages.totals.years import YEAR_COLUMNS
from reports.standard.daily_rows import DAILY_COLUMNS
from reports.standard.deviation_rows import DEVIATION_COLUMNS, EVENT_COLUMNS
from reports.standard.exports import TITLES
from reports.standard.monthly_totals import MONTHLY_COLUMNS
from reports.standard.totals_rows import CAP_COLUMNS, EMISSION_COLUMNS, MATERIAL_COLUMNS
from vocledger.cli import _COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def rows_under(heading):
    """The cells of each table row in this section of formats.md, without the tables' headers."""
    section = text_of("docs/formats.md").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (.*) \|$(?!\n\|---)", section, re.MULTILINE)
    return [row.split(" | ") for row in rows]


def documented_commands():
    return {row[0].strip("`").split()[0]: row[0] for row in rows_under("Commands") if row[0].startswith("`")}


def options_of(parser):
    found = set()
    for action in parser._actions:
        found.update(action.option_strings)
        if isinstance(action, argparse._SubParsersAction):
            found.update(*map(options_of, action.choices.values()))
    return found - {"-h", "--help", "--plant"}


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_commands_are_those_that_exist():
    assert set(documented_commands()) == set(_COMMANDS)


@pytest.mark.parametrize("command", [name for name in _COMMANDS if name != "manage"])
def test_a_commands_options_are_those_that_it_takes(command):
    parser = argparse.ArgumentParser()
    import_module(f"vocledger.cli.{_COMMANDS[command][0]}").configure(parser)
    assert set(re.findall(r"--[a-z-]+", documented_commands()[command])) == options_of(parser)


def test_the_kinds_of_file_are_those_that_are_read():
    assert {row[0].strip("`") for row in rows_under("Input files") if row[0].startswith("`")} == set(
        FILE_KINDS
    )


def test_every_report_is_listed_with_its_columns_in_order():
    documented = {row[0]: tuple(row[1].strip("`").split(",")) for row in rows_under("Reports as CSV")}
    assert documented == {
        "daily": DAILY_COLUMNS,
        "deviations": DEVIATION_COLUMNS,
        "monthly": MONTHLY_COLUMNS,
        "emissions": EMISSION_COLUMNS,
        "materials": MATERIAL_COLUMNS,
        "caps": CAP_COLUMNS,
        "Deviations": EVENT_COLUMNS,
        "A calendar year": YEAR_COLUMNS,
    }
    assert set(TITLES) <= set(documented)
    assert documented_commands()["report"].split()[1].split("\\|") == list(TITLES)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text(encoding="utf-8")):
        assert anchor in anchors_of(page.parent / target if target else page), f"{target}#{anchor}"


@pytest.mark.parametrize("name", ["docs/architecture.md", "docs/paragraphs.md"])
def test_the_modules_that_are_named_exist(name):
    paths = re.findall(r"`([\w/]+\.py)`", text_of(name))
    assert paths
    assert [
        path for path in paths if not any((ROOT / at / path).exists() for at in ("", "compliance/rules"))
    ] == []
