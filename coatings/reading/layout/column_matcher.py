"""Tell a table's kind from its header, and give each of its columns a meaning."""

from datetime import date, datetime

from coatings.core.record import Record, columns_of
from coatings.reading.choices import LEAVE_OUT, Layout
from coatings.reading.layout.header_meanings import EXACT, STRONG, WEAK, Meaning, is_figure, meanings_of
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import batch_of, chosen_series, day_series, known_series, may_be_use
from coatings.reading.layout.table_plan import (
    HeaderCell,
    SeriesColumn,
    TablePlan,
    ValueSource,
    is_amount,
    unit_column_of,
)
from coatings.reading.values.measures import own_unit, read_heading
from coatings.records.kinds import FILE_KINDS


def best_plan(header: list[HeaderCell], known: Known, layout: Layout, is_about_recovery: bool) -> TablePlan:
    """The kind that explains most of the header and lacks least. See `doubts` for what comes next."""
    kinds = [FILE_KINDS[layout.kind]] if layout.kind in FILE_KINDS else list(FILE_KINDS.values())
    if not is_about_recovery:
        kinds = [kind for kind in kinds if _is_exactly(kind, header)] or kinds
    plans = [_Planner(kind, header, known, layout, is_about_recovery).plan() for kind in kinds]
    return max(plans, key=lambda plan: plan.score)


def _is_exactly(kind: type[Record], header: list[HeaderCell]) -> bool:
    """Then no other kind need be tried, and a clean file never loads the vocabulary."""
    names, columns = {cell.text.casefold() for cell in header}, columns_of(kind)
    has_required = all(name in names for name, column in columns.items() if column.required)
    return has_required and names <= columns.keys() and not (kind.ONE_OF and names.isdisjoint(kind.ONE_OF))


