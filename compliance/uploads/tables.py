"""The columns of the import pages' lists. Their cells are in the templates."""

from django_tables2 import Column

from vocledger.ledger.models import Entry
from vocledger.lists import FIGURES, ListTable


class UnfinishedUploadTable(ListTable):
    title, can_export = "Not imported yet", False

    files = Column("Files", orderable=False)
    by = Column("By", "member__user__username")
    changed_at = Column("Last worked on")
    state = Column("State")


class PastImportTable(ListTable):
    title, page_size, anchor = "Past imports", 25, "past"

    number = Column("Import")
    files = Column("Files", "detail__files", orderable=False)
    at = Column("When")
    actor = Column("By")
    added = Column("Records added", "detail__added", orderable=False, attrs=FIGURES)

    def value_files(self, record: Entry) -> str:
        return ", ".join(file["name"] for file in record.detail["files"])


class ImportedRecordTable(ListTable):
    title, page_size, anchor = "Its records", 25, "records"
    can_export = False  # Each kind has its own columns, and is exported under Records.

    number = Column("Record")
    kind = Column("Kind")
    values = Column("Values", orderable=False)
    row = Column("In the file")


class RememberedTable(ListTable):
    title, find_in = "Remembered names and columns", ("text",)

    text = Column("What is remembered")
    action = Column("Action", orderable=False, exclude_from_export=True)


class PreviewDayTable(ListTable):
    title, page_size, anchor = "Days that change", 15, "changed-days"

    date = Column("Date")
    line = Column("Line")
    old_status = Column("Now")
    new_status = Column("After the import")
    new_figure = Column("VOC rate, lb/gal", orderable=False, attrs=FIGURES)
    limit = Column("Limit, lb/gal", orderable=False, attrs=FIGURES)


class DifferenceTable(ListTable):
    title, page_size, anchor = "Rows that differ", 25, "changed-rows"

    what = Column("Change")
    values = Column("Row")
    details = Column("What differs")
    place = Column("In the file", orderable=False)
    number = Column("Stored as")
