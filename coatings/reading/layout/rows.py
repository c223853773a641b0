"""Tell records from totals, notes and blank rows. A doubtful row is a record, and may then be refused."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from fractions import Fraction

from coatings.core.columns import Column
from coatings.core.record import columns_of
from coatings.reading.cells import ErrorCell, MergedCell, Row, cell_at, column_at, filled
from coatings.reading.layout.context import is_day_heading
from coatings.reading.layout.header_meanings import is_figure
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.material_lists import kind_in, source_in
from coatings.reading.layout.row_rules import MOST_RULES, row_pattern
from coatings.reading.layout.table_plan import TablePlan, is_amount
from coatings.reading.layout.word_lists import purpose_of
from coatings.reading.layout_schema import BY_POSITION, RowRule
from coatings.reading.values.converter import is_free_text
from coatings.reading.values.dates import MONTHS, looks_like_date, spell, split_clock
from coatings.reading.values.measures import read_heading, word_set
from coatings.reading.values.numbers import own_mark, read_amount

BLANK = "blank"
TOTAL = "totals"
NOTE = "titles or notes"
UNUSED = "nothing entered"
REASONS = {"total": TOTAL, "note": NOTE, "unused": UNUSED}
MOST_SUMMED = 200

_RULES: dict[str, RowRule] = {TOTAL: "total", NOTE: "note", UNUSED: "unused", BY_POSITION: BY_POSITION}
_DIGITS_ONLY = re.compile(r"[0-9][0-9/.:+ TZ-]*(?:[APap][Mm])?")
_SUMS = word_set(
    "total totals subtotal subtotals sum average mean minimum maximum min max count summary ytd mtd"
)
_UNSEEN = "\0\x1a\ufeff\u200b"
_ZERO = re.compile(r"0(?:[.,]0*)?")
_TOTALS = word_set("total totals subtotal subtotals sum")
_SUM_WORD = re.compile("|".join(["avg", *_SUMS]), re.IGNORECASE)
_AROUND_A_SUM = (
    _SUMS
    | frozenset(MONTHS)
    | word_set(
        "grand sub daily weekly monthly yearly annual day week month year quarter period to date page "
        "running all line lines material used usage use quantity shift"
    )
)
_REMARK = re.compile(
    r"(?i)^[#*(]|^\W*$|:|^(?:notes?|prepared|signed|printed|page|end of|source)\b|(?:\S+\s+){6}"
)


class RowSorter:
    """Sorts the rows under one header. For speed, it examines only those with an odd date or name."""

    def __init__(self, plan: TablePlan, known: Known) -> None:
        self._plan, self._known = plan, known
        columns = columns_of(plan.kind)
        placed = [(s.place, columns[s.column]) for s in plan.sources if s.place is not None]
        placed = [pair for pair in placed if pair[1].name != "shift"]  # A form's spare rows may have one.
        self._placed = placed
        halves = [source.date_index for source in plan.sources if source.date_index is not None]
        dates = [at for at, column in placed if column.required and column.type in (date, datetime)]
        self.date_index: int | None = next(iter(halves or dates), None)
        self._names = [(at, column) for at, column in placed if column.required and column.names]
        self._figures = [at for at, column in placed if is_figure(column)]
        self._figures += [series.figure.place for series in plan.series if series.figure.place is not None]
        self._free_text = {at for at, column in placed if is_free_text(column)}
        self._said = [at for at, column in placed if not column.units] + self._figures + halves
        self._said += [at for column in plan.columns.values() for at in column.beside.values()]
        self._is_list = self.date_index is None
        self.defines_names = self._is_list and any(column.names == "own" for _at, column in self._names)

    def suspects(self, rows: Sequence[Row]) -> list[int]:
        if self.date_index is None:
            return list(range(len(rows)))
        found: set[int] = set()
        for index, column in [(self.date_index, None), *self._names]:
            cells = column_at(rows, index)
            if odd := self._odd(set(cells), column):
                found.update(at for at, cell in enumerate(cells) if cell in odd)
        return sorted(found)

    def rule_for(self, row: Row) -> str:
        """Return the layout's rule for rows like this one, or ""."""
        rules = self._plan.layout.rows
        return rules.get(row_pattern(row, self._known), "") if rules else ""

    def add_rule(self, row: Row, reason: str) -> None:
        layout = self._plan.layout
        if reason != BLANK and len(layout.rows) < MOST_RULES:
            layout.rows = layout.rows | {row_pattern(row, self._known): _RULES[reason]}

    def guess_reason(self, row: Row) -> str:
        """Why the row is no record, or "" if it is one."""
        if not any(cell.strip().strip(_UNSEEN) for cell in row if not isinstance(cell, MergedCell)):
            return BLANK
        if self._is_total(row):
            return TOTAL
        if self._is_unused(row):
            return UNUSED
        return NOTE if self._is_note(row) else ""

    def has_date(self, row: Row) -> bool:
        return self.date_index is not None and _is_date(cell_at(row, self.date_index))

    def looks_like_record(self, row: Row) -> bool:
        has_figure = any(read_amount(cell_at(row, at).strip()) for at in self._figures)
        return has_figure and (self.has_date(row) or (self._is_list and len(filled(row)) > 2))

    def has_values(self, row: Row) -> bool:
        """Whether a figure or a choice is in its place: "Coater, recovery, day" is a line, not a header."""
        return any(is_amount(cell_at(row, at)) for at in self._figures) or any(
            _is_choice(column, cell_at(row, at)) for at, column in self._placed
        )

    def is_unlabelled_sum(self, row: Row, above: Sequence[Row]) -> bool:
        """Whether it has only figures, each the sum of those above it."""
        places = [at for at in self._figures if cell_at(row, at).strip()]
        if len(above) < 2 or not places or any(cell_at(row, at).strip() for at in {*self._said} - {*places}):
            return False
        return all(_size(row[at]) == sum(map(_size, column_at(above, at))) for at in places)

    def is_named_total(self, row: Row, above: Sequence[Row]) -> bool:
        """Whether it defines a line or material called "Total": a full row that is no sum."""
        places = [at for at in self._figures if _size(cell_at(row, at))]
        if not places or len(above) >= MOST_SUMMED:
            return False
        others = [other for other in above if other != row]
        is_full = len(filled(row)) >= min((len(filled(other)) for other in others), default=0)
        return is_full and not any(_size(row[at]) == sum(map(_size, column_at(others, at))) for at in places)

    def _odd(self, cells: set[str], column: Column | None) -> set[str]:
        if column is None:
            return {cell for cell in cells if not _DIGITS_ONLY.fullmatch(cell) and not looks_like_date(cell)}
        return {
            cell
            for cell in cells
            if not cell.strip() or (_SUM_WORD.search(cell) and not self._known.is_name(cell))
        }

    def _is_total(self, row: Row) -> bool:
        keys = {self.date_index, *(at for at, _column in self._names)}
        if self._is_list:
            has_words = any(cell_at(row, at).strip() for at in {*self._said} - keys - {*self._figures})
            return not has_words and any(_is_bare_sum(cell_at(row, at)) for at in keys if at is not None)
        if self.has_date(row):
            return any(self._is_sum_label(cell_at(row, at), _TOTALS) for at, _column in self._names)
        return any(
            self._is_undated_sum_label(cell) if at in keys else self._is_sum_label(cell, _TOTALS)
            for at, cell in enumerate(row[:50])
            if at not in self._free_text
        )

    def _is_undated_sum_label(self, cell: str) -> bool:
        """Return whether a cell in a row with no date labels a total, as "Total for Smith job" does."""
        is_total = bool(read_heading(cell).words & (_TOTALS - {"sum"})) and not self._known.is_name(cell)
        return is_total or self._is_sum_label(cell, _SUMS)

    def _is_sum_label(self, cell: str, sums: frozenset[str]) -> bool:
        """Return whether the cell labels a sum, like "Daily total". "Total Bond" may be a material."""
        if not read_heading(cell).words & sums or self._known.is_name(cell):
            return False
        rest = read_heading(self._known.lines.find(self._known.materials.find(cell)[1])[1]).words
        is_numbered = bool(rest & (_AROUND_A_SUM - _SUMS))
        return all(word in _AROUND_A_SUM or (is_numbered and word.isdigit()) for word in rest)

    def _is_unused(self, row: Row) -> bool:
        """Whether it is a form's spare row, which has only a prefilled unit, date or line, or a 0."""
        said = {at for at in self._said if cell_at(row, at).strip()}
        said -= {at for at in self._figures if _ZERO.fullmatch(cell_at(row, at))}
        if not said:
            return any(cell_at(row, s.place or 0).strip() for s in self._plan.sources) or len(filled(row)) > 1
        if self._plan.kind.KIND != "usage" or not self.has_date(row):
            return False
        lines = {at for at, _column in self._names if self._known.lines.get(cell_at(row, at))}
        return said <= {self.date_index, *lines, *self._free_text}

    def _is_note(self, row: Row) -> bool:
        cells = [cell for cell in row if cell.strip() and not isinstance(cell, MergedCell)]
        if any(isinstance(cell_at(row, at), ErrorCell) for at in self._said):
            return False
        if self._plan.kind.KIND == "materials" and len(cells) == 1 and (kind_in(cells) or source_in(cells)):
            return True
        if self._is_list and self._plan.kind.KIND == "usage" and self._is_heading(row, cells):
            return True
        if self._is_list:
            is_nameless = not any(cell_at(row, at).strip() for at in self._said)
            return is_nameless or (
                len(cells) <= 2 and bool(_REMARK.search(cells[0][:200])) and not self._has_figure(row)
            )
        has_date, has_figure = self.has_date(row), self._has_figure(row)
        if len(cells) == 1:
            return not (has_date or has_figure or self._known.materials.get(cells[0]))
        if cells[0].strip().endswith(":") or (len(cells) == 2 and cells[0].strip().lower() == "line"):
            return not (has_date and has_figure)
        has_name = any(self._known.is_name(cell_at(row, at)) for at, _column in self._names)
        has_name |= any(map(self._known.materials.get, cells[:50]))
        return bool(self._figures) and not (has_date or has_figure or has_name)

    def _is_heading(self, row: Row, cells: list[str]) -> bool:
        is_purpose = len(cells) == 1 and purpose_of(cells[0]) and not self._known.is_name(cells[0])
        return bool(is_purpose) or is_day_heading(row)

    def _has_figure(self, row: Row) -> bool:
        return any(
            re.search(r"\d", cell) and len(cell) < 30 for cell in (cell_at(row, at) for at in self._figures)
        )


def announces_summary(row: Row) -> bool:
    cells = filled(row)
    return len(cells) == 1 and bool(read_heading(cells[0]).words & {"summary", "totals", "recap"})


def _is_bare_sum(cell: str) -> bool:
    words = read_heading(cell).words
    is_sum = bool(words & (_TOTALS | {"average"})) and words <= _AROUND_A_SUM
    return is_sum and cell.strip()[:1].isalpha()


def _is_choice(column: Column, cell: str) -> bool:
    try:
        return bool(column.choices and cell.strip() and column.read(cell))
    except ValueError:
        return False


def _is_date(cell: str) -> bool:
    return bool(_DIGITS_ONLY.fullmatch(cell.strip()) or looks_like_date(cell) or spell(split_clock(cell)[0]))


def _size(cell: str) -> Fraction:
    amount = read_amount(cell.strip())
    try:
        return Fraction(amount.plain(lambda number: own_mark(number) or ".")) if amount else Fraction(0)
    except (ValueError, ZeroDivisionError):
        return Fraction(0)
