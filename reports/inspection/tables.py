"""The columns of the inspector's four lists. Their cells are in templates/reports/inspection/lists."""

from django_tables2 import Column

from reports.inspection.summaries import Correction, LateEntry
from vocledger.lists import FIGURES, ListTable


class FailedDayTable(ListTable):
    title = "Failed and missing days"

    date = Column("Day", "day__date", order_by="date")
    line = Column("Line", "day__line", order_by="line")
    status = Column("Status", "shown_status", order_by="status")
    emitted = Column("Emitted (N), lb/gal", "exceeding_figure", orderable=False, attrs=FIGURES)
    limit = Column("Limit, lb/gal", "day__worst__limit", orderable=False, attrs=FIGURES)
    notes = Column("Notes", orderable=False, exclude_from_export=True)


class LateEntryTable(ListTable):
    """The list of late entries. It is given dates and pages by them, with a row for each entry."""

    title = "Late entries"

    day = Column("Day", "first__day", order_by="toordinal")
    lines = Column("Lines", orderable=False)
    kinds = Column("Records", orderable=False)
    days = Column("Later by, days", orderable=False, attrs=FIGURES)
    entered = Column("Entered", "first__entry__at", orderable=False)
    reason = Column("Reason given", "first__entry__reason", orderable=False)

    def value_lines(self, record: LateEntry) -> str:
        return ", ".join(record.lines.values())

    def value_kinds(self, record: LateEntry) -> str:
        return ", ".join(record.kinds.values())


class CorrectionTable(ListTable):
    title = "Corrections and voids"

    number = Column("Record", "stored__number", order_by="kind")
    change = Column("Change", "stored", orderable=False)
    made = Column("Made", "entry__at")
    reason = Column("Reason given", "entry__reason")

    def value_change(self, record: Correction) -> str:
        changes = "; ".join(
            f"{label}: {old or 'blank'} → {new or 'blank'}" for label, old, new in record.differences
        )
        return "Voided" if record.stored.is_void else changes or "Corrected"


class ChangedVerdictTable(ListTable):
    title = "Changed results"

    day = Column("Day", "change__date", order_by="day")
    line = Column("Line", "change__line", order_by="subject")
    was = Column("Was", "was__status", orderable=False)
    became = Column("Became", "became__status", orderable=False)
    at = Column("Changed", order_by="number")
