"""The week's one form. It is stored whole or not at all."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.http import HttpRequest
from django.template.defaultfilters import date as format_date
from msgspec.structs import replace

from coatings.core.phrases import listed
from coatings.core.problems import Problem, Refused
from coatings.core.record import Record
from coatings.records.checks import CheckResult
from coatings.records.usage import Idle, Usage
from compliance.entry.checks.forms import refuse_unknown
from compliance.entry.editors.base import Editor
from compliance.entry.record_forms import RecordForm
from compliance.entry.week.days import Week
from compliance.entry.week.grid import WeekGrid
from compliance.entry.week.rows import DayPart
from compliance.services.changes import Change, was_sent
from compliance.services.commit import Conflict
from vocledger.accounts.models import Membership
from vocledger.ledger.chain import Actor

_LONGEST_INITIALS = 40


def day_name(day: date) -> str:
    return format_date(day, "D j M")


class WeekEditor(Editor):
    def __init__(self, request: HttpRequest, access: Membership, week: Week) -> None:
        super().__init__(request, access, week.store, request.method == "POST")
        self.week, self.grid = week, WeekGrid(week, self.known, self.data)
        self.signing.fields["attachment"].label = "A photo of the sheet"
        self._typed = {part: row for row in self.grid.rows for part in row.parts if not part.is_blank}

    def parts(self) -> Sequence[RecordForm]:
        return [*self._typed]

    @property
    def new_parts(self) -> list[DayPart]:
        """What is typed for the days that do not have it yet."""
        return [part for part in self._typed if not part.is_locked]

    def build(self) -> Change:
        """Return the change. A form that is sent again is read as it was the first time, and stored once."""
        if not was_sent(self.access.plant, Actor.of(self.access), self.sent("token")):
            self._refuse_entered([part for part in self._typed if part.is_locked])
        refuse_unknown(self, {row.parts[0].prefix for row in self.grid.checks})
        if not (records := self.records_of([*self._typed])):
            raise Refused("Nothing is filled in. Type what was used each day, and leave the rest blank.")
        return Change(add=records)

    def check_unchanged(self) -> None:
        """Refuse if a typed day has had records added since this request looked at it."""
        days = {part.day.day: part.day for part in self._typed}.values()
        if taken := [day_name(day.day) for day in days if day.authors_since(self.store.as_of or 0)]:
            raise Conflict(
                f"Somebody has just entered {listed(taken)}. Nothing was saved. Save again to see it."
            )

    def records_of(self, parts: Sequence[DayPart]) -> list[Record]:
        """Parse these parts, in the order of their days. Raises Refused."""
        in_order = sorted(parts, key=lambda part: part.day.day)
        pairs = list(zip(in_order, self.read(in_order), strict=True))
        pairs = [(part, one) for part, record in pairs for one in self._completed(part, record)]
        used = {part.day.day for part, record in pairs if part.day.shows_use(record)}
        message = "This day is ticked as not run, and has use. Take out one of the two."
        if both := {part: record for part, record in pairs if part.kind is Idle and part.day.day in used}:
            raise Refused([Problem(message, record.origin, "idle_reason") for record in both.values()])
        return [record for _part, record in pairs]

    def refuse(self, problems: Iterable[Problem]) -> None:
        """List each problem with its day and row, and mark its box."""
        unplaced = []
        for problem in problems:
            if words := self.placed(problem):
                self.errors.append(words)
            else:
                unplaced.append(problem)
        super().refuse(unplaced)

    def placed(self, problem: Problem) -> str:
        """Mark the problem's box, and return it in words with its day and row. Blank if it has no box."""
        part = self.part_of(problem)
        if not isinstance(part, DayPart):
            return ""
        row, column = self._typed[part], problem.column
        part.faulty.update([column] if column in row.labels else filter(part.text, row.labels))
        label = row.labels.get(column) or (part.columns[column].label if column in part.fixed else "")
        label = "" if column in ("date", "line") else label.lower()
        message = part.wording(column, problem.message) if column in part.columns else problem.message
        return f"{', '.join(filter(None, (day_name(part.day.day), row.name, label)))}: {message}"

    def _completed(self, part: DayPart, record: Record) -> list[Record]:
        """Add the day's initials.

        "Did not run" on a supply's sheet is a record for each of its lines, and `20 + 22` is two uses.
        """
        initials = self.grid.initials.parts[part.day.day.weekday()].text("note")
        initials = " ".join(filter(str.isprintable, initials.split()))[:_LONGEST_INITIALS]
        if isinstance(record, Idle):
            reason = f"Did not run (initials: {initials})" if initials else "Did not run"
            lines = [settings.line for settings in part.day.lines] or [record.line]
            return [replace(record, line=line, idle_reason=reason) for line in lines]
        if isinstance(record, CheckResult):
            return [replace(record, checked_by=initials)]
        if not isinstance(record, Usage):
            return [record]
        note = f"Initials: {initials}" if initials else ""
        return [replace(record, quantity=one, note=note) for one in part.amounts or [record.quantity]]

    def _refuse_entered(self, parts: Sequence[DayPart]) -> None:
        if not parts:
            return
        days = listed([day_name(day) for day in sorted({part.day.day for part in parts})])
        authors = listed(sorted({name for part in parts for name in part.day.authors}) or ["Somebody"])
        raise Conflict(
            f"{authors} has already entered {days}, so nothing was saved. What is stored is shown below, with"
            " what you typed there struck out. Save again to store the rest."
        )
