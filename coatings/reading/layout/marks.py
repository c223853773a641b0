"""Guess what a value means in a column that marks rows: a status, a purpose, a quality, a zone or a tag."""

import re
from functools import cache
from zoneinfo import available_timezones

from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import sensor_in
from coatings.reading.layout.table_plan import HeaderCell
from coatings.reading.layout.word_lists import listed, purpose_of, purposes_in, words_in
from coatings.reading.layout_schema import LEAVE_OUT, NO_READING, READ, RETURN, UNANSWERED, Mark
from coatings.reading.values.dates import offset
from coatings.reading.values.measures import read_heading
from coatings.reading.values.words import choice_for, says_nothing
from coatings.records.materials import MATERIAL_KINDS

_US_ZONES = {
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
}
_LIKE_INITIALS = {"gr", "adj", "rct", "re", "ret", "rtn"}
_AROUND_A_ZONE = {"utc", "gmt", "us", "usa", "canada", "and", "time", "zone", "standard", "daylight"}


def tag_mark(tag: str, known: Known) -> Mark:
    """Guess what a recorder's tag means: a sensor's fields, or another channel, which is left out."""
    if found := sensor_in(tag, known):
        return found.fixed | ({"unit": found.unit} if found.unit else {})
    heading = read_heading(known.lines.find(tag)[1])
    return LEAVE_OUT if heading.words & listed("other_channel") or heading.unit == "%" else UNANSWERED


def zone_named(text: str) -> str:
    """An offset like `-05:00` or a name like `America/Chicago`, or "" if the text is no time zone."""
    text = text.strip(" .()")
    if re.fullmatch(r"[A-Za-z]+/[\w/+-]+", text) and text in _zone_names():
        return text
    lower = text.lower().replace("coordinated universal time", "utc").replace("zulu", "utc")
    words = words_in(lower) - _AROUND_A_ZONE
    names = {name for word, name in _US_ZONES.items() if words & {word, f"{word[0]}t"}}
    is_one_name = len(names) == 1 and sum(not word.isdigit() for word in words) == 1
    return offset(lower) or (names.pop() if is_one_name else "")


@cache
def _zone_names() -> set[str]:
    return available_timezones()


def zone_mark(text: str) -> Mark:
    if words_in(text) <= {"local", "time", "plant"}:
        return READ
    return {"zone": zone} if (zone := zone_named(text)) else UNANSWERED


def quality_mark(cell: HeaderCell, text: str, values: list[str]) -> Mark:
    """Guess whether a value in a column of quality marks a good reading or a bad one.

    A "Fault" under "Status" may be the burner's, whose cold readings count, so it is asked about.
    """
    words = words_in(text)
    if cell.words & {"validity", "valid", "good"} and text.casefold() in listed("yes", "no"):
        return READ if text.casefold() in listed("yes") else NO_READING
    if cell.words & listed("bad_reading") and text.casefold() in listed("yes", "no"):
        is_bad = text.casefold() in listed("yes")
        return READ if not is_bad else NO_READING if cell.words & listed("of_a_reading") else UNANSWERED
    if words & listed("bad_reading") or words >= {"not", "connected"}:
        return NO_READING if "quality" in cell.words or words & listed("of_a_reading") else UNANSWERED
    if cell.words & {"quality", "qual", "q"} and "192" in values and text.isdecimal() and len(text) < 4:
        return READ if int(text) >= 192 else NO_READING  # OPC's codes
    return READ if not text or (words & listed("good_reading") and "not" not in words) else UNANSWERED


def status_mark(text: str, has_other_sign: bool) -> Mark:
    """Guess whether a status means a use or a return, or must be asked about.

    `has_other_sign`: every row with this value has a quantity whose sign is not that of a use.
    """
    words = words_in(text)
    if words & listed("reversal"):
        return (
            RETURN
            if has_other_sign and not words & (listed("not_a_use") | {"vendor", "supplier"})
            else UNANSWERED
        )
    if words & listed("not_a_use") or "not" in words:
        return UNANSWERED
    return READ if not text or words & listed("issue", "settled", "only_a_status") else UNANSWERED


def is_not_a_use(text: str) -> bool:
    """Whether a short text says that its row is something else, like "Receipt" or "Return to stock"."""
    words = {word for word in words_in(text) if not word.isdigit()}
    return len(words) <= 5 and bool(words & listed("reversal", "not_a_use") - _LIKE_INITIALS)


def purpose_mark(text: str, otherwise: Mark) -> Mark:
    if purpose := purpose_of(text):
        return {"used_as": purpose}
    if is_not_a_use(text) or set(purposes_in(words_in(text))) - {"coating"}:
        has_one = len(purposes_in(words_in(text))) == 1 and not is_not_a_use(text)
        is_clear = has_one and otherwise == {"used_as": "coating"}  # The header says that these are purposes.
        kind = choice_for(text) if is_clear else None
        return {"used_as": kind} if kind in MATERIAL_KINDS else UNANSWERED
    return otherwise if text else READ


def is_material_status(cell: HeaderCell, values: list[str]) -> bool:
    """Return whether a column in a list of materials says which rows' figures still hold."""
    is_status = "status" in cell.words and not cell.words & listed("other_status")
    is_status |= bool(cell.words) and cell.words <= listed("in_force")
    return (is_status and not cell.holds_figures) or any(
        len(words) < 5 and words & listed("superseded") for words in map(words_in, values)
    )


def material_status_mark(text: str) -> Mark:
    """Read a material that is in force or no longer bought. Ask about one whose figures may be outdated."""
    words = words_in(text)
    holds = words & listed("settled", "figures_hold") and not words & (listed("superseded") | {"not"})
    return READ if not text or holds or text.casefold() in listed("yes") else UNANSWERED


def attribute_mark(text: str) -> Mark:
    """Guess whether a value in a historian's column of attributes marks a reading or a setpoint."""
    words = words_in(text)
    if words & listed("not_a_reading"):
        return LEAVE_OUT
    return READ if words and words <= listed("around_a_sensor") else UNANSWERED


def cleanup_flag_mark(text: str) -> Mark:
    """Read a yes or no under a header like "Cleanup?" as the row's purpose."""
    return {"used_as": "cleanup" if text.casefold() in listed("yes") else "coating"}


def flag_mark(text: str) -> Mark:
    """Guess what a value under a header like "Cancelled" means: a blank or no is read, and the rest asked."""
    return READ if not text or text.casefold() in listed("no") else UNANSWERED


def mark_text(cell: str) -> str:
    """A cell as it is listed among a column's values. A dash is a blank."""
    return "" if says_nothing(text := " ".join(cell.split())) else text
