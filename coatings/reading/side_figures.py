"""What a log says beside a use, which only the material's composition can settle."""

from collections.abc import Iterator
from typing import NamedTuple

from coatings.core.record import Record
from coatings.core.record_parser import TextTable
from coatings.reading.cells import cell_at
from coatings.reading.layout.sections import RowBlock
from coatings.reading.layout.word_lists import purpose_of
from coatings.reading.layout_schema import CHECK_QUANTITY, CHECK_VOC
from coatings.reading.tables import SheetSetting
from coatings.reading.values.numbers import read_amount
from coatings.records.usage import Usage

LESS_WATER, AS_COATING = "less_water", "as_coating"


class SideFigure(NamedTuple):
    """Something that a log says beside a use, to be applied or checked once its material is known.

    `role` is LESS_WATER, AS_COATING, or a column's CHECK_VOC or CHECK_QUANTITY with its plain `text`.
    """

    record: Usage
    role: str
    header: str
    text: str = ""
    unit: str = ""


def without_coating_purpose(table: TextTable) -> set[int]:
    """Blank `used_as` where it says "coating", which a record never holds. Gives those rows' numbers."""
    texts = table.cells.get("used_as", ())
    if "coating" not in texts:
        return set()
    table.cells = {**table.cells, "used_as": ["" if text == "coating" else text for text in texts]}
    return {number for number, text in zip(table.rows, texts, strict=True) if text == "coating"}


def side_figures(
    block: RowBlock, table: TextTable, records: list[Record], as_coating: set[int], setting: SheetSetting
) -> Iterator[SideFigure]:
    """Yield what the log says beside each record that was read from this table."""
    plan, header = block.section.plan, table.headers.get("quantity", "")
    own = [at for at in plan.places("quantity") if plan.header[at].title == header]
    is_less_water = block.context.less_water or any(plan.columns[at].less_water for at in own)
    checks = [
        at
        for at in plan.places(CHECK_VOC) + plan.places(CHECK_QUANTITY)
        if plan.columns[at].of in (None, *own)
    ]
    notes = table.cells.get("note", ()) if table.headers.get("note") != "note" else ()
    thinning = {note for note in set(notes) if note and purpose_of(note) == "diluent"}
    if not (is_less_water or checks or as_coating or thinning):
        return
    rows = dict(zip(block.numbers, block.rows, strict=True))
    for record in (record for record in records if isinstance(record, Usage)):
        if is_less_water:
            yield SideFigure(record, LESS_WATER, header)
        if record.origin.row in as_coating:
            yield SideFigure(record, AS_COATING, table.headers.get("used_as", ""))
        elif record.note in thinning and not record.used_as:
            yield SideFigure(record, AS_COATING, table.headers["note"])
        for at in checks:
            cell, column = cell_at(rows[record.origin.row], at), plan.columns[at]
            if amount := read_amount(cell.strip()):
                try:
                    text = setting.conventions.plain(amount, cell)
                except ValueError:
                    text = cell.strip()
                yield SideFigure(
                    record, column.read_as, plan.header[at].title, text, amount.unit or column.unit
                )
