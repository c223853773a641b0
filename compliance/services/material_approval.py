"""Materials that are awaiting data, and figures that wait for a manager's approval."""

from coatings.core.record import Record
from coatings.records.materials import Material
from compliance.rules.book import Book
from compliance.services.changes import Change


def placeholder_of(book: Book, name: str) -> Material | None:
    """The record by which a material was added with only its name, while it has no other."""
    versions = book.of(Material, name)
    return versions[0] if versions and all(one.awaiting_data for one in versions) else None


def entering(book: Book, figures: Record) -> Change:
    """The first figures of a material that is awaiting data replace its record, and keep its file."""
    if placeholder := placeholder_of(book, figures.subject):
        return Change(correct={placeholder.origin.number: figures}, reason="Its figures were entered.")
    return Change(add=[figures])
