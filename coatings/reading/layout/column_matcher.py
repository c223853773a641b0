"""Guess a table's kind and its columns' meanings from the header. What a layout says is taken as said."""

from copy import deepcopy
from datetime import date, datetime

from msgspec.structs import replace

from coatings.core.record import Record, columns_of
from coatings.reading.layout.by_values import guess_by_values, holds_stamps
from coatings.reading.layout.header_meanings import EXACT, STRONG, WEAK, Meaning, is_figure, meanings_of
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import (
    batch_of,
    chosen_series,
    day_series,
    is_less_water,
    known_series,
    may_be_use,
    purpose_series,
)
from coatings.reading.layout.side_by_side import material_pairs
from coatings.reading.layout.split_columns import guess_split_columns
from coatings.reading.layout.table_plan import HeaderCell, TablePlan, is_amount, unit_column_of
from coatings.reading.layout.word_lists import purpose_of
from coatings.reading.layout_schema import ROLES, UNANSWERED, ColumnLayout, TableLayout
from coatings.reading.values.measures import own_unit, read_heading
from coatings.records.kinds import FILE_KINDS


def best_plan(
    header: list[HeaderCell], known: Known, layout: TableLayout, is_about_recovery: bool, has_day: bool
) -> TablePlan:
    """Return the plan for the kind of record that fits the header best.

    `has_day` is whether a title gives the day.
    """
    kinds = [FILE_KINDS[layout.kind]] if layout.kind in FILE_KINDS else list(FILE_KINDS.values())
    if not is_about_recovery:
        kinds = [kind for kind in kinds if _is_exactly(kind, header)] or kinds
    blank = (TablePlan(kind, header, layout=replace(layout), has_day_in_title=has_day) for kind in kinds)
    return max((_Planner(plan, known, is_about_recovery).plan() for plan in blank), key=lambda p: p.score)


def _is_exactly(kind: type[Record], header: list[HeaderCell]) -> bool:
    """Whether the header has only this kind's own column names. Then nothing needs guessing."""
    names, columns = {cell.text.casefold() for cell in header}, columns_of(kind)
    has_required = all(name in names for name, column in columns.items() if column.required)
    return has_required and names <= columns.keys() and not (kind.ONE_OF and names.isdisjoint(kind.ONE_OF))


