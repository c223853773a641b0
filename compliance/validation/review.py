"""The one validation: every check that needs more than a single record."""

from collections.abc import Collection, Iterator, Sequence
from datetime import tzinfo

from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.records.materials import Material
from compliance.rules.book import Book
from compliance.rules.derivation import derive
from compliance.validation import (
    checks,
    container_quantities,
    days,
    densities,
    devices,
    identity,
    names,
    permit,
    sent_dates,
    solvent_roles,
    tasks,
    totals,
)


def problems_in(
    book: Book, new: Sequence[Record], zone: tzinfo, unread_kinds: Collection[type[Record]] = ()
) -> list[Problem]:
    """Return every problem in a book that holds the `new` records and the stored ones around them.

    `unread_kinds` are those of which some rows could not be read: what would only follow from their absence
    is held back.
    """
    standing = [record for record in new if record.STANDING]
    found = [
        *material_problems(standing),
        *identity.problems(book),
        *totals.ingredient_problems(book, standing),
        *names.problems(book, unread_kinds),
        *days.problems(book, new, unread_kinds),
        *checks.problems(book, new, unread_kinds),
        *permit.problems(book, standing),
        *densities.problems(book),
        *container_quantities.problems(book, new, unread_kinds),
        *solvent_roles.problems(book),
        *sent_dates.problems(new, book.today),
        *tasks.problems(book, new),
        *devices.problems(book, zone, unread_kinds),
    ]
    return [_blame_the_change(problem) for problem in found]


def material_problems(records: Sequence[Record]) -> Iterator[Problem]:
    for record in records:
        if isinstance(record, Material) and not record.awaiting_data:
            try:
                derive(record)
            except Refused as refusal:
                yield from refusal.problems


def _blame_the_change(problem: Problem) -> Problem:
    """Reword a problem with a stored record as a problem with the change, as stored records were sound."""
    if not problem.origin.number:
        return problem
    return Problem(f"This change does not fit {problem.origin}. {problem.message}")
