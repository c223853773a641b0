"""How one cell of a file, or one field of a form, becomes a value."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal

from coatings.core import degrees
from coatings.core.figures import Figure, Range, Written, readable, shared
from coatings.core.names import letters
from coatings.core.units import read_unit

FIRST_DAY = date(1970, 1, 1)
LAST_DAY = date(2199, 12, 31)
LONGEST_NAME = 120
LONGEST_TEXT = 4000

_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "x", "on"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "off"), False
)


@dataclass(frozen=True, eq=False)
class Column:
    """What a record's field is called and what it may hold. A record class annotates each field with one.

    `names` marks a name, which matches whatever its case and spacing: "line", "supply" (a line or a
    system), "system", "material", "use" (a material or a mix) and "condition" must be known; "own" need not.
    """

    label: str
    help: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    # Labels that choices had in an earlier release. They are still accepted as values.
    former_labels: Mapping[str, str] = field(default_factory=dict)
    units: tuple[str, ...] = ()
    names: Literal["", "own", "line", "supply", "system", "material", "use", "condition"] = ""
    lowest: int = 0
    highest: int | None = None
    positive: bool = False
    reader: Callable[[str], Any] | None = None
    # For a text field that has no default because required fields follow it. A blank is then "".
    may_be_blank: bool = False
    # For a figure that is stored in °C, and shown in the plant's unit. Its label ends with ", °C".
    celsius: Literal["", "temperature", "difference"] = ""
    # Filled in from the field that it annotates:
    name: str = ""
    type: Any = str
    required: bool = False
    default: Any = None

    @property
    def is_percentage(self) -> bool:
        return self.name.endswith("_pct") or "%" in self.label

    @property
    def heading(self) -> str:
        """Return the label to show over a value from `in_plants_unit`."""
        return self.label.replace("°C", degrees.symbol()) if self.celsius else self.label

    def in_plants_unit(self, text: str) -> str:
        """Return a stored text for display: unchanged, but for a figure in °C."""
        if not (self.celsius and text) or (degrees.current_unit() == degrees.CELSIUS and "/" not in text):
            return text
        value = degrees.from_celsius(Figure(text).value, is_difference=self.celsius == "difference")
        return readable(value, 4).rstrip("0").rstrip(".")

    def read(self, text: str) -> Any:
        """The value that this text gives. Raises ValueError with the cause and the cure."""
        text = text.strip()
        if not text:
            if self.required:
                raise ValueError(f"The {self.name.replace('_', ' ')} is blank. A blank is never read as 0 "
                                 "or as the value above it: fill it in.")  # fmt: skip
            return self.default
        if len(text) > (longest := LONGEST_NAME if self.names else LONGEST_TEXT):
            raise ValueError(f"This is longer than {longest:,} characters. Shorten it.")
        if _CONTROL_CHARACTERS.search(text):
            raise ValueError("This holds an invisible control character. Type it again.")
        return self._value(text)

    def _value(self, text: str) -> Any:
        if self.reader:
            return self.reader(text)
        if self.units:
            return read_unit(text, self.units)
        if self.choices:
            return self._choice(text)
        if self.type in (Figure, Range):
            if "%" in text and not self.is_percentage:
                raise ValueError(f'"{text}" is a percentage, and this is not one. Give the amount itself.')
            return self._within_bounds(shared(self.type, text))
        if self.names:
            return " ".join(text.split())
        return _READERS.get(self.type, self.type)(text)

    def _choice(self, text: str) -> str:
        for choice, label in (*self.choices.items(), *self.former_labels.items()):
            if letters(text) in (letters(choice), letters(label)):
                return choice
        raise ValueError(f'"{text}" is not one of: {", ".join(self.choices)}.')

    def _within_bounds(self, number: Figure | Range) -> Figure | Range:
        value = number.value if isinstance(number, Figure) else number.low
        if value.numerator < self.lowest * value.denominator:
            cause = f"is under {self.lowest}" if self.lowest else "is negative"
            raise ValueError(f"{number} {cause}, which cannot be. Check the figure.")
        if self.positive and not value:
            raise ValueError(f"This must be more than 0, and is {number}. Check the figure.")
        if self.highest is not None and value > self.highest:
            raise ValueError(
                f"{number} is over {self.highest:,}, which cannot be. Check the figure and its unit."
            )
        return number


def as_text(value: object) -> str:
    """A value as a file or a form writes it. `Column.read` gives the same value back."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    return value.text if isinstance(value, Written) else str(value)


def read_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f'"{text}" is not a date. Write it like 2025-03-04.') from None
    if not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError(
            f"The date {day} is not between {FIRST_DAY.year} and {LAST_DAY.year}. Check the year."
        )
    return day


def _read_time(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or ":" not in text or not FIRST_DAY.year <= moment.year <= LAST_DAY.year:
        raise ValueError(f'"{text}" is not a date with a time of day. Write it like 2025-03-04 07:30.')
    return moment.replace(microsecond=0) if moment.microsecond else moment


def _read_yes_or_no(text: str) -> bool:
    if (answer := _YES_OR_NO.get(text.casefold())) is None:
        raise ValueError(f'"{text}" is neither yes nor no. Write one of the two.')
    return answer


_READERS: dict[type, Callable[[str], Any]] = {date: read_date, datetime: _read_time, bool: _read_yes_or_no}
