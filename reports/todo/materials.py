"""Materials that are awaiting data or approval, and coatings whose water is not known."""

from collections.abc import Iterator

from django.db.models import Min
from django.urls import reverse

from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedMaterial
from coatings.records.usage import Usage
from compliance.entry.supplier_request import request_url
from compliance.repository import Store
from compliance.rules.book import Book
from compliance.services.material_approval import awaiting_approval, placeholder_of
from compliance.web.links import add_url
from reports.todo.item import Todo
from vocledger.accounts.models import Plant


def items(plant: Plant, book: Book) -> Iterator[Todo]:
    for proposal in awaiting_approval(book):
        number = proposal.origin.number
        text = f"{proposal.material}: {proposal.WHAT} that staff entered await a manager's approval."
        url = reverse("approval", args=[plant.pk, number])
        yield Todo(f"approve:{number}", text, url, "Review them", "now", is_for_managers=True)
    for key, name in book.names(Material).items():
        if book.of(ProposedMaterial, key):
            continue
        if placeholder_of(book, key):
            yield _awaiting_data(plant, key, name)
        elif sheet := _of_unknown_water(book, key):
            text = f"{name}: its water is not known, which can leave its days without a verdict."
            yield Todo(
                f"water:{key}", text, request_url(plant.pk, sheet.texts()), "Ask the supplier", "later"
            )


def _awaiting_data(plant: Plant, key: str, name: str) -> Todo:
    first = Store(plant).live(Usage).filter(topic=key).aggregate(first=Min("day"))["first"]
    since = f" Its use since {first} cannot be counted until its figures are entered." if first else ""
    url = add_url(plant.pk, "materials", material=name)
    text = f"{name} is awaiting data.{since}"
    return Todo(f"awaiting:{key}", text, url, "Enter its figures", "now" if first else "later")


def _of_unknown_water(book: Book, key: str) -> Material | None:
    """The sheet that governs today, if its water is not known."""
    marked = [one for one in book.of(Material, key) if one.water_unknown]
    governing = book.material(key).governing(book.today) if marked else None
    return next(
        (one for one in marked if governing and governing.wettest and one.origin.number == governing.record),
        None,
    )
