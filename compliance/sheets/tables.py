"""The list of sheets that wait to be checked."""

from collections.abc import Sequence
from typing import NamedTuple

from django.urls import reverse
from django_tables2 import Column

from coatings.records.materials import Material
from compliance.repository import Store
from compliance.sheets.models import DroppedSheet
from compliance.sheets.product_match import known_material
from compliance.sheets.proposals import Proposal
from vocledger.lists import ListTable


class ProposalRow(NamedTuple):
    product: str
    maker: str
    proposal: Proposal
    becomes: str
    url: str


def proposal_row(
    sheets: Sequence[DroppedSheet], store: Store, confirmed: Sequence[DroppedSheet]
) -> ProposalRow:
    proposal, first = Proposal(sheets), sheets[0]
    becomes = "A new material"
    if name := known_material(sheets, store, confirmed):
        is_awaited = all(one.awaiting_data for one in store.standing.of(Material, name))
        becomes = f"The awaited figures of {name}" if is_awaited else f"A new version of {name}"
    query = {"with": sheets[1].pk if sheets[1:] else ""}
    url = reverse("data-sheet-proposal", args=[first.plant_id, first.pk], query=query)
    return ProposalRow(
        proposal.product or first.name, proposal.texts()["manufacturer"], proposal, becomes, url
    )


class ProposalTable(ListTable):
    title, find_in, can_export = "Sheets to check", ("product", "maker"), False

    product = Column("Product")
    files = Column("Sheet", orderable=False)
    found = Column("What was read", orderable=False)
    becomes = Column("Would be")
    actions = Column("Next step", orderable=False)
