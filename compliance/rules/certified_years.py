"""The years for which compliance is certified, and when each certification is due. The permit decides."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.record import last_begun
from coatings.records.permit import Condition, Permit
from coatings.records.reporting import DayOfYear
from compliance.rules.book import Book

_NEW_YEAR = DayOfYear("01-01")


class CertifiedYear(NamedTuple):
    """One year to certify. `due` is None if the permit's record gives no date."""

    first: date
    last: date
    due: date | None

    @property
    def name(self) -> str:
        return year_name(self.first, self.last)


def year_name(first: date, last: date) -> str:
    is_calendar = (first, last) == (date(first.year, 1, 1), date(first.year, 12, 31))
    return str(first.year) if is_calendar else f"{first} to {last}"


def permit_in_force(book: Book, day: date) -> Permit | None:
    """Return the permit that was last issued by this day. One that has expired stays until it is renewed."""
    return last_begun(book.every(Permit), day)


def years(book: Book, since: date) -> Iterator[CertifiedYear]:
    """Yield the years from the one that holds `since` to the one that is running, leaving no day out.

    A year in which no condition was yet in force is passed over. Where a new permit begins its year on
    another day, a shorter period leads up to that day.
    """
    if not (conditions := book.every(Condition)):
        return
    since = max(since, min(one.day for one in conditions))
    starts = _year_starts(book, since)
    first = date(
        since.year - ((since.month, since.day) < (starts.month, starts.day)), starts.month, starts.day
    )
    while first <= book.today:
        last = _year_starts(book, first).after(first) - timedelta(1)
        last = min(last, _year_starts(book, last).after(first) - timedelta(1))
        permit = permit_in_force(book, last)
        due = permit.certification_due if permit else None
        yield CertifiedYear(first, last, due.after(last) if due else None)
        first = last + timedelta(1)


def _year_starts(book: Book, day: date) -> DayOfYear:
    permit = permit_in_force(book, day) or min(book.every(Permit), key=lambda one: one.day, default=None)
    return permit.year_starts if permit else _NEW_YEAR
