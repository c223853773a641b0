"""The default limits by category. A permit's own figure overrides them."""

import csv
import tomllib
from datetime import date
from pathlib import Path
from typing import NamedTuple

from coatings.core.figures import Figure
from coatings.core.names import name_key, unknown_name

_DATA = Path(__file__).parents[1] / "data"


class Category(NamedTuple):
    key: str
    name: str
    group: str
    lb_gal: Figure
    g_l: Figure


def _load() -> dict[str, Category]:
    rows = csv.DictReader((_DATA / "limits.csv").read_text(encoding="utf-8").splitlines())
    return {
        row["category"]: Category(
            row["category"], row["name"], row["group"], Figure(row["lb_gal"]), Figure(row["g_l"])
        )
        for row in rows
    }


def _spelling(text: str) -> str:
    return name_key(text).replace("-", "").replace("_", "")


CATEGORIES = _load()
_about = tomllib.loads((_DATA / "limits.toml").read_text(encoding="utf-8"))
SOURCE: str = _about["source"]
RECORDED: date = _about["recorded"]
_KEYS = {_spelling(text): key for key, category in CATEGORIES.items() for text in (key, category.name)}


def read_category(text: str) -> str:
    """The key of the category with this key or name."""
    if key := _KEYS.get(_spelling(text)):
        return key
    raise ValueError(
        unknown_name("category", text, CATEGORIES, "Use a key or name from the table of limits.")
    )
