"""Columns that were not understood, and that cannot simply be left out: they may bear on a verdict."""

import re
from datetime import datetime

from coatings.core.record import columns_of
from coatings.reading.layout.header_meanings import WEAK, doubt_about, meanings_of
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.series import may_be_use
from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.values.measures import read_heading
from coatings.reading.values.words import letters
from coatings.records.kinds import FILE_KINDS

_NOT_A_USE = re.compile(
    r"\s*(?:purchased?|receipt|received|delivery|return(?:ed)?"
    r"|void(?:ed)?|cancell?ed|deleted|waste|recovered)\s*",
    re.IGNORECASE,
)
_OWN_ROWS = (
    'Give each material a row of its own, or a column headed with its name and unit, like "Toluene (gal)".'
)


def add_doubts(plan: TablePlan, known: Known) -> None:
    given = {source.column for sources, _gate in plan.parts for source in sources}
    absent = [name for name in columns_of(plan.kind) if name not in given]
    is_usage = plan.kind.KIND == "usage" and "quantity" in given
    _doubt_overruled_names(plan, known)
    for cell in plan.header:
        if cell.index in plan.targets or cell.index in plan.doubts or not (cell.text and cell.samples):
            continue
        is_understood = bool(meanings_of(plan.kind, cell.readings[-1]))  # And passed over for a better one.
        doubt = _doubt_in_usage(cell, known, is_understood) if is_usage else _doubt_half_day(plan, cell)
        doubt = doubt or _doubt_limit(plan, cell, absent) or _doubt_hours(plan, cell)
        if doubt := doubt or ("" if is_understood else doubt_about(plan.kind, cell.text, absent)):
            plan.doubts[cell.index] = doubt


def _doubt_overruled_names(plan: TablePlan, known: Known) -> None:
    """Where every figure's header names the line or the material, a column of them would go unread."""
    used = {source for sources, _gate in plan.parts for source in sources}
    for source in plan.sources:
        names = known.names_for(columns_of(plan.kind)[source.column])
        place = None if source in used else source.place
        if names and place is not None and any(map(names.get, plan.header[place].samples)):
            plan.doubts[place] = f"Other headers name the {source.column} too. Keep one or the other."


def _doubt_limit(plan: TablePlan, cell: HeaderCell, absent: list[str]) -> str:
    """Left out, a permit's own figure would give way to the category's, which may be laxer."""
    is_like_limit = read_heading(cell.text).unit in ("lb/gal", "g/L") and cell.holds_figures
    if plan.kind.KIND == "lines" and "limit_lb_gal" in absent and is_like_limit:
        return "This may be the permit's limit. If it is, head it limit_lb_gal; if not, remove it."
    return ""


def _doubt_hours(plan: TablePlan, cell: HeaderCell) -> str:
    """Other tables have a date, a line and hours too, and must not pass for these when they lack a column."""
    for kind in (FILE_KINDS["decisions"], FILE_KINDS["usage"]) if plan.kind.KIND == "hours" else ():
        required = [name for name, column in columns_of(kind).items() if column.required]
        if any(m.target in required and m.strength > WEAK for m in meanings_of(kind, cell.text)):
            return (
                f"If these are {kind.KIND}, the table needs the columns {', '.join(required)}. If they are "
                "a day's operating hours, remove this column."
            )
    return ""


def _doubt_half_day(plan: TablePlan, cell: HeaderCell) -> str:
    has_times = any(column.type is datetime for column in columns_of(plan.kind).values())
    if has_times and set(map(letters, cell.samples)) <= {"am", "pm"} and "shift" not in cell.text.lower():
        return "AM and PM are in a column of their own. Put them in the time's cell, like 7:30 PM."
    return ""


def _doubt_in_usage(cell: HeaderCell, known: Known, is_understood: bool) -> str:
    is_of_thinner = bool(
        read_heading(cell.text).words & {"solvent", "thinner", "diluent", "reducer", "primer"}
    )
    if (is_of_thinner or not is_understood) and may_be_use(cell, known, needs_unit=True):
        return (
            f"This looks like a quantity used, but is not understood. {_OWN_ROWS} If it is no use, remove it."
        )
    if is_of_thinner and any(map(known.materials.get, cell.samples)):
        return f"This names a second material in the row. {_OWN_ROWS}"
    if other := next(filter(_NOT_A_USE.fullmatch, cell.samples), ""):
        return (
            f'Rows marked "{other}" do not seem to be uses. Take them out of the file; or if they are uses, '
            "remove this column."
        )
    return ""
