"""An estimate that somebody chose to keep."""

from typing import Annotated

from coatings.core.columns import Column
from coatings.core.record import Record


class SavedEstimate(Record):
    """An estimate that was saved with its inputs and its worksheet.

    `worksheet` is JSON, kept so that later records or tables do not alter it. `query` refills its form.

    It is about no day, so an account that is limited to a range of days never sees it.
    """

    KIND = "estimates"
    TITLE = "Saved estimates"
    NOUN = "saved estimate"

    estimate: Annotated[str, Column("Name", names="own")]
    query: str = ""
    worksheet: str = ""
