"""A whole performance test on one page: its stated figures, and the streams of its runs."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpRequest, QueryDict
from django.urls import reverse

from coatings.core.names import name_key
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.core.record_parser import parse_record
from coatings.records.performance_tests import STREAMS, PerformanceTest, RunStream
from compliance.entry.editors.generic import RecordEditor
from compliance.entry.editors.temperature_form import TemperatureForm
from compliance.entry.record_forms import FieldGroup, RecordForm, RecordRows, Texts
from compliance.entry.widgets import ListBoxes, split_list
from compliance.repository import Store, load
from compliance.rules.book import Book
from compliance.rules.performance_tests import LEAST_RUNS, evaluate
from compliance.services.changes import Change
from compliance.services.commit import Receipt
from compliance.validation import devices
from vocledger.accounts.models import Membership
from vocledger.ledger.models import RecordQuerySet, StoredRecord

_METHODS = ("1", "2", "3", "4", "25", "Appendix G")
_SECTIONS = (
    FieldGroup("The test", ("line", "date", "test_temp_c", "test_rise_c", "temp_unit", "methods")),
    FieldGroup(
        "Stated efficiencies",
        ("capture_pct", "destruction_pct", "total_enclosure"),
        "A figure given here takes the place of the runs'. With both, the runs can be left blank.",
    ),
    FieldGroup("Approval and validity", (), is_folded=True),
)


class PerformanceEditor(RecordEditor):
    template = "compliance/entry/test_form.html"
    live_template = "compliance/entry/live/performance.html"
    field_groups = _SECTIONS
    form_class = TemperatureForm
    main: TemperatureForm

    def __init__(
        self, request: HttpRequest, access: Membership, kind: type[Record], stored: StoredRecord | None = None
    ) -> None:
        super().__init__(request, access, PerformanceTest, stored)

    @cached_property
    def before(self) -> list[Record]:
        """The test's records as they were when the form was opened: its rows are theirs, in order."""
        if self.stored is None:
            return []
        live = Store(self.access.plant, self.seen).live(PerformanceTest, RunStream)
        return load(live.filter(subject=self.stored.subject, day=self.stored.day))

    @property
    def stated(self) -> PerformanceTest | None:
        return next((record for record in self.before if isinstance(record, PerformanceTest)), None)

    @property
    def streams(self) -> list[RunStream]:
        found = [record for record in self.before if isinstance(record, RunStream)]
        return sorted(found, key=lambda stream: name_key(stream.run))

    def initial(self) -> Texts:
        if self.stated:
            return self.stated.texts() | self.given
        if self.streams:
            return {"line": self.streams[0].line, "date": str(self.streams[0].date)} | self.given
        return self.obvious() | self.given

    def set_up(self) -> None:
        self.signing.fields["attachment"].label = "The test report"
        stored = self.main.initial["methods"]
        methods = dict.fromkeys([*_METHODS, *split_list(stored, ",")])
        choices = [(one, f"Method {one}" if one[0].isdigit() else one) for one in methods]
        self.main.fields["methods"].widget = ListBoxes(choices, ",")
        self.main.relabel("methods", "Methods used")
        if {*split_list(self.main.text("methods"), ",")} == {*split_list(stored, ",")}:
            self.main.fixed["methods"] = stored  # Unchanged, so it stays as it was typed.
        self.has_approvals = any(stream.approval for stream in self.streams)
        blank = [
            {"run": str(run + 1), "stream": stream, "flow_unit": "dscfm"}
            for run in range(LEAST_RUNS)
            for stream in STREAMS
        ]
        rows = [stream.texts() for stream in self.streams] or blank
        self.rows = RecordRows("stream", self.data, self._row, rows, {"flow_unit": "dscfm"})

    def _row(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        fixed = {name: self.main.text(name) for name in ("line", "date")}
        needs = ("voc_ppmv", "flow")
        row = RecordForm(
            RunStream, self.known, data, prefix=prefix, initial=initial, fixed=fixed, needs=needs
        )
        if not self.has_approvals:
            row.hide("approval")
        return row

    def parts(self) -> Sequence[RecordForm]:
        return [self.main, *self.rows]

    def build(self) -> Change:
        if self.main.lacks_unit:
            message = "Say whether the temperatures are in °C or °F."
            raise Refused([Problem(message, self.origin_of(self.main), "temp_unit")])
        test, *streams = self.read(self.parts())
        filled = [index for index, row in enumerate(self.rows) if not row.is_blank]
        numbers = {index: stream.origin.number for index, stream in enumerate(self.streams)}
        typed = dict(zip(filled, streams, strict=True))
        add = [stream for index, stream in typed.items() if index not in numbers]
        correct = {numbers[index]: stream for index, stream in typed.items() if index in numbers}
        if self.stated:
            correct[self.stated.origin.number] = test
        elif not streams or self.main.has_news(set(self.main.fields) - {"line", "date", "temp_unit"}):
            add.insert(0, test)
        return Change(add, correct, [number for index, number in numbers.items() if index not in typed])

    def check_unchanged(self) -> None:
        """Refuse if somebody else has entered a test for this line and date.

        Streams entered twice for one date would be summed as one test.
        """
        (test,) = self.read([self.main])
        others = self._stored_on(test.subject, test.day)
        others = others.exclude(number__in=[record.origin.number for record in self.before])
        if other := others.select_related("entry").first():
            message = (
                f"{other.entry.actor} has already entered figures for this test (record {other.number})."
                " Nothing of yours was stored. Open that test, and correct it if need be."
            )
            raise Refused([Problem(message, self.origin_of(self.main), "date")])

    def instead(self) -> int | None:
        try:
            test = parse_record(PerformanceTest, self.given)
        except Refused:
            return None
        return self._stored_on(test.line, test.date).values_list("number", flat=True).first()

    def _stored_on(self, line: str, day: date | None) -> RecordQuerySet:
        live = Store(self.access.plant).live(PerformanceTest, RunStream)
        return live.filter(subject=name_key(line), day=day)

    def live(self) -> dict[str, Any]:
        """Work out the test's results from the rows that are complete so far.

        Neither the line nor the date bears on the figures.
        """
        anywhere = {"line": "-", "date": str(self.store.today), "valid_until": ""}
        records, unfinished = [], 0
        for part in self.parts():
            try:
                records += [] if part.is_blank else [parse_record(part.kind, part.texts() | anywhere)]
            except Refused as refusal:
                if part is self.main:
                    return {"lacks": [problem.message for problem in refusal.problems]}
                unfinished += 1
        return self._outcome(Book(records, self.store.today)) | {"unfinished": unfinished}

    def _outcome(self, book: Book) -> dict[str, Any]:
        (test,), streams = book.every(PerformanceTest), book.every(RunStream)
        if not (streams or test.capture_pct or test.destruction_pct or test.total_enclosure):
            return {}
        impossible = devices.problems(book, self.access.plant.zone, ()) if streams else ()
        return {"test": evaluate(test, streams), "lacks": sorted({one.message for one in impossible})}

    @property
    def title(self) -> str:
        return f"Correct the test of {self.stored.day}" if self.stored else "New performance test"

    def leads_to(self, receipt: Receipt) -> str:
        query = {name: self.main.text(name) for name in ("line", "date")}
        return reverse("test", args=[self.access.plant_id], query=query)
