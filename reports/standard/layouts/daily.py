"""Lays out the daily report for the page and the PDF."""

from collections.abc import Iterable, Iterator
from itertools import islice

from compliance.deviations.kinds import MONITORING_KINDS
from compliance.deviations.report_basis import Basis
from compliance.results.queries import OPEN, OVER_SO_FAR
from compliance.rules.results import COMPLIANT, EXCEEDANCE, IDLE, MISSING, RECORDED, Day, Verdict
from compliance.web.figures import beside, figure, percent
from compliance.web.status_labels import FLAG_WORDS
from reports.output.document import Block, Cell, Facts, Heading, Paragraph, Row, Section, Table, row
from reports.output.pdf import MOST_ROWS, check_length

HEADINGS = (
    Heading("Date"),
    Heading("Line", share=1),
    Heading("Status"),
    Heading("VOC used", "lb", True),
    Heading("Less water", "gal", True),
    Heading("Content (G)", "lb/gal", True),
    Heading("Control (R)", "%", True),
    Heading("Emitted (N)", "lb/gal", True),
    Heading("Limit", "lb/gal", True),
    Heading("Emitted", "lb", True),
    Heading("Flags", share=1.1),
)
METHOD = (
    "G is the VOC used per gallon of coating less water, R is the control device's overall reduction, and"
    " N = G × (1 − R), by Georgia's procedure 2.127. On the solids basis N is per gallon of solids."
    " With an averaging period longer than a day, all figures but the pounds emitted are the period's."
    " Where each coating is judged by itself, G and N are those of the day's worst coating."
    " Verdicts use the exact figures; those shown are rounded."
)


def blocks(days: Iterable[Day], basis: Basis) -> list[Block]:
    shown = list(islice(days, MOST_ROWS + 1))
    check_length(len(shown))
    if not shown:
        return [Paragraph("No line has a day in this period.")]
    table = Table("Daily results", HEADINGS, [one for day in shown for one in rows(day, basis)])
    flags = {flag for day in shown for flag in day.flags}
    legend = [(_in_words(flag), meaning) for flag, meaning in FLAG_WORDS.items() if flag in flags]
    return [Paragraph(METHOD, is_small=True), table, *([Section("Flags"), Facts(legend)] if legend else [])]


def rows(day: Day, basis: Basis, url: str = "") -> Iterator[Row]:
    for one in day.verdicts:
        status = OPEN if one.status == MISSING and basis.open_days.is_open(day.date) else one.status
        is_alarming = status not in (COMPLIANT, RECORDED, IDLE, OPEN) and "period_running" not in one.flags
        is_so_far = status == EXCEEDANCE and basis.open_days.may_change(day.line, day.date)
        yield row(
            Cell(str(day.date), url=url),
            day.line,
            Cell(OVER_SO_FAR if is_so_far else status.capitalize(), is_alarming=is_alarming, status=status),
            figure(one.voc_lb),
            figure(one.volume_less_water_gal),
            beside(one.g_cw, one.limit),
            percent(one.r),
            beside(one.n, one.limit),
            str(one.limit or ""),
            figure(one.emitted_lb),
            _remarks(one),
        )


def _remarks(verdict: Verdict) -> Cell:
    """Return the cell that gives a verdict's flags in words.

    A lapse in monitoring must not look clean, nor a day that passes over its limit look like a mistake.
    """
    remarks = list(map(_in_words, verdict.flags))
    is_over = verdict.share_of_limit > 1
    if verdict.status == COMPLIANT and is_over and "within_rounding" not in verdict.flags:
        remarks.insert(0, "passes by overall control")
    return Cell(", ".join(remarks), is_alarming=any(flag in MONITORING_KINDS for flag in verdict.flags))


def _in_words(flag: str) -> str:
    return flag.replace("_", " ").replace("method24", "Method 24")
