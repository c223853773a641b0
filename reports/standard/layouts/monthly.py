"""Lays out the monthly totals for the page and the PDF."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from coatings.core.columns import FIRST_DAY
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.rules.monthly import month_end
from compliance.web.figures import NO_FIGURE, amount, beside, figure, percent
from reports.output.document import Block, Cell, Heading, Paragraph, Row, Table, row
from reports.standard.monthly_totals import PLANT, Total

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
METHOD = (
    "A month's emissions are its days' emissions plus its cleanup solvent. For a solvent recovery line"
    " they are the month's VOC less all that was recovered, plus cleanup. Approved waste and stated"
    " totals count too. A ton is 2,000 lb. A total"
    " over missing or undetermined days is incomplete."
)


def blocks(totals: Sequence[Total]) -> list[Block]:
    if not totals:
        return [Paragraph("No line has a day in this period.")]
    warnings = [Paragraph(text, is_strong=True) for text in cap_warnings(totals)]
    return [*warnings, table(totals), Paragraph(METHOD, is_small=True)]


def table(totals: Sequence[Total], first: date = FIRST_DAY) -> Table:
    """Return the table of monthly totals.

    A month that begins before `first`, the report's first day, says so.
    """
    return Table("Monthly total", HEADINGS, [_row(total, first) for total in totals])


def cap_warnings(totals: Sequence[Total]) -> list[str]:
    """One summary for each cap that was passed in any of these months, or is near in the last."""
    by_line: dict[str, list[Total]] = defaultdict(list)
    for total in totals:
        if total.is_over_cap or (total.is_near_cap and total.month == totals[-1].month):
            by_line[total.line].append(total)
    return [_summary(own) for _line, own in sorted(by_line.items())]


def _summary(own: Sequence[Total]) -> str:
    over = [total for total in own if total.is_over_cap]
    text = against_cap(max(own, key=lambda total: total.share_of_cap or 0))
    if len(over) > 1:
        text += (
            f" That is the worst of {len(over)} periods over the cap, of which the first ends in"
            f" {over[0].month:%Y-%m} and the last in {over[-1].month:%Y-%m}."
        )
    if over and _is_cut_short(over[-1]):
        end = month_end(over[-1].month)
        text += f" The deviation for {end:%Y-%m} is dated {end}, after these days."
    return text


def against_cap(total: Total) -> str:
    assert total.cap
    who = "The plant" if total.line == PLANT else total.line
    share = "over" if total.is_over_cap else f"{percent(total.share_of_cap)}\u00a0% of"
    part = f" (a part month, through {total.part[1]})" if total.part and _is_cut_short(total) else ""
    incomplete = " That total is incomplete." if total.rolling_is_incomplete else ""
    return (
        f"{who} emitted {_rolling(total)} tons in the twelve months to {total.month:%Y-%m}{part},"
        f" which is {share} its cap of {total.cap.limit} tons.{incomplete}"
    )


def _is_cut_short(total: Total) -> bool:
    return total.part is not None and total.part[1] < month_end(total.month)


def _rolling(total: Total) -> str:
    return beside(total.rolling_tons, total.cap.limit) if total.cap else figure(total.rolling_tons)


def _month(total: Total, first: date) -> Cell:
    if total.part:
        note = f"Part month:\ndays\u00a0{total.part[0].day}\u00a0to\u00a0{total.part[1].day}"
    else:
        note = "Whole month" if total.month < first else ""
    return Cell(f"{total.month:%Y-%m}", note)


def _row(total: Total, first: date) -> Row:
    name = WHOLE_PLANT if total.line == PLANT else total.line
    notes = ["Over the cap."] * total.is_over_cap + list(total.notes())
    if (total.part[0] if total.part else total.month) < first:
        notes.append("It counts the month's days before this report's period.")
    return row(
        _month(total, first),
        name,
        amount(total.voc_used_lb),
        amount(total.emitted_lb),
        Cell(_rolling(total), is_alarming=total.is_over_cap),
        total.cap.limit.text if total.cap else NO_FIGURE,
        str(total.missing_days),
        str(total.undetermined_days),
        Cell("", " ".join(notes)),
        is_total=total.line == PLANT,
    )
