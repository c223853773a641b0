"""Times of day that stand apart from their dates, or that a cell's format hides."""

import re

from coatings.reading.cells import Broken, Marked, Merged, Moment
from coatings.reading.values.dates import from_serial, split_clock

# The days on which spreadsheets and databases put a time that has none.
_NO_DAY = re.compile("1899|1900")
_PART_OF_A_DAY = re.compile(r"0|0\.(?:25|5|75|[0-9]{3,20})")


def clock_in(cell: str) -> str | None:
    """The time of day in a cell that has no date. None if it is blank, or has a date of its own."""
    text = cell.strip()
    day, clock = split_clock(text)
    if not text or isinstance(cell, Broken | Marked) or (day and clock and not _NO_DAY.search(day)):
        return None
    if re.fullmatch("[0-9]{3,4}", text):
        return f"{text[:-2]}:{text[-2:]}"
    if _PART_OF_A_DAY.fullmatch(text):
        return str(from_serial(float(text), counts_from_1904=False).time())
    return clock or text


def with_midnights(cells: list[str]) -> list[str]:
    """Among stored times, one whose format shows only the date is midnight."""
    if not any(isinstance(cell, Moment | Merged) and ":" in cell for cell in cells):
        return cells
    return [f"{cell} 00:00" if isinstance(cell, Moment) and len(cell) == 10 else cell for cell in cells]
