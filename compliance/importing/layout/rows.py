"""Which rows under a header are records. When in doubt a row is one, to be refused if it cannot be read."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from fractions import Fraction

from coatings.columns import Column
from coatings.records import columns_of
from compliance.importing.cells import Broken, Merged, Row, cell_at, column_at, filled
from compliance.importing.layout.known import Known
from compliance.importing.layout.meanings import is_figure
from compliance.importing.layout.plans import Plan
from compliance.importing.values.dates import MONTHS, looks_like_date, spell, split_clock
from compliance.importing.values.measures import read_heading, word_set
from compliance.importing.values.numbers import own_mark, read_amount

BLANK = "blank"
TOTAL = "totals"
NOTE = "titles or notes"
UNUSED = "nothing entered"

_DIGITS_ONLY = re.compile(r"[0-9][0-9/.:+ TZ-]*(?:[APap][Mm])?")
_SUMS = word_set("total totals subtotal subtotals sum average mean minimum maximum min max count summary")
_SUM_WORD = re.compile("|".join(["avg", *_SUMS]), re.IGNORECASE)
_AROUND_A_SUM = (
    _SUMS
    | frozenset(MONTHS)
    | word_set(
        "grand sub daily weekly monthly yearly annual day week month year quarter period to date ytd mtd "
        "page "
        "running all line lines material used usage use quantity shift"
    )
)
_REMARK = re.compile(
    r"(?i)^[#*(]|^\W*$|:|^(?:notes?|prepared|signed|printed|page|end of|source)\b|(?:\S+\s+){6}"
)


class Sorter:
    """Looks closely only at the rows whose date or names are not what a record would have."""

    def __init__(self, plan: Plan, known: Known) -> None:
        self._plan, self._known = plan, known
        columns = columns_of(plan.kind)
        placed = [(s.place, columns[s.column]) for s in plan.sources if s.place is not None]
        halves = [source.date_index for source in plan.sources if source.date_index is not None]
        dates = [at for at, column in placed if column.required and column.type in (date, datetime)]
        self.date_index: int | None = next(iter(halves or dates), None)
        self._names = [(at, column) for at, column in placed if column.required and column.names]
        self._figures = [at for at, column in placed if is_figure(column)]
        self._figures += [series.figure.place for series in plan.series if series.figure.place is not None]
        self._free_text = {at for at, column in placed if _is_free_text(column)}
        self._said = [at for at, column in placed if not column.units] + self._figures + halves
        self._is_list = self.date_index is None

    def suspects(self, rows: Sequence[Row]) -> list[int]:
        if self._is_list:
            return list(range(len(rows)))
        found: set[int] = set()
        for index, column in [(self.date_index, None), *self._names]:
            if index is not None:
                cells = column_at(rows, index)
                if odd := self._odd(set(cells), column):
                    found.update(at for at, cell in enumerate(cells) if cell in odd)
        return sorted(found)

    def reason_to_leave_out(self, row: Row) -> str:
        """ "" for a record."""
        if not any(cell.strip(" \t\xa0\0\x1a\ufeff\u200b") for cell in row if not isinstance(cell, Merged)):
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

    def is_unlabelled_sum(self, row: Row, above: Sequence[Row]) -> bool:
        """Whether it has only figures, each the sum of those above it."""
        places = [at for at in self._figures if cell_at(row, at).strip()]
        if len(above) < 2 or not places or any(cell_at(row, at).strip() for at in {*self._said} - {*places}):
            return False
        return all(_size(row[at]) == sum(map(_size, column_at(above, at))) for at in places)

    def _odd(self, cells: set[str], column: Column | None) -> set[str]:
        if column is None:
            return {cell for cell in cells if not _DIGITS_ONLY.fullmatch(cell) and not looks_like_date(cell)}
        return {
            cell
            for cell in cells
            if not cell.strip() or (_SUM_WORD.search(cell) and not self._known.is_name(cell))
        }

    def _is_total(self, row: Row) -> bool:
        has_date = self.has_date(row)
        keys = {self.date_index, *(at for at, _column in self._names)}
        for at, cell in enumerate(row[:50]):
            if at in keys or not (has_date or self._is_list or at in self._free_text):
                is_loose = not has_date and not self._is_list and at in keys
                if self._is_sum_label(cell, is_loose):
                    return True
        return False

    def _is_sum_label(self, cell: str, is_loose: bool) -> bool:
        """ "Total Bond" may be a material. With no date beside it, "Total for Smith job" is a total."""
        words = read_heading(cell).words
        if not words & _SUMS or (not self._is_list and self._known.is_name(cell)):
            return False
        if is_loose and words & {"total", "totals", "subtotal", "subtotals"}:
            return True
        if self._is_list:
            return words <= _AROUND_A_SUM and not words & {"max", "min", "maximum", "minimum"}
        rest = read_heading(self._known.lines.find(self._known.materials.find(cell)[1])[1]).words
        is_numbered = bool(rest & (_AROUND_A_SUM - _SUMS))
        return all(word in _AROUND_A_SUM or (is_numbered and word.isdigit()) for word in rest)

    def _is_unused(self, row: Row) -> bool:
        """A form's spare row, where only a unit, a date or the line was filled in beforehand."""
        said = {at for at in self._said if cell_at(row, at).strip()}
        if not said:
            return any(cell_at(row, s.place or 0).strip() for s in self._plan.sources) or len(filled(row)) > 1
        if self._plan.kind.KIND != "usage" or not self.has_date(row):
            return False
        lines = {at for at, _column in self._names if self._known.lines.get(cell_at(row, at))}
        return said <= {self.date_index, *lines, *self._free_text}

    def _is_note(self, row: Row) -> bool:
        cells = [cell for cell in row if cell.strip() and not isinstance(cell, Merged)]
        if any(isinstance(cell_at(row, at), Broken) for at in self._said):
            return False
        if self._is_list:
            is_nameless = not any(cell_at(row, at).strip() for at in self._said)
            return is_nameless or (
                len(cells) <= 2 and bool(_REMARK.search(cells[0])) and not self._has_figure(row)
            )
        if self.has_date(row) or (self._has_figure(row) and len(cells) > 1):
            return cells[0].strip().endswith(":")
        if len(cells) == 1:
            return not self._known.materials.get(cells[0]) and not self._has_figure(row)
        return cells[0].strip().endswith(":") or not any(
            self._known.is_name(cell_at(row, at)) for at, _column in self._names
        )

    def _has_figure(self, row: Row) -> bool:
        return any(
            re.search(r"\d", cell) and len(cell) < 30 for cell in (cell_at(row, at) for at in self._figures)
        )


def announces_summary(row: Row) -> bool:
    cells = filled(row)
    return len(cells) == 1 and bool(read_heading(cells[0]).words & {"summary", "totals", "recap"})


def _is_free_text(column: Column) -> bool:
    return column.type is str and not (column.names or column.choices or column.units)


def _is_date(cell: str) -> bool:
    return bool(_DIGITS_ONLY.fullmatch(cell.strip()) or looks_like_date(cell) or spell(split_clock(cell)[0]))


def _size(cell: str) -> Fraction:
    amount = read_amount(cell.strip())
    try:
        return Fraction(amount.plain(lambda number: own_mark(number) or ".")) if amount else Fraction(0)
    except (ValueError, ZeroDivisionError):
        return Fraction(0)
