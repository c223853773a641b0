"""Guess the columns that give one value between them: a date's parts, AM or PM, and a second quantity."""

from coatings.core.names import letters
from coatings.core.record import columns_of
from coatings.core.units import GAL_PER_UNIT, QUANTITY_UNITS
from coatings.reading.layout.composition import settle_voc
from coatings.reading.layout.header_meanings import STRONG
from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.layout_schema import CHECK_QUANTITY, LEAVE_OUT, ColumnLayout
from coatings.reading.values.measures import in_unit, own_unit, read_heading
from coatings.reading.values.numbers import read_amount

_PARTS = {
    "year": ("year", "yr", "yyyy", "yy"),
    "month": ("month", "mo", "mon", "mm"),
    "day": ("day", "dd", "daymonth"),
}


def guess_split_columns(plan: TablePlan, said: set[int]) -> None:
    """Fill in the plan's columns. Those in `said` come from a layout, and stay as they are."""
    open_cells = [cell for cell in plan.header if cell.index not in said and cell.samples]
    _date_parts(plan, open_cells)
    if plan.kind.KIND == "usage":
        _readings(plan, said)
    if plan.kind.KIND in ("temperatures", "malfunctions"):
        _half_day(plan, open_cells)
    elif plan.kind.KIND == "usage" and not plan.series:
        _second_quantity(plan, said)
    elif plan.kind.KIND == "materials":
        _voc(plan, open_cells)
        _water(plan, open_cells)
        codes = [at for at in plan.places("product_code") if at not in said]
        if codes and not plan.places("material"):  # A list with only a "Product ID" names its materials so.
            plan.columns[codes[0]] = ColumnLayout("material")


def _date_parts(plan: TablePlan, cells: list[HeaderCell]) -> None:
    field = "time" if plan.kind.KIND == "temperatures" else "date"
    found = {
        part: cell
        for cell in cells
        for part, words in _PARTS.items()
        if letters(cell.text.lower().replace(" of ", " ").replace("the ", "")) in words
        if part == "month" or all(text.strip().isdigit() for text in cell.samples)
    }
    day_as = "time:date" if field == "time" else "date"
    if len(found) == len(_PARTS) and field in columns_of(plan.kind):
        places = {cell.index for cell in found.values()}
        if places.issuperset(plan.places(day_as)):
            plan.columns[found["day"].index] = ColumnLayout(day_as)
            for part in ("year", "month"):
                plan.columns[found[part].index] = ColumnLayout(f"{field}:{part}")
            plan.score += STRONG


def _half_day(plan: TablePlan, cells: list[HeaderCell]) -> None:
    """Join a column of AM and PM to a reading's time, or to the start or end just to its left."""
    for cell in cells:
        before = plan.targets.get(cell.index - 1, "")
        field = "time" if plan.kind.KIND == "temperatures" else before if before in ("start", "end") else ""
        is_half = set(map(letters, cell.samples)) <= {"am", "pm"} and "shift" not in cell.words
        if is_half and field and cell.index not in plan.columns and not plan.places(f"{field}:half"):
            plan.columns[cell.index] = ColumnLayout(f"{field}:half")


def _readings(plan: TablePlan, said: set[int]) -> None:
    """Keep readings only as a pair, and where no other column gives the quantity."""
    places = [at for name in ("opening", "added", "closing") for at in plan.places(name)]
    own = {text for name, column in columns_of(plan.kind).items() for text in (name, column.label.casefold())}
    is_named = all(plan.header[at].text.casefold() in own for at in places)
    is_pair = plan.places("opening") and plan.places("closing")
    if said.isdisjoint(places) and (not is_pair or plan.series or (plan.places("quantity") and not is_named)):
        for at in places:
            del plan.columns[at]
            plan.score -= STRONG


def _second_quantity(plan: TablePlan, said: set[int]) -> None:
    """Where each row has both gallons and pounds, the gallons are read and the pounds are checked."""
    places = [at for at in plan.places("quantity") if plan.columns[at].unit in QUANTITY_UNITS]
    if len(places) == 2 and said.isdisjoint(places):
        first, second = sorted(places, key=lambda at: plan.columns[at].unit not in GAL_PER_UNIT)
        if plan.columns[first].unit != plan.columns[second].unit:
            plan.columns[second] = ColumnLayout(CHECK_QUANTITY, unit=plan.columns[second].unit)


def _water(plan: TablePlan, cells: list[HeaderCell]) -> None:
    """Read a bare "Water" column as by weight or by volume, if all its cells say so."""
    for cell in cells:
        if cell.index in plan.doubts and cell.words - {"content"} == {"water"}:
            amounts = [read_amount(text.strip()) for text in cell.samples]
            bases = {amount and read_heading(amount.all_words).words for amount in amounts}
            for basis, column in (("weight", "water_wt_pct"), ("volume", "water_vol_pct")):
                if bases == {frozenset([basis])}:
                    del plan.doubts[cell.index]
                    plan.columns[cell.index] = ColumnLayout(column, unit=cell.unit)


def _voc(plan: TablePlan, cells: list[HeaderCell]) -> None:
    for at, header in settle_voc({cell.index: (cell.text, cell.samples) for cell in cells}).items():
        plan.doubts.pop(at, None)
        plan.remarks.pop(at, None)
        unit = plan.header[at].unit
        if header is None:
            plan.columns[at] = ColumnLayout(LEAVE_OUT)
            plan.remarks[at] = "was left out, as another column gives the VOC as received"
            continue
        sister = in_unit(header.column, unit) if own_unit(header.column) else ""
        plan.columns[at] = ColumnLayout(
            sister if sister in columns_of(plan.kind) else header.column, unit=unit
        )
        if header.remark:
            plan.remarks[at] = header.remark
