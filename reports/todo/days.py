"""Days that lack records, a verdict or a decision. A line's days of one sort make one thing to do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q, QuerySet

from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.records.lines import DAILY, LineSettings
from compliance.models import DayResult
from compliance.results.queries import Freshness, stored_results
from compliance.rules.book import Book
from compliance.rules.results import MISSING, UNDETERMINED
from compliance.web.links import day_url, line_url, log_url
from reports.todo.item import Todo
from vocledger.accounts.models import Plant
from vocledger.ledger.chain import LOCK_KINDS
from vocledger.ledger.models import StoredRecord

# Flags have no index, so they are looked for only this far back. Days with no verdict are found at any age.
_RECENT = timedelta(92)
_FLAGS = Q(flags__contains="temperature") | Q(flags__contains="recovery_exceeds_use")
_MOST_DAYS = 2000
_MOST_LOW_DAYS = 200


class _Row(NamedTuple):
    pk: int
    line: str
    date: date
    flags: str


def items(plant: Plant, book: Book) -> Iterator[Todo]:
    finder = _Finder(plant, book)
    yield from _missing(finder)
    yield from _still_in_time(finder)
    undetermined = finder.rows(
        finder.past.filter(status=UNDETERMINED).exclude(flags__contains="period_running")
    )
    flagged = finder.rows(finder.past.filter(_FLAGS, date__gte=book.today - _RECENT))
    undecided = _undecided({*undetermined, *flagged})
    yield from _low(finder, undecided)
    yield from _undetermined(finder, [row for row in undetermined if row not in undecided])
    yield from _unmonitored(finder, [row for row in flagged if "temperature_missing" in row.flags])
    yield from _stripped_late(finder, [row for row in flagged if "recovery_exceeds_use" in row.flags])


def days_to_enter(plant: Plant, book: Book) -> int:
    """Count the lines' past days that have no records, except those in a certified report."""
    finder = _Finder(plant, book)
    return finder.past.filter(status=MISSING).count() + finder.blank.count()


class _Finder:
    """Finds past days that need attention, except stale ones and those already in a certified report."""

    def __init__(self, plant: Plant, book: Book) -> None:
        self.plant, self.book = plant, book
        self._freshness, self._names = Freshness(plant), book.names(LineSettings)
        self.open_days = self._freshness.open_days
        earlier, still_open = stored_results(plant, last=book.today - timedelta(1)), self.open_days.past()
        self.blank = earlier.filter(status=MISSING, date__in=still_open)
        self.past = earlier.exclude(status=MISSING, date__in=still_open)
        locks = StoredRecord.objects.filter(plant=plant, kind__in=LOCK_KINDS).live()
        for period in locks.values_list("day", "last_day"):
            self.past = self.past.exclude(date__range=period)

    def rows(self, results: QuerySet[DayResult]) -> list[_Row]:
        newest = map(_Row._make, results.order_by("-date").values_list(*_Row._fields)[:_MOST_DAYS])
        return [row for row in newest if not self._freshness.is_stale(row.line, row.date)]

    def by_line(self, rows: Iterable[_Row]) -> list[tuple[str, list[date]]]:
        """Each line's name, with its dates from the earliest."""
        dates = defaultdict(list)
        for row in rows:
            dates[row.line].append(row.date)
        return [(self._names[key], sorted(dates[key])) for key in sorted(dates) if key in self._names]


def _missing(finder: _Finder) -> Iterator[Todo]:
    yesterday, plant_id = finder.book.today - timedelta(1), finder.plant.pk
    for line, days in finder.by_line(finder.rows(finder.past.filter(status=MISSING))):
        if days[-1] == yesterday:
            text = f"{line}: yesterday, {days.pop()}, has not been entered."
            url = log_url(plant_id, line, yesterday)
            yield Todo(_key("yesterday", line, yesterday), text, url, "Enter it", "now", is_mailed=True)
        if days:
            # The log's "Next" runs forward, so this leads to the first of the latest month's.
            first = next(day for day in days if days[-1] - day <= timedelta(31))
            text, url = f"{line}: nothing is entered for {_listed(days)}.", log_url(plant_id, line, first)
            yield Todo(_key("missing", line, days[-1]), text, url, f"Enter {first}", "now")


def _still_in_time(finder: _Finder) -> Iterator[Todo]:
    for line, days in finder.by_line(finder.rows(finder.blank)):
        due, url = finder.open_days.last_entry_day(days[0]), log_url(finder.plant.pk, line, days[0])
        text = f"{line}: {counted(len(days), 'day')} to enter. By your settings {days[0]} is due on {due}."
        is_due = due <= finder.book.today
        yield Todo(
            _key("in time", line, days[0]), text, url, "Enter it", "now" if is_due else "later", due,
            is_mailed=is_due,
        )  # fmt: skip


def _undecided(rows: Iterable[_Row]) -> set[_Row]:
    low = sorted((row for row in rows if "low_temperature" in row.flags), key=lambda row: row.date)
    by_pk = {row.pk: row for row in low[-_MOST_LOW_DAYS:]}
    return {
        by_pk[result.pk]
        for result in DayResult.objects.filter(pk__in=by_pk).only("workings_json")
        if (monitoring := result.workings.monitoring)
        if any(block.is_low and not block.is_decided for block in monitoring.blocks)
    }


def _low(finder: _Finder, rows: Iterable[_Row]) -> Iterator[Todo]:
    for line, days in finder.by_line(rows):
        text = f"{line}: the oxidizer ran too cold on {_listed(days)}. Decide if its control still counts."
        url = day_url(finder.plant.pk, line, days[-1])
        yield Todo(_key("low", line, days[-1]), text, url, "Decide", "now", is_for_managers=True)


def _undetermined(finder: _Finder, rows: Iterable[_Row]) -> Iterator[Todo]:
    for line, days in finder.by_line(rows):
        text = f"{line}: the records are not enough for a verdict on {_listed(days)}."
        url = day_url(finder.plant.pk, line, days[-1])
        yield Todo(_key("undetermined", line, days[-1]), text, url, "See why", "now")


def _unmonitored(finder: _Finder, rows: Iterable[_Row]) -> Iterator[Todo]:
    for line, days in finder.by_line(rows):
        text = f"{line}: temperature records are missing for {_listed(days)}."
        url = day_url(finder.plant.pk, line, days[-1])
        yield Todo(_key("temperatures", line, days[-1]), text, url, "See which hours", "soon")


def _stripped_late(finder: _Finder, rows: Iterable[_Row]) -> Iterator[Todo]:
    for line, days in finder.by_line(rows):
        settings = finder.book.settings(line, finder.book.today)
        if settings and settings.control == "recovery" and settings.averaging == DAILY:
            text = (
                f"{line} recovered more solvent than it used on {_listed(days)}. Late stripping of a"
                " carbon bed skews other days too. Consider asking the Director for a longer averaging"
                " period."
            )
            url = line_url(finder.plant.pk, line)
            yield Todo(f"period:{name_key(line)}", text, url, "See the line", "later", is_for_managers=True)


def _key(sort: str, line: str, day: date) -> str:
    return f"{sort}:{name_key(line)}:{day}"


def _listed(days: list[date]) -> str:
    if len(days) <= 2:
        return " and ".join(map(str, days))
    return f"{days[-1]} and earlier days, {len(days)} since {days[0]}"
