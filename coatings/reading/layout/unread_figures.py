"""Judge a log's spare column of figures, which could be a quantity, a multiplier of it or a VOC content."""

import re
from collections.abc import Sequence

from coatings.core.units import QUANTITY_UNITS
from coatings.reading.cells import Row, cell_at
from coatings.reading.layout.by_values import holds_whole_dates, is_clock, is_money
from coatings.reading.layout.counts import is_harmless_count
from coatings.reading.layout.header_meanings import meanings_of
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import is_less_water, may_be_use
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, rough_size
from coatings.reading.layout.word_lists import listed
from coatings.reading.layout_schema import CHECK_QUANTITY, CHECK_VOC, ColumnLayout
from coatings.reading.values.measures import read_heading
from coatings.reading.values.numbers import read_amount

OWN_ROWS = (
    'Give each material a row of its own, or a column headed with its name and unit, like "Toluene (gal)".'
)
_LIKE_A_USE = f"This looks like a quantity used, but is not understood. {OWN_ROWS}"
_MOST_VOC_LB_GAL = 9
_MOST_COMPARED = 2000


class FigureJudge:
    """Judges one unread column of figures, by its header and the `rows` in which it is filled."""

    def __init__(self, plan: TablePlan, cell: HeaderCell, rows: Sequence[Row], known: Known) -> None:
        self._plan, self._cell, self._rows, self._known, self._kind = plan, cell, rows, known, plan.kind.KIND
        self._is_harmless_by_header = bool(cell.words & listed("harmless"))

    def verdict(self, *, has_blanks: bool) -> ColumnLayout | str:
        """The column's role, the question about it, or "" if its figures are harmless."""
        cell, words = self._cell, self._cell.words
        sizes = [size for text in cell.samples if (size := rough_size(text)) is not None]
        if holds_whole_dates(cell) or not any(sizes) or all(map(is_clock, cell.samples)):
            return ""
        if not cell.holds_figures and not (cell.unit in QUANTITY_UNITS or words & listed("multiplier")):
            return ""
        if words == {"material"} and _are_labels(cell, sizes):
            return ""
        is_price = words & listed("money") - ({"rate"} if cell.unit and _may_be_thinning(cell) else set())
        if (
            is_price
            or "$" in cell.text
            or all("$" in text for text in cell.samples)
            or is_money(cell, self._plan.header)
        ):
            return ""
        if self._kind == "usage" and self._states_voc():
            return self._voc_check()
        if doubt := self._about_stock() or self._changes_quantity(sizes):
            return doubt
        if self._kind == "usage" and (verdict := self._second_quantity()) is not None:
            return verdict
        is_about_use = cell.unit in ("", "%", "lb/gal", "g/L", *QUANTITY_UNITS)
        if self._is_harmless_by_header or "voc" in words or not is_about_use or _are_labels(cell, sizes):
            return ""
        meanings = meanings_of(self._plan.kind, cell.readings[-1])
        is_other_field = meanings and meanings[0].target != "quantity"  # A better column gives that field.
        if is_other_field or is_harmless_count(self._plan, cell, self._rows, has_blanks=has_blanks):
            return ""
        return (
            "The header is not understood, and these figures could be a quantity, a multiplier of it or a "
            "VOC content. Head the column with what it is, or remove it if it is none of those."
        )

    def _about_stock(self) -> str:
        """Ask about a figure that is needed to work out the use from the stock before and after."""
        plan, words = self._plan, self._cell.words
        if plan.places("opening") and not plan.places("quantity") and words & listed("stock_change"):
            return (
                "The use is worked out as opening + added − closing, and these figures may change that. "
                "Head the column added if it is what came in, or give the quantity that was used."
            )
        headers = [plan.header[at].words for at in plan.places("quantity")]
        is_of_additions = any(own & listed("of_use") == {"added"} for own in headers) and not plan.series
        if is_of_additions and words & listed("before_or_after") and not words & {"time", "viscosity"}:
            return (
                "Beside the stock before and after, what was added is not what was used. Head the three "
                "columns opening, added and closing."
            )
        return ""

    def _changes_quantity(self, sizes: list[float]) -> str:
        if (self._is_multiplier() and set(sizes) != {1}) or self._is_leftover():
            return (
                "These figures may multiply the quantity or take from it, as a container's size, a count "
                "or a return does. Give the quantity that was used, or have it multiplied by this column."
            )
        return ""

    def _is_leftover(self) -> bool:
        words = self._cell.words
        is_of_stock = words & {"stock", "inventory", "hand", "tank", "hours", "life"}
        return bool(words & listed("leftover")) and not is_of_stock and not self._is_plainly_used()

    def _states_voc(self) -> bool:
        cell = self._cell
        if "voc" not in cell.words or cell.words & {
            "limit",
            "allowed",
            "allowable",
            "average",
            "daily",
            "day",
        }:
            return False
        is_small = all((rough_size(text) or 0) < _MOST_VOC_LB_GAL for text in cell.samples)
        is_content = "content" in cell.words or (
            is_small and not cell.words & (listed("harmless") | {"total"})
        )
        return cell.unit in ("lb/gal", "g/L", "%") or (not cell.unit and is_content)

    def _voc_check(self) -> ColumnLayout | str:
        """Have a stated VOC checked against the material that its header names, or the one to its left."""
        cell, columns = self._cell, self._plan.columns
        named = self._known.materials.find(cell.text)[0]
        own = [at for at, column in columns.items() if named and column.fixed.get("material") == named]
        pairs = {
            column.beside["material"]: at for at, column in columns.items() if "material" in column.beside
        }
        own = own or [pairs[name] for name in sorted(pairs) if name < cell.index][-1:]
        own = own or [at for at in self._plan.places("quantity") if not columns[at].gives_own_record]
        if not own and not self._plan.places("material"):
            return (
                "This states a VOC content, but not of which material. Put the material's name in its header."
            )
        return ColumnLayout(CHECK_VOC, unit=cell.unit, of=own[0] if own and self._plan.series else None)

    def _is_multiplier(self) -> bool:
        cell = self._cell
        if cell.words & {"tip", "nozzle", "voc", "emission", "part", "serial"}:
            return False
        if "count" in cell.words and cell.words <= {"count", "item", "unit"}:
            return True
        is_count = bool(re.search(r"(?i)(?:#|no\.?|number) of|count|how many", cell.text))
        is_label = "number" in cell.words and not is_count  # "Drum No." names a drum.
        is_in_gallons = any(self._plan.columns[at].unit for at in self._plan.places("quantity"))
        is_size = bool(cell.words & {"size"}) and is_in_gallons and self._is_plainly_used()
        return bool(cell.words & listed("multiplier")) and not is_label and not is_size

    def _is_plainly_used(self) -> bool:
        """Return whether the quantity's header says "used" or the like.

        Then it is the whole quantity, whatever the size of the drum that it came from.
        """
        return all(
            self._plan.header[at].words & {"used", "applied", "consumed"}
            for at in self._plan.places("quantity")
        )

    def _second_quantity(self) -> ColumnLayout | str | None:
        """Judge a column that looks like a quantity of something. Return None for any other."""
        cell, plan = self._cell, self._plan
        if _may_be_thinning(cell) and not plan.series:
            return _LIKE_A_USE
        is_no_use = cell.words & listed("never_use", "harmless_with_a_unit") or is_less_water(cell.words)
        if is_no_use or self._repeats_quantities():
            return ""
        is_plain = cell.words <= listed("of_use", "of_amount", "filler") | {"total"}
        if is_plain and cell.unit in QUANTITY_UNITS and not plan.series:
            return ColumnLayout(CHECK_QUANTITY, unit=cell.unit)
        if cell.words & {"total", "totals", "sum"} and not cell.words & listed("thinner_names"):
            return ""
        if _holds_quantities(cell) and not cell.words & {"tank", "pot", "capacity"}:
            return _LIKE_A_USE
        if may_be_use(cell, self._known, needs_unit=True) and (cell.unit or not self._is_harmless_by_header):
            return _LIKE_A_USE
        return _LIKE_A_USE if cell.words & listed("thinner_names") or cell.words == {"part", "b"} else None

    def _repeats_quantities(self) -> bool:
        """Whether it is the row's quantities added up, or one of the parts that add up to its quantity."""
        plan, cell = self._plan, self._cell
        parts = [c.index for c in plan.header if c.index not in plan.places("quantity") and _is_part(c)]
        own = parts if cell.index in parts and len(parts) > 1 else [cell.index]
        if own == [cell.index] and not cell.words <= listed("of_use", "of_amount", "around_a_quantity"):
            return False

        def total(row: Row, places: list[int]) -> float:
            return sum(rough_size(cell_at(row, at)) or 0 for at in places)

        places = plan.places("quantity")
        return all(abs(total(row, own) - total(row, places)) < 1e-6 for row in self._rows[:_MOST_COMPARED])


