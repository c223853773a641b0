"""Checks on `used_as`: which uses of a material may count as thinner, and which as cleanup."""

from collections.abc import Iterator

from coatings.core.problems import Problem
from coatings.records.materials import Material
from coatings.records.usage import SOLVENT_ROLES, Usage
from compliance.rules.book import Book


def problems(book: Book) -> Iterator[Problem]:
    for row in book.every(Usage):
        if row.used_as and (message := _fault(book, row)):
            yield Problem(message, row.origin, "used_as")


def cleaning_thinners(book: Book) -> set[str]:
    """The name keys of the thinners that may be logged as cleanup. Only a manager may add to them."""
    return {key for key in book.names(Material) if any(one.also_cleanup for one in book.of(Material, key))}


def _fault(book: Book, row: Usage) -> str:
    versions = book.of(Material, row.material)
    if not versions:
        return ""  # The check of names reports it.
    if versions[0].kind == "coating":
        return (
            f'"{row.material}" is a coating, so it cannot be used as {SOLVENT_ROLES[row.used_as].lower()}.'
            " Leave this blank, or correct the material's kind."
        )
    if row.used_as != "cleanup":
        return ""
    if versions[0].kind == "diluent" and not any(one.also_cleanup for one in versions):
        return (
            f'"{row.material}" is a thinner, and logging it as cleanup takes its VOC out of the verdict.'
            " If the plant does clean with it, have a manager set also_cleanup on the material."
        )
    if row.added_to:
        return f'Solvent that was added to "{row.added_to}" is thinner, not cleanup. Remove one of the two.'
    return ""
