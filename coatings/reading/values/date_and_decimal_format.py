"""The order of day and month, and the decimal mark: each decided once for a file, from its own cells."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from coatings.core.problems import Problem
from coatings.core.record import Origin
from coatings.reading.cells import DateCell, NumberCell
from coatings.reading.layout_schema import FileLayout
from coatings.reading.values.date_order_hints import may_be_year_first, order_in_header, usual_order
from coatings.reading.values.dates import spell, split_clock
from coatings.reading.values.numbers import Amount, own_mark, read_amount

# "small" figures cannot reach a thousand, so that their 7.125 has only one meaning.
Holds = Literal["dates", "figures", "small"]


class SampleCell(NamedTuple):
    """A cell of a file, and where it is. `date_order` is the one that a title above it states."""

    cell: str
    source: str
    row: int
    header: str
    date_order: str = ""

    def problem(self, message: str) -> Problem:
        return Problem(message, Origin(self.source, self.row), self.header)

    def seen_from(self, other: "SampleCell") -> str:
        place = f"row {self.row}" if self.source == other.source else str(Origin(self.source, self.row))
        return f'"{self.cell.strip()}" in {place}'


@dataclass
class Conventions:
    """How one file writes dates and numbers. `survey` reads the whole file, so it runs only when needed."""

    survey: Callable[[bool], Iterable[tuple[Holds, SampleCell]]]
    choices: FileLayout
    separator: str
    may_hold_commas: bool
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # What the file could not tell, so that the browser can ask.
    open_questions: set[str] = field(default_factory=set)
    # The order in which dates were read, or "" if none of them depends on it.
    date_order: str = ""

    def is_day_first(self) -> bool:
        return self._order == "day_first"

    def is_year_first(self) -> bool:
        return self._order == "year_first"

    def has_decimal_points(self) -> bool:
        return not self.may_hold_commas or "." in self._marks

    def plain(self, amount: Amount, cell: str, *, is_small: bool = False) -> str:
        """Return the amount in this cell with decimal points and no separators. Raises ValueError."""
        is_certain = isinstance(cell, NumberCell)
        return amount.plain(lambda number: "." if is_certain else self._decimal_mark(number, is_small))

    def _decimal_mark(self, number: str, is_small: bool) -> str:
        own = own_mark(number) or (number[-4] if is_small or not self.may_hold_commas else None)
        if own == ".":
            return own  # Were there commas too, they would be the ones refused.
        if own == "," and "." in self._marks:
            other = self._marks["."]
            raise ValueError(
                f'"{number}" has a decimal comma, but "{other.cell.strip()}" in row {other.row} has a '
                "decimal point. Write all the file's numbers one way."
            )
        return own or self._mark_by_file(number)

    @cached_property
    def _dates(self) -> dict[tuple[type, str], SampleCell]:
        """Return one sample cell for each distinct date in the file."""
        found: dict[tuple[type, str], SampleCell] = {}
        for _holds, sample in self.survey(True):
            found.setdefault((type(sample.cell), split_clock(sample.cell)[0]), sample)
        return found

    @cached_property
    def _date_evidence(self) -> dict[str, SampleCell]:
        found: dict[str, SampleCell] = {}
        for sample in self._dates.values():
            found.setdefault(_date_shows(sample), sample)
        return found

    @cached_property
    def _order(self) -> str:
        order = self._decide_order()
        self.date_order = order if self._date_evidence.keys() & {"day", "month", "either"} else ""
        return order

    def _decide_order(self) -> str:
        found, days = self._date_evidence, [day for _type, day in self._dates]
        if "day" in found and "month" in found:
            self.problems.append(_contradiction(found["day"], found["month"]))
        elif "day" in found and may_be_year_first(days):
            return self._stated_order(found["day"]) or self._ask(found["day"], _YEAR_FIRST)
        elif "day" in found and "stored either" in found and "stored" not in found:
            self.warnings.append(found["stored either"].problem(_MAY_BE_SWAPPED))
        elif "either" in found and "day" not in found and "month" not in found:
            return self._stated_order(found["either"]) or self._usual_order(found["either"], days)
        return "day_first" if "day" in found else "month_first"

    def _stated_order(self, sample: SampleCell) -> str:
        """The order that the user, the header or a title gives, for a file whose dates cannot tell."""
        self.open_questions.add("date_order")
        return self.choices.date_order or order_in_header(sample.header) or sample.date_order

    def _usual_order(self, sample: SampleCell, days: list[str]) -> str:
        if not (order := usual_order(days, is_continental=self.separator == ";")):
            return self._ask(sample, _EITHER_FIRST)
        message = (
            f'No date in the file tells whether day or month comes first, so "{sample.cell.strip()}" and '
            f"the others were read {order.replace('_', ' ')}. If that is wrong, write them like 2025-03-04."
        )
        self.warnings.append(sample.problem(message))
        return order

    def _ask(self, sample: SampleCell, doubt: str) -> str:
        """Refuse the file. The order that is returned only lets the rest of it be checked."""
        cure = "Say the order of the dates in the layout or the preview, or write them like 2025-03-04."
        self.problems.append(sample.problem(f'"{sample.cell.strip()}" {doubt}. {cure}'))
        return "day_first"

    @cached_property
    def _marks(self) -> dict[str | None, SampleCell]:
        found: dict[str | None, SampleCell] = {}
        for holds, sample in self.survey(False):
            amount = (
                None if isinstance(sample.cell, NumberCell | DateCell) else read_amount(sample.cell.strip())
            )
            for number in amount.numbers if amount else ():
                mark = own_mark(number)
                found.setdefault(number[-4] if mark is None and holds == "small" else mark, sample)
            if "." in found:
                break  # Nothing further down could change a decision.
        return found

    def _mark_by_file(self, number: str) -> str:
        """Decide the decimal mark of a number like `1,250` or `1.250` from the rest of the file."""
        if shown := [mark for mark in ".," if mark in self._marks]:
            return shown[0]
        is_continental = self.separator == ";" or self._has_dotted_dates
        if "." in number and not is_continental:
            return "."
        self.open_questions.add("decimal_mark")
        if self.choices.decimal_mark:
            return "," if self.choices.decimal_mark == "comma" else "."
        if is_continental:
            raise ValueError(
                f'"{number}" could be {number[:-4]}{number[-3:]}, or {number[:-4]} and a fraction, and no '
                "other number in the file tells which. Write it with no thousands separator, and with more "
                "or fewer than three decimals."
            )
        self._note_thousands(number)
        return "."

    @cached_property
    def _has_dotted_dates(self) -> bool:
        if self.separator == ",":
            return False
        samples = (self._date_evidence.get(shows) for shows in ("day", "either"))
        return any(sample and "." in split_clock(sample.cell)[0].rstrip(".") for sample in samples)

    def _note_thousands(self, number: str) -> None:
        if self.separator != "," and not any("thousands" in warning.message for warning in self.warnings):
            message = f'The comma in "{number}", and in others like it, was read as a thousands separator.'
            self.warnings.append(Problem(message, Origin(self._marks[None].source)))


_YEAR_FIRST = "could start with the day or with a two-digit year, and no date in the file tells which"
_EITHER_FIRST = "could have the day or the month first, and no date in the file tells which"
_MAY_BE_SWAPPED = (
    "Some dates are text with the day first, and the others are stored as dates that all fall on or before "
    "the 12th. The spreadsheet may have swapped their day and month when they were typed. Check them."
)


def _date_shows(sample: SampleCell) -> str:
    spelled = spell(split_clock(sample.cell)[0])
    if not spelled or not spelled.month:
        return ""
    first, second = spelled.month, spelled.day
    if isinstance(sample.cell, DateCell) and first != second:
        return "stored" if second > 12 else "stored either"
    if not spelled.is_either_order or first == second or min(first, second) > 12 or max(first, second) > 31:
        return ""
    return "day" if first > 12 else "month" if second > 12 else "either"


def _contradiction(day_first: SampleCell, month_first: SampleCell) -> Problem:
    return day_first.problem(
        f'The date "{day_first.cell.strip()}" has the day first, but {month_first.seen_from(day_first)} has '
        "the month first. Write all the file's dates one way, best like 2025-03-04."
    )
