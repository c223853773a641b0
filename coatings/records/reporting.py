"""Records that reports need. None of them bears on a verdict."""

import calendar
import datetime
import re
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import FIRST_DAY, LAST_DAY, Column
from coatings.core.figures import Figure, Written
from coatings.core.record import Record, date_in, faults_of_span

CAP_EXCEEDED = "cap_exceeded"
CHECK_MISSED, CHECK_FAILED, PLANT_FOUND = "check_missed", "check_failed", "plant_found"
LATE_NOTICE, LATE_REPORT = "late_notice", "late_report"
# These follow from the permit's other duties, and not from a line's day or a cap.
DUTY_KINDS = {
    CHECK_MISSED: "Missed check",
    CHECK_FAILED: "Failed check",
    PLANT_FOUND: "Found by the plant",
    LATE_NOTICE: "Late notice",
    LATE_REPORT: "Late report",
}
DEVIATION_KINDS = {
    "exceedance": "Exceedance",
    "missing": "Missing records",
    "undetermined": "Undetermined",
    "low_temperature": "Low temperature",
    "temperature_missing": "No temperature record",
    "calibration_failed": "Failed calibration",
    "malfunction": "Malfunction or bypass",
    CAP_EXCEEDED: "Cap exceeded",
    **DUTY_KINDS,
}
FREQUENCIES = {"semiannual": "Every six months", "quarterly": "Every quarter"}
_LEAP_YEAR = 2000


class DayOfYear(Written):
    """A month and a day, like `08-29` or `August 29`."""

    __slots__ = ("day", "month")

    def __init__(self, text: str) -> None:
        # A spreadsheet makes a whole date of 08-29, so a year in front is passed over.
        found = re.fullmatch(r"(?:[0-9]{4}-)?([0-9]{1,2})[-/]([0-9]{1,2})", _in_figures(text))
        self.month, self.day = map(int, found.groups()) if found else (0, 0)
        if not (1 <= self.month <= 12 and 1 <= self.day <= calendar.monthrange(_LEAP_YEAR, self.month)[1]):
            raise ValueError(f'"{text}" is not a month and a day. Write it like 08-29.')
        super().__init__(text, (self.month, self.day))

    def after(self, day: datetime.date) -> datetime.date:
        """Return the next date after `day` with this month and day. 02-29 is the 28th in a common year."""
        year = day.year + ((self.month, self.day) <= (day.month, day.day))
        return datetime.date(year, self.month, min(self.day, calendar.monthrange(year, self.month)[1]))


def _in_figures(text: str) -> str:
    """Return "February 28" or "28-Feb" as "2-28". Other text comes back as it is."""
    words = sorted(re.split(r"[ .-]+", text.casefold()))
    months = [at for at, name in enumerate(calendar.month_name) if name.casefold().startswith(words[-1])]
    return f"{months[0]}-{words[0]}" if len(words) == 2 and len(words[1]) > 2 and months else text


def faults_of_naming(kind: str, line: str, about: str) -> Iterator[tuple[str, str]]:
    """Yield what is wrong with the way a record names a deviation."""
    if kind != CAP_EXCEEDED and kind not in DUTY_KINDS:
        if not line:
            yield "line", "The line is blank. Name it: this kind of deviation is always on a line."
        if about:
            yield "about", "This kind of deviation is known by its line and day. Leave this blank."


class Explanation(Record):
    """Why a deviation happened, and what was done. It covers none that opens after it is entered."""

    KIND = "explanations"
    TITLE = "Explanations of deviations"
    NOUN = "explanation"

    date: Annotated[datetime.date, Column("First day")]
    line: Annotated[str, Column("Line", "Blank for the whole plant.", names="line", may_be_blank=True)]
    deviation_kind: Annotated[str, Column("Deviation", choices=DEVIATION_KINDS)]
    cause: Annotated[str, Column("Cause")]
    corrective_action: Annotated[str, Column("Corrective action")]
    through: Annotated[datetime.date | None, Column("Through", "The last day, if there are several.")] = None
    cap: Annotated[
        str, Column("Cap", "The name of the cap that was exceeded, if it has one.", names="own")
    ] = ""
    about: Annotated[
        str, Column("About", "The check, notice or report. Blank is every one of this kind on these days.")
    ] = ""
    preventive_measure: Annotated[str, Column("Preventive measure")] = ""

    @property
    def last_day(self) -> datetime.date:
        return self.through or self.date

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from faults_of_span(self.date, self.last_day)
        yield from faults_of_naming(self.deviation_kind, self.line, self.about)
        if self.cap and self.deviation_kind != CAP_EXCEEDED:
            yield "cap", f"Only the kind {CAP_EXCEEDED} names a cap. Leave this blank, or correct the kind."
        if self.about and self.deviation_kind == CAP_EXCEEDED:
            yield "about", "A cap's name has its own column, cap. Move it there."


