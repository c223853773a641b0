"""Monthly totals, for reading."""

from collections.abc import Sequence

from reports.output.document import Block, Cell, Heading, Paragraph, Row, Table, row
from reports.output.text import NO_FIGURE, amount, beside, figure, percent
from reports.standard.monthly_totals import PLANT, Total

TABLE_NAME = "Monthly total"
WHOLE_PLANT = "Whole plant"
HEADINGS = (
    Heading("Month"),
    Heading("Line", share=1),
    Heading("VOC used", "lb", True),
    Heading("Emitted", "lb", True),
    Heading("Twelve months", "tons", True),
    Heading("Cap", "tons", True),
    Heading("Missing", "days", True),
    Heading("Undetermined", "days", True),
    Heading("Notes", share=1.7),
)
# The columns that tell of earlier months.
ROLLING_LABELS = ("Twelve months", "Notes")
METHOD = (
    "A month's emissions are its days' emissions plus its cleanup solvent. For a solvent recovery line"
    " they are the month's VOC less all that was recovered, plus cleanup. A ton is 2,000 lb. A total"
    " over missing or undetermined days is incomplete."
)


def blocks(totals: Sequence[Total]) -> list[Block]:
    if not totals:
        return [Paragraph("No line has a day in this period.")]
    warnings = [Paragraph(text, is_strong=True) for text in cap_warnings(totals)]
    return [*warnings, table(totals), Paragraph(METHOD, is_small=True)]


def table(totals: Sequence[Total]) -> Table:
    return Table(TABLE_NAME, HEADINGS, [_row(total) for total in totals])


def cap_warnings(totals: Sequence[Total]) -> list[str]:
    """Every month over a cap, and the last month if it is near one."""
    return [
        against_cap(total)
        for total in totals
        if total.is_over_cap or (total.is_near_cap and total.month == totals[-1].month)
    ]


def against_cap(total: Total) -> str:
    assert total.cap
    who = "The plant" if total.line == PLANT else total.line
    share = "over" if total.is_over_cap else f"{percent(total.share_of_cap)}\u00a0% of"
    incomplete = " That total is incomplete." if total.rolling_is_incomplete else ""
    return (
        f"{who} emitted {_rolling(total)} tons in the twelve months to {total.month:%Y-%m},"
        f" which is {share} its cap of {total.cap.cap_tons} tons.{incomplete}"
    )


def _rolling(total: Total) -> str:
    return beside(total.rolling_tons, total.cap.cap_tons) if total.cap else figure(total.rolling_tons)


def _row(total: Total) -> Row:
    name = WHOLE_PLANT if total.line == PLANT else total.line
    notes = ["Over the cap."] * total.is_over_cap + list(total.notes())
    return row(
        f"{total.month:%Y-%m}",
        name,
        amount(total.voc_used_lb),
        amount(total.emitted_lb),
        Cell(_rolling(total), is_alarming=total.is_over_cap),
        total.cap.cap_tons.text if total.cap else NO_FIGURE,
        str(total.missing_days),
        str(total.undetermined_days),
        Cell("", " ".join(notes)),
        key=f"{total.line or 'the whole plant'}, {total.month:%Y-%m}",
        is_total=total.line == PLANT,
    )
