"""The plant's own tasks, who looks after each duty on its calendar, and proof that one was done."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import FIRST_DAY, LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.record import Record, date_in, name_in

ONCE = "once"
REPEATS = {
    ONCE: "Once",
    "weekly": "Every week",
    "monthly": "Every month",
    "month_end": "On the last day of every month",
    "quarterly": "Every quarter",
    "semiannual": "Every six months",
    "yearly": "Every year",
    "two_years": "Every two years",
    "three_years": "Every three years",
    "five_years": "Every five years",
}
TASK, RENEWAL, CAP_NOTICE = "task", "renewal", "cap_notice"
REPORT, ANNUAL, NOTICE, TEST, CALIBRATION = "report", "annual", "notice", "test", "calibration"
# The duties whose dates follow from other records.
DUTIES = {
    REPORT: "Periodic report",
    ANNUAL: "Annual certification",
    NOTICE: "Notice of a deviation",
    CAP_NOTICE: "Notice of a high month",
    TEST: "Performance test",
    CALIBRATION: "Calibration",
    RENEWAL: "Renewal application",
}
# The duties that no other kind of record proves done.
COMPLETED_DUTIES = {TASK: "Task", RENEWAL: DUTIES[RENEWAL], CAP_NOTICE: DUTIES[CAP_NOTICE]}
_OWNER = "A person or a job. An account's name or email address also sends that account the reminder."
_TWO_WEEKS = Figure("14")


def _faults_of_reminder(days: Figure | None) -> Iterator[tuple[str, str]]:
    if days is not None and days.value.denominator != 1:
        yield "remind_days", f"{days} is not a whole number of days. Round it."


class Task(Record):
    """Something that the plant must do by a date, once or again and again.

    A later record of the same task takes over from its own `first_due`.
    """

    KIND = "tasks"
    TITLE = "Tasks"
    NOUN = "task"
    IDENTITY = ("task", "first_due")
    STANDING = True
    MANAGERS_ONLY = True

    task: Annotated[str, Column("Task", "Like: Pay the annual fee.", names="own")]
    first_due: Annotated[datetime.date, Column("First due on", "The next dates are counted from this one.")]
    repeats: Annotated[str, Column("Repeats", choices=REPEATS)] = ONCE
    owner: Annotated[str, Column("Owner", _OWNER, names="own")] = ""
    remind_days: Annotated[Figure, Column("Remind, days ahead", highest=730)] = _TWO_WEEKS
    end: Annotated[datetime.date | None, Column("Not due after", "Blank while it goes on.")] = None
    note: Annotated[str, Column("Note")] = ""

    subject = name_in("task")
    day = date_in("first_due")

    @property
    def last_day(self) -> datetime.date:
        return self.first_due if self.repeats == ONCE else self.end or LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from _faults_of_reminder(self.remind_days)
        if self.end and self.end < self.first_due:
            yield "end", f"{self.end} is before it is first due, on {self.first_due}. Check both dates."


class Completion(Record):
    """That what was due on one date was done. Its attachment is the proof."""

    KIND = "completions"
    TITLE = "Tasks done"
    NOUN = "task done"
    IDENTITY = ("duty", "task", "due")
    ONE_OF = ("task", "duty")

    due: Annotated[datetime.date, Column("Due on", "The date on the calendar that this answers.")]
    done_on: Annotated[datetime.date, Column("Done on")]
    task: Annotated[str, Column("Task", names="own")] = ""
    duty: Annotated[str, Column("Duty", choices=COMPLETED_DUTIES)] = TASK
    done_by: Annotated[str, Column("Done by")] = ""
    proof: Annotated[str, Column("Proof", "Like a receipt's number, or where the paper is kept.")] = ""

    subject = name_in("task")
    day = date_in("due")

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.duty == TASK and not self.task:
            yield "task", "The task is blank. Name the one that was done."
        elif self.duty != TASK and self.task:
            yield "task", f"Only the duty {TASK} names a task. Leave this blank, or correct the duty."


class DutyOwner(Record):
    """Who looks after one sort of duty, for one line or the whole plant, and how early they are reminded."""

    KIND = "owners"
    TITLE = "Owners and reminders"
    NOUN = "owner and reminder"
    IDENTITY = ("duty", "line")
    STANDING = True
    MANAGERS_ONLY = True

    duty: Annotated[str, Column("Duty", choices=DUTIES)]
    owner: Annotated[str, Column("Owner", _OWNER, names="own")]
    line: Annotated[str, Column("Line", "Blank is the whole plant.", names="line")] = ""
    remind_days: Annotated[
        Figure | None, Column("Remind, days ahead", "Blank is the usual for the duty.", highest=730)
    ] = None

    day = FIRST_DAY
    last_day = LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from _faults_of_reminder(self.remind_days)
        if self.line and self.duty in (REPORT, ANNUAL, RENEWAL, CAP_NOTICE):
            yield "line", "This duty is the whole plant's. Leave the line blank."
