"""What a report is drawn from: the results at one head of the ledger, now or on an earlier date."""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from django.db import Error
from django.db.models import Case, Q, QuerySet, TextField, Value, When

from coatings.core.columns import FIRST_DAY
from coatings.core.json_codec import decode
from coatings.core.problems import Refused
from coatings.records.lines import LineSettings
from compliance.deviations.kinds import MONITORING_KINDS
from compliance.models import DayResult, LineProgress
from compliance.repository import Store
from compliance.results import jobs
from compliance.results.failures import failed_lines, placeholder_days
from compliance.results.open_days import OpenDays
from compliance.results.queries import Freshness, days_in, stored_results
from compliance.results.rows import computed
from compliance.rules.results import COMPLIANT, IDLE, Day
from compliance.rules.workings import Workings
from vocledger.accounts.models import Plant
from vocledger.ledger import chain, clock
from vocledger.ledger.snapshot import snapshot

# Name keys of lines. None is every line.
Lines = Collection[str] | None

_log = logging.getLogger(__name__)
_ATTEMPTS = 3
_WINDOW = timedelta(183)
_MONITORED = Q(*(("flags__contains", flag) for flag in MONITORING_KINDS), _connector=Q.OR)


class CandidateDay(NamedTuple):
    """A day that may hold a deviation, or is idle.

    An idle one may lack `day`. `workings` are given only where it has monitoring flags.
    """

    line: str
    date: date
    is_idle: bool
    day: Day | None
    workings: Workings | None


@dataclass
class Basis:
    """The records and results that a report is drawn from, fixed at one entry of the ledger.

    With `is_stored` the stored results are read. Otherwise the days are computed from `store`.
    """

    store: Store
    head: chain.Head
    is_stored: bool
    as_of: date | None = None
    # Says so if a wrong clock may have left records out of a report as of an earlier day.
    caution: str = ""

    @classmethod
    def stored(cls, plant: Plant) -> "Basis":
        """Return a basis of the stored results, even if some are stale. A report uses `basis_of`."""
        head = chain.head(plant)
        return cls(Store(plant, head.records), head, is_stored=True)

    @property
    def plant(self) -> Plant:
        return self.store.plant

    @property
    def today(self) -> date:
        return self.store.today

    @cached_property
    def open_days(self) -> OpenDays:
        return OpenDays(self.store)

    @cached_property
    def names(self) -> dict[str, str]:
        return self.store.standing.names(LineSettings)

    @cached_property
    def starts(self) -> dict[str, date]:
        """Return the first day of each line that has begun."""
        found = dict(LineProgress.objects.filter(plant=self.plant).values_list("line", "first_day"))
        if not self.is_stored:
            found = {line: self._start(line, found.get(line)) for line in self.names}
        return {line: start for line, start in found.items() if start and start <= self.today}

    @cached_property
    def last_day(self) -> date:
        """Where a report ends by default: yesterday, or today if today has records."""
        has_records = any(day.has_records for day in self.days(self.today, self.today))
        return self.today if has_records else self.today - timedelta(1)

    def days(self, first: date, last: date, lines: Lines = None) -> Iterator[Day]:
        """Yield the days' results by date and then line, holding few in memory at a time."""
        if not self.is_stored:
            for window in self._windows(first, last):
                days = (day for _line, day, _workings in self._computed(*window, lines))
                yield from sorted(days, key=lambda day: (day.date, day.line))
            return
        yield from days_in(self._results(first, last, lines))

    def sightings(self, first: date, last: date, lines: Lines = None) -> Iterator[CandidateDay]:
        """Yield every day that is not plainly compliant, in no order."""
        if not self.is_stored:
            for line, day, workings in self._computed(first, last, lines):
                yield CandidateDay(line, day.date, day.status == IDLE, day, workings)
            return
        results = self._results(first, last, lines).filter(~Q(status=COMPLIANT) | _MONITORED)
        rows = results.values_list(
            "line", "date", "status", _only(~Q(status=IDLE) | _MONITORED, "day_json"),
            _only(_MONITORED, "workings_json"),
        )  # fmt: skip
        for line, when, status, day_json, workings_json in rows.iterator(2000):
            found = decode(Day, day_json) if day_json else None
            details = decode(Workings, workings_json) if workings_json else None
            yield CandidateDay(line, when, status == IDLE, found, details)

    def workings(self, first: date, last: date, lines: Lines = None) -> Iterator[tuple[str, Workings]]:
        """Yield each day's workings with its line's name key, in no order."""
        if not self.is_stored:
            return ((line, workings) for line, _day, workings in self._computed(first, last, lines))
        rows = self._results(first, last, lines).values_list("line", "workings_json")
        return ((line, decode(Workings, text)) for line, text in rows.iterator(2000))

    def results(self, first: date, last: date, line: str) -> Iterator[tuple[Day, Workings]]:
        """One line's days with their workings, by date. `line` is its name key."""
        if not self.is_stored:
            return ((day, workings) for _line, day, workings in self._computed(first, last, [line]))
        rows = self._results(first, last, [line]).order_by("date").values_list("day_json", "workings_json")
        return ((decode(Day, day), decode(Workings, workings)) for day, workings in rows.iterator(2000))

    def results_by_line(
        self, first: date, last: date, lines: Collection[str]
    ) -> Iterator[tuple[str, Iterator[tuple[Day, Workings]]]]:
        """Like `results` for several lines, in one query. A line with no stored days is left out."""
        if not self.is_stored:
            yield from ((line, self.results(first, last, line)) for line in lines)
            return
        results = self._results(first, last, lines).order_by("line", "date")
        rows = results.values_list("line", "day_json", "workings_json").iterator(500)
        for line, own in groupby(rows, lambda row: row[0]):
            yield line, ((decode(Day, day), decode(Workings, workings)) for _line, day, workings in own)

    def _results(self, first: date, last: date, lines: Lines) -> QuerySet[DayResult]:
        results = stored_results(self.plant, first, last)
        return results if lines is None else results.filter(line__in=list(lines))

    def _windows(self, first: date, last: date) -> Iterator[tuple[date, date]]:
        first, last = max(first, min(self.starts.values(), default=self.today)), min(last, self.today)
        while first <= last:
            yield first, min(first + _WINDOW, last)
            first += _WINDOW + timedelta(1)

    def _computed(self, first: date, last: date, lines: Lines) -> Iterator[tuple[str, Day, Workings]]:
        for line, start in self.starts.items():
            if lines is None or line in lines:
                yield from ((line, *result) for result in self._line_days(line, max(first, start), last))

    def _start(self, line: str, stored_start: date | None) -> date | None:
        try:
            return self.store.first_day(line)
        except Error:
            raise
        except Exception:
            return stored_start or self.today - timedelta(1)

    def _line_days(self, line: str, first: date, last: date) -> Iterator[tuple[Day, Workings]]:
        """Compute one line's days with their workings.

        If the calculation fails, the remaining days are undetermined and flagged as not computed.
        """
        try:
            for piece, days in computed(self.store, line, (first, last), self.starts[line]):
                yield from days
                first = piece[1] + timedelta(1)
        except Error:
            raise
        except Exception as error:
            _log.warning('"%s" could not be computed from %s on: %r', line, first, error)
            yield from placeholder_days(self.store.standing, line, first, last)


