"""Use a cell's number format to tell whether its number is a date, a percentage or a plain figure."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from coatings.reading.cells import DateCell, ErrorCell, NumberCell
from coatings.reading.values.dates import from_serial
from coatings.reading.values.measures import read_heading

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
# Formats that a workbook names by number alone. Each stands for those that show the same parts.
BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, *range(27, 32), 36, *range(50, 59)), "m/d/yy"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47), "h:mm"),
    17: "mmm-yy",
    22: "m/d/yy h:mm",
}


class Format(NamedTuple):
    shows: Literal["number", "percent", "month", "date", "clock", "moment"] = "number"
    unit: str = ""
    digits: int = 0
    decimals: int = 0


PLAIN = Format()


@lru_cache(maxsize=1024)
def read_format(code: str) -> Format:
    """Parse a format code. Note that `0.0%` multiplies by 100, while `0.0"%"` only shows the sign."""
    code = code[:255]
    signs = _LITERAL.sub("", code).partition(";")[0].lower().replace("general", "")
    has_clock, has_day = bool(re.search("[hs]", signs)), "d" in signs
    if has_clock:
        return Format("moment" if has_day or "y" in signs else "clock")
    if has_day or "y" in signs or "m" in signs:
        return Format("date" if has_day else "month")
    if "%" in signs:
        return Format("percent")
    shown = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(code.partition(";")[0]))
    unit = shown.strip() if read_heading(shown).is_unit else ""
    decimals = re.search(r"\.(0{1,12})(?!0*e)", signs)
    digits = len(signs) if re.fullmatch("00+", signs) else 0
    return Format("number", unit, digits, len(decimals[1]) if decimals else 0)


@lru_cache(maxsize=65536)
def number_cell(stored: str, form: Format, counts_from_1904: bool = False) -> str:
    """Return a stored number as a cell, rounded to 15 digits: 1.4 is stored as 1.3999999999999999."""
    value = float(stored)
    if not abs(value) < 1e100:
        return ErrorCell("#NUM!")
    if form.shows not in ("number", "percent"):
        return _moment_cell(value, form, counts_from_1904)
    number = Decimal(stored if stored.isdigit() else f"{value + 0:.15g}")
    if form.shows == "percent":
        return NumberCell(f"{number.scaleb(2):f}%")
    decimals = max(len(f"{number:f}".partition(".")[2]), form.decimals)  # A limit of 2.10 is not one of 2.1.
    return NumberCell(f"{f'{number:.{decimals}f}'.zfill(form.digits)} {form.unit}".rstrip())


def _moment_cell(serial: float, form: Format, counts_from_1904: bool) -> str:
    if 0 <= serial < 1 or (serial == 1 and form.shows == "clock"):
        minutes, seconds = divmod(round(serial * 86400), 60)
        return DateCell(f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}")
    try:
        moment = from_serial(serial, counts_from_1904)
    except OverflowError:
        return NumberCell(f"{Decimal(f'{serial:.15g}'):f}")
    if form.shows == "month" and moment.day == 1:
        return DateCell(f"{moment:%Y-%m}")  # A month's total is not the use of its first day.
    is_whole_day = form.shows in ("date", "month") and serial.is_integer()
    return DateCell(moment.date() if is_whole_day else moment)
