"""Lays out the emissions, materials and caps reports for the page and the PDF."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from coatings.core.phrases import counted
from compliance.deviations.kinds import WHOLE_PLANT
from compliance.rules.caps import CAP_FLAGS, EXCEEDED, RUNNING, UNDETERMINED, WITHIN, CapPeriod
from compliance.rules.totals.emissions import MONTH_FLAGS, EmissionRow, MaterialRow
from compliance.web.figures import amount, beside, figure, percent
from reports.output.document import Block, Cell, Facts, Heading, Paragraph, Row, Table, row
from reports.output.pdf import check_length
from reports.standard.totals_rows import is_withheld

_EMISSIONS = (
    Heading("Month"),
    Heading("Line", share=1),
    Heading("Pollutant", share=1.2),
    Heading("Used", "lb", True),
    Heading("In waste", "lb", True),
    Heading("Emitted", "lb", True),
    Heading("Twelve months", "tons", True),
    Heading("Flags", share=1),
)
_MATERIALS = (
    Heading("Month"),
    Heading("Line", share=1),
    Heading("Material", share=1.5),
    Heading("Volume", "gal", True),
    Heading("Weight", "lb", True),
    Heading("VOC", "lb", True),
    Heading("HAP", "lb", True),
)
_CAPS = (
    Heading("Period ends"),
    Heading("Cap", share=2),
    Heading("Pollutant", share=0.8),
    Heading("Total", is_figure=True),
    Heading("Limit", is_figure=True),
    Heading("Unit"),
    Heading("Status"),
    Heading("Flags", share=1),
)
_LOOKS = {EXCEEDED: "exceedance", RUNNING: "running", UNDETERMINED: "undetermined", WITHIN: "compliant"}
_EMISSIONS_METHOD = (
    "Emitted is what was used, less approved waste, less what a control device took out. HAP is all hazardous"
    " air pollutants together, and never more than the material weighs. A ton is 2,000 lb."
)
_CAPS_METHOD = (
    "A period is judged by the cap in force on its last day, and a total equal to the cap passes. A period"
    " with a flag is never within its cap."
)


def emissions(rows: Sequence[EmissionRow]) -> list[Block]:
    check_length(len(rows))
    cells = [
        row(
            f"{one.month:%Y-%m}", one.line or WHOLE_PLANT, one.pollutant, amount(one.used_lb),
            amount(one.waste_lb), amount(one.emitted_lb), amount(one.rolling_tons, 3), _flags(one.flags),
            is_total=not one.line,
        )
        for one in rows
    ]  # fmt: skip
    table = Table("Emissions", _EMISSIONS, cells)
    legend = _legend(MONTH_FLAGS, (one.flags for one in rows))
    return [table, *legend, Paragraph(_EMISSIONS_METHOD, is_small=True)] if rows else []


def materials(rows: Sequence[MaterialRow]) -> list[Block]:
    check_length(len(rows))
    cells = [
        row(
            f"{one.month:%Y-%m}", one.line or WHOLE_PLANT, one.material,
            *("Unknown" if value is None else amount(value) for value in
              (one.use.gallons, one.use.pounds, one.use.voc_lb, one.use.hap_lb)),
            is_total=not one.line,
        )
        for one in rows
    ]  # fmt: skip
    note = Paragraph("Figures are as used, before control and waste. Unknown is not 0.", is_small=True)
    return [Table("Materials used", _MATERIALS, cells), note] if rows else []


def caps(periods: Sequence[CapPeriod]) -> list[Block]:
    check_length(len(periods))
    table = Table("Caps", _CAPS, list(map(_cap_row, periods)))
    legend = _legend(CAP_FLAGS, (one.flags for one in periods))
    return [table, *legend, Paragraph(_CAPS_METHOD, is_small=True)] if periods else []


def cap_warnings(periods: Iterable[CapPeriod]) -> list[str]:
    """One summary for each cap that was passed in any of these periods, or is near in its last."""
    by_cap: dict[tuple[str, str], list[CapPeriod]] = defaultdict(list)
    for period in periods:
        by_cap[period.record.key].append(period)
    found = []
    for own in by_cap.values():
        if over := [one for one in own if one.status == EXCEEDED]:
            more = f" It is the worst of {counted(len(over), 'period')} over the cap." * (len(over) > 1)
            found.append(against_cap(max(over, key=lambda one: one.share or 0)) + more)
        elif own[-1].is_near:
            found.append(against_cap(own[-1]))
    return found


def undetermined_caps(periods: Iterable[CapPeriod]) -> list[str]:
    """A sentence for each cap that has periods which the records show neither within nor over it."""
    counts = Counter(_name_of(one) for one in periods if one.status == UNDETERMINED)
    return [
        f"{name} is undetermined in {counted(count, 'period')}: the records do not show that it was kept."
        for name, count in counts.items()
    ]


def _name_of(period: CapPeriod) -> str:
    return f'The cap "{period.cap}"' if period.cap else f"The cap on {period.line or 'the plant'}"


def against_cap(period: CapPeriod) -> str:
    name = _name_of(period)
    state = "is exceeded" if period.status == EXCEEDED else f"is at {percent(period.share)}\u00a0%"
    of = f" of {period.pollutant}" if period.pollutant else ""
    total = "" if period.value is None else f": {beside(period.value, period.limit)} {period.unit}{of}"
    incomplete = " That total is incomplete." if period.flags else ""
    return f"{name} {state} in the period to {period.last}{total}. {period.record.sentence()}{incomplete}"


def _cap_row(one: CapPeriod) -> Row:
    is_over = one.status == EXCEEDED
    value = figure(None) if one.value is None else beside(one.value, one.limit)
    return row(
        str(one.last),
        Cell(one.cap or one.record.sentence(), one.record.sentence() if one.cap else ""),
        one.pollutant,
        Cell("Withheld" if is_withheld(one) else value, is_alarming=is_over),
        one.limit.text,
        one.unit,
        Cell(
            one.status.capitalize(),
            is_alarming=is_over or one.status == UNDETERMINED,
            status=_LOOKS[one.status],
        ),
        _flags(one.flags),
    )


def _flags(flags: Iterable[str]) -> Cell:
    return Cell(", ".join(map(_in_words, flags)))


def _in_words(flag: str) -> str:
    return flag.replace("_", " ").replace("hap", "HAP")


def _legend(meanings: Mapping[str, str], flags: Iterable[Sequence[str]]) -> list[Block]:
    given = {flag for own in flags for flag in own}
    pairs = [(_in_words(flag), text) for flag, text in meanings.items() if flag in given]
    return [Facts(pairs)] if pairs else []
