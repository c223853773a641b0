"""The permit's deadlines for prompt notices, and the records that a notice or a report was sent."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.record import Record, date_in, faults_of_end, name_in
from coatings.records.permit import ANNUAL, PERIODIC
from coatings.records.reporting import DEVIATION_KINDS, LATE_NOTICE, PLANT_FOUND, faults_of_naming

ANY_KIND, FROM_START, FROM_DISCOVERY = "any", "start", "found"
# A late notice asks for no further notice.
NOTIFIED_KINDS = {kind: title for kind, title in DEVIATION_KINDS.items() if kind != LATE_NOTICE}
RULE_KINDS = {**NOTIFIED_KINDS, ANY_KIND: "Any other deviation"}
COUNTED_FROM = {FROM_START: "The day it began", FROM_DISCOVERY: "The day it was found"}
REPORTS = {PERIODIC: "Periodic report", ANNUAL: "Annual certification"}
WAYS = {
    "certified_mail": "Certified mail",
    "mail": "Mail",
    "courier": "Courier",
    "by_hand": "By hand",
    "portal": "The agency's website",
    "email": "Email",
    "fax": "Fax",
    "telephone": "Telephone",
}
_TIMED_KINDS = ("malfunction", "temperature_missing", PLANT_FOUND)

SentHow = Annotated[str, Column("How", choices=WAYS)]
SentTo = Annotated[str, Column("To whom", "The agency, and the person or office.")]
ReceiptNumber = Annotated[str, Column("Tracking or receipt number")]


class NoticeRule(Record):
    """How soon the permit wants one kind of deviation reported, from a date on."""

    KIND = "notice_rules"
    TITLE = "Deadlines for prompt notices"
    NOUN = "deadline for notices"
    IDENTITY = ("deviation_kind", "effective")
    STANDING = True
    MANAGERS_ONLY = True

    deviation_kind: Annotated[str, Column("Deviation", choices=RULE_KINDS)]
    within_days: Annotated[
        Figure,
        Column(
            "Report it within, days",
            "0 is the same day. Hours are not counted, so to be safe give a day less: 0 for 24 hours, 1 for"
            " 48. Under 24 hours, give 0 and mind the hour yourself.",
            highest=366,
        ),
    ]
    effective: Annotated[
        datetime.date, Column("In force from", "No notice is asked for a deviation that began earlier.")
    ]
    counted_from: Annotated[str, Column("Counted from", choices=COUNTED_FROM)] = FROM_START
    working_days: Annotated[bool, Column("Count only Monday to Friday")] = False
    least_hours: Annotated[
        Figure | None,
        Column("Only if it lasts at least, hours", "Blank for any length.", positive=True, highest=8784),
    ] = None
    send_to: Annotated[str, Column("Send it to", "The agency and its address, for the letter.")] = ""
    end: Annotated[datetime.date | None, Column("Last day", "Only if it was withdrawn.")] = None

    subject = name_in("deviation_kind")
    day = date_in("effective")
    last_day = LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.within_days.value.denominator != 1:
            yield "within_days", f"{self.within_days} is not a whole number of days. Round it down."
        if self.least_hours and self.deviation_kind not in _TIMED_KINDS:
            yield "least_hours", "This kind of deviation is not measured in hours. Leave this blank."
        yield from faults_of_end(self.effective, self.end)


class SentNotice(Record):
    """A notice of one deviation that was sent to the agency. Its attachment is the receipt."""

    KIND = "notices"
    TITLE = "Notices sent"
    NOUN = "notice that was sent"
    IDENTITY = ("date", "line", "deviation_kind", "about", "sent_on", "sent_how", "sent_to")

    date: Annotated[datetime.date, Column("First day of the deviation")]
    deviation_kind: Annotated[str, Column("Deviation", choices=NOTIFIED_KINDS)]
    sent_on: Annotated[datetime.date, Column("Sent on")]
    sent_how: SentHow
    sent_to: SentTo
    line: Annotated[str, Column("Line", "Blank for the whole plant.", names="line")] = ""
    about: Annotated[
        str, Column("About", "What follows the colon in the deviation's title, such as a cap or a check.")
    ] = ""
    receipt_number: ReceiptNumber = ""

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from faults_of_naming(self.deviation_kind, self.line, self.about)
        if self.sent_on < self.date:
            yield "sent_on", f"This is before the deviation began, on {self.date}. Check the date."


class Submission(Record):
    """A periodic report or an annual certification that was sent in. Its attachment is the receipt."""

    KIND = "submissions"
    TITLE = "Reports submitted"
    NOUN = "submission of a report"
    IDENTITY = ("report", "period_start", "period_end", "submitted_on", "sent_how", "sent_to")

    report: Annotated[str, Column("Report", choices=REPORTS)]
    period_start: Annotated[datetime.date, Column("First day that it covers")]
    period_end: Annotated[datetime.date, Column("Last day that it covers")]
    submitted_on: Annotated[datetime.date, Column("Submitted on")]
    sent_how: SentHow
    sent_to: SentTo
    receipt_number: ReceiptNumber = ""

    day = date_in("period_start")
    last_day = date_in("period_end")

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.period_end < self.period_start:
            yield "period_end", f"The last day is before the first, {self.period_start}. Check both."
        elif self.submitted_on <= self.period_end:
            yield "submitted_on", f"The period was not over until after {self.period_end}. Check the year."
