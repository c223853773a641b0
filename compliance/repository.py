"""Loads stored records as typed ones, and gathers them into the books that the calculation needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import product, starmap

from django.db.models import Q

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.json_codec import decode, encode_record
from coatings.core.names import name_key
from coatings.core.record import Origin, R, Record
from coatings.records.kinds import STORED_KINDS, VERDICT_KINDS
from coatings.records.lines import LineSettings
from coatings.records.supply import Share
from coatings.records.usage import Idle, Usage
from compliance.rules import line_dates
from compliance.rules.book import Book
from vocledger.accounts.models import Plant
from vocledger.ledger.hashes import Draft
from vocledger.ledger.models import RecordQuerySet, StoredRecord

STANDING_KINDS = tuple(kind for kind in STORED_KINDS.values() if kind.STANDING)
DAILY_KINDS = tuple(kind for kind in VERDICT_KINDS if not kind.STANDING)
_BEGINNINGS: tuple[type[Record], ...] = (Usage, Idle)
_SEARCH_STEP = timedelta(7)


def typed(stored: StoredRecord) -> Record:
    return _decoded(stored.kind, stored.content, stored.source, stored.row, stored.number)


def load(records: RecordQuerySet) -> list[Record]:
    """Decode stored records into typed ones, in the order of entry."""
    return sorted(stream(records, 5000), key=lambda record: record.origin.number)


def stream(records: RecordQuerySet, at_once: int) -> Iterator[Record]:
    """Decode stored records in the query's order, holding only so many at a time."""
    return starmap(
        _decoded, records.values_list("kind", "content", "source", "row", "number").iterator(at_once)
    )


def draft_of(
    record: Record,
    supersedes: int | None = None,
    upload: int | None = None,
    source_file: str = "",
    source: str = "",
    row: int = 0,
    attachment: str = "",
) -> Draft:
    """Return the record in the form that the ledger stores."""
    return Draft(
        record.KIND, name_key(record.subject), name_key(record.topic), record.day, record.last_day,
        encode_record(record), supersedes, False, upload, source_file, source, row, attachment,
    )  # fmt: skip


def _decoded(kind: str, content: str, source: str, row: int, number: int) -> Record:
    record = decode(STORED_KINDS[kind], content)
    record.origin = Origin(source, row, number)
    return record


def supplies(book: Book, line: str) -> set[str]:
    """The name keys of the line, and of every system that has fed it."""
    return {name_key(line), *(name_key(one.system) for one in book.of(LineSettings, line) if one.system)}


def with_periods(book: Book, line: str, first: date, last: date) -> tuple[date, date]:
    """These days, widened to the averaging periods by which they are judged."""
    first, last = max(first, FIRST_DAY), min(last, LAST_DAY)
    periods = {settings.reach for settings in book.of(LineSettings, line)}
    return (
        min((averaging.period(first)[0] for averaging in periods), default=first),
        max((averaging.period(last)[1] for averaging in periods), default=last),
    )


class Store:
    """A plant's live records: now, or when it had `as_of` records (see `chain.head`).

    Records never change, so with `as_of` all that is read is of one moment, without any lock.
    """

    def __init__(self, plant: Plant, as_of: int | None = None, today: date | None = None) -> None:
        self.plant, self.as_of = plant, as_of
        self.today = today or plant.today()
        self._first_days: dict[str, date | None] = {}

    def live(self, *kinds: type[Record]) -> RecordQuerySet:
        return self._live.filter(kind__in=[kind.KIND for kind in kinds])

    @cached_property
    def _live(self) -> RecordQuerySet:
        return StoredRecord.objects.filter(plant=self.plant).live(self.as_of)

    def every(self, kind: type[R]) -> list[R]:
        return [record for record in load(self.live(kind)) if isinstance(record, kind)]

    @cached_property
    def standing(self) -> Book:
        """Lines, materials, tests and the other records that hold beyond their day."""
        return Book(load(self.live(*STANDING_KINDS)), self.today)

    def daily(
        self, subjects: Iterable[str], first: date, last: date, kinds: Sequence[type[Record]] = DAILY_KINDS
    ) -> list[Record]:
        """The records about these days, for lines and systems given by name key."""
        spanning = [kind for kind in kinds if kind.last_day is not Record.last_day]
        single = [kind for kind in kinds if kind not in spanning]
        about = Q(subject__in=list(subjects), day__lte=last)
        return [
            *load(self.live(*single).filter(about, day__gte=first)),
            *load(self.live(*spanning).filter(about, last_day__gte=first)),
        ]

    def book(self, line: str, first: date, last: date) -> Book:
        """Load the records that `line_days` needs for these days of this line."""
        daily = self.daily(supplies(self.standing, line), *with_periods(self.standing, line, first, last))
        return Book([*self.standing.records(), *daily], self.today, {name_key(line): self.first_day(line)})

    def first_day(self, line: str) -> date | None:
        """Return the line's first day, or None if it has not begun."""
        key = name_key(line)
        if key not in self._first_days:
            self._first_days[key] = self.first_day_if(line, None)
        return self._first_days[key]

    def first_day_if(self, line: str, changed: Callable[[Sequence[Record]], Book] | None) -> date | None:
        """Return the line's first day as it would be after a change that is not stored yet.

        `changed` applies that change to some stored records.
        """
        as_book = changed or (lambda records: Book(records, self.today))
        standing = changed(self.standing.records()) if changed else self.standing
        settings = standing.of(LineSettings, line)
        if not settings or settings[0].effective:
            return line_dates.first_day(standing, line)
        subjects = supplies(standing, line)
        unstored = {
            day for subject in subjects for kind in _BEGINNINGS for day in standing.by_day(kind, subject)
        }
        since = FIRST_DAY
        while first := self._next_recorded(subjects, unstored, since):
            since = first + _SEARCH_STEP
            book = as_book(
                [*self.standing.records(), *self.daily(subjects, first, since, (*_BEGINNINGS, Share))]
            )
            if found := [day for day in line_dates.recorded_days(book, line) if first <= day < since]:
                return min(*found, *(one.effective or LAST_DAY for one in settings))
        return min((one.effective for one in settings if one.effective), default=None)

    def _next_recorded(self, subjects: set[str], unstored: set[date], since: date) -> date | None:
        """Return the first day on or after `since` with a usage or idle record, stored or in `unstored`."""
        days = [day for day in unstored if day >= since]
        for kind, subject in product(_BEGINNINGS, subjects):
            records = self.live(kind).filter(subject=subject, day__gte=since).order_by("day")
            days += filter(None, records.values_list("day", flat=True)[:1])
        return min(days, default=None)
