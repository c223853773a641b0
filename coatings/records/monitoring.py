"""The records of 2.127.4: temperatures, instruments, and hours in which a device did not work."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import LAST_DAY, Column
from coatings.core.figures import Figure
from coatings.core.record import Record, name_in
from coatings.core.schedule import Hours
from coatings.core.units import TEMPERATURE_UNITS
from coatings.records.usage import Date, Line, Note

SENSORS = {"firebox": "Firebox", "inlet": "Catalyst inlet", "outlet": "Catalyst outlet"}
DECISIONS = {
    "stands": "The oxidizer's control still counts",
    "withdrawn": "These hours count as uncontrolled",
}
_FORMER_DECISIONS = {"stands": "The credit stands", "withdrawn": "The credit is withdrawn"}
EVENTS = {"malfunction": "Malfunction", "bypass": "Bypass"}

Sensor = Annotated[str, Column("Sensor", choices=SENSORS)]
Degrees = Annotated[str, Column("Unit", units=TEMPERATURE_UNITS)]
NextDue = Annotated[datetime.date | None, Column("Next calibration due")]


class Reading(Record):
    """One row of a recorder's file. Readings are stored by the day, as `DayReadings`."""

    KIND = "temperatures"
    TITLE = "Temperatures"
    NOUN = "temperature reading"

    time: Annotated[datetime.datetime, Column("Time", "The plant's local time.")]
    line: Line
    sensor: Sensor
    temperature: Annotated[Figure, Column("Temperature", lowest=-100, highest=4000)]
    unit: Degrees

    @property
    def day(self) -> datetime.date:
        return self.time.date()


class DayReadings(Record):
    """One sensor's readings on one day, in one unit. `times` are local, like `07:30` or `07:30:15`."""

    KIND = "temperatures"
    TITLE = "Temperatures"
    NOUN = "day of temperature readings"

    date: Date
    line: Line
    sensor: Sensor
    unit: Degrees
    times: tuple[str, ...]
    temperatures: tuple[Figure, ...]

    topic = name_in("sensor")

    def readings(self) -> Iterator[Reading]:
        for time, temperature in zip(self.times, self.temperatures, strict=True):
            moment = datetime.datetime.combine(self.date, datetime.time.fromisoformat(time))
            yield Reading(moment, self.line, self.sensor, temperature, self.unit, origin=self.origin)


class PaperChart(Record):
    """What was read off a day's paper chart."""

    KIND = "charts"
    TITLE = "Paper charts"
    NOUN = "paper chart"
    IDENTITY = ("date", "line")

    date: Date
    line: Line
    lowest_mean: Annotated[
        Figure,
        Column(
            "Lowest three-hour mean", "The firebox's, or the catalyst inlet's.", lowest=-100, highest=4000
        ),
    ]
    unit: Degrees
    lowest_rise: Annotated[
        Figure | None,
        Column("Lowest three-hour rise", "Across the catalyst, for a catalytic oxidizer.", lowest=-4000),
    ] = None


class Decision(Record):
    """A manager's decision on a day's low temperature."""

    KIND = "decisions"
    TITLE = "Decisions on low temperatures"
    NOUN = "decision"
    IDENTITY = ("date", "line", "hours")
    MANAGERS_ONLY = True

    date: Date
    line: Line
    decision: Annotated[str, Column("Decision", choices=DECISIONS, former_labels=_FORMER_DECISIONS)]
    decision_reason: Annotated[str, Column("Why")]
    hours: Annotated[
        Hours | None,
        Column(
            "Hours", "Like 09:00-12:00. Needed if they count as uncontrolled. Otherwise blank is all day."
        ),
    ] = None

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.decision == "withdrawn" and not self.hours:
            yield "hours", "Say for which hours the credit is withdrawn, like 09:00-12:00."


class Malfunction(Record):
    """Hours in which the control device did not work, or was bypassed."""

    KIND = "malfunctions"
    TITLE = "Malfunctions and bypasses"
    NOUN = "malfunction or bypass"
    IDENTITY = ("line", "start")

    line: Line
    start: Annotated[datetime.datetime, Column("Start")]
    cause: Annotated[str, Column("Cause")]
    end: Annotated[datetime.datetime | None, Column("End", "Blank while it lasts.")] = None
    event: Annotated[str, Column("What happened", choices=EVENTS)] = "malfunction"
    notice_sent: Annotated[datetime.date | None, Column("Notice sent to the agency on")] = None

    @property
    def day(self) -> datetime.date:
        return self.start.date()

    @property
    def last_day(self) -> datetime.date:
        return (self.end - datetime.timedelta(seconds=1)).date() if self.end else LAST_DAY

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.end and (self.end.tzinfo is None) != (self.start.tzinfo is None):
            yield "end", "Only one of the two times has an offset. Give both in the plant's local time."
        elif self.end and self.end <= self.start:
            yield "end", "The end is not after the start. Check both."
        if self.notice_sent and self.notice_sent < self.day:
            yield "notice_sent", f"The notice is dated before the start, {self.day}. Check both."


class Calibration(Record):
    KIND = "calibrations"
    TITLE = "Calibrations"
    NOUN = "calibration"
    STANDING = True

    date: Date
    line: Line
    sensor: Sensor
    reading: Annotated[Figure, Column("The sensor read", lowest=-100, highest=4000)]
    reference: Annotated[Figure, Column("The reference read", lowest=-100, highest=4000)]
    unit: Degrees
    next_due: NextDue = None
    note: Note = ""


class Meter(Record):
    """The equipment that measures recovered solvent (2.127.4(b)), as installed or last calibrated."""

    KIND = "meters"
    TITLE = "Recovery meters"
    NOUN = "meter record"
    IDENTITY = ("date", "line", "meter")
    STANDING = True

    date: Annotated[datetime.date, Column("Installed or calibrated on")]
    line: Line
    meter: Annotated[str, Column("Meter", "Its make, model or tag.", names="own")]
    accuracy_pct: Annotated[Figure | None, Column("Accuracy, ± %", highest=100)] = None
    next_due: NextDue = None
    note: Note = ""
