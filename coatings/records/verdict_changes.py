"""What a day's verdict was before it changed."""

from typing import Annotated

from coatings.core.columns import Column
from coatings.core.record import Record
from coatings.records.usage import Date, Line


class VerdictChange(Record):
    """A day's verdict before and after it changed.

    Written by the job that replaces a stored verdict, so that the old one stays in the ledger.

    `old` and `new` are `compliance.rules.results.Day` as JSON, or "" where the line had no such day. `causes`
    are the numbers of the ledger entries that touched the day; there are none where time alone changed it, as
    when a month ends. `old_relied_on` are the standing records behind the old verdict.
    """

    KIND = "verdict_changes"
    TITLE = "Changed verdicts"
    NOUN = "changed verdict"

    date: Date
    line: Line
    old_status: Annotated[str, Column("Was")] = ""
    new_status: Annotated[str, Column("Became")] = ""
    old: str = ""
    new: str = ""
    causes: tuple[int, ...] = ()
    old_relied_on: tuple[int, ...] = ()
