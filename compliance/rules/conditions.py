"""Which permit conditions are in force, and which of them a piece of evidence or a deviation belongs to."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.columns import LAST_DAY
from coatings.core.names import name_key
from coatings.records import permit
from coatings.records.permit import Condition, Evidence
from compliance.rules.book import Book

# The sorts of evidence on which each kind of deviation bears.
SORTS_OF_DEVIATION = {
    "exceedance": (permit.LIMIT,),
    "missing": (permit.LIMIT, permit.RECORDS),
    "undetermined": (permit.LIMIT,),
    "low_temperature": (permit.TEMPERATURE,),
    "temperature_missing": (permit.TEMPERATURE,),
    "calibration_failed": (permit.TEMPERATURE,),
    "malfunction": (permit.TEMPERATURE,),
    "cap_exceeded": (permit.CAP,),
    "check_missed": (permit.CHECK,),
    "check_failed": (permit.CHECK,),
    "late_notice": (permit.REPORT,),
    "late_report": (permit.REPORT,),
}


class ConditionSpan(NamedTuple):
    """One wording of a condition, with the days on which it was in force."""

    condition: Condition
    first: date
    last: date


def number_order(number: str) -> list[tuple[int, str]]:
    """Return a key that sorts condition numbers as a permit does: 3.2 before 3.10."""
    parts = re.findall(r"[0-9]+|[^\W\d]+", number.casefold())
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in parts]


def spans_of(book: Book, number: str, first: date, last: date) -> Iterator[ConditionSpan]:
    """Yield each wording of a condition that was in force in these days, earliest first."""
    versions = sorted(book.of(Condition, number), key=lambda one: one.day)
    ends = [*(one.day - timedelta(1) for one in versions[1:]), LAST_DAY]
    for one, replaced in zip(versions, ends, strict=False):
        since, until = max(one.day, first), min(one.end or LAST_DAY, replaced, last)
        if since <= until:
            yield ConditionSpan(one, since, until)


def all_spans(book: Book, first: date, last: date) -> list[list[ConditionSpan]]:
    """Return the wordings of every condition that was in force in these days, in the permit's order."""
    numbers = sorted(book.names(Condition), key=number_order)
    return [spans for number in numbers if (spans := list(spans_of(book, number, first, last)))]


def in_force(book: Book, number: str, day: date) -> Condition | None:
    return next((span.condition for span in spans_of(book, number, day, day)), None)


def is_link_to(link: Evidence, sort: str, name: str, line: str) -> bool:
    """Return whether the link names this evidence. With no line it names every line's, except for a cap."""
    if link.evidence != sort or name_key(link.evidence_name) != name_key(name):
        return False
    return name_key(link.line) == name_key(line) or not (link.line or sort == permit.CAP)


def bears_on(link: Evidence, kind: str, name: str, line: str) -> bool:
    """Return whether a deviation of this kind is one from the link's evidence, whatever their dates."""
    sort = link.evidence
    return sort in SORTS_OF_DEVIATION.get(kind, ()) and is_link_to(link, sort, _name_in(sort, name), line)


def _name_in(sort: str, name: str) -> str:
    return "" if sort in permit.LINE_SORTS else name


def linked_to(book: Book, sort: str, day: date, name: str = "", line: str = "") -> list[Condition]:
    """Return the conditions in force on the day that are linked to this evidence, in the permit's order.

    `name` is that of a cap, check or task, or one of `permit.REPORT_NAMES`.
    """
    links = (one for one in book.every(Evidence) if one.evidence == sort and one.day <= day <= one.last_day)
    numbers = {name_key(one.condition) for one in links if is_link_to(one, sort, name, line)}
    found = (in_force(book, number, day) for number in sorted(numbers, key=number_order))
    return [condition for condition in found if condition]


def conditions_of(
    book: Book, kind: str, day: date, line: str = "", name: str = "", named_condition: str = ""
) -> list[str]:
    """Return the numbers of the conditions that a deviation of this kind belongs to.

    `name` is as for `linked_to`. `named_condition` is one that the deviation itself names.
    """
    found = {one.condition for one in book.of(Condition, named_condition)[:1]}
    for sort in SORTS_OF_DEVIATION.get(kind, ()):
        linked = linked_to(book, sort, day, _name_in(sort, name), line)
        found.update(book.of(Condition, one.condition)[0].condition for one in linked)
    return sorted(found, key=number_order)