def _may_be_thinning(cell: HeaderCell) -> bool:
    """Whether a header with a harmless word still speaks of thinner that is added: "Thinner start (gal)"."""
    words = cell.words
    is_thinner = words & listed("thinner_names") or "makeup" in words or words >= {"make", "up"}
    is_reading = words & (listed("before_or_after") | {"rate", "meter"})
    is_of_other = words & (
        listed("stock_change") | {"inventory", "stock", "recovered", "recovery", "air", "time"}
    )
    return bool(is_thinner and is_reading and not is_of_other) or words >= {"viscosity", "adjustment"}


def _holds_quantities(cell: HeaderCell) -> bool:
    """Whether its cells are like "5 gal". "2L" and "5G" may be labels."""
    units = (amount.unit for text in cell.samples if (amount := read_amount(text.strip())))
    return any(len(unit) > 1 and read_heading(unit).unit in QUANTITY_UNITS for unit in units)


def _is_part(cell: HeaderCell) -> bool:
    """Whether it may be one part of the quantity, like a mixer's "A Volume (cc)" or "1st shift (gal)"."""
    words = cell.words - listed("of_use", "of_amount") - {"part", "component"}
    is_amount = cell.unit or cell.words != {"shift"}
    return cell.holds_figures and bool(words and is_amount) and words <= listed("part_of_a_quantity")


def _are_labels(cell: HeaderCell, sizes: list[float]) -> bool:
    """Whether the numbers are such as name things: long and of one length, or counting the rows."""
    texts = [text.strip() for text in cell.samples]
    if (
        all(re.fullmatch(r"\d+[-/]?[A-Za-z]{1,2}\d*|\d{3,}-\d+", text) for text in texts)
        and not cell.holds_units
    ):
        return True
    if cell.unit or not all(map(str.isdigit, texts)):
        return False
    counts_rows = len(sizes) > (3 if cell.text else 1) and sizes == [
        sizes[0] + step for step in range(len(sizes))
    ]
    return counts_rows or (len(set(map(len, texts))) == 1 and (len(texts[0]) > 4 or texts[0][0] == "0"))
