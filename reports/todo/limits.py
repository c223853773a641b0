"""Limits that nobody has checked against the permit."""

from collections.abc import Iterator

from django.urls import reverse

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from compliance.rules.book import Book
from reports.todo.item import Todo
from vocledger.accounts.models import Plant


def is_confirmed(settings: LineSettings) -> bool:
    """Return whether the line's limits need no further check against the permit.

    A figure that was typed from the permit needs no more. One from the table of defaults does.
    """
    if settings.is_totals_only:
        return True
    return settings.limit_confirmed or (settings.limit_lb_gal is not None and not settings.other_categories)


def confirm_url(plant_id: int, settings: LineSettings) -> str:
    return reverse("record-correct", args=[plant_id, settings.origin.number], query={"confirm": "limit"})


def items(plant: Plant, _book: Book, settings: LineSettings) -> Iterator[Todo]:
    if not is_confirmed(settings):
        yield Todo(
            f"limit:{name_key(settings.line)}:{settings.limit}",
            f"{settings.line}: the limit of {settings.limit} lb/gal has not been checked against the permit.",
            confirm_url(plant.pk, settings),
            "Confirm the limit",
            "later",
            is_for_managers=True,
        )
