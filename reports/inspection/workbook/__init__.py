"""A workbook in which every day's verdict is a live formula over the records."""

from reports.inspection.workbook.writer import write_workbook

__all__ = ["write_workbook"]
