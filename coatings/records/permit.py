"""The permit, its conditions, what shows that each is met, and the answers for a year's certification."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import FIRST_DAY, LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.names import letters
from coatings.core.record import Record, date_in, faults_of_end, name_in
from coatings.records.reporting import Certification, DayOfYear

LIMIT, RECORDS, TEMPERATURE, TEST = "limit", "records", "temperature", "test"
CAP, CHECK, REPORT, TASK = "cap", "check", "report", "task"
EVIDENCE_SORTS = {
    LIMIT: "VOC limit",
    RECORDS: "Daily records",
    TEMPERATURE: "Control device",
    TEST: "Performance tests",
    CAP: "Cap",
    CHECK: "Recurring check",
    REPORT: "Reports",
    TASK: "Task",
}
# These are about a line, or about every line. The others have a name.
LINE_SORTS = (LIMIT, RECORDS, TEMPERATURE, TEST)
PERIODIC, NOTICES, ANNUAL = "periodic", "notices", "annual"
REPORT_NAMES = {PERIODIC: "Periodic reports", NOTICES: "Prompt notices", ANNUAL: "Annual certifications"}
CONTINUOUS, INTERMITTENT, NOT_APPLICABLE = "continuous", "intermittent", "not_applicable"
COMPLIANCE = {CONTINUOUS: "Continuous", INTERMITTENT: "Intermittent", NOT_APPLICABLE: "Not applicable"}

_SIX, _NEW_YEAR = Figure("6"), DayOfYear("01-01")
ConditionNumber = Annotated[str, Column("Condition", "Its number, like 3.2.1.", names="condition")]


class Permit(Record):
    """A permit or its renewal, from its date of issue. Its attachment is the permit's file."""

    KIND = "permits"
    TITLE = "Permits"
    NOUN = "permit"
    IDENTITY = ("permit_issued",)
    STANDING = True
    MANAGERS_ONLY = True

    permit_issued: Annotated[datetime.date, Column("Permit issued on")]
    permit_expires: Annotated[datetime.date | None, Column("Permit expires on", "Blank if it does not.")] = (
        None
    )
    renewal_months: Annotated[
        Figure,
        Column(
            "Apply for renewal, months before it expires", "Six, unless the permit says more.",
            lowest=6, highest=60,
        ),
    ] = _SIX  # fmt: skip
    year_starts: Annotated[
        DayOfYear,
        Column("The certified year begins on", "Month and day. 01-01 is the calendar year."),
    ] = _NEW_YEAR
    certification_due: Annotated[
        DayOfYear | None,
        Column("The annual certification is due on", "Month and day, like 02-28. The permit says when."),
    ] = None
    agency: Annotated[str, Column("Issued by", "The agency. It is printed on the certification.")] = ""

    day = date_in("permit_issued")
    last_day = LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.permit_expires and self.permit_expires <= self.permit_issued:
            yield "permit_expires", f"This is not after the date of issue, {self.permit_issued}. Check both."
        if self.renewal_months.value.denominator != 1:
            yield "renewal_months", f"{self.renewal_months} is not a whole number of months. Round it up."
        if (self.year_starts.month, self.year_starts.day) == (2, 29):
            yield "year_starts", "Most years have no 02-29. Give 03-01."


class Condition(Record):
    """One numbered condition, from a date on. A later one with the same number takes its place."""

    KIND = "conditions"
    TITLE = "Permit conditions"
    NOUN = "permit condition"
    IDENTITY = ("condition", "effective")
    STANDING = True
    MANAGERS_ONLY = True

    condition: Annotated[str, Column("Condition", "Its number, like 3.2.1.", names="own")]
    condition_text: Annotated[str, Column("What it requires", "The permit's words, or a summary.")]
    compliance_method: Annotated[
        str,
        Column("How compliance is determined", "If blank, the certification names the linked evidence."),
    ] = ""
    effective: Annotated[datetime.date | None, Column("In force from", "Blank is from the start.")] = None
    end: Annotated[datetime.date | None, Column("Last day", "Only if it was withdrawn.")] = None
    fix_within_hours: Annotated[
        Figure | None,
        Column(
            "Hours allowed to put a failed check right",
            "Only if the permit allows a time. A failure put right within it is no deviation.",
            positive=True,
            highest=8784,
        ),
    ] = None

    subject = name_in("condition")
    day = date_in("effective", FIRST_DAY)
    last_day = LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from faults_of_end(self.effective, self.end)


class Evidence(Record):
    """A link from a condition to something that shows whether it is met."""

    KIND = "evidence"
    TITLE = "Evidence for conditions"
    NOUN = "link to evidence"
    IDENTITY = ("condition", "evidence", "evidence_name", "line", "effective")
    STANDING = True
    MANAGERS_ONLY = True

    condition: ConditionNumber
    evidence: Annotated[str, Column("Sort of evidence", choices=EVIDENCE_SORTS)]
    evidence_name: Annotated[
        str,
        Column(
            "Its name",
            f"The name of the cap, check or task. For reports: {', '.join(REPORT_NAMES)}.",
            names="own",
        ),
    ] = ""
    line: Annotated[
        str, Column("Line", "Blank is every line. For a cap, the line that the cap names.", names="line")
    ] = ""
    effective: Annotated[datetime.date | None, Column("Linked from", "Blank is from the start.")] = None
    end: Annotated[datetime.date | None, Column("Last day", "Only for a link that no longer holds.")] = None

    subject = name_in("condition")
    day = date_in("effective", FIRST_DAY)
    last_day = date_in("end", LAST_DAY)

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from faults_of_end(self.effective, self.end)
        if self.evidence in LINE_SORTS and self.evidence_name:
            yield "evidence_name", "This sort of evidence has no name. Leave this blank, and name the line."
        if self.evidence in (CHECK, TASK) and not self.evidence_name:
            yield "evidence_name", f"The name is blank. Give the name of the {self.evidence}."
        if self.evidence == REPORT and letters(self.evidence_name) not in REPORT_NAMES:
            yield "evidence_name", f"Say which reports: {', '.join(REPORT_NAMES)}."
        if self.evidence in (REPORT, TASK) and self.line:
            yield "line", "Reports and tasks belong to no line. Leave this blank."


class ConditionAnswer(Record):
    """A person's statement of how a condition was met in one year. The ledger says whose it is."""

    KIND = "answers"
    TITLE = "Answers for annual certifications"
    NOUN = "answer"
    IDENTITY = ("condition", "period_start", "period_end")
    STANDING = True
    MANAGERS_ONLY = True

    condition: ConditionNumber
    period_start: Annotated[datetime.date, Column("First day of the year")]
    period_end: Annotated[datetime.date, Column("Last day of the year")]
    compliance: Annotated[str, Column("Compliance was", choices=COMPLIANCE)]
    statement: Annotated[str, Column("How you know", "It is printed as your statement.")]

    subject = name_in("condition")
    day = date_in("period_start")
    last_day = date_in("period_end")

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.period_end < self.period_start:
            yield "period_end", f"The last day is before the first, {self.period_start}. Check both."


class AnnualCertification(Certification):
    """An annual compliance certification as it was signed. It is kept and locks as a periodic report does."""

    KIND = "annual_certifications"
    TITLE = "Annual certifications"
    NOUN = "annual certification"
