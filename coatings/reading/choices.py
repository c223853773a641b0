"""What a user has said about files that could not tell by themselves. It is stored as JSON."""

import hashlib
from collections.abc import Sequence
from typing import Literal

import msgspec

from coatings.core.names import name_key

LEAVE_OUT = "-"


class Layout(msgspec.Struct, omit_defaults=True):
    """How to read the tables that have one header. What it does not say is worked out as usual.

    `columns` has a target by column index: a column's name; `time:date` for the date half of a time;
    `material=` for the quantity of the material that the header names; `sensor=firebox`; or LEAVE_OUT.
    """

    kind: str = ""
    columns: dict[int, str] = {}
    unit: str = ""


class SheetChoice(msgspec.Struct, omit_defaults=True):
    use: Literal["", "read", "leave_out"] = ""
    line: str = ""


class Choices(msgspec.Struct, omit_defaults=True):
    """`layouts` are by `signature`, `sheets` by source, and `lines` gives a line by another name for it."""

    layouts: dict[str, Layout] = {}
    sheets: dict[str, SheetChoice] = {}
    lines: dict[str, str] = {}
    fill_dates: bool = False
    date_order: Literal["", "month_first", "day_first"] = ""
    decimal_mark: Literal["", "point", "comma"] = ""


def signature(headers: Sequence[str]) -> str:
    """Stands for a whole header: what "VOC" meant in one supplier's file says nothing of another's."""
    text = "\n".join(map(name_key, headers)).rstrip("\n")
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:24]
