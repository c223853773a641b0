"""Lays out deviations for the page and the PDF, with a row for each event."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from django.utils import timezone

from coatings.core import degrees
from coatings.core.figures import readable
from coatings.core.phrases import counted, listed, span
from coatings.records.reporting import DEVIATION_KINDS
from compliance.deviations.events import CLEARED, UNEXPLAINED, Event, EventExplanation, events
from compliance.deviations.kinds import (
    CELSIUS,
    HOURS,
    LOW_TEMPERATURE,
    SMALL_RISE,
    Deviation,
    FoundDeviations,
)
from compliance.deviations.report_basis import Basis
from compliance.rules.results import ZERO
from compliance.web.figures import NO_FIGURE, amount, beside
from compliance.web.status_labels import detail_in_words
from reports.output.document import Block, Cell, Heading, Paragraph, Row, Section, Table, row
from vocledger.accounts.models import Plant
from vocledger.ledger.models import Entry

NOT_GIVEN = "Not yet given"
_WHAT = (Heading("No.", is_figure=True), Heading("Dates"), Heading("Line", share=1))
_SIZE = (Heading("Measured", is_figure=True), Heading("Excess", "lb", True))
_HEADINGS = (
    *_WHAT, Heading("Deviation", share=2.2), *_SIZE, Heading("Cause", share=1.8),
    Heading("Corrective action", share=1.8),
)  # fmt: skip
_CLEARED_HEADINGS = (*_WHAT, Heading("Was", share=3), *_SIZE, Heading("Cleared by", share=3))
_NOTE = (
    "Days in a row are one event, even with a few idle days between them. So are periods in a row over one"
    " cap, each dated by its last day. Measured is the figure of the worst day or period, or the total of"
    " the hours. The excess is the VOC emitted beyond what the limit allows."
)


def blocks(found: FoundDeviations, basis: Basis) -> list[Block]:
    every = events(found)
    with degrees.using(basis.plant.temperature_unit):
        return [summary(every), *standing(every), *cleared(every, basis)]


def summary(every: Sequence[Event]) -> Paragraph:
    current = [event for event in every if event.state != CLEARED]
    if not current:
        return Paragraph("There were no deviations in this period.", is_strong=True)
    counts = Counter(event.kind for event in current)
    parts = [f"{title.lower()} ({counts[kind]:,})" for kind, title in DEVIATION_KINDS.items() if counts[kind]]
    text = (
        f"There {'was' if len(current) == 1 else 'were'} {counted(len(current), 'deviation')} in this period"
    )
    text += f": {listed(parts)}."
    if excess := sum((event.excess_lb or ZERO for event in current), ZERO):
        text += f" Excess emissions came to {amount(excess)} lb of VOC."
    if unexplained := sum(event.state == UNEXPLAINED for event in current):
        text += f" Not yet explained: {unexplained:,}."
    if so_far := sum(event.is_so_far for event in current):
        text += f" Of these, {so_far:,} may still be settled by later entries, as the day is not over."
    return Paragraph(text, is_strong=True)


def standing(every: Sequence[Event]) -> list[Block]:
    current = [event for event in every if event.state != CLEARED]
    rows = [one for number, event in enumerate(current, 1) for one in _rows(number, event)]
    return [Table("Deviation", _HEADINGS, rows), Paragraph(_NOTE, is_small=True)] if rows else []


def cleared(every: Sequence[Event], basis: Basis) -> list[Block]:
    gone = [event for event in every if event.state == CLEARED]
    entries = corrections(basis.plant, gone)
    rows = [
        row(
            *_described(f"C{number}", event),
            "\n".join(_correction(entries[one], basis.plant) for one in event.cleared_by),
        )
        for number, event in enumerate(gone, 1)
    ]
    intro = Paragraph(
        "These were deviations until a record was corrected or entered late. They no longer stand."
    )
    return (
        [Section("Cleared by later records"), intro, Table("Cleared", _CLEARED_HEADINGS, rows)]
        if rows
        else []
    )


def corrections(plant: Plant, some: Iterable[Event]) -> dict[int, Entry]:
    """The ledger entries that cleared these events, by number."""
    numbers = {number for event in some for number in event.cleared_by}
    entries = Entry.objects.filter(plant=plant, number__in=numbers).only(
        "number", "at", "actor", "action", "reason"
    )
    return {entry.number: entry for entry in entries}


def size(one: Event | Deviation) -> Cell:
    """The figure with its unit, and under it what was allowed."""
    if one.value is None:
        return Cell(NO_FIGURE)
    if one.limit is None or one.unit == HOURS:
        return Cell(f"{amount(one.value)}\u00a0{one.unit}")
    if one.unit != CELSIUS:
        return Cell(f"{beside(one.value, one.limit)}\u00a0{one.unit}", f"limit\u00a0{one.limit}")
    is_difference = one.kind != LOW_TEMPERATURE or SMALL_RISE in one.details[:1]
    figures = (
        degrees.from_celsius(each, is_difference=is_difference) for each in (one.value, one.limit.value)
    )
    value, bound = _apart(*figures)
    word = "minimum" if one.kind == LOW_TEMPERATURE else "maximum"
    return Cell(f"{value}\u00a0{degrees.symbol()}", f"{word}\u00a0{bound}")


def _apart(value: Fraction, bound: Fraction) -> tuple[str, str]:
    """Two computed figures, with the decimals that it takes to tell them apart."""
    places = 1
    while value != bound and readable(value, places) == readable(bound, places):
        places += 1
    return readable(value, places), readable(bound, places)


def _rows(number: int, event: Event) -> list[Row]:
    """Return an event's row, and a further row for each explanation if its days have several."""
    if event.is_so_far:
        return [row(*_described(str(number), event), Cell("", "The day is not over."), "")]
    if len(event.accounts) == 1:
        return [row(*_described(str(number), event), *_account(event.accounts[0]))]
    parts = [row("", Cell("", _dates(one)), "", "", "", "", *_account(one)) for one in event.accounts]
    return [row(*_described(str(number), event), Cell("", "By date, below."), ""), *parts]


def _described(number: str, event: Event) -> tuple[Cell | str, ...]:
    dates = Cell(_dates(event), counted(event.days, event.noun))
    return (
        number,
        dates,
        event.place,
        Cell(event.title, " ".join(map(detail_in_words, event.details))),
        size(event),
        amount(event.excess_lb),
    )


def _dates(part: Event | EventExplanation) -> str:
    return span(part.first, part.last).replace(" to ", " to\n")


def _account(account: EventExplanation) -> tuple[Cell, ...]:
    measure = f"To prevent it: {account.preventive_measure}" if account.preventive_measure else ""
    texts = (account.cause, ""), (account.corrective_action, measure)
    return tuple(Cell(text or NOT_GIVEN, note, is_alarming=not text) for text, note in texts)


def _correction(entry: Entry, plant: Plant) -> str:
    made = f"Ledger entry {entry.number:,}, by {entry.actor} on {timezone.localdate(entry.at, plant.zone)}"
    return f"{made}: {entry.reason}" if entry.reason else f"{made}."
