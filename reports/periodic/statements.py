"""What a periodic report states, as keys and values that are kept with its certification.

No wording is kept or compared, so pages and PDFs can be reworded freely. Only what both the certified
report and today's state is compared, so a new section, field or flag makes no earlier report differ.
To change what a section's key or a field means, give it a new name.
"""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import msgspec

from coatings.core.figures import fixed, readable

# Version 1, which release 0.1.0 wrote, has no number in it. `statements_v1` reads it.
VERSION = 2
PLANT, LINE, DEVIATION, EXPLANATION, OUTAGE = "plant", "line", "deviation", "explanation", "outage"
MONITOR, TEST, CALIBRATION, MONTH, DAY = "monitor", "test", "calibration", "month", "day"
HAP_MONTH, CAP_PERIOD, NOTICE = "hap_month", "cap_period", "notice"
_DECIMAL = re.compile(r"-?[0-9]+(?:\.([0-9]+))?")


class Rounded(NamedTuple):
    """A computed figure. It is kept as `text`, and agrees with any kept figure to which it rounds."""

    value: Fraction
    text: str


Key = tuple[str, ...]
Values = dict[str, str | Rounded]


@dataclass
class Statements:
    """Everything that one periodic report states.

    Each section's rows by key. `flags` are all those that a day could have had when these were made.
    """

    sections: dict[str, dict[Key, Values]]
    flags: Sequence[str]

    def add(self, section: str, key: Key, **values: str | Rounded) -> None:
        """Add a row. If its key is taken, as by a second calibration on one day, it gets a number."""
        rows = self.sections[section]
        if key in rows:
            key = next(numbered for number in count(2) if (numbered := (*key, str(number))) not in rows)
        rows[key] = values


class StatementDifference(NamedTuple):
    """The fields of one row that differ. `was` or `now` is None if that report has no such row."""

    section: str
    key: Key
    was: dict[str, str] | None
    now: dict[str, str] | None


class _Stored(msgspec.Struct):
    version: int
    flags: list[str]
    sections: dict[str, list[tuple[Key, dict[str, str]]]]


def rounded(value: Fraction | None, places: int, beside: Fraction | None = None) -> str | Rounded:
    """A figure to be kept with so many decimals, or with more if it would look equal to `beside`."""
    return "" if value is None else Rounded(value, readable(value, places, beside=beside).replace(",", ""))


def over_time(stretches: Sequence[tuple[date | str, dict[str, str]]]) -> dict[str, str]:
    """Each setting's first value, followed by its changes: `2.1 | 2025-03-06: 2.9`."""
    last = stretches[0][1]
    found = dict(last)
    for first, settings in stretches[1:]:
        for name, value in settings.items():
            if value != last[name]:
                found[name] += f" | {first}: {value}"
        last = settings
    return found


def as_json(statements: Statements) -> bytes:
    sections = {
        name: [(key, _texts(values)) for key, values in rows.items()]
        for name, rows in statements.sections.items()
    }
    return msgspec.json.encode(_Stored(VERSION, list(statements.flags), sections))


def from_json(content: bytes) -> Statements:
    stored = msgspec.json.decode(content, type=_Stored)
    sections: dict[str, dict[Key, Values]] = {
        name: {key: dict(values) for key, values in rows} for name, rows in stored.sections.items()
    }
    return Statements(sections, stored.flags)


def digest(statements: Statements) -> str:
    return hashlib.sha256(as_json(statements)).hexdigest()


def differences(certified: Statements, today: Statements) -> Iterator[StatementDifference]:
    for section, rows in today.sections.items():
        if (old_rows := certified.sections.get(section)) is None:
            continue
        for key in rows | old_rows:
            if key not in old_rows:
                yield StatementDifference(section, key, None, _texts(rows[key]))
            elif key not in rows:
                yield StatementDifference(section, key, _texts(old_rows[key]), None)
            else:
                was, now = _texts(old_rows[key]), _with_flags(rows[key], certified.flags)
                if changed := [name for name in now if name in was and not _agrees(was[name], now[name])]:
                    old, new = ({name: side[name] for name in changed} for side in (was, _texts(now)))
                    yield StatementDifference(section, key, old, new)


def _with_flags(values: Values, known: Sequence[str]) -> Values:
    if not isinstance(flags := values.get("flags"), str):
        return values
    return values | {"flags": ";".join(flag for flag in flags.split(";") if flag in known)}


def _agrees(kept: str, now: str | Rounded) -> bool:
    if isinstance(now, str):
        return kept == now
    found = _DECIMAL.fullmatch(kept)
    return found is not None and fixed(now.value, len(found[1] or "")) == kept


def _texts(values: Values) -> dict[str, str]:
    return {name: value if isinstance(value, str) else value.text for name, value in values.items()}
