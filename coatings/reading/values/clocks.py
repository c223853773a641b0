"""Times of day that stand apart from their dates, or that a cell's format hides."""

import re
from collections.abc import Sequence

from coatings.reading.cells import DateCell, ErrorCell, MarkedCell, MergedCell
from coatings.reading.values.dates import MONTHS, from_serial, split_clock

# The days on which spreadsheets and databases put a time that has none.
_NO_DAY = re.compile("1899|1900")
_PART_OF_A_DAY = re.compile(r"0|0\.(?:25|5|75|[0-9]{3,20})")
_BARE_CLOCK = re.compile(r"(\d\d?):\d\d(?::\d\d(?:[.,]\d+)?)?")
# A step from 12:00 to 1:00, or from 10:00 to 2:00, is the afternoon going on and not the night before.
_LONGEST_STEP_HOURS = 4

NO_PM = (
    "The times go back here within one day, as on a 12-hour clock, and none has AM or PM. Add AM and PM, "
    "or write the afternoon's times like 13:00."
)


def clock_in(cell: str) -> str | None:
    """The time of day in a cell that has no date. None if it is blank, or has a date of its own."""
    text = cell.strip()
    day, clock = split_clock(text)
    if not text or isinstance(cell, ErrorCell | MarkedCell) or (day and clock and not _NO_DAY.search(day)):
        return None
    if re.fullmatch("[0-9]{3,4}", text):
        return f"{text[:-2]}:{text[-2:]}"
    if _PART_OF_A_DAY.fullmatch(text):
        return str(from_serial(float(text), counts_from_1904=False).time())
    return clock or text


def with_midnights(cells: list[str]) -> list[str]:
    """Add 00:00 to the cells that show only a date, in a column of stored times."""
    if not any(isinstance(cell, DateCell | MergedCell) and ":" in cell for cell in cells):
        return cells
    return [f"{cell} 00:00" if isinstance(cell, DateCell) and len(cell) == 10 else cell for cell in cells]


def afternoon_without_pm(cells: Sequence[str]) -> int | None:
    """Return the index of the first time that shows a 12-hour clock with no AM or PM, if one does."""
    found, earlier_day, earlier_hour = None, "", 0
    for index, cell in enumerate(cells):
        day, clock = split_clock(cell)
        if not clock:
            continue
        bare = _BARE_CLOCK.fullmatch(clock)
        if not bare or not 1 <= (hour := int(bare[1])) <= 12:
            return None
        if found is None and day == earlier_day and abs(hour - earlier_hour) >= 12 - _LONGEST_STEP_HOURS:
            found = index
        earlier_day, earlier_hour = day, hour
    return found


def with_half_day(clock: str, half: str) -> str:
    """Join a time to the AM or PM that is in another column. A blank half leaves only a 24-hour time."""
    hour = _BARE_CLOCK.fullmatch(split_clock(clock)[1])
    if half.strip() or not hour or not 1 <= int(hour[1]) <= 12:
        return f"{clock} {half.strip()}".strip()
    return f"{clock} (no AM or PM)"


def date_from_parts(year: str, month: str, day: str) -> str:
    """Join Year, Month and Day cells into a date that has only one order. The month may be a name."""
    year, month, day = (part.strip().removesuffix(".0") for part in (year, month, day))
    if not (year or month or day):
        return ""
    number = MONTHS.get(month.lower().rstrip("."), month)
    return f"{'20' * (len(year) == 2)}{year or '?'}-{number or '?':0>2}-{day or '?':0>2}"