class _Planner:
    def __init__(
        self, kind: type[Record], header: list[HeaderCell], known: Known, layout: Layout, is_recovery: bool
    ) -> None:
        self._plan = TablePlan(kind, header, unit=layout.unit)
        self._kind, self._columns, self._known, self._layout = kind, columns_of(kind), known, layout
        self._takes_any_quantity = kind.KIND == "recovery" and (is_recovery or layout.kind == "recovery")
        self._candidates: dict[str, list[tuple[HeaderCell, Meaning]]] = {}

    def plan(self) -> TablePlan:
        for cell in self._plan.header:
            self._consider(cell)
        for target in list(self._candidates):
            self._candidates[target] = self._best(target, self._candidates[target])
        if self._kind.KIND == "usage":
            self._spread_usage()
            self._pair_batches()
        self._settle()
        soft = self._plan.may_come_from_titles
        self._plan.score -= sum(0.5 if name in soft else 3 for name in self._plan.missing)
        self._plan.score += 3 if self._takes_any_quantity else 0
        return self._plan

    def _consider(self, cell: HeaderCell) -> None:
        if self._take_choice(cell, self._layout.columns.get(cell.index, "")) or not cell.text:
            return
        meanings = [meaning for text in cell.readings for meaning in self._meanings(cell, text)]
        is_exact = bool(meanings) and meanings[0].strength == EXACT
        is_words = bool(meanings and cell.samples) and not cell.holds_figures
        is_quantity = (
            any(meaning.target == "quantity" for meaning in meanings) and self._has_materials_below()
        )
        if not (is_exact or is_words or is_quantity) and (series := self._series(cell)):
            self._add_series(series, EXACT + 0.5)
        elif meanings:
            # A lone "Date" is that of both a start and an end.
            for meaning in [m for m in meanings if m.target.endswith(":date")] or meanings[:1]:
                self._candidates.setdefault(meaning.target, []).append((cell, meaning))

    def _has_materials_below(self) -> bool:
        """If so, "Adhesive (gal)" is their quantity, even at a plant with a material called Adhesive."""
        columns = (cell for cell in self._plan.header if not cell.holds_figures)
        return any(self._known.materials.get(text) for cell in columns for text in cell.samples)

    def _take_choice(self, cell: HeaderCell, target: str) -> bool:
        name = target.replace("=", ":").partition(":")[0]
        if target == LEAVE_OUT:
            self._plan.targets[cell.index] = LEAVE_OUT
        elif name not in self._columns:
            return False
        elif "=" in target and ("temperatures" if name == "sensor" else "usage") == self._kind.KIND:
            self._add_series(chosen_series(cell, target, self._known), EXACT)
        else:
            unit = read_heading(cell.text).unit if is_figure(self._columns[name]) else ""
            own = next((m for m in meanings_of(self._kind, cell.text) if m.target == target), None)
            meaning = Meaning(target, EXACT, unit or own_unit(name), own.zone if own else "")
            self._candidates.setdefault(target, []).append((cell, meaning))
        return True

    def _series(self, cell: HeaderCell) -> SeriesColumn | None:
        if self._kind.KIND not in ("usage", "temperatures"):
            return None
        return known_series(cell, self._kind.KIND, self._known)

    def _meanings(self, cell: HeaderCell, text: str) -> list[Meaning]:
        found = list(meanings_of(self._kind, text))
        if not found and self._kind.KIND == "recovery" and "recover" in text.lower():
            found = list(meanings_of(self._kind, self._known.materials.find(text)[1]))  # "Toluene recovered"
        if not found and self._takes_any_quantity:
            used = meanings_of(FILE_KINDS["usage"], text)
            found = [m._replace(target="recovered", strength=STRONG) for m in used if m.target == "quantity"]
        suited = [meaning for meaning in found if self._suits(cell, meaning)]
        return suited or [meaning for meaning in found if meaning.strength > WEAK]

    def _suits(self, cell: HeaderCell, meaning: Meaning) -> bool:
        column = self._columns[meaning.target.partition(":")[0]]
        if not cell.samples:
            return True
        if column.type in (date, datetime):
            return cell.holds_dates or column.type is datetime
        if names := self._known.names_for(column):
            return not cell.holds_figures or any(map(names.get, cell.samples))
        return cell.holds_figures or not is_figure(column)

    def _best(self, target: str, found: list[tuple[HeaderCell, Meaning]]) -> list[tuple[HeaderCell, Meaning]]:
        """Columns that plainly give one thing are all kept, so that they must agree row by row."""
        column = self._columns[target.partition(":")[0]]
        if names := self._known.names_for(column):  # A "Product" may be what the plant makes.
            found = [
                pair for pair in found if pair[1].strength == EXACT or any(map(names.get, pair[0].samples))
            ] or found
        if strong := [pair for pair in found if pair[1].strength > WEAK]:
            return strong
        if is_figure(column):
            return [pair for pair in found if "total" not in pair[0].text.lower()] or found
        return [max(found, key=lambda pair: (bool(pair[0].samples), pair[1].strength))]

    def _spread_usage(self) -> None:
        """Without a column of materials, each other quantity is taken for one, to be refused if unknown."""
        plan = self._plan
        if "date" not in self._candidates and not plan.series:
            for series in day_series(plan.header):
                self._add_series(series, WEAK)
        if plan.series and ("material" not in self._candidates or self._has_only_weak("quantity")):
            self._drop_weak("quantity")
        if self._has_only_weak("material") and plan.series and "quantity" not in self._candidates:
            self._drop_weak("material", unless_known=True)
        if "material" in self._candidates or "quantity" in self._candidates:
            return
        taken = {*plan.targets, *(cell.index for pairs in self._candidates.values() for cell, _ in pairs)}
        needs_unit = all(series.figure.unit for series in plan.series)
        for cell in plan.header:
            if cell.index not in taken and may_be_use(cell, self._known, needs_unit=needs_unit):
                self._add_series(chosen_series(cell, "material=", self._known), 0.5)

    def _pair_batches(self) -> None:
        plan = self._plan
        for cell in plan.header if plan.series else ():
            material = "" if cell.index in plan.targets else batch_of(cell, self._known)
            for at, (figure, fixed) in enumerate(plan.series if material else ()):
                if fixed[0].text == material:
                    plan.series[at] = SeriesColumn(
                        figure, (*fixed, ValueSource("batch", cell.title, cell.index))
                    )
                    plan.targets[cell.index] = "batch"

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

    def _add_series(self, series: SeriesColumn, score: float) -> None:
        assert series.figure.place is not None
        fixed = series.fixed[0]
        self._plan.series.append(series)
        self._plan.targets[series.figure.place] = f"{fixed.column}={fixed.text * (fixed.column == 'sensor')}"
        self._plan.score += score

    def _settle(self) -> None:
        self._pair_dates_with_times()
        for target, pairs in self._candidates.items():
            halves = self._candidates.get(f"{target}:date")
            self._plan.score += max(meaning.strength for _cell, meaning in pairs)
            for cell, meaning in pairs:
                self._add_source(cell, meaning, halves[0][0].index if halves else None)
        self._forgive_spare_doubts()

    def _pair_dates_with_times(self) -> None:
        for target in [target for target in self._candidates if target.endswith(":date")]:
            whole = target.removesuffix(":date")
            halves = self._candidates[target]
            halves.sort(key=lambda pair: whole not in pair[0].text.lower())
            if whole not in self._candidates:
                del self._candidates[target]
                if self._columns[whole].required or whole in halves[0][0].text.lower():
                    self._candidates[whole] = [(halves[0][0], halves[0][1]._replace(target=whole))]

    def _add_source(self, cell: HeaderCell, meaning: Meaning, date_index: int | None) -> None:
        plan = self._plan
        if meaning.doubt and not any(map(is_amount, cell.samples)):
            return
        if meaning.doubt:
            plan.doubts[cell.index] = meaning.doubt
        else:
            plan.targets.setdefault(cell.index, meaning.target)
        if meaning.target == "recovered" and not meanings_of(self._kind, cell.text):
            plan.remarks[cell.index] = "was read as solvent recovered"
        if meaning.remark:
            plan.remarks[cell.index] = meaning.remark
        if ":" not in meaning.target:
            unit = (
                meaning.unit if own_unit(meaning.target) or unit_column_of(self._kind, meaning.target) else ""
            )
            plan.sources.append(
                ValueSource(meaning.target, cell.title, cell.index, "", unit, meaning.zone, date_index)
            )

    def _forgive_spare_doubts(self) -> None:
        """Solids, volatiles and a second water only stand in for a figure that is absent."""
        plan = self._plan
        sure = {target.partition("_")[0] for target in plan.targets.values()}
        for source in list(plan.sources):
            part = source.column.partition("_")[0]
            stands_in_for = {"solids": "voc", "volatile": "voc", "water": "water"}.get(part)
            if source.place in plan.doubts and stands_in_for in sure:
                del plan.doubts[source.place]
                plan.sources.remove(source)
