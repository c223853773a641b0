"""Takes "Did not run" off the days on which a change records use."""

import dataclasses
from collections.abc import Sequence
from datetime import date
from itertools import groupby

from msgspec.structs import replace

from coatings.core.record import NOWHERE, Record
from coatings.core.schedule import days_from
from coatings.records.lines import LineSettings
from coatings.records.supply import Share
from coatings.records.usage import Idle, Usage
from compliance.repository import Store, supplies
from compliance.rules.book import Book
from compliance.rules.supply import share_of, split_on
from compliance.services.changes import Change
from compliance.validation.days import shows_running
from compliance.validation.prepare import prepare

REASON = "The line did run, and its use is now recorded."


def idle_in_the_way(store: Store, records: Sequence[Record]) -> list[tuple[Idle, set[date]]]:
    """Return the stored idle records that these new records contradict, each with the days in question."""
    days = {record.date for record in records if isinstance(record, Usage | Share)}
    if not days:
        return []
    lines = store.standing.names(LineSettings)
    idle = store.daily(lines, min(days), max(days), [Idle])
    if not idle:
        return []
    standing = Book([*store.standing.records(), *(one for one in records if one.STANDING)], store.today)
    feeding = {name for one in idle for name in supplies(standing, one.subject)} - lines.keys()
    stored = store.daily(feeding, min(days), max(days), [Usage, Share])
    new = prepare([one for one in records if not one.STANDING], standing, store.plant.zone, [])
    book = Book([*standing.records(), *stored, *new], store.today)
    found = (
        (one, {day for day in days if one.date <= day <= one.last_day and _runs(book, one.line, day)})
        for one in idle
        if isinstance(one, Idle)
    )
    return [(one, used) for one, used in found if used]


def replacing_idle(store: Store, change: Change) -> Change:
    """Return the change, with the idle records in its way voided, or cut down to their other days."""
    add, correct, void = list(change.add), dict(change.correct), list(change.void)
    found = idle_in_the_way(store, change.add)
    for idle, used in found:
        if rest := _without(idle, used):
            correct[idle.origin.number] = rest[0]
            add += rest[1:]
        else:
            void.append(idle.origin.number)
    reason = change.reason or (REASON if found else "")
    return dataclasses.replace(change, add=add, correct=correct, void=void, reason=reason)


def _runs(book: Book, line: str, day: date) -> bool:
    rows = list(book.on(Usage, line, day))
    settings = book.settings(line, day)
    if settings and settings.system and (split := split_on(book, settings.system, day)):
        rows += book.on(Usage, settings.system, day) if share_of(split, line) else ()
    return any(shows_running(book, row) for row in rows)


def _without(idle: Idle, used: set[date]) -> list[Idle]:
    """Return a record for each run of the idle days that is left."""
    groups = groupby(days_from(idle.date, idle.last_day), used.__contains__)
    spans = [list(days) for is_used, days in groups if not is_used]
    return [
        replace(idle, date=days[0], through=days[-1] if days[1:] else None, origin=NOWHERE) for days in spans
    ]
