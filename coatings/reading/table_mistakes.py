"""Find entry mistakes that no single cell shows: rows with too many cells, and 0.45 written for 45 %."""

import re

from coatings.core.figures import Figure, Range
from coatings.core.problems import Problem
from coatings.core.record import Origin, Record, columns_of
from coatings.reading.cells import Row, cell_at, filled
from coatings.reading.layout.sections import RowBlock
from coatings.reading.layout.table_plan import TablePlan
from coatings.reading.tables import SheetSetting

# Validation warns of a test's efficiency under 1, wherever it was entered.
_MAY_HAVE_FRACTIONS = ("materials", "recovery", "lines")
_DIGITS = re.compile(r"\d+(?:\.\d+)?")


def without_overflows(block: RowBlock, setting: SheetSetting) -> RowBlock:
    """Refuse and drop a text file's rows that have more cells than the header, as an unquoted 1,250 gives."""
    plan, separator = block.section.plan, setting.sheet.separator
    width = block.section.width
    if separator in ("", "\t") or max(map(len, block.rows)) <= width:
        return block
    kept = []
    for at, row in enumerate(block.rows):
        if len(row) > width and (filled(row[width:]) or (separator == "," and _splits_a_figure(plan, row))):
            message = (
                f'The row has more cells than the header. If a "{separator}" is part of a number or a '
                "note, put that in quotation marks; if not, give the last column a header."
            )
            setting.problems.append(Problem(message, Origin(setting.source, block.numbers[at])))
        else:
            kept.append(at)
    return block.only(kept)


def _splits_a_figure(plan: TablePlan, row: Row) -> bool:
    places = [index for index in plan.targets if plan.header[index].holds_figures]
    return any(cell_at(row, at).isdigit() and _DIGITS.fullmatch(cell_at(row, at + 1)) for at in places)


def like_fractions(records: list[Record]) -> str:
    """The percentage columns in which no figure is over 1: a CSV of percent cells may have 0.04."""
    if not records or records[0].KIND not in _MAY_HAVE_FRACTIONS:
        return ""
    sizes = [
        (name, value.value if isinstance(value, Figure) else value.low)
        for record in records
        for name, column in columns_of(type(record)).items()
        if isinstance(value := getattr(record, name), Figure | Range)
        if name.endswith("_pct") and value != column.default
    ]
    large = {name for name, size in sizes if size > 1}
    return ", ".join(dict.fromkeys(name for name, size in sizes if size and name not in large))
