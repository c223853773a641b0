"""What heads every report: whose it is, for which days, and from which state of the ledger."""

from datetime import date

from coatings.core.phrases import span
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from reports.output.document import Block, Document


def about(
    basis: Basis, first: date, last: date, line: str | None = None, *, with_head: bool = False
) -> list[tuple[str, str]]:
    stood = f"As they stood at the end of {basis.as_of}" if basis.as_of else f"As they stood on {basis.today}"
    pairs = (
        ("Plant", basis.plant.name),
        ("Address", settings_in_force(basis.store).plant_address),
        ("Permit", basis.plant.permit_number or "Not recorded"),
        ("Period", _period(first, last)),
        ("Line", basis.names[line] if line else ""),
        ("Records", f"{stood}, through ledger entry {basis.head.number:,}"),
        ("Caution", basis.caution),
        ("Ledger head hash", basis.head.hash if with_head else ""),
    )
    return [(label, text) for label, text in pairs if text]


def document(
    title: str, basis: Basis, first: date, last: date, blocks: list[Block], line: str | None = None
) -> Document:
    stamp = f"As it stood on {basis.as_of}" if basis.as_of else ""
    facts = about(basis, first, last, line)
    return Document(title, basis.plant.name, _period(first, last), facts, basis.head.hash, blocks, stamp)


def _period(first: date, last: date) -> str:
    return span(first, last) if first <= last else "No days"