_MAY, _AUGUST, _NOVEMBER, _FEBRUARY = map(DayOfYear, ("05-30", "08-29", "11-29", "02-28"))
MOST_ENTRY_DAYS = 31
_NO_DAYS = Figure("0")
_FOUR, _FIVE, _SEVEN, _FIFTEEN, _THIRTY = map(Figure, ("4", "5", "7", "15", "30"))
_FROM_PERMIT = "Month and day, like 08-29. The default is a common date, not the law: check the permit."


class ReportingSettings(Record):
    """When reports and notices are due, and what heads a report. The permit decides; these are reminders."""

    KIND = "reporting"
    TITLE = "Reporting settings"
    NOUN = "reporting settings"
    IDENTITY = ("effective",)
    STANDING = True
    MANAGERS_ONLY = True

    report_frequency: Annotated[str, Column("Periodic reports", choices=FREQUENCIES)]
    effective: Annotated[datetime.date | None, Column("In force from", "Blank is from the start.")] = None
    reports_from: Annotated[
        datetime.date | None,
        Column("Remind of reports from", "Periods that ended earlier are not asked for."),
    ] = None
    due_after_march: Annotated[DayOfYear, Column("Due for January to March", "Quarterly reports only.")] = (
        _MAY
    )
    due_after_june: Annotated[DayOfYear, Column("Due for the period to June", _FROM_PERMIT)] = _AUGUST
    due_after_september: Annotated[
        DayOfYear, Column("Due for July to September", "Quarterly reports only.")
    ] = _NOVEMBER
    due_after_december: Annotated[DayOfYear, Column("Due for the period to December", _FROM_PERMIT)] = (
        _FEBRUARY
    )
    remind_days: Annotated[Figure, Column("Remind of a report, days ahead", highest=366)] = _THIRTY
    malfunction_hours: Annotated[
        Figure,
        Column(
            "A malfunction needs a written notice from, hours",
            "One that lasts this long or longer.",
            highest=8784,
        ),
    ] = _FOUR
    malfunction_notice_days: Annotated[Figure, Column("That notice is due within, days", highest=366)] = (
        _SEVEN
    )
    cap_notice_day: Annotated[
        Figure,
        Column(
            "Notice of a month over a twelfth of a cap, by day of the next month",
            "Some permits ask for a notice when one month emits over a twelfth of a yearly cap.",
            lowest=1,
            highest=28,
        ),
    ] = _FIFTEEN
    retention_years: Annotated[
        Figure, Column("Records are kept for at least, years", "Nothing is ever deleted here.", highest=100)
    ] = _FIVE
    plant_address: Annotated[str, Column("Plant's address", "Printed on reports.")] = ""
    official_title: Annotated[str, Column("Responsible official's title")] = ""
    certification_text: Annotated[
        str,
        Column("Words of the certification", "Blank is the usual wording. Use the permit's if it has one."),
    ] = ""
    entry_days: Annotated[
        Figure,
        Column(
            "Days allowed for entering records",
            "Only if the permit allows them. Until they pass, a day is not missing and needs no cause.",
            highest=MOST_ENTRY_DAYS,
        ),
    ] = _NO_DAYS

    day = date_in("effective", FIRST_DAY)
    last_day = LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        for name in ("remind_days", "malfunction_notice_days", "cap_notice_day", "entry_days"):
            if (days := getattr(self, name)).value.denominator != 1:
                yield name, f"{days} is not a whole number of days. Round it."


class Certification(Record):
    """A periodic report as it was signed. Its attachment is the PDF. While it is live it locks its days.

    An amendment corrects it. `statements_sha256` names a second attachment: what the PDF states, as JSON,
    with which later records are compared.
    """

    KIND = "certifications"
    TITLE = "Certified reports"
    NOUN = "certification"
    IDENTITY = ("period_start", "period_end")
    MANAGERS_ONLY = True

    period_start: Annotated[datetime.date, Column("First day")]
    period_end: Annotated[datetime.date, Column("Last day")]
    official: Annotated[str, Column("Responsible official")]
    official_title: Annotated[str, Column("Title")]
    certification_text: Annotated[str, Column("Certification")]
    pdf_sha256: Annotated[str, Column("SHA-256 of the PDF")]
    head_hash: Annotated[str, Column("Ledger head that it was made from")]
    amendment: Annotated[int, Column("Amendment", "0 is the original.")] = 0
    statements_sha256: str = ""

    day = date_in("period_start")
    last_day = date_in("period_end")


# With a file form.
FILE_KINDS: tuple[type[Record], ...] = (Explanation, ReportingSettings)
# Written only by the product's own pages.
PAGE_KINDS: tuple[type[Record], ...] = (Certification,)
