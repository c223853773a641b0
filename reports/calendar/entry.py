"""One dated duty on the calendar."""

from dataclasses import KW_ONLY, dataclass
from datetime import date, timedelta

from coatings.core.phrases import counted
from compliance.web.status_labels import Mark


@dataclass(frozen=True)
class DueDate:
    """One thing that is, or was, due on a date.

    `key` stays the same while it is the same thing. `url` is the page on which it is done, and `action` says
    how. `reminder` is its sentence among the things to do, and is blank where another sentence says it.
    """

    duty: str
    key: str
    title: str
    due: date
    url: str
    action: str
    remind_days: int
    reminder: str = ""
    _: KW_ONLY
    # In place of `key`, where a reminder is mailed again as its state changes.
    reminder_key: str = ""
    # Whether it is listed among the things to do even before its reminder.
    can_be_done: bool = False
    # Whether it needs doing now from its reminder on, as a prompt notice does.
    is_urgent: bool = False
    is_mailed: bool = True
    # Where the date comes from.
    source: str = ""
    line: str = ""
    owner: str = ""
    # The form that sets its owner and reminder.
    owner_url: str = ""
    is_for_managers: bool = False
    # Only some permits ask for it, so it is never called overdue.
    is_optional: bool = False
    done_on: date | None = None
    proof: str = ""
    proof_url: str = ""

    @property
    def remind_on(self) -> date:
        return self.due - timedelta(self.remind_days)

    def is_overdue(self, today: date) -> bool:
        return not (self.done_on or self.is_optional) and self.due < today

    def mark(self, today: date) -> Mark:
        if self.done_on and self.done_on > self.due:
            return Mark("undetermined", "clock-alert", "Done late")
        if self.done_on:
            return Mark("compliant", "check", "Done")
        days = (self.due - today).days
        if self.is_overdue(today):
            return Mark("exceedance", "triangle-alert", f"{counted(-days, 'day')} overdue")
        if days < 0:
            return Mark("idle", "minus", "Not recorded")
        words = f"In {counted(days, 'day')}" if days else "Due today"
        return (
            Mark("undetermined", "clock", words)
            if self.remind_on <= today
            else Mark("open", "calendar", words)
        )


def is_or_was(due: date, today: date) -> str:
    return "was" if due < today else "is"
