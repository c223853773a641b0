"""A deviation that somebody at the plant found, and that no calculation could."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.record import Record


class PlantDeviation(Record):
    """Something that the permit does not allow, such as a drum left open."""

    KIND = "found_deviations"
    TITLE = "Deviations found by the plant"
    NOUN = "deviation that the plant found"
    IDENTITY = ("line", "start", "condition")

    what_happened: Annotated[str, Column("What happened", "It is printed in the reports to the agency.")]
    start: Annotated[datetime.datetime, Column("Start", "Your best estimate, if nobody saw it begin.")]
    found_on: Annotated[datetime.date, Column("Found on")]
    end: Annotated[datetime.datetime | None, Column("End", "Blank only while it lasts.")] = None
    line: Annotated[str, Column("Line", "Blank for the whole plant.", names="line")] = ""
    condition: Annotated[str, Column("Permit condition", names="condition")] = ""
    cause: Annotated[str, Column("Probable cause")] = ""
    corrective_action: Annotated[str, Column("Corrective action", "What was done to end it.")] = ""
    preventive_measure: Annotated[
        str, Column("Preventive measure", "What was done, or will be, so that it does not recur.")
    ] = ""
    excess_lb: Annotated[Figure | None, Column("Excess VOC, lb", "Blank if it is not known.")] = None

    @property
    def day(self) -> datetime.date:
        return self.start.date()

    @property
    def last_day(self) -> datetime.date:
        if self.end is None:
            return LAST_DAY
        return max(self.day, (self.end - datetime.timedelta(seconds=1)).date())

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.end and (self.end.tzinfo is None) != (self.start.tzinfo is None):
            yield "end", "Only one of the two times has an offset. Give both in the plant's local time."
        elif self.end and self.end <= self.start:
            yield "end", "The end is not after the start. Check both."
        if self.found_on < self.day:
            yield "found_on", f"This is before it started, on {self.day}. Check both."
