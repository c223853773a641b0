"""Dates and times in their usual spellings."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, None)}
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
          "pst": -8, "pdt": -7}  # fmt: skip
ZONE = rf"(?:(?:utc|gmt) ?)?([+-])(\d\d?)(?::?(\d\d))?|({'|'.join(_ZONES)})"
_CLOCK = re.compile(
    rf"(?:^|[\st_,@-]+?|\sat\s)(?P<clock>(?P<hour>\d\d?)"
    rf"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+|:\d{{3}})?)?|(?= ?[ap]\.?m))"
    rf" ?(?:(?P<half>[ap])\.?(?:m\.?)?)? ?(?P<zone>{ZONE})?)$"
)
_WEEKDAY = re.compile(r"\(?\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,)]*")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ] ?(\d\d?)[-/. ] ?(\d\d?)\.?|(\d\d)(\d\d)(?:\.0+)?)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/. ] ?(\d\d?)(?: ?[-/. ] ?(\d{4}|\d\d))?\.?")
SHORT_DATE = re.compile(r"(\d\d)[-/.](\d\d?)[-/.](\d\d?)")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_PACKED = re.compile(r"(\d{8})[t _]?(\d\d)(\d\d)(\d\d)?(z?)")
# 1990 to 2099. A number outside them is more likely a date with its slashes left out.
_SERIALS = range(32874, 73051)


class DateParts(NamedTuple):
    """A date's parts. With `is_either_order`, `month` and `day` are merely the first and second."""

    year: int | None
    month: int | None
    day: int
    is_either_order: bool = False


class DateConvention(NamedTuple):
    """What a date may need from its file: the order of day and month, and its sheet's year and month."""

    is_day_first: Callable[[], bool]
    counts_from_1904: bool = False
    year: int | None = None
    month: int | None = None
    is_year_first: Callable[[], bool] = bool


def from_serial(serial: float, counts_from_1904: bool) -> datetime:
    start = datetime(1904, 1, 1) if counts_from_1904 else datetime(1899, 12, 30)
    return start + timedelta(seconds=round(serial * 86400))


def plain_date(text: str, calendar: DateConvention) -> str | None:
    """The day as `2025-03-04`, without any time of day. None if it is not a date."""
    day_text, _clock = split_clock(text)
    if serial := _serial(day_text, calendar):
        return serial.date().isoformat()
    day = _day(day_text, calendar)
    return day.isoformat() if day else None


def plain_moment(text: str, calendar: DateConvention, zone: str = "") -> str | None:
    """Return a date and time like `2025-03-04 07:30:00`, with its own offset or else `zone`.

    Returns None unless the text has both a day and a time.
    """
    day_text, _, clock = text.lower().partition(" ")
    if (
        len(day_text) < 6 or not day_text[-1].isdigit() or not _time_of_day(clock[:40])
    ):  # Most are a day, a space and a time.
        day_text, clock = split_clock(text)
    if serial := _serial(day_text, calendar):
        if not clock:
            return f"{_to_the_minute(serial, day_text)}{zone}"
        day: date | None = serial.date()
    else:
        day = _day(day_text, calendar)
    if not day or not (time := _time_of_day(clock)):
        return None
    if time.startswith("24:00:00") and day < date.max:
        day, time = day + timedelta(1), "00" + time[2:]
    return f"{day} {time}{zone if len(time) == 8 else ''}"


def looks_like_date(text: str) -> bool:
    """Whether it is written as a whole date, true or not."""
    day_text, _clock = split_clock(text)
    spelled = spell(day_text)
    return bool(spelled and spelled.year) or bool(_serial(day_text, DateConvention(bool)))


def has_zone(text: str) -> bool:
    found = _CLOCK.fullmatch(split_clock(text)[1])
    return bool(found and found["zone"])


def split_clock(text: str) -> tuple[str, str]:
    """The text of the day and of the time. Either may be blank."""
    text = " ".join(text[:80].lower().split())
    if found := _CLOCK.search(text):
        return text[: found.start()], found["clock"]
    if found := _PACKED.fullmatch(text):
        return found[1], f"{found[2]}:{found[3]}:{found[4] or '00'}{found[5]}"
    return text, ""


@lru_cache(maxsize=16384)
def spell(day_text: str) -> DateParts | None:
    text = _WEEKDAY.sub("", day_text).strip(" ,-")
    if found := _YEAR_FIRST.fullmatch(text):
        return DateParts(*(int(part) for part in found.groups() if part))  # type: ignore[arg-type]
    if found := _YEAR_LAST.fullmatch(text):
        return DateParts(_year(found[3]), int(found[1]), int(found[2]), is_either_order=True)
    if found := re.fullmatch(r"(\d\d?)(?:st|nd|rd|th)?", text):
        return DateParts(None, None, int(found[1]))
    return _spell_in_words(text)


def offset(zone: str) -> str:
    """Convert a zone like `EST`, `GMT-5` or `-0500` to an offset like `-05:00`, or else return ""."""
    found = re.fullmatch(ZONE, zone)
    if not found:
        return ""
    return f"{_ZONES[found[4]]:+03}:00" if found[4] else f"{found[1]}{found[2]:0>2}:{found[3] or '00'}"


def _spell_in_words(text: str) -> DateParts | None:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b", " ", text)
    words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or words[0] not in MONTHS or len(numbers) not in (1, 2):
        return None
    if re.fullmatch(r"[a-z]+-\d\d", text):
        return None  # How a spreadsheet shows a month: Mar-25.
    if len(numbers[0]) == 4:
        numbers.reverse()
    day, year = numbers[0], "".join(numbers[1:])
    if (
        len(day) > 2
        or len(year) not in (0, 2, 4)
        or (re.search(r"\d-\d+$", text) and text[0].isalpha() and " " in text)
    ):
        return None  # "March 2025" is a month, and "March 3-14" a fortnight.
    return DateParts(_year(year), MONTHS[words[0]], int(day))


def _year(digits: str | None) -> int | None:
    if not digits:
        return None
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 70 else 1900)


def _serial(text: str, calendar: DateConvention) -> datetime | None:
    if _SERIAL.fullmatch(text) and int(text[:5]) in _SERIALS:
        return from_serial(float(text.replace(",", ".")), calendar.counts_from_1904)
    return None


def _to_the_minute(moment: datetime, serial: str) -> datetime:
    """Round a time that is one second off a whole minute, if its serial number was cut short.

    A serial number cut to five decimals is 07:29:59.8, or 07:30:01, for 07:30.
    """
    is_near_minute = len(serial) < 12 and moment.second in (1, 59)
    return (moment + timedelta(seconds=1)).replace(second=0) if is_near_minute else moment


def _day(text: str, calendar: DateConvention) -> date | None:
    if not (spelled := spell(text)):
        return None
    if (short := SHORT_DATE.fullmatch(text)) and calendar.is_year_first():
        spelled = DateParts(_year(short[1]), int(short[2]), int(short[3]))
    year, month, day = spelled.year or calendar.year, spelled.month or calendar.month, spelled.day
    if not year or not month:
        return None
    if spelled.is_either_order and (calendar.is_day_first() or month > 12) and day <= 12:
        month, day = day, month
    if not spelled.year and calendar.month not in (None, month):
        return None  # On the tab "January 2025", 12/31 is probably not in 2025.
    try:
        return date(year, month, day)
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def _time_of_day(clock: str) -> str | None:
    if not (found := _CLOCK.fullmatch(clock)) or found.start("clock"):
        return None
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    elif found["half"] == "a":
        return None
    return f"{hour:02}:{found['minute'] or '00'}:{found['second'] or '00'}{offset(found['zone'] or '')}"
