"""Whether a log writes its uses as negative quantities, and what those of the other sign are."""

from collections.abc import Sequence

from coatings.reading.cells import Row, cell_at, column_at
from coatings.reading.layout.marks import mark_text
from coatings.reading.layout.table_plan import TablePlan, rough_size
from coatings.reading.layout.word_lists import listed, words_in
from coatings.reading.layout_schema import MARKS, READ


class QuantitySigns:
    """The signs of the quantities in one block of rows."""

    def __init__(self, plan: TablePlan, rows: Sequence[Row]) -> None:
        self._plan, self._rows = plan, rows
        self._by_column: dict[int, dict[str, set[bool]]] = {}

    def beside(self, at: int) -> dict[str, set[bool]]:
        """For each value of a column, whether the quantities beside it have the sign of a use."""
        if at in self._by_column:
            return self._by_column[at]
        found = self._by_column[at] = {}
        is_negative = self._plan.layout.use_is == "negative"
        for place in self._plan.places("quantity")[:1]:
            for mark, text in {(cell_at(row, at), cell_at(row, place)) for row in self._rows}:
                if size := rough_size(text):
                    found.setdefault(mark_text(mark), set()).add((size < 0) == is_negative)
        return found

    def guess_sign(self) -> None:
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

    def guess_other_sign(self) -> None:
        """Read positive rows as returns if they have an issue's code. Without one they may be receipts."""
        plan = self._plan
        if plan.layout.use_is != "negative" or plan.layout.other_sign:
            return
        for at in plan.places(MARKS):
            values = plan.columns[at].values
            mixed = [
                text for text, signs in self.beside(at).items() if False in signs and values.get(text) == READ
            ]
            is_issue = all(words_in(text) & listed("issue") for text in mixed)
            if mixed and is_issue:
                plan.layout.other_sign = "return"
