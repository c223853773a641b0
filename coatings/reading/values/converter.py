"""Convert a cell to the plain text that its column reads. Text that is not understood is left as it is."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import filterfalse
from typing import NamedTuple

from coatings.core.columns import Column
from coatings.core.figures import Figure, Range
from coatings.core.units import read_unit
from coatings.reading.cells import NO_RESULT, DateCell, ErrorCell, MarkedCell, MergedCell
from coatings.reading.values.date_and_decimal_format import Conventions
from coatings.reading.values.dates import (
    DateConvention,
    has_zone,
    plain_date,
    plain_moment,
    spell,
    split_clock,
)
from coatings.reading.values.measures import FACTORS, in_unit, own_unit, read_heading
from coatings.reading.values.numbers import read_amount
from coatings.reading.values.sheet_cells import one_figure, words_fit
from coatings.reading.values.words import choice_for, says_nothing
from coatings.records.containers import container_key
from vocledger.formula_escape import unguard

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\u00ad"))
_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|##+)|Err:\d{3}")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
# Cells of a text file that need nothing done to them, whatever else the file holds.
_ALREADY_PLAIN = {
    date: re.compile(r"\d{4}-\d\d-\d\d", re.ASCII),
    datetime: re.compile(r"\d{4}-\d\d-\d\d[ T](?:[01]\d|2[0-3]):\d\d(?::\d\d)?", re.ASCII),
    Figure: re.compile(r"\d+(?:\.(?!\d{3}$)\d+)?", re.ASCII),
}
_DECIMAL = re.compile(r"\d+\.\d+", re.ASCII)
# Figures that add up, so that one merged across two rows would count twice.
_ADDED_UP = ("quantity", "opening", "added", "closing", "recovered", "area_ft2")
_MAY_LACK_UNIT = ("%", "ppmv", "ft2", "lb/ft2")
_HIGHEST_LB_GAL = 35


class Value(NamedTuple):
    """A cell's value as plain text.

    `column` is set where the cell's unit makes it a sister column's value, and `unit` where it has one.
    """

    text: str
    unit: str = ""
    column: str = ""


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()


def is_free_text(column: Column) -> bool:
    return column.type is str and not (column.names or column.choices or column.units)


def is_small(column: Column) -> bool:
    """Return whether the column's values are always under 1,000, as percentages and densities are."""
    return own_unit(column.name) in ("%", "lb/gal", "kg/L", "lb/ft2", "dscm", "L") or "gravity" in column.name


