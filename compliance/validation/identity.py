"""Refuses two rows that give different values for one thing."""

from collections.abc import Hashable, Iterator, Sequence

from coatings.core.columns import FIRST_DAY
from coatings.core.names import name_key
from coatings.core.problems import Problem
from coatings.core.record import Record
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from compliance.rules.book import Book


def problems(book: Book) -> Iterator[Problem]:
    for kind in STORED_KINDS.values():
        if kind.IDENTITY is not None:
            yield from _repeats(stored_first(book.every(kind)))
    yield from _kinds_of_material(book)
    for settings in book.every(LineSettings):
        if settings.system and book.of(LineSettings, settings.system):
            message = f'"{settings.system}" is the name of a line. Give the shared supply a name of its own.'
            yield Problem(message, settings.origin, "system")
    for mix in book.every(Mix):
        if book.of(Material, mix.mix):
            yield Problem(f'"{mix.mix}" is the name of a material. Give the mix its own.', mix.origin, "mix")


def stored_first(records: Sequence[Record]) -> list[Record]:
    """Sort stored records before new ones, so that of two that clash, the new one gets the message."""
    return sorted(records, key=lambda record: not record.origin.number)


def _repeats(records: Sequence[Record]) -> Iterator[Problem]:
    seen: dict[Hashable, Record] = {}
    for record in records:
        first = seen.setdefault(record.identity(), record)
        if first is record:
            continue
        what = _named(record)
        ours, theirs = record.texts(), first.texts()
        if differing := [name for name in ours if getattr(record, name) != getattr(first, name)]:
            name = next(
                (name for name in differing if name_key(ours[name]) != name_key(theirs[name])), differing[0]
            )
            message = (
                f'{what} has "{ours[name]}" here and "{theirs[name]}" in {first.origin}. Keep one of the two,'
                " or give the change its own date."
            )
            yield Problem(message, record.origin, name)
        else:
            yield Problem(f"{what} is already there, as {first.origin}. Leave this one out.", record.origin)


def _named(record: Record) -> str:
    """Name a record in a message by its subject, and by its date unless it applies from the beginning."""
    subject = f'"{record.subject}"' if record.subject else f"This {record.NOUN}"
    return f"{subject} {record.day}" if record.day and record.day != FIRST_DAY else subject


def _kinds_of_material(book: Book) -> Iterator[Problem]:
    first_of: dict[str, Material] = {}
    for material in sorted(book.every(Material), key=lambda record: not record.origin.number):
        first = first_of.setdefault(name_key(material.material), material)
        if material.kind != first.kind:
            message = (
                f'"{material.material}" is a {material.kind} here and a {first.kind} in {first.origin}.'
                " A material is of one kind: give each use its own name."
            )
            yield Problem(message, material.origin, "kind")
