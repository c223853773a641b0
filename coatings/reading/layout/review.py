"""Account for every column of a block of rows, before it is read.

A header is guessed from a table's first rows, but a "Cancelled" may first turn up thousands of rows down. So
the columns that give no field are judged again for each block, by all their values.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from coatings.core.units import QUANTITY_UNITS
from coatings.reading.cells import Row, cell_at, column_at
from coatings.reading.layout import marks
from coatings.reading.layout.by_values import is_unit
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.notes import doubtful_notes
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.unread_columns import doubt_overruled_names, judge
from coatings.reading.layout.word_lists import listed, purpose_of, purposes_in, words_in
from coatings.reading.layout_schema import HARMLESS, MARKS, READ, UNANSWERED, ColumnLayout, Mark
from coatings.reading.size_limits import MOST_COLUMNS
from coatings.reading.values.words import choice_for, says_nothing

MOST_MARKS = 200
_MOST_GROUPS = 4

_PRICE = re.compile(r"\$ ?[\d,]*[1-9][\d,.]*")
_Guess = Callable[[str], Mark]


def mark_text(cell: str) -> str:
    """A cell as it is listed among a column's values. A dash is a blank."""
    return "" if says_nothing(text := " ".join(cell.split())) else text


class ColumnReview:
    """Completes one plan's layout, block by block."""

    def __init__(self, plan: TablePlan, known: Known) -> None:
        self._plan, self._known = plan, known
        self._seen: dict[int, dict[str, None]] = {}
        self._rows: Sequence[Row] = ()
        self._signs_by_column: dict[int, dict[str, set[bool]]] = {}
        doubt_overruled_names(plan, known)

    def review(self, rows: Sequence[Row]) -> None:
        plan, self._rows, self._signs_by_column = self._plan, rows, {}
        self._widen(rows)
        self._guess_sign()
        for cell in plan.header[: self._width(rows)]:
            column = plan.columns.get(cell.index)
            if cell.index not in plan.doubts and (not column or column.read_as in (HARMLESS, MARKS)):
                self._review(cell, column)
            elif column and column.read_as in ("note", "mix") and cell.text != column.read_as:
                self._review_notes(cell)
        self._guess_other_sign()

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

    def _review(self, cell: HeaderCell, column: ColumnLayout | None) -> None:
        plan = self._plan
        values = list(dict.fromkeys(map(mark_text, dict.fromkeys(column_at(self._rows, cell.index)))))
        seen = self._seen.setdefault(cell.index, {})
        seen.update(dict.fromkeys(values[:MOST_MARKS]))
        if not any(seen) and not (column and column.read_as == MARKS):
            return
        if not cell.samples:
            plan.header[cell.index] = replace(cell, samples=tuple(filter(None, seen))[:12])
        cell = replace(cell, samples=tuple(filter(None, values))[: 10 * MOST_MARKS])
        guess = self._marks_guess(cell, list(seen | dict.fromkeys(values)))
        if column and column.read_as == MARKS:
            self._add_marks(column, values, guess or (lambda _text: UNANSWERED))
        elif guess:
            plan.columns[cell.index] = column = ColumnLayout(MARKS, of=self._channel_of(cell))
            self._add_marks(column, values, guess)
        elif cell.samples:
            verdict = judge(plan, cell, self._rows, self._known)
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

    def _add_marks(self, column: ColumnLayout, values: list[str], guess: _Guess) -> None:
        for text in values:
            if column.values.get(text, UNANSWERED) == UNANSWERED:
                column.values[text] = guess(text)

    def _marks_guess(self, cell: HeaderCell, values: list[str]) -> _Guess | None:
        """How to guess the meaning of each value, if the column marks rows."""
        kind, filled = self._plan.kind.KIND, list(filter(None, values))
        column = self._plan.columns.get(cell.index)
        if column and any(isinstance(mark, dict) and "sensor" in mark for mark in column.values.values()):
            return lambda text: marks.tag_mark(text, self._known)
        if kind in ("usage", "temperatures") and self._holds_zones(cell, filled):
            return marks.zone_mark
        if cell.words & listed("cancelling") and cell.unit == "" and not cell.words & listed("of_use"):
            return marks.flag_mark
        if kind == "materials":
            return marks.material_status_mark if marks.is_material_status(cell, filled) else None
        if kind == "temperatures":
            return self._quality_guess(cell, values)
        return self._log_guess(cell, values) if kind in ("usage", "recovery") else None

    def _holds_zones(self, cell: HeaderCell, filled: list[str]) -> bool:
        if (
            cell.words >= {"time", "zone"}
            or cell.words & {"timezone", "tz"}
            or cell.words >= {"utc", "offset"}
        ):
            return True
        return all(
            (":" in text or rough_size(text) is None) and len(text) > 2 and marks.zone_named(text)
            for text in filled
        ) and (
            self._plan.kind.KIND == "temperatures"
            or any("/" in text or "UTC" in text.upper() for text in filled)
        )

    def _quality_guess(self, cell: HeaderCell, values: list[str]) -> _Guess | None:
        if cell.words & listed("other_channel"):
            is_alarm = cell.words & listed("other_channel") <= {"alarm", "event", "events"}
            of_sensor = {text for text in values if is_alarm and words_in(text) & listed("of_a_reading")}
            return (lambda text: UNANSWERED if text in of_sensor else READ) if of_sensor else None
        channel = self._channel_of(cell)
        if channel is not None and channel not in self._plan.places("temperature"):
            return None
        if any(len(words) < 3 and words & {"sp", "setpoint"} for words in map(words_in, values)):
            return marks.attribute_mark
        says_good = len(values) > 1 and any(
            text.casefold() in ("good", "ok", "valid", "192") for text in values[:4]
        )
        is_of_quality = (says_good and len(values) < 5) or any(
            words_in(text) & (listed("bad_reading") | {"bypass"}) for text in values
        )
        is_headed = bool(cell.words & (listed("quality", "bad_reading") | {"good"}))
        is_sure = bool(cell.words & {"quality", "validity", "valid"})
        is_flag = (
            len(values) > 1 and _are_flags(values) and not cell.words & {"burner", "flame", "end", "logged"}
        )
        if is_of_quality or is_sure or (is_headed and len(values) > 1) or is_flag:
            return lambda text: (
                marks.quality_mark(cell, text, values) if is_headed or is_of_quality else UNANSWERED
            )
        return None

    def _channel_of(self, cell: HeaderCell) -> int | None:
        """The index of the channel that this column of quality is about, or None if it is about all."""
        plan = self._plan
        if not plan.series or plan.kind.KIND != "temperatures":
            return None
        others = [c for c in plan.header if c.index != cell.index and c.words & listed("quality")]
        is_own = bool(others) or bool(cell.words & listed("inlet", "outlet", "firebox"))
        before = [c.index for c in plan.header[: cell.index] if c.holds_figures and c not in others]
        return before[-1] if is_own and before else None

    def _purpose_guess(self, cell: HeaderCell, values: list[str]) -> _Guess | None:
        """How to read a column of purposes. Unknown words mean coating, which counts in the average."""
        if self._plan.kind.KIND != "usage" or self._plan.places("used_as"):
            return None
        if purposes_in(cell.words) == ["cleanup"] and _are_flags(values) and "gun" not in cell.words:
            return (
                marks.cleanup_flag_mark
                if cell.words <= {"cleanup", "clean", "up", "used", "solvent"}
                else None
            )
        is_headed = bool(cell.words & listed("purpose")) and not cell.words & listed("harmless", "status")
        if (
            is_headed
            and not cell.holds_figures
            and not _are_flags(values)
            and cell.words <= listed("purpose", "filler") | {"type"}
        ):
            return lambda text: marks.purpose_mark(text, {"used_as": "coating"})
        is_harmless = cell.words & listed("harmless")
        purposes = set(map(purpose_of, values))
        if not is_harmless and not cell.words & (listed("role") | {"description", "note"}):
            purposes.update(choice_for(text) or "" for text in values[:MOST_MARKS] if len(words_in(text)) < 4)
        if not purposes & {"diluent", "cleanup"}:
            return None
        return lambda text: marks.purpose_mark(text, READ if is_harmless else marks.status_mark(text, False))

    def _log_guess(self, cell: HeaderCell, values: list[str]) -> _Guess | None:
        filled, is_harmless = list(filter(None, values)), bool(cell.words & listed("harmless"))
        if any(map(self._known.is_name, filled)) and not cell.holds_figures:
            return None
        if guess := self._purpose_guess(cell, values):
            return guess
        if all(_PRICE.fullmatch(text) for text in values):
            return None
        if len(values) > 1 and _are_flags(values) and cell.words & listed("counting"):
            return lambda text: READ if text.casefold() in listed("yes") else UNANSWERED
        is_of_stock = any(len(words) < 5 and words & listed("of_stock") for words in map(words_in, filled))
        is_of_stock &= not is_harmless or bool(cell.words & {"type", "code"})
        is_status = is_of_stock or _is_status(cell, filled)
        says_other = any(marks.is_not_a_use(t) and (not is_harmless or len(words_in(t)) == 1) for t in filled)
        if self._plan.kind.KIND == "recovery":
            says_other = any(words_in(text) & listed("cancelling") for text in filled)
        is_coded = is_status and (len(values) > 1 or is_of_stock or self._plan.layout.use_is == "negative")
        if says_other or is_coded or (is_status and set(filled) & listed("reversal")):
            return lambda text: self._status(cell, text, is_status)
        is_harmless &= not cell.words & listed("indicator")
        return marks.flag_mark if len(values) > 1 and _are_flags(values) and not is_harmless else None

    def _status(self, cell: HeaderCell, text: str, is_status: bool) -> Mark:
        if not is_status and not marks.is_not_a_use(text) and text not in listed("reversal"):
            return READ
        signs = self._signs(cell.index)
        mark = marks.status_mark(text, signs.get(text) == {False})
        is_only_issue = [value for value, found in signs.items() if True in found] == [text]
        if mark == UNANSWERED and is_only_issue and self._plan.layout.use_is == "negative":
            return UNANSWERED if marks.is_not_a_use(text) else READ
        return mark

    def _signs(self, at: int) -> dict[str, set[bool]]:
        """For each value of a column, whether the quantities beside it have the sign of a use."""
        if at in self._signs_by_column:
            return self._signs_by_column[at]
        found = self._signs_by_column[at] = {}
        is_negative = self._plan.layout.use_is == "negative"
        for place in self._plan.places("quantity")[:1]:
            for mark, text in {(cell_at(row, at), cell_at(row, place)) for row in self._rows}:
                if size := rough_size(text):
                    found.setdefault(mark_text(mark), set()).add((size < 0) == is_negative)
        return found

    def _guess_sign(self) -> None:
        """Decide whether uses are negative, as in business systems. One minus in a log is a mistake."""
        plan, places = self._plan, self._plan.places("quantity")
        if plan.kind.KIND != "usage" or plan.layout.use_is or plan.series or len(places) != 1:
            return
        plan.layout.use_is = "positive"
        cell = plan.header[places[0]]
        if all(c.text.casefold() == plan.targets.get(c.index) for c in plan.header):
            return
        sizes = [size for text in column_at(self._rows[:2000], cell.index) if (size := rough_size(text))]
        negative = sum(size < 0 for size in sizes)
        is_of_stock = any(c.words & (listed("status") | {"issued", "issue", "posting"}) for c in plan.header)
        is_most = 2 * negative >= len(sizes) and sum(sizes) <= 0 if is_of_stock else 2 * negative > len(sizes)
        if negative > (0 if is_of_stock else 1) and is_most:
            plan.layout.use_is = "negative"

    def _guess_other_sign(self) -> None:
        """Read positive rows as returns if they have an issue's code. Without one they may be receipts."""
        plan = self._plan
        if plan.layout.use_is != "negative" or plan.layout.other_sign:
            return
        for at in plan.places(MARKS):
            values = plan.columns[at].values
            mixed = [
                text for text, signs in self._signs(at).items() if False in signs and values.get(text) == READ
            ]
            is_issue = all(words_in(text) & listed("issue") for text in mixed)
            if mixed and is_issue:
                plan.layout.other_sign = "return"


def _may_hold_notes(cell: HeaderCell) -> bool:
    return not cell.holds_figures and any(" " in text for text in cell.samples)


def _is_status(cell: HeaderCell, filled: list[str]) -> bool:
    """Whether its header, or its short codes, show that it says what sort of row each is."""
    if cell.words & (listed("money") | {"date", "time", "number", "quantity"}):
        return False
    texts = {text.casefold() for text in filled}
    if texts == {"in", "out"} or (1 < len(texts) < 6 and texts & listed("only_a_status")):
        return True
    if cell.words & listed("status"):
        return not all(re.search(r"\d{4}", text) for text in filled)  # Those would be transactions' numbers.
    if len(filled) < 2 or not cell.words:
        return False
    if "type" in cell.words and cell.words <= {"type", "doc", "document", "entry", "record", "row"}:
        return all(len(text) < 4 for text in filled)
    return not cell.words & listed("harmless") and all(len(text) == 1 and text.isalpha() for text in filled)


def _are_flags(values: list[str]) -> bool:
    return all(text.casefold() in listed("yes", "no") or text in ("", "*") for text in values)