@dataclass
class Converter:
    """Converts the cells of one column of a sheet to plain text.

    `unit` is its header's; `unit_column` holds its figures' unit, if any. `containers` are the keys of the
    containers' names, which a cell may give as its unit.
    """

    column: Column
    columns: dict[str, Column]
    unit_column: Column | None
    unit: str
    zone: str
    calendar: DateConvention
    conventions: Conventions
    meant_by: Callable[[str], str] | None
    containers: Collection[str] = ()
    remarks: set[str] = field(default_factory=set)
    _has_percent_signs: bool = False
    _bare_fractions: set[str] = field(default_factory=set)

    def not_plain(self, cells: Iterable[str]) -> Iterable[str]:
        """Return the cells of a text file that need `read`. In a clean file, few do."""
        plain = _ALREADY_PLAIN.get(self.column.type)
        if not plain or self.zone or self.unit or own_unit(self.column.name):
            return cells
        rest = list(filterfalse(plain.fullmatch, cells))
        if self.column.type is Figure and rest and self.conventions.has_decimal_points():
            return filterfalse(_DECIMAL.fullmatch, rest)
        return rest

    def all_remarks(self) -> set[str]:
        """Return the warnings about the column. Call this after every cell has been read."""
        if not (self._has_percent_signs and self._bare_fractions):
            return self.remarks
        bare = max(self._bare_fractions, key=Decimal)
        said = f"{bare} was read as {bare} %, not {Decimal(bare).scaleb(2):f} %"
        return self.remarks | {f"has figures under 1 among others with a % sign. {said}"}

    def read(self, cell: str) -> Value:
        """Convert one cell. Raises ValueError with the cause and the cure."""
        if isinstance(cell, MergedCell):
            if self.column.name in _ADDED_UP:
                raise ValueError("This cell is merged with the one above. Give each row its own figure.")
            cell = cell.original
        text = self._text(cell)
        if not text:
            return Value("")
        narrow = text if text.isascii() else text.translate(_WIDE)
        if self.column.type in (Figure, Range):
            return self._figure(cell, narrow)
        if self.column.type in (date, datetime):
            return Value(self._date(cell, narrow))
        return Value(self._words(text))

    def _text(self, cell: str) -> str:
        text = tidy(cell)
        is_prose = is_free_text(self.column)
        if cell is NO_RESULT:
            raise ValueError(
                "This is a formula with no stored result. Open the workbook in a spreadsheet program and "
                "save it again, or type the value."
            )
        if isinstance(cell, ErrorCell) or (not is_prose and _ERROR.fullmatch(text)):
            raise ValueError(f"The cell holds the error {text}. Mend its formula, or type the value.")
        if isinstance(cell, MarkedCell):
            text = tidy(cell.whole) if is_prose else self._without_marks(cell)
        if self.column.name == "approval" and (says_nothing(text) or text.lower() in ("none", "no")):
            return ""
        if not is_prose and not self.column.required and says_nothing(text):
            return ""
        if not is_prose and (kept := _KEPT_AS_TEXT.fullmatch(text)):
            return kept[1]
        return unguard(text)

    def _without_marks(self, cell: MarkedCell) -> str:
        """Return a name without its footnote mark.

        A marked figure or date is refused, as the note may qualify it.
        """
        if cell.is_partly_struck:
            raise ValueError(f'Part of "{cell.whole}" is struck out. Leave only what is meant in the cell.')
        if self.column.type is not str:
            raise ValueError(
                f'"{cell}" has a raised or lowered mark, such as a footnote\'s, and with it could be read as '
                f'"{cell.whole}". Leave only the value in the cell.'
            )
        self.remarks.add("has footnote marks, which were left out")
        return tidy(cell)

    def _words(self, text: str) -> str:
        if self.meant_by:
            if (name := self.meant_by(text)) != text:
                self.remarks.add(f'has "{text}", which was read as "{name}"')
            return name
        if self.column.units:
            heading = read_heading(text)
            return heading.unit if heading.is_unit and heading.unit in self.column.units else _narrow(text)
        if self.column.choices and (choice := choice_for(text)) in self.column.choices:
            return str(choice)
        if self.column.type is bool or self.column.choices:
            return _narrow(text).rstrip(".") or text
        return text

    def _date(self, cell: str, text: str) -> str:
        if self.column.type is date:
            plain = plain_date(text, self.calendar)
            if plain and (self.zone or has_zone(text)):
                self.remarks.add(
                    "has times with a zone. Each day was taken as written: check that it is the plant's"
                )
        else:
            plain = plain_moment(text, self.calendar, self.zone)
        if plain:
            return plain
        spelled = spell(split_clock(text)[0])
        if spelled and not spelled.year and not self.calendar.year:
            raise ValueError(f'"{text}" is not a whole date. Write it with its year, like 2025-03-04.')
        if isinstance(cell, DateCell) and len(text) == len("2025-03"):
            raise ValueError(f"This is the month {text}, but records are kept by the day. Give the day.")
        if self.column.type is date:
            raise ValueError(f'"{text[:100]}" is not a date. Write it like 2025-03-04.')
        return text

    def _figure(self, cell: str, text: str) -> Value:
        if isinstance(cell, DateCell):
            raise ValueError(
                f"The spreadsheet has stored this as the date or time {text}. Format the cell as text or as "
                "a number, and type the figure again."
            )
        if self.column.type is Range:
            text = one_figure(text, self.unit or own_unit(self.column.name))
        if text.casefold() in ("none", "nil") and self.column.name.startswith(("water_", "exempt_")):
            return Value("0")
        if not (amount := read_amount(text)):
            return Value(text)
        small = is_small(self.column) and self.unit != "g/L" and "g/l" not in text.lower()
        plain = self.conventions.plain(amount, cell, is_small=small)
        if own_unit(self.column.name) == "%":
            self._note_percentage(plain, amount.unit)
        if self.column.type is Range:
            plain = plain.removeprefix("~")  # All a data sheet's figures are approximate.
        if self.unit_column:
            return Value(plain, self._quantity_unit(text, amount.all_words, self.unit_column))
        return self._in_own_unit(text, plain, self._stated_unit(text, amount.all_words))

    def _note_percentage(self, plain: str, unit: str) -> None:
        self._has_percent_signs |= bool(unit)
        if not unit and re.fullmatch(r"0?\.\d*[1-9]\d*", plain):
            self._bare_fractions.add(plain)

    def _quantity_unit(self, text: str, written: str, column: Column) -> str:
        heading = read_heading(written)
        if column.reader and container_key(counted := self.unit or written) in self.containers:
            if written and container_key(written) != container_key(counted):
                raise ValueError(f'The header says {counted}, but the cell says "{text}". Make them agree.')
            return counted
        if written and not heading.is_unit and written != "#":
            raise ValueError(f'"{text}" is not a number, or a number and its unit. Write it like 12.5.')
        units = [read_unit(unit, column.units) for unit in (self.unit, heading.unit or written) if unit]
        if len(set(units)) > 1:
            raise ValueError(f'The header says {units[0]}, but the cell says "{text}". Make them agree.')
        return units[0] if units else ""

    def _stated_unit(self, text: str, written: str) -> str:
        """The cell's unit, or else the header's."""
        if not written:
            return self.unit
        heading, own = read_heading(written), own_unit(self.column.name)
        unit = "lb/gal" if own == "lb/gal" and (heading.unit == "lb" or written == "#") else heading.unit
        is_fitting = words_fit(heading.words, self.column.name)
        if not is_fitting or not (heading.words or heading.units) or (unit and not own):
            raise ValueError(f'"{text}" is not a figure for {self.column.label}. Write the number alone.')
        if unit and self.unit and unit != self.unit:
            raise ValueError(f'The header says {self.unit}, but the cell says "{text}". Make them agree.')
        return unit or self.unit

    def _in_own_unit(self, text: str, plain: str, unit: str) -> Value:
        name, own = self.column.name, own_unit(self.column.name)
        if not unit and own:
            self._check_lack_of_unit(text, plain, own)
        if not unit or unit == own:
            return Value(plain)
        if (sister := in_unit(name, unit)) in self.columns:
            return Value(plain, column=sister)
        # A limit is never converted: a verdict may be rounded to its decimals.
        for other in ("kg/L", "g/L", own) if name != "limit_lb_gal" else ():
            if (unit, other) in FACTORS and (sister := in_unit(name, other)) in self.columns:
                self.remarks.add(f"was converted from {unit} to {other}")
                return Value(_converted(plain, unit, other, is_rise="rise" in name), column=sister)
        raise ValueError(f'"{text}" is in {unit}, but this figure is needed in {own}. Convert it.')

    def _check_lack_of_unit(self, text: str, plain: str, own: str) -> None:
        """Refuse a figure with no unit, unless it is a density or a limit whose size shows lb/gal."""
        if own in _MAY_LACK_UNIT:
            return
        sizes = [float(number) for number in re.findall(r"\d+\.?\d*", plain)]
        if own != "lb/gal" or self.column.name.startswith("voc") or max(sizes) > _HIGHEST_LB_GAL:
            raise ValueError(
                f'"{text}" has no unit. Put it in the header, or head the column {self.column.name}.'
            )
        self.remarks.add("has no unit, and was read as lb/gal")


def _narrow(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°"))


def _converted(plain: str, unit: str, to: str, *, is_rise: bool) -> str:
    factor, start = FACTORS[unit, to], 32 if unit == "F" and not is_rise else 0
    if not re.search("[-<>±]", plain.lstrip("-")):
        return Figure.of((Figure(plain).value - start) * factor).text
    converted = re.sub(r"[\d.]+", lambda found: Figure.of(Figure(found[0]).value * factor).text, plain)
    if start or "/" in converted:
        raise ValueError(f"A range in {unit} cannot be converted exactly. Give it in {to}.")
    return converted
