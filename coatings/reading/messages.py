"""The words for what a table lacks, and for what was left out of it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from coatings.core.limits import read_category
from coatings.core.names import unknown_name
from coatings.core.phrases import counted
from coatings.core.problems import Problem
from coatings.core.record import Origin, columns_of
from coatings.reading.layout.header_meanings import STRONG, meanings_of
from coatings.reading.layout.table_plan import HeaderCell, TablePlan
from coatings.reading.layout_schema import LEAVE_OUT
from coatings.reading.recorders import NO_READINGS
from coatings.reading.row_groups import BAD_QUALITY, HOW_TO_ANSWER
from coatings.reading.tables import SheetSetting

_MOST_LISTED = 12


def rows_named(numbers: Sequence[int]) -> str:
    """Name some rows, like `row 3` or `rows 1-2, 9`."""
    runs = [
        [n for _at, n in run] for _gap, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    names = [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs[:_MOST_LISTED]]
    more = sum(map(len, runs[_MOST_LISTED:]))
    return f"row{'s' * (len(numbers) > 1)} {', '.join(names)}" + (f" and {more:,} more" if more else "")


def left_out_rows(by_reason: Mapping[str, list[int]]) -> Iterator[str]:
    """Yield sentences on the rows that were left out. Skipped readings are counted apart."""
    others = []
    for reason, numbers in by_reason.items():
        if numbers and reason in (BAD_QUALITY, NO_READINGS):
            yield f"Skipped {counted(len(numbers), 'value')} ({reason}): {rows_named(sorted(set(numbers)))}."
        elif numbers:
            others.append(f"{rows_named(numbers)} ({reason})")
    if others:
        yield f"Left out: {'; '.join(others)}."


def left_out_columns(plan: TablePlan, cells: list[HeaderCell]) -> str:
    named = "; ".join(f"column {_quoted(cell)} ({_why(plan, cell)})" for cell in cells[: 2 * _MOST_LISTED])
    more = len(cells) - 2 * _MOST_LISTED
    return f"Left out: {named}" + (f"; and {more} more." if more > 0 else ".")


def lacks(
    plan: TablePlan,
    origin: Origin,
    missing: list[str] | None = None,
    lines: Sequence[str] = (),
    setting: SheetSetting | None = None,
) -> list[Problem]:
    """Return the errors for a table whose header is not recognised or lacks required columns."""
    if not is_recognised(plan):
        message = (
            "No header was found that tells what kind of records these are. Usage, for example, needs the "
            "columns date, line, material, quantity and unit."
        )
        unread = _unread(plan) if plan.targets else ""
        message += f" Not understood: {unread}." if unread else ""
        return [Problem(f"{message} Rename the columns, or say what they are {HOW_TO_ANSWER}.", origin)]
    missing = missing or [name for name in plan.missing if name not in plan.may_come_from_titles]
    return [Problem(_cure(plan, name, lines, setting), origin, name) for name in missing]


def is_recognised(plan: TablePlan) -> bool:
    """Whether enough of the header is understood to say what it was meant to be."""
    telling = set(plan.targets.values()) - {"date", "line", "effective", LEAVE_OUT}
    return plan.is_complete or (bool(telling or plan.doubts) and plan.score >= STRONG - 3)


def _cure(plan: TablePlan, name: str, lines: Sequence[str], setting: SheetSetting | None) -> str:
    start = f"This looks like a file of {plan.kind.KIND}, but it has no {name} column."
    if name == "line" and len(lines) > 1:
        return (
            f"{start} Its tab and titles name several lines: {', '.join(lines)}. Keep one, or add the column."
        )
    if name == "line" and setting and (tab := setting.sheet.name):
        cure = "Add the column, or name the tab after its line."
        return f"{start} {unknown_name('line', tab, setting.known.lines.all(), cure)}"
    if name == "line":
        return f'{start} Add one, or a title above the header like "Line: Laminator".'
    column = columns_of(plan.kind).get(name)
    if column and column.units:
        bare = next((f'"{one.figure.header}"' for one in plan.series if not one.figure.unit), "the figures")
        return f'{start} Add one, or put the unit in the header of {bare}, like "({column.units[0]})".'
    if name == "sensor":
        return (
            f"{start} Add one, or head each column of readings Firebox, Catalyst inlet or Catalyst outlet. "
            f"Or say which each is {HOW_TO_ANSWER}."
        )
    if not (unread := _unread(plan)):
        return f"{start} Add one."
    return (
        f"{start} Add one, or give that name to one of those not understood: {unread}. "
        f"Or say which it is {HOW_TO_ANSWER}."
    )


def _unread(plan: TablePlan) -> str:
    return ", ".join(
        _quoted(cell) for cell in plan.header[:50] if cell.text and cell.index not in plan.targets
    )


def _quoted(cell: HeaderCell) -> str:
    return f'"{cell.text[:60]}"' if cell.text else cell.title


def _names_categories(cell: HeaderCell) -> bool:
    try:
        return all(map(read_category, cell.samples))
    except ValueError:
        return False


def _why(plan: TablePlan, cell: HeaderCell) -> str:
    if plan.targets.get(cell.index) == LEAVE_OUT:
        return "as chosen"
    if not cell.text:
        return "it has no header"
    if plan.kind.KIND == "usage" and _names_categories(cell):
        return "it names categories: if these rows fall under different limits, head it category"
    meanings = meanings_of(plan.kind, cell.readings[-1])
    if meanings and meanings[0].doubt:
        return "it does not say by weight or by volume"
    if meanings and meanings[0].target in plan.targets.values():
        return f"another column gives the {meanings[0].target}"
    return f"not a column of {plan.kind.KIND}"