@contextmanager
def basis_of(plant: Plant, as_of: date | None = None) -> Iterator[Basis]:
    """Open an up-to-date, consistent view of the plant's results, now or at the end of the day `as_of`.

    Write nothing to the database inside it.
    """
    if as_of is not None and as_of != plant.today():
        yield _earlier(plant, as_of)
        return
    for _attempt in range(_ATTEMPTS):
        jobs.catch_up(plant)
        with snapshot():
            if Freshness(plant).is_current:
                yield Basis.stored(plant)
                return
        if failed_lines(plant):
            break
    # A line cannot be computed, or records keep arriving faster than the results catch up.
    head = chain.head(plant)
    yield Basis(Store(plant, head.records), head, is_stored=False)


def _earlier(plant: Plant, day: date) -> Basis:
    if not FIRST_DAY <= day <= plant.today():
        raise Refused(f"The records cannot be shown as they stood on {day}. Choose today or an earlier day.")
    end = datetime.combine(day, time.max, plant.zone)
    head, caution = chain.head(plant, end), ""
    if entry := clock.first_misdated(plant, end):
        caution = (
            f"This report may lack records, and its verdicts may be wrong. The server's clock was set back,"
            f" so ledger entry {entry.number:,} is dated {entry.at.astimezone(plant.zone):%Y-%m-%d} although"
            f" the clock said {entry.clock.astimezone(plant.zone):%Y-%m-%d}. It and all later entries are"
            " left out. The report as it stands now has them."
        )
    return Basis(Store(plant, head.records, day), head, is_stored=False, as_of=day, caution=caution)


def _only(condition: Q, field: str) -> Case:
    """Select the field only in rows that meet the condition, so most rows' JSON is never fetched."""
    return Case(When(condition, then=field), default=Value(""), output_field=TextField())
