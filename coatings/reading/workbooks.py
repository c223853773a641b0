"""Which of a workbook's sheets hold records. Notes, lists and summaries stand beside them in most."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from coatings.core.problems import Problem
from coatings.core.record import Origin, Record
from coatings.reading.cells import Row, Sheet, filled
from coatings.reading.layout.known_names import Known
from coatings.reading.layout.sections import RowBlock, SheetWalker
from coatings.reading.layout.table_plan import is_amount
from coatings.reading.layout_schema import FileLayout, SheetLayout
from coatings.reading.messages import is_recognised
from coatings.reading.size_limits import LAST_HEADER_ROW, Unreadable
from coatings.reading.values.dates import looks_like_date
from coatings.records.usage import Usage

_NO_HEADER = "it has no header of any kind of records"
_NOT_RECORDS = re.compile(
    r"(?i)\b(?:summary|pivot|totals|examples?|instructions?|read ?me|purchases?|purchased|purchasing|orders|"
    r"receipts|received|receiving|deliveries|inventory|stock|waste|forecast|budget)\b"
)


def first_block(sheet: Sheet, known: Known, choices: FileLayout, source: str = "") -> RowBlock | None:
    """The sheet's first header, and the context of its first rows. None if there is none to be had."""
    try:
        return next(iter(SheetWalker(sheet, known, choices, source)), None)
    except Unreadable:
        return None


def reason_to_leave_out(sheet: Sheet, block: RowBlock | None, known: Known, choice: SheetLayout) -> str:
    """Why the sheet is left out, or "". One that seems to hold records is read, or else refused."""
    if choice.use:
        return "as chosen" if choice.use == "leave_out" else ""
    if block is None:
        return "" if sheet.row_count > LAST_HEADER_ROW else "it is empty"
    if sheet.is_hidden:
        return "it is hidden. Unhide it if it holds records that are on no other sheet"
    plan = block.section.plan
    has_line = bool("line" not in plan.missing or block.context.lines or choice.line)
    if not is_recognised(plan) and not plan.targets and not _holds_uses(sheet, known):
        return _NO_HEADER
    if (word := _NOT_RECORDS.search(known.lines.find(sheet.name)[1])) and (
        plan.kind.KIND == "usage" or not plan.is_complete
    ):
        return f'"{word[0]}" in its name says that it is not a record of use. Rename it if it is one'
    if plan.is_complete and (has_line or plan.kind.KIND in ("usage", "temperatures", "recovery")):
        return ""
    is_near_miss = is_recognised(plan) or "date" in plan.targets.values()
    if _holds_uses(sheet, known) or (is_near_miss and _was_meant_as_records(sheet, block)):
        return ""
    return _NO_HEADER


def repeated_sheets(records: list[Record]) -> Iterator[Problem]:
    """A warning for each sheet whose uses are on another too, as with a copied tab or one for all lines."""
    first_source: dict[int, str] = {}
    shared: Counter[tuple[str, str]] = Counter()
    for record in records:
        if isinstance(record, Usage):
            source = record.origin.source
            shared[source, first_source.setdefault(hash(record.meaning()), source)] += 1
    for (source, first), count in shared.items():
        if source != first:
            message = (
                f"{count:,} of its uses are in {first} too, and count twice. If it is a copy, remove it."
            )
            yield Problem(message, Origin(source))


def _was_meant_as_records(sheet: Sheet, block: RowBlock) -> bool:
    plan = block.section.plan
    if plan.kind.KIND.rstrip("s") in sheet.name.lower() or (block.context.lines and plan.targets):
        return True
    if plan.series and any(looks_like_date(text) for cell in plan.header for text in cell.samples):
        return True
    lacking = set(plan.missing) - plan.may_come_from_titles
    return len(lacking) == 1 and len(plan.targets) >= 3 and "date" not in lacking and plan.score > 5


def _holds_uses(sheet: Sheet, known: Known) -> bool:
    return any(_is_use(row, known) for chunk in islice(sheet.chunks(), 1) for row in chunk.rows[:100])


def _is_use(row: Row, known: Known) -> bool:
    cells = filled(row[:50])
    has_figure = any(is_amount(cell) and not looks_like_date(cell) for cell in cells)
    return has_figure and any(map(looks_like_date, cells)) and any(map(known.materials.get, cells))
