"""Performance tests of an incinerator, and what ends their force."""

import datetime
from collections.abc import Iterator
from typing import Annotated

from coatings.core.columns import Column
from coatings.core.figures import Figure
from coatings.core.record import Record
from coatings.core.units import FLOW_UNITS
from coatings.records.usage import Date, Line, Note

STREAMS = {"inlet": "Into the device", "outlet": "Out of the device", "uncaptured": "Not captured"}
RETEST_CAUSES = {
    "conditions_changed": "Operating conditions changed",
    "director_order": "The Director ordered it",
}
_ONE_STACK = Figure("1")

Approval = Annotated[str, Column("Approval", "The Director's, for shorter runs or representative stacks.")]


class PerformanceTest(Record):
    """A test's stated figures. They take the place of those that its runs give."""

    KIND = "tests"
    TITLE = "Performance tests"
    NOUN = "test"
    IDENTITY = ("date", "line")
    STANDING = True
    ONE_OF = ("capture_pct", "destruction_pct", "total_enclosure", "valid_until", "test_temp_c", "methods")

    date: Date
    line: Line
    capture_pct: Annotated[Figure | None, Column("Capture efficiency, %", highest=100)] = None
    destruction_pct: Annotated[Figure | None, Column("Destruction efficiency, %", highest=100)] = None
    valid_until: Annotated[
        datetime.date | None, Column("Valid until", "The last day before conditions changed.")
    ] = None
    test_temp_c: Annotated[
        Figure | None,
        Column(
            "Temperature during the test, °C",
            "The firebox's, or the catalyst inlet's.",
            celsius="temperature",
        ),
    ] = None
    test_rise_c: Annotated[Figure | None, Column("Rise across the catalyst, °C", celsius="difference")] = None
    approval: Approval = ""
    total_enclosure: Annotated[bool, Column("A verified total enclosure", "Its capture is 100 %.")] = False
    methods: Annotated[str, Column("Methods used", "Like 1, 2, 3, 4, 25, Appendix G.")] = ""

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.valid_until and self.valid_until < self.date:
            yield "valid_until", f"{self.valid_until} is before the test, on {self.date}. Check both dates."
        if self.total_enclosure and self.capture_pct and self.capture_pct.value != 100:
            yield "capture_pct", "A total enclosure captures 100 %. Give the one or the other."


class RunStream(Record):
    """One gas stream in one run of a test."""

    KIND = "runs"
    TITLE = "Test runs"
    NOUN = "test stream"
    STANDING = True

    date: Date
    line: Line
    run: Annotated[str, Column("Run", names="own")]
    stream: Annotated[str, Column("Stream", choices=STREAMS)]
    voc_ppmv: Annotated[Figure, Column("VOC, ppmv as carbon")]
    flow: Annotated[Figure, Column("Flow")]
    flow_unit: Annotated[str, Column("Flow unit", units=FLOW_UNITS)]
    minutes: Annotated[Figure, Column("Sampling time, min", positive=True)]
    sample_dscm: Annotated[Figure, Column("Sample volume, dscm", positive=True)]
    stacks: Annotated[
        Figure, Column("Stacks that it stands for", "More than one needs an approval.", lowest=1)
    ] = _ONE_STACK
    approval: Approval = ""

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.stacks.value.denominator != 1:
            yield "stacks", f"{self.stacks} is not a whole number of stacks. Count them."


class Retest(Record):
    """A record that a new test is needed. From its date on, earlier tests give no R."""

    KIND = "retests"
    TITLE = "Retests needed"
    NOUN = "need for a retest"
    IDENTITY = ("date", "line", "retest_cause")
    STANDING = True

    date: Annotated[datetime.date, Column("From", "The first day on which the last test no longer holds.")]
    line: Line
    retest_cause: Annotated[str, Column("Why", choices=RETEST_CAUSES)]
    note: Note = ""


class ShortTestReview(Record):
    """A manager's answer that the earlier test still stands, after one that fell short with a lower R."""

    KIND = "reviews"
    TITLE = "Reviews of incomplete tests"
    NOUN = "review of an incomplete test"
    IDENTITY = ("date", "line")
    STANDING = True
    MANAGERS_ONLY = True

    date: Annotated[datetime.date, Column("Date of the test that fell short")]
    line: Line
    review_reason: Annotated[str, Column("Why the earlier test still stands")]
