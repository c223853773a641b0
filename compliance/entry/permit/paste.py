"""Pasting a permit's conditions as text, and checking what was read before it is stored."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from msgspec.structs import replace

from coatings.core.columns import as_text, read_date
from coatings.core.names import name_key
from coatings.core.phrases import counted
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.reading.pasted_conditions import PastedPermit, split_conditions
from coatings.records.permit import AnnualCertification, Condition, Evidence
from compliance.entry.editors.base import Editor
from compliance.entry.record_forms import MOST_ROWS, RecordForm, RecordRows, Texts
from compliance.repository import Store
from compliance.rules.book import Book
from compliance.rules.conditions import in_force
from compliance.services.changes import Change
from compliance.services.commit import store_now
from vocledger.accounts.access import for_managers
from vocledger.accounts.models import Membership

_NONE_FOUND = "No numbered condition was found. Begin each on a new line with its number, like 3.2.1."


def first_uncertified_day(store: Store) -> date | None:
    """Return the day after the last certified year, or None if no year is certified."""
    return max((one.last_day + timedelta(1) for one in store.every(AnnualCertification)), default=None)


class PasteEditor(Editor):
    """Shows pasted text as rows that can be edited, and stores the rows."""

    nothing_to_store = "Every one of these conditions is stored already, so nothing was saved."

    def __init__(self, request: HttpRequest, access: Membership) -> None:
        is_reading = "read" in request.POST
        super().__init__(
            request, access, store_now(access.plant), request.method == "POST" and not is_reading
        )
        self.pasted = request.POST.get("pasted", "")
        self.found = split_conditions(self.pasted)
        self.effective = request.POST.get("effective", as_text(first_uncertified_day(self.store)))
        self.rows = RecordRows("row", self.data, self._row, self._read(self.found) if is_reading else [])

    def _read(self, found: PastedPermit) -> list[Texts]:
        if not found.conditions:
            self.errors.append(_NONE_FOUND)
        elif len(found.conditions) > MOST_ROWS:
            self.errors.append(f"This has more than {MOST_ROWS} conditions. Paste a part of it at a time.")
            return []
        return [
            {"condition": one.number, "condition_text": one.text, "compliance_method": one.method}
            for one in found.conditions
        ]

    def _row(self, data: QueryDict | None, prefix: str, initial: Texts) -> RecordForm:
        fixed = {"effective": self.effective, "end": "", "fix_within_hours": ""}
        row = RecordForm(
            Condition, self.known, data, prefix=prefix, initial=initial, fixed=fixed, needs=["condition"]
        )
        for name in ("condition_text", "compliance_method"):
            row.fields[name].widget = forms.Textarea({"rows": 2})
        for name, field in row.fields.items():
            row.attribute(name, "aria-label", str(field.label))
        return row

    def parts(self) -> Sequence[RecordForm]:
        return self.rows.forms

    def build(self) -> Change:
        # A row with text but no number would be lost, so only a row that is wholly empty is passed over.
        for row in self.parts():
            row.needs = ("condition", "condition_text")
        given = self.read(self.parts())
        records = [one for one in given if not self._is_stored(one)]
        if problems := [problem for one in records for problem in self._clashes(one, records)]:
            raise Refused(problems)
        ended = self._ended(given) if self.sent("whole") and given else {}
        return Change(add=records, correct=ended, reason="Not in the new permit" if ended else "")

    def _ended(self, given: Sequence[Record]) -> dict[int, Record]:
        """Return the stored conditions that the new permit lacks, with their last day."""
        if not self.effective:
            raise Refused("Give the date from which the new permit is in force.")
        book, last = self._shown, read_date(self.effective) - timedelta(1)
        lacking = book.names(Condition).keys() - {name_key(one.subject) for one in given}
        running = filter(None, (in_force(book, number, last) for number in sorted(lacking)))
        return {one.origin.number: replace(one, end=last) for one in running if one.end != last}

    @cached_property
    def _shown(self) -> Book:
        """The records as they were when the rows were first shown, so that a second click asks the same."""
        return Store(self.access.plant, self.seen).standing

    def _is_stored(self, record: Record) -> bool:
        return any(one.meaning() == record.meaning() for one in self._shown.of(Condition, record.subject))

    def _clashes(self, record: Record, records: Sequence[Record]) -> list[Problem]:
        if sum(name_key(one.subject) == name_key(record.subject) for one in records) > 1:
            message = "Two rows have this number. Change one, or join their text and empty the other."
        elif any(one.day == record.day for one in self._shown.of(Condition, record.subject)):
            message = "This is stored with other words. Give the date of the change, or empty this row."
        else:
            return []
        return [Problem(message, record.origin, "condition")]


@for_managers
def paste_conditions(request: HttpRequest, access: Membership) -> HttpResponse:
    editor = PasteEditor(request, access)
    if editor.data is not None and (receipt := editor.submit()):
        is_linked = bool(editor.store.standing.every(Evidence))
        then = (
            "Check that each one's evidence still fits it." if is_linked else "Now link each to its evidence."
        )
        messages.success(request, f"Saved {counted(receipt.added, 'condition')}. {then}")
        return redirect("permit", access.plant_id)
    return render(request, "compliance/entry/permit/paste.html", {"editor": editor})