class _Planner:
    def __init__(self, plan: TablePlan, known: Known, is_recovery: bool) -> None:
        self._plan, self._kind, self._known = plan, plan.kind, known
        self._columns = columns_of(plan.kind)
        self._takes_any_quantity = plan.kind.KIND == "recovery" and (
            is_recovery or plan.layout.kind == "recovery"
        )
        self._candidates: dict[str, list[tuple[HeaderCell, Meaning]]] = {}

    def plan(self) -> TablePlan:
        plan, is_exact = self._plan, _is_exactly(self._kind, self._plan.header)
        said = {cell.index for cell in plan.header if self._take_choice(cell)}
        if self._kind.KIND == "usage" and not is_exact:
            for at, column in material_pairs(
                [c for c in plan.header if c.index not in said], self._known
            ).items():
                self._add(at, column, STRONG)
            self._take_purposes()
        for cell in plan.header:
            if cell.text and cell.index not in said and cell.index not in plan.columns:
                self._consider(cell)
        for target in list(self._candidates):
            self._candidates[target] = self._best(target, self._candidates[target])
        self._candidates = {target: pairs for target, pairs in self._candidates.items() if pairs}
        if self._kind.KIND == "usage" and not is_exact:
            self._drop_weak_beside_series()
        self._settle()
        if not is_exact:
            guess_split_columns(plan, said)
            self._forgive_spare_doubts()
            guess_by_values(plan, self._known, said)
        if self._kind.KIND == "usage" and not is_exact:
            self._take_unknown_materials()
            self._pair_batches()
        soft = plan.may_come_from_titles | plan.marked_fields
        plan.score -= sum(0.5 if name in soft else 3 for name in plan.missing)
        plan.score += 3 if self._takes_any_quantity else 0
        return plan

    def _consider(self, cell: HeaderCell) -> None:
        meanings = [meaning for text in cell.readings for meaning in self._meanings(cell, text)]
        is_exact = bool(meanings) and meanings[0].strength == EXACT
        if self._kind.KIND == "usage" and self._holds_purposes(cell, meanings[0].target if is_exact else ""):
            meanings = [one for one in meanings if one.target in ("material", "line", "note")]
        is_words = bool(meanings and cell.samples) and not cell.holds_figures
        is_quantity = (
            any(meaning.target == "quantity" for meaning in meanings) and self._has_materials_below()
        )
        may_be_series = self._kind.KIND in ("usage", "temperatures") and not (is_exact or is_words)
        if may_be_series and not is_quantity and (series := known_series(cell, self._kind.KIND, self._known)):
            self._add(cell.index, series, EXACT + 0.5)
        elif meanings:
            # A lone "Date" is that of both a start and an end.
            for meaning in [m for m in meanings if m.target.endswith(":date")] or meanings[:1]:
                self._candidates.setdefault(meaning.target, []).append((cell, meaning))

    def _take_purposes(self) -> None:
        """Find columns that split a row's quantity by purpose. One "Thinner (gal)" is not enough for that."""
        free = [cell for cell in self._plan.header if cell.text and cell.index not in self._plan.columns]
        found = {
            c.index: one
            for c in free
            if not self._known.materials.find(c.text)[0] and (one := purpose_series(c))
        }
        purposes = {column.fixed["used_as"] for column in found.values()}
        is_grouped = any(purpose_of(self._plan.header[at].group) in ("diluent", "cleanup") for at in found)
        if (len(purposes) > 1 or is_grouped) and not self._plan.series and self._has_materials_below():
            for at, column in found.items():
                self._add(at, column, STRONG)

    def _holds_purposes(self, cell: HeaderCell, named: str) -> bool:
        """Whether it has words like Thinning. `named` is the field whose own name it has, if any."""
        texts = cell.samples if named in ("", "category", "used_as") else ()
        others = (text for text in texts if not (named == "used_as" and text in ("diluent", "cleanup")))
        return any(purpose_of(text) and not self._known.is_name(text) for text in others)

    def _has_materials_below(self) -> bool:
        """Whether a column holds known materials. "Adhesive (gal)" is then a quantity, not a material."""
        columns = (cell for cell in self._plan.header if not cell.holds_figures)
        return any(self._known.materials.get(text) for cell in columns for text in cell.samples)

    def _take_choice(self, cell: HeaderCell) -> bool:
        """Whether the layout says what the column is. One that waits for an answer is guessed afresh."""
        said = self._plan.layout.columns.get(cell.index, "")
        target = said if isinstance(said, str) else said.read_as
        name = target.replace("=", ":").partition(":")[0]
        if target == UNANSWERED or (target not in ROLES and name not in self._columns):
            return False
        if isinstance(said, ColumnLayout):
            if not all(0 <= at < len(self._plan.header) for at in (*said.beside.values(), said.of or 0)):
                return False
            self._add(cell.index, deepcopy(said), 0 if target in ROLES else EXACT)
        elif target in ROLES:
            self._add(cell.index, ColumnLayout(target, unit=cell.unit), 0)
        elif "=" in target:
            if ("temperatures" if name == "sensor" else "usage") != self._kind.KIND:
                return False
            self._add(cell.index, chosen_series(cell, target, self._known), EXACT)
        else:
            unit = read_heading(cell.text).unit if is_figure(self._columns[name]) else ""
            own = next((m for m in meanings_of(self._kind, cell.text) if m.target == target), None)
            meaning = Meaning(target, EXACT, unit or own_unit(name), own.zone if own else "")
            self._candidates.setdefault(target, []).append((cell, meaning))
        return True

    def _meanings(self, cell: HeaderCell, text: str) -> list[Meaning]:
        found = self._in_containers(cell, text) or list(meanings_of(self._kind, text))
        if not found and self._kind.KIND == "recovery" and "recover" in text.lower():
            found = list(meanings_of(self._kind, self._known.materials.find(text)[1]))  # "Toluene recovered"
        if not found and self._takes_any_quantity:
            used = meanings_of(FILE_KINDS["usage"], text)
            found = [m._replace(target="recovered", strength=STRONG) for m in used if m.target == "quantity"]
        suited = [meaning for meaning in found if self._suits(cell, meaning)]
        return suited or [meaning for meaning in found if meaning.strength > WEAK]

    def _in_containers(self, cell: HeaderCell, text: str) -> list[Meaning]:
        """Return the meanings of a header like "Pails used", unless another column gives the quantity."""
        container, rest = self._known.container_in(text) if self._kind.KIND == "usage" else ("", text)
        found = meanings_of(self._kind, f"{rest} (gal)") if container else ()
        others = (meanings_of(self._kind, one.text) for one in self._plan.header if one is not cell)
        if not found or any(one.target == "quantity" for meanings in others for one in meanings):
            return []
        return [one._replace(unit=container) for one in found]

    def _suits(self, cell: HeaderCell, meaning: Meaning) -> bool:
        column = self._columns[meaning.target.partition(":")[0]]
        if not cell.samples:
            return True
        if column.type in (date, datetime):
            return cell.holds_dates or column.type is datetime
        if names := self._known.names_for(column):
            return not cell.holds_figures or any(map(names.get, cell.samples))
        return not is_figure(column) or (cell.holds_figures and not holds_stamps(cell))

    def _best(self, target: str, found: list[tuple[HeaderCell, Meaning]]) -> list[tuple[HeaderCell, Meaning]]:
        """Choose the columns that give a field. All clear matches are kept, and must agree in each row."""
        column = self._columns[target.partition(":")[0]]
        if names := self._known.names_for(column):  # A "Product" may be what the plant makes.
            found = [
                pair for pair in found if pair[1].strength == EXACT or any(map(names.get, pair[0].samples))
            ] or found
        if self._plan.places(target) and not any(c.gives_own_record for c in self._plan.columns.values()):
            return [pair for pair in found if pair[1].strength > WEAK]  # The layout names this column.
        if strong := [pair for pair in found if pair[1].strength > WEAK]:
            return strong
        if is_figure(column):
            return [pair for pair in found if "total" not in pair[0].text.lower()] or found
        return [max(found, key=lambda pair: (bool(pair[0].samples), pair[1].strength))]

    def _drop_weak_beside_series(self) -> None:
        """Drop weak guesses at the quantity and material where each material has its own column.

        Beside a column for each material, "Total (gal)" is not another use.
        """
        plan = self._plan
        if "date" not in self._candidates and not plan.series:
            for at, series in day_series(plan.header).items():
                self._add(at, series, WEAK)
        if plan.series and ("material" not in self._candidates or self._has_only_weak("quantity")):
            self._drop_weak("quantity")
        if self._has_only_weak("material") and plan.series and "quantity" not in self._candidates:
            self._drop_weak("material", unless_known=True)
        if sum("material" in column.beside for column in plan.columns.values()) > 1:
            self._candidates.pop("material", None)
            self._candidates.pop("quantity", None)

    def _take_unknown_materials(self) -> None:
        """With no column of materials, take each spare quantity for a material, to be refused if unknown."""
        plan = self._plan
        if plan.places("material") or any(source.column == "quantity" for source in plan.sources):
            return
        needs_unit = all(series.figure.unit for series in plan.series)
        for cell in plan.header:
            if cell.index not in plan.columns and may_be_use(cell, self._known, needs_unit=needs_unit):
                self._add(cell.index, chosen_series(cell, "material=", self._known), 0.5)

    def _pair_batches(self) -> None:
        plan = self._plan
        for cell in plan.header if plan.series else ():
            material = "" if cell.index in plan.columns else batch_of(cell, self._known)
            for column in list(plan.columns.values()) if material else ():
                if column.fixed.get("material") == material:
                    column.beside["batch"] = cell.index
                    plan.columns[cell.index] = ColumnLayout("batch")

    def _has_only_weak(self, target: str) -> bool:
        return all(meaning.strength <= WEAK for _cell, meaning in self._candidates.get(target, ()))

    def _drop_weak(self, target: str, *, unless_known: bool = False) -> None:
        pairs = self._candidates.get(target, [])
        has_names = any(self._known.materials.get(sample) for cell, _ in pairs for sample in cell.samples)
        is_long = target == "quantity" and "material" in self._candidates and self._series_name_materials()
        if self._has_only_weak(target) and not (unless_known and has_names) and not is_long:
            self._candidates.pop(target, None)

    def _series_name_materials(self) -> bool:
        return any(source.column == "material" for series in self._plan.series for source in series.fixed)

    def _add(self, at: int, column: ColumnLayout, score: float) -> None:
        self._plan.columns[at] = column
        self._plan.score += score

    def _settle(self) -> None:
        self._pair_dates_with_times()
        for pairs in self._candidates.values():
            self._plan.score += max(meaning.strength for _cell, meaning in pairs)
            for cell, meaning in pairs:
                self._add_meaning(cell, meaning)
        self._forgive_spare_doubts()

    def _pair_dates_with_times(self) -> None:
        for target in [target for target in self._candidates if target.endswith(":date")]:
            whole = target.removesuffix(":date")
            halves = self._candidates[target]
            halves.sort(key=lambda pair: whole not in pair[0].text.lower())
            del halves[1:]
            if whole not in self._candidates and not self._plan.places(whole):
                del self._candidates[target]
                if self._columns[whole].required or whole in halves[0][0].text.lower():
                    self._candidates[whole] = [(halves[0][0], halves[0][1]._replace(target=whole))]

    def _add_meaning(self, cell: HeaderCell, meaning: Meaning) -> None:
        plan = self._plan
        if meaning.doubt and not any(map(is_amount, cell.samples)):
            return
        if meaning.doubt:
            plan.doubts[cell.index] = meaning.doubt
        if meaning.target == "recovered" and not meanings_of(self._kind, cell.text):
            plan.remarks[cell.index] = "was read as solvent recovered"
        if meaning.remark:
            plan.remarks[cell.index] = meaning.remark
        has_unit = own_unit(meaning.target) or unit_column_of(self._kind, meaning.target)
        column = ColumnLayout(meaning.target, unit=meaning.unit if has_unit else "", zone=meaning.zone)
        column.less_water = meaning.target == "quantity" and is_less_water(cell.words)
        plan.columns.setdefault(cell.index, column)

    def _forgive_spare_doubts(self) -> None:
        """Leave out an unclear column of solids, volatiles or water where another gives what is needed."""
        plan = self._plan
        sure = {target.partition("_")[0] for target in plan.targets.values()}
        for at in list(plan.doubts):
            part = plan.columns[at].read_as.partition("_")[0]
            if {"solids": "voc", "volatile": "voc", "water": "water"}.get(part) in sure:
                del plan.doubts[at], plan.columns[at]
