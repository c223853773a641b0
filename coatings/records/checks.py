"""Checks that a permit asks for again and again, and their results."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.record import Record, date_in, faults_of_end, name_in
from coatings.core.schedule import Shifts, TimeOfDay

SHIFT, DAY, WEEK, MONTH, QUARTER, YEAR = "shift", "day", "week", "month", "quarter", "year"
CHECK_FREQUENCIES = {
    SHIFT: "Each shift",
    DAY: "Each operating day",
    WEEK: "Each week",
    MONTH: "Each month",
    QUARTER: "Each quarter",
    YEAR: "Each year",
}
PASS, FAIL, NOT_RUNNING = "pass", "fail", "not_running"
CHECK_OUTCOMES = {PASS: "Pass", FAIL: "Fail", NOT_RUNNING: "Shift not worked"}
# A gauge may read under zero, as in an enclosure that is kept under suction.
_LOWEST_READING = -(10**9)

CheckName = Annotated[str, Column("Check", "Like Booth filters.", names="own")]
CheckedLine = Annotated[str, Column("Line", "Blank for the whole plant.", names="line")]


class RecurringCheck(Record):
    """A check's whole settings from one date on. It is known by its name and line together."""

    KIND = "checks"
    TITLE = "Recurring checks"
    NOUN = "recurring check"
    IDENTITY = ("check", "line", "effective")
    STANDING = True
    MANAGERS_ONLY = True

    check: CheckName
    frequency: Annotated[str, Column("How often", choices=CHECK_FREQUENCIES)]
    effective: Annotated[datetime.date, Column("In force from", "It is due from this day on.")]
    line: CheckedLine = ""
    shifts: Annotated[
        Shifts | None, Column("Shifts", "For a check each shift. Like 06:00-14:00; 14:00-22:00.")
    ] = None
    reading_unit: Annotated[
        str,
        Column("Unit of the reading", "Like in. w.c. Blank for a check that passes or fails.", names="own"),
    ] = ""
    lowest: Annotated[Figure | None, Column("Lowest allowed", lowest=_LOWEST_READING)] = None
    highest: Annotated[Figure | None, Column("Highest allowed", lowest=_LOWEST_READING)] = None
    place: Annotated[str, Column("Where", "The place or instrument, as the permit names it.")] = ""
    method: Annotated[str, Column("How it is done", "What to look at, and what passes.")] = ""
    only_if_run: Annotated[
        bool,
        Column(
            "Not due in a week, month, quarter or year with no operating day", "Only if the permit says so."
        ),
    ] = False
    end: Annotated[datetime.date | None, Column("Last day", "Only for a check that has ended.")] = None

    topic = name_in("check")
    day = date_in("effective")
    last_day = date_in("end", LAST_DAY)

    @property
    def is_daily(self) -> bool:
        """Whether it is due only on operating days: each shift, or once."""
        return self.frequency in (SHIFT, DAY)

    @property
    def may_be_negative(self) -> bool:
        return any(bound and bound.value < 0 for bound in (self.lowest, self.highest))

    @property
    def allowed(self) -> str:
        """The range in words, with its unit. It is "" if there is none."""
        if self.lowest and self.highest:
            return f"{self.lowest} to {self.highest} {self.reading_unit}"
        if self.lowest:
            return f"at least {self.lowest} {self.reading_unit}"
        return f"at most {self.highest} {self.reading_unit}" if self.highest else ""

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from faults_of_end(self.effective, self.end)
        if self.frequency == SHIFT and not self.shifts:
            yield "shifts", "Give the hours of each shift, like 06:00-14:00; 14:00-22:00."
        if self.frequency != SHIFT and self.shifts:
            yield (
                "shifts",
                "Only a check that is due each shift has shifts. Leave this blank, or change that.",
            )
        if (self.lowest or self.highest) and not self.reading_unit:
            yield "reading_unit", "A range needs its unit. Give the one that the gauge shows."
        if self.lowest and self.highest and self.lowest.value > self.highest.value:
            yield "highest", f"The highest, {self.highest}, is under the lowest, {self.lowest}. Check both."


class CheckResult(Record):
    """One check that was done. Its attachment is a photo.

    With a `time`, `date` is the calendar's. With only a `shift`, it is the day on which that shift began.
    """

    KIND = "check_results"
    TITLE = "Results of checks"
    NOUN = "result of a check"
    ONE_OF = ("result", "reading")

    date: Annotated[datetime.date, Column("Date")]
    check: CheckName
    line: CheckedLine = ""
    result: Annotated[
        str, Column("Result", "Blank for a reading, which its range judges.", choices=CHECK_OUTCOMES)
    ] = ""
    reading: Annotated[Figure | None, Column("Reading", lowest=_LOWEST_READING)] = None
    reading_unit: Annotated[str, Column("Unit of the reading", "Blank is the check's.", names="own")] = ""
    time_of_day: Annotated[TimeOfDay | None, Column("Time of day", "Like 07:30.")] = None
    shift: Annotated[
        Figure | None,
        Column("Shift", "1 is the first. A check that is due each shift needs this or the time.", lowest=1),
    ] = None
    checked_by: Annotated[str, Column("Checked by", "Blank is whoever enters it.", names="own")] = ""
    note: Annotated[str, Column("Note", "How the line was running, what was wrong, or what was done.")] = ""

    topic = name_in("check")

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.result or self.reading):
            yield "result", "Give pass or fail, or the reading. A blank is never read as a pass."
        if self.result == NOT_RUNNING and self.reading:
            yield "result", "A shift that was not worked has no reading. Remove one of the two."
        if self.shift and self.shift.value.denominator != 1:
            yield "shift", f"{self.shift} is not the number of a shift. Write 1, 2 or 3."
