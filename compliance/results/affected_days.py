"""Which days of which lines a change can alter."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, TypeVar

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key
from coatings.core.record import Record
from coatings.records.kinds import VERDICT_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.usage import Recovery, Usage
from compliance.repository import Store, load, supplies
from compliance.rules.book import Book
from vocledger.ledger.models import Touch

Span = tuple[date, date]
_End = TypeVar("_End", date, int)
# Spans this close are joined, so that a year of weekdays is one span.
_NEAR = timedelta(4)


def touched(store: Store, after: Book, changed: Iterable[Record]) -> list[Touch]:
    """Return the spans of days, by line, whose results a change can alter.

    `changed` are the records added or superseded; `after` is the standing ones with the change.
    """
    spans: dict[str, set[Span]] = defaultdict(set)
    materials = set()
    for record in changed:
        if type(record) is Usage:
            spans[record.line].add((record.date, record.date))
        elif isinstance(record, Material):
            materials.add(name_key(record.material))
        elif isinstance(record, VERDICT_KINDS) and not isinstance(record, Mix):
            span = _span(record, after)
            spans[record.subject].add(span)
            if isinstance(record, LineSettings):
                for system in supplies(store.standing, record.line) | supplies(after, record.line):
                    spans[system].add(span)
    for material in materials:
        for subject, day in _days_governed_anew(store, after, material):
            spans[subject].add((day, day))
    return _by_line(spans, (store.standing, after))


def holders(books: Iterable[Book], line: str, span: Span) -> Span:
    """Widen the span to every day whose averaging period includes a day of it."""
    periods = {settings.reach for book in books for settings in book.of(LineSettings, line)}
    return (
        min((averaging.holders(span[0])[0] for averaging in periods), default=span[0]),
        min(max((averaging.holders(span[1])[1] for averaging in periods), default=span[1]), LAST_DAY),
    )


def joined(spans: Iterable[tuple[_End, _End]], near: Any = _NEAR) -> list[tuple[_End, _End]]:
    """Merge the spans of days, or of numbers, that overlap or begin within `near` of the one before."""
    merged: list[tuple[_End, _End]] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + near:
            merged[-1] = merged[-1][0], max(merged[-1][1], last)
        else:
            merged.append((first, last))
    return merged


def _span(record: Record, after: Book) -> Span:
    first = record.day or FIRST_DAY
    if isinstance(record, LineSettings) and not after.of(LineSettings, record.line):
        first = FIRST_DAY
    return first, LAST_DAY if record.STANDING else record.last_day or first


def _days_governed_anew(store: Store, after: Book, material: str) -> Iterator[tuple[str, date]]:
    """Yield each line and day on which the change gives a use of the material another composition.

    Such days can be years back.
    """
    if not store.standing.of(Material, material):
        return
    old = store.standing.material(material)
    new = after.material(material) if after.of(Material, material) else None
    for row in load(store.live(Usage, Recovery).filter(topic=material)):
        day, batch = row.day or FIRST_DAY, getattr(row, "batch", "")
        if (
            new is None
            or (old.name, old.kind, old.also_cleanup) != (new.name, new.kind, new.also_cleanup)
            or any(
                old.governing(day, batch, exempt) != new.governing(day, batch, exempt)
                for exempt in (False, True)
            )
        ):
            yield row.subject, day


def _by_line(spans: dict[str, set[Span]], books: tuple[Book, Book]) -> list[Touch]:
    by_key: dict[str, list[Span]] = defaultdict(list)
    for subject, found in spans.items():
        by_key[name_key(subject)] += joined(found)
    touches: list[Touch] = []
    for line in sorted({key for book in books for key in book.names(LineSettings)}):
        feeds = supplies(books[0], line) | supplies(books[1], line)
        widened = (holders(books, line, span) for subject in feeds for span in by_key.get(subject, ()))
        touches += (Touch(line, *span) for span in joined(widened))
    return touches
