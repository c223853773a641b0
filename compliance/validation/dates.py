"""Warnings about dates that are allowed, but look like a mistyped year."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record, columns_of
from coatings.records.materials import Material
from coatings.records.monitoring import Malfunction
from coatings.records.performance_tests import PerformanceTest, RunStream
from coatings.records.usage import Idle
from compliance.rules.book import Book

# Further ahead than plants plan, and longer than they stand still.
FAR = timedelta(92)
# About a year, allowing for a record that is entered some weeks early or late.
LONG_AGO = timedelta(300)
# These columns say when something expires or is due, which is years ahead.
_EXPIRIES = {"valid_until": timedelta(11 * 366), "next_due": timedelta(6 * 366), "end": timedelta(11 * 366)}
_EXPIRIES |= dict.fromkeys(("permit_expires", "first_due", "due"), timedelta(11 * 366))
_TESTS: tuple[type[Record], ...] = (PerformanceTest, RunStream)


def far_dates(records: Sequence[Record], today: date) -> Iterator[Problem]:
    """Warn of dates far in the future, and of idle spells and malfunctions that last for months."""
    names = {kind: date_columns(kind) for kind in set(map(type, records))}
    for record in records:
        ahead = [name for name in names[type(record)] if _is_far_ahead(record, name, today)]
        if ahead:
            yield Problem(_too_far(record, ahead[0], today), record.origin, ahead[0])
        elif isinstance(record, Idle) or (isinstance(record, Malfunction) and record.end):
            yield from _long_spell(record)


def superseded_at_once(book: Book, records: Sequence[Record]) -> Iterator[Problem]:
    """Warn of a data sheet, test or setting dated long ago, which a later stored one already replaces."""
    seen = set()
    for record in records:
        day, key = record.day, (type(record), name_key(record.subject))
        if not (record.STANDING and day and date.min < day < book.today - LONG_AGO) or key in seen:
            continue
        if (isinstance(record, Material) and record.batch) or not _is_dated(record):
            continue
        kinds = _TESTS if isinstance(record, _TESTS) else (type(record),)
        versions = [one for kind in kinds for one in book.of(kind, record.subject) if _is_rival(record, one)]
        later = [one.day for one in versions if one.origin.number and one.day and one.day > day]
        if later and not any(one.day and one.day > max(later) for one in versions):
            seen.add(key)
            of = f' of "{record.subject}"' if record.subject else ""
            message = (
                f"This record{of} is dated {day}, and one of {min(later)} is stored. It does not apply"
                " from then on. Check the year."
            )
            yield Problem(message, record.origin)


def _is_dated(record: Record) -> bool:
    """Return whether the record has a date. A blank one means "from the start"."""
    return getattr(record, "effective", record.day) is not None


def _is_rival(record: Record, other: Record) -> bool:
    """Whether the other record takes this one's place from its own date."""
    if isinstance(other, Material):
        return not (other.batch or other.is_method24)
    return all(getattr(record, name, "") == getattr(other, name, "") for name in ("sensor", "meter", "check"))


def date_columns(kind: type[Record]) -> list[str]:
    return [name for name, column in columns_of(kind).items() if column.type in (date, datetime)]


def _day_in(record: Record, name: str) -> date | None:
    value: date | None = getattr(record, name)
    return value.date() if isinstance(value, datetime) else value


def _is_far_ahead(record: Record, name: str, today: date) -> bool:
    day = _day_in(record, name)
    if day is None or day <= today:
        return False
    if isinstance(record, Malfunction):
        return day > today + timedelta(1)
    return day - today > _EXPIRIES.get(name, FAR)


def _too_far(record: Record, name: str, today: date) -> str:
    day = _day_in(record, name) or today
    days = (day - today).days
    distance = f"{days / 365.25:.0f} years" if days > 2 * 365 else f"{days} days"
    if isinstance(record, Idle):
        effect = f' No day of "{record.line}" in this idle spell would be reported as missing.'
    else:
        effect = " Until then it does not apply." if name == "effective" else ""
    return f"{day} is {distance} from now.{effect} Check the year."


def _long_spell(record: Idle | Malfunction) -> Iterator[Problem]:
    first, last = record.day, record.last_day
    if first and last - first > FAR:
        what = "is idle" if isinstance(record, Idle) else "has no working control device"
        message = f'"{record.line}" {what} for {(last - first).days + 1:,} days, from {first} to {last}.'
        yield Problem(f"{message} Check the year of both dates.", record.origin)
