"""The periodic report's section on the prompt notices that were sent in its period."""

from collections.abc import Sequence
from datetime import date

from coatings.records.notices import NOTIFIED_KINDS, WAYS, SentNotice
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.repository import Store
from reports.output.document import Block, Cell, Heading, Section, Table, row

_HEADINGS = (
    Heading("Sent on"), Heading("Line", share=1), Heading("Deviation", share=1.6), Heading("Began"),
    Heading("How", share=1.2), Heading("To whom", share=2),
)  # fmt: skip


def sent_in(store: Store, first: date, last: date, earliest: date) -> list[SentNotice]:
    """Return the notices sent in these days, but none of a deviation from before `earliest`."""
    found = (one for one in store.every(SentNotice) if first <= one.sent_on <= last and one.date >= earliest)
    return sorted(found, key=lambda one: (one.sent_on, one.date, one.line))


def blocks(notices: Sequence[SentNotice]) -> list[Block]:
    rows = [
        row(
            str(one.sent_on),
            one.line or WHOLE_PLANT,
            Cell(NOTIFIED_KINDS[one.deviation_kind], one.about),
            str(one.date),
            WAYS[one.sent_how],
            one.sent_to,
        )
        for one in notices
    ]
    return [Section("Prompt notices sent"), Table("Notices", _HEADINGS, rows)] if rows else []
