"""A source of deviations that follow from records alone, and not from a day's verdict or a cap."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from coatings.core.columns import FIRST_DAY
from coatings.core.record import Record
from compliance.deviations.kinds import Deviation
from compliance.deviations.report_basis import Basis
from compliance.rules.book import Book


def its_own_day(record: Record) -> date:
    return record.day or FIRST_DAY


class DeviationSource(NamedTuple):
    """How the deviations of some kinds are found, and what can change them.

    `find` yields those dated from one day through another, in any order. A plant that never had a record
    of a kind in `needs` has none, and is not asked.

    They change only with the date, with the kinds of record in `reads`, and, if `follows_days`, with the
    days' results. `since` gives the earliest date on which adding or removing such a record can change one.
    A new day changes none dated more than `looks_back` before it; None sets no bound. With
    `is_only_corrected`, adding records never clears one. Each of these bounds moves back by `settles_within`:
    the time in which what follows can still settle whether there was a deviation.
    """

    kinds: tuple[str, ...]
    find: Callable[[Basis, date, date], Iterable[Deviation]]
    needs: tuple[type[Record], ...]
    reads: tuple[type[Record], ...]
    since: Callable[[Record], date] = its_own_day
    follows_days: bool = False
    looks_back: timedelta | None = None
    is_only_corrected: bool = False
    settles_within: Callable[[Book], timedelta] = lambda _book: timedelta(0)
