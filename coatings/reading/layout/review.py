"""Account for every column of a block of rows, before it is read.

A header is guessed from a table's first rows, but a "Cancelled" may first turn up thousands of rows down. So
the columns that give no field are judged again for each block, by all their values.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from coatings.core.units import QUANTITY_UNITS
from coatings.reading.cells import Row, column_at
from coatings.reading.layout.by_values import is_unit
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.mark_columns import MOST_MARKS, Guess, MarkColumns
from coatings.reading.layout.marks import mark_text
from coatings.reading.layout.notes import doubtful_notes
from coatings.reading.layout.signs import QuantitySigns
from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.layout.unread_columns import ColumnJudge, doubt_overruled_names
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.layout_schema import HARMLESS, MARKS, READ, UNANSWERED, ColumnLayout
from coatings.reading.size_limits import MOST_COLUMNS
from coatings.reading.values.words import choice_for

_MOST_GROUPS = 4


class ColumnReview:
    """Completes one plan's layout, block by block."""

    def __init__(self, plan: TablePlan, known: Known) -> None:
        self._plan, self._known = plan, known
        self._seen: dict[int, dict[str, None]] = {}
        self._rows: Sequence[Row] = ()
        doubt_overruled_names(plan, known)

    def review(self, rows: Sequence[Row]) -> None:
        plan, self._rows, signs = self._plan, rows, QuantitySigns(self._plan, rows)
        mark_columns = MarkColumns(plan, self._known, signs)
        self._widen(rows)
        signs.guess_sign()
        for cell in plan.header[: self._width(rows)]:
            column = plan.columns.get(cell.index)
            if cell.index not in plan.doubts and (not column or column.read_as in (HARMLESS, MARKS)):
                self._review(cell, column, mark_columns)
            elif column and column.read_as in ("note", "mix") and cell.text != column.read_as:
                self._review_notes(cell)
        signs.guess_other_sign()

    def _width(self, rows: Sequence[Row]) -> int:
        """The number of columns to review, without the blank ones that some exports add to each row."""
        header = self._plan.header
        width = max(
            (cell.index + 1 for cell in header if cell.text or cell.index in self._plan.columns), default=0
        )
        return len(header) if width < len(header) and any(any(row[width:]) for row in rows) else width

    def _widen(self, rows: Sequence[Row]) -> None:
        """Add blank headers for cells to the right of the header."""
        header = self._plan.header
        if max(map(len, rows)) > len(header):
            header += (
                HeaderCell(at, "", ("",), ())
                for at in range(len(header), min(max(map(len, rows)), MOST_COLUMNS))
            )

    def _review(self, cell: HeaderCell, column: ColumnLayout | None, mark_columns: MarkColumns) -> None:
        plan = self._plan
        values = list(dict.fromkeys(map(mark_text, dict.fromkeys(column_at(self._rows, cell.index)))))
        seen = self._seen.setdefault(cell.index, {})
        seen.update(dict.fromkeys(values[:MOST_MARKS]))
        if not any(seen) and not (column and column.read_as == MARKS):
            return
        if not cell.samples:
            plan.header[cell.index] = replace(cell, samples=tuple(filter(None, seen))[:12])
        cell = replace(cell, samples=tuple(filter(None, values))[: 10 * MOST_MARKS])
        guess = mark_columns.guess(cell, list(seen | dict.fromkeys(values)))
        if column and column.read_as == MARKS:
            self._add_marks(column, values, guess or (lambda _text: UNANSWERED))
        elif guess:
            plan.columns[cell.index] = column = ColumnLayout(MARKS, of=mark_columns.channel_of(cell))
            self._add_marks(column, values, guess)
        elif cell.samples:
            verdict = ColumnJudge(plan, cell, self._rows, self._known).verdict()
            if isinstance(verdict, str):
                plan.doubts[cell.index], verdict = verdict, ColumnLayout(UNANSWERED)
            plan.columns[cell.index] = verdict
            if verdict.read_as == HARMLESS and _may_hold_notes(cell):
                self._review_notes(cell)
            if plan.columns[cell.index].read_as == HARMLESS and self._sets_rows_apart(cell, list(seen)):
                plan.columns[cell.index] = column = ColumnLayout(MARKS)
                self._add_marks(column, values, lambda text: UNANSWERED if text else READ)

    def _sets_rows_apart(self, cell: HeaderCell, values: list[str]) -> bool:
        """Return whether a log's unknown column sorts its rows into a few groups, by words or by blanks."""
        words = cell.words | words_in(cell.text)
        is_known = words & listed("harmless", "of_people_jobs_or_notes") or cell.holds_figures
        if self._plan.kind.KIND not in ("usage", "recovery") or is_known or not cell.text:
            return False
        if not 1 < len(values) <= _MOST_GROUPS or ("" not in values and len(values) >= len(self._rows)):
            return False
        return not all(self._is_understood(text) for text in values if text)

    def _is_understood(self, text: str) -> bool:
        """Return whether a value is a known name, a kind, a unit, a code, or a word like Monday or No."""
        words = words_in(text)
        return bool(
            self._known.is_name(text)
            or choice_for(text)
            or is_unit(text, QUANTITY_UNITS)
            or ((len(words) < 3 or " " not in text) and any(map(str.isdigit, text)))
            or words <= listed("no", "days_and_shifts", "purpose_coating")
        )

    def _review_notes(self, cell: HeaderCell) -> None:
        """Ask about notes that cancel a row or tell of thinner, since a note is stored but never counted."""
        plan, at = self._plan, cell.index
        is_accepted = plan.layout.columns.get(at) == plan.columns[at].read_as != HARMLESS  # A short form.
        notes = doubtful_notes(plan, at, self._rows, self._known) if plan.kind.KIND == "usage" else ()
        for note, doubt in islice(notes, MOST_MARKS):
            if plan.columns[at].read_as == HARMLESS:
                plan.columns[at] = ColumnLayout("note")
            if (
                plan.columns[at].values.setdefault(mark_text(note), READ if is_accepted else UNANSWERED)
                != READ
            ):
                plan.doubts.setdefault(at, doubt)

    def _add_marks(self, column: ColumnLayout, values: list[str], guess: Guess) -> None:
        for text in values:
            if column.values.get(text, UNANSWERED) == UNANSWERED:
                column.values[text] = guess(text)


def _may_hold_notes(cell: HeaderCell) -> bool:
    return not cell.holds_figures and any(" " in text for text in cell.samples)
