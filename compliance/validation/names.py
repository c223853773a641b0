"""Refuses names of lines, supplies, materials, mixes and conditions that are not known."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import islice
from operator import attrgetter

from coatings.core.names import name_key, unknown_name
from coatings.core.problems import MOST_PROBLEMS, Problem
from coatings.core.record import Record, columns_of
from coatings.records.caps import Cap
from coatings.records.containers import Container, container_key
from coatings.records.kinds import STORED_KINDS
from coatings.records.lines import LineSettings
from coatings.records.materials import Material, Mix
from coatings.records.permit import Condition
from coatings.records.supply import FixedShares
from compliance.rules.book import Book

_NOUNS = {
    "line": "line",
    "supply": "line",
    "system": "shared supply",
    "material": "material",
    "use": "material",
    "condition": "permit condition",
}


def known_names(book: Book) -> dict[str, dict[str, str]]:
    """For each sort of name that a column may hold, the known ones by name key."""
    lines, systems, materials = book.names(LineSettings), book.systems(), book.names(Material)
    return {
        "line": lines,
        "system": systems,
        "supply": lines | systems,
        "material": materials,
        "use": materials | book.names(Mix),
        "container": {container_key(one.container): one.container for one in book.every(Container)},
        "condition": book.names(Condition),
    }


def problems(book: Book, unread_kinds: Collection[type[Record]]) -> Iterator[Problem]:
    known = known_names(book)
    if LineSettings in unread_kinds:
        del known["line"], known["system"], known["supply"]
    if Material in unread_kinds or Mix in unread_kinds:
        del known["material"], known["use"]
    if Condition in unread_kinds:
        del known["condition"]

    @cache
    def message(sort: str, name: str) -> str:
        return unknown_name(_NOUNS[sort], name, known[sort].values(), "Correct the name, or add it first.")

    for record, column, sort, name in islice(_unknown(book, known), MOST_PROBLEMS + 1):
        in_use = f'It uses the {_NOUNS[sort]} "{name}", which would no longer exist. Void that record first.'
        yield Problem(in_use if record.origin.number else message(sort, name), record.origin, column)


def _unknown(book: Book, known: dict[str, dict[str, str]]) -> Iterator[tuple[Record, str, str, str]]:
    for kind in STORED_KINDS.values():
        records = book.every(kind)
        for column in columns_of(kind).values():
            if records and column.names in known:
                name_in, keys = attrgetter(column.name), known[column.names]
                given = set(map(name_in, records))
                if wrong := {name for name in given if name and name_key(name) not in keys}:
                    unknown = (one for one in records if name_in(one) in wrong)
                    yield from ((one, column.name, column.names, name_in(one)) for one in unknown)
    for record, name_of_column, sort, names in _lists_of_names(book):
        for name in names:
            if sort in known and name_key(name) not in known[sort]:
                yield record, name_of_column, sort, name


def _lists_of_names(book: Book) -> Iterator[tuple[Record, str, str, Iterable[str]]]:
    for cap in book.every(Cap):
        yield cap, "lines", "line", cap.lines.names.values() if cap.lines else ()
        yield cap, "materials", "material", cap.materials.names.values() if cap.materials else ()
    for mix in book.every(Mix):
        yield mix, "recipe", "material", mix.recipe.shares
    for fixed in book.every(FixedShares):
        yield fixed, "shares_pct", "line", fixed.shares_pct.by_line
