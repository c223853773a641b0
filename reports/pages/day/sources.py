"""The compositions that a day used: why each one governed, and how its figures were derived."""

from datetime import date
from typing import NamedTuple

from coatings.core.names import name_key
from coatings.records.lines import LineSettings
from coatings.records.materials import Material
from compliance.repository import Store, load
from compliance.rules.book import Book
from compliance.rules.workings import Workings
from reports.pages.derivations import Derived, derived
from reports.pages.record_lookup import RecordLookup
from vocledger.accounts.models import Plant


class CompositionUsed(NamedTuple):
    material: Material
    why: str
    derived: Derived
    attachment: str


def sources_of(
    plant: Plant, settings: LineSettings, day: date, workings: Workings, lookup: RecordLookup
) -> list[CompositionUsed]:
    numbers = [use.composition.record for use in workings.uses() if use.composition]
    numbers += [one.composition_record for one in workings.recovered]
    used = lookup.of(Material, dict.fromkeys(numbers))
    # Only the reason is told of these others, and none of their values.
    rivals = Store(plant).live(Material).filter(subject__in=[name_key(one.material) for one in used])
    book = Book(load(rivals), day)
    return [
        CompositionUsed(
            one, _why(one, book, settings, day), derived(one), lookup.attachment(one.origin.number)
        )
        for one in used
    ]


def _why(material: Material, book: Book, settings: LineSettings, day: date) -> str:
    versions = book.of(Material, material.material)
    if material.is_method24:
        results = sum(one.is_method24 and name_key(one.batch) == name_key(material.batch) for one in versions)
        return _why_laboratory(material) + (
            " Of several results, the highest governs." if results > 1 else ""
        )
    if not material.batch:
        since = f"from {material.effective}" if material.effective else "from the start"
        return f"The data sheet in force on this day ({since}). No Method 24 result takes its place."
    usual = (
        book.material(material.material).governing(day, "", settings.exempt_as_water) if versions else None
    )
    if usual and usual.method24:
        return (
            f"The supplier's data for batch {material.batch}. It is higher in VOC than the Method 24 result,"
            " which was of another batch, so it governs."
        )
    return f"The supplier's data for batch {material.batch}, which goes before the general data sheet."


def _why_laboratory(material: Material) -> str:
    if material.batch:
        return f"A Method 24 result for batch {material.batch}, which governs whenever that batch is used."
    return (
        f"A Method 24 result, sampled on {material.effective}. It replaces the formulation of that time for"
        " all of its days, earlier ones too."
    )
