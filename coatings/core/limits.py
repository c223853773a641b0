"""The default limits by category, in editions. A permit's own figure overrides them.

Stored results depend on an edition, so a released one never changes: a changed table is a new edition.
"""

import csv
import tomllib
from datetime import date
from pathlib import Path
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import name_key, unknown_name

_DATA = Path(__file__).parents[1] / "data" / "limits"
# The edition of a line that names none.
FIRST_EDITION = "1"


class Category(NamedTuple):
    key: str
    name: str
    group: str
    lb_gal: Figure
    g_l: Figure


class LimitsEdition(NamedTuple):
    name: str
    source: str
    recorded: date
    categories: dict[str, Category]


def _load(table: Path) -> LimitsEdition:
    about = tomllib.loads(table.with_suffix(".toml").read_text(encoding="utf-8"))
    categories = {
        row["category"]: Category(
            row["category"], row["name"], row["group"], Figure(row["lb_gal"]), Figure(row["g_l"])
        )
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    }
    return LimitsEdition(table.stem, about["source"], about["recorded"], categories)


def _spelling(text: str) -> str:
    return name_key(text).replace("-", "").replace("_", "")


# Oldest first.
EDITIONS = {table.stem: _load(table) for table in sorted(_DATA.glob("*.csv"), key=lambda one: int(one.stem))}
# The name of every category of any edition, by key. Its limit is in a line's own edition.
CATEGORY_NAMES = {key: one.name for edition in EDITIONS.values() for key, one in edition.categories.items()}
_KEYS = {
    _spelling(text): key
    for edition in EDITIONS.values()
    for key, category in edition.categories.items()
    for text in (key, category.name)
}


def latest_edition() -> LimitsEdition:
    return next(reversed(EDITIONS.values()))


def read_category(text: str) -> str:
    """The key of the category with this key or name."""
    if key := _KEYS.get(_spelling(text)):
        return key
    raise ValueError(
        unknown_name("category", text, CATEGORY_NAMES, "Use a key or name from the table of limits.")
    )
