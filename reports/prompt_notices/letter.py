"""The letter that reports one event: what 40 CFR 70.6(a)(3)(iii)(B) asks for, certified as 70.5(d) asks."""

from collections.abc import Iterator, Sequence

from coatings.core.phrases import counted, span
from compliance.deviations.events import Event
from compliance.deviations.kinds import HOURS
from compliance.deviations.notices import NoticeDue
from compliance.deviations.report_basis import Basis
from compliance.deviations.report_settings import settings_in_force
from compliance.rules.certified_years import permit_in_force
from compliance.rules.conditions import conditions_of, in_force
from compliance.web.figures import amount
from compliance.web.status_labels import detail_in_words
from reports.output.document import Block, Document, Facts, Paragraph, Section, SignatureLine, Together
from reports.periodic.certification import words_of
from reports.standard.layouts.deviations import size
from reports.standard.layouts.heading import document

TITLE = "Prompt report of a deviation"
_NOT_KNOWN = "Not yet known"


def addressee(basis: Basis, notices: Sequence[NoticeDue]) -> str:
    """Return where the deadline's record says to send it, or else the agency that issued the permit."""
    permit = permit_in_force(basis.store.standing, basis.today)
    return next((one.rule.send_to for one in notices if one.rule.send_to), permit.agency if permit else "")


def letter(basis: Basis, parts: Sequence[Event], notices: Sequence[NoticeDue]) -> Document:
    """Lay out the letter for the deviations that make up one event."""
    first, last = min(one.first for one in parts), max(one.last for one in parts)
    opening = f"We report the following deviation from our permit, at {basis.plant.name}."
    if len(parts) > 1:
        opening += f" It is one event, which our records show as {counted(len(parts), 'deviation')}."
    blocks: list[Block] = [Paragraph(opening)]
    for one in parts:
        blocks += (Section(one.title), Facts(list(_facts(basis, one))))
    blocks += (Section("Cause, and what was done"), Facts(list(_accounts(parts))), _certification(basis))
    made = document(TITLE, basis, first, last, blocks)
    to = addressee(basis, notices)
    own = [pair for pair in made.facts if pair[0] != "Period"]
    made.facts = [("Date", str(basis.today)), *([("To", to)] if to else []), *own]
    made.is_upright = True
    return made


def _facts(basis: Basis, one: Event) -> Iterator[tuple[str, str]]:
    book = basis.store.standing
    yield "Where", one.place
    is_timed = one.unit == HOURS
    length = f", {counted(one.days, one.noun)}" if one.days > 1 and not is_timed else ""
    yield "When", span(one.first, one.last) + length
    for number in conditions_of(book, one.kind, one.first, one.line, one.evidence_name, one.condition):
        condition = in_force(book, number, one.first)
        yield f"Condition {number}", condition.condition_text if condition else "Not in force on that day."
    if one.details:
        yield "What happened", "\n".join(map(detail_in_words, one.details))
    if one.value is not None:
        measured = size(one)
        yield "Lasted" if is_timed else "Measured", ", ".join(filter(None, (measured.text, measured.note)))
    if one.excess_lb is not None:
        yield "Excess VOC", f"{amount(one.excess_lb)} lb"
    elif one.first_record:
        yield "Excess VOC", "Not known"


def _accounts(parts: Sequence[Event]) -> Iterator[tuple[str, str]]:
    """Yield each different account once. Where there are several, each says which days it is for."""
    days: dict[tuple[str, str, str], list[str]] = {}
    for event in parts:
        for one in event.accounts:
            told = one.cause, one.corrective_action, one.preventive_measure
            days.setdefault(told, []).append(f"{event.title}, {span(one.first, one.last)}")
    for (cause, action, measure), covered in days.items():
        if len(days) > 1:
            yield "For", "; ".join(covered)
        yield "Probable cause", cause or _NOT_KNOWN
        yield "Corrective action", action or _NOT_KNOWN
        if measure:
            yield "Preventive measure", measure


def _certification(basis: Basis) -> Block:
    blank = "_" * 36
    signer = [("Responsible official", blank)]
    signer.append(("Title", settings_in_force(basis.store).official_title or blank))
    return Together(
        [Section("Certification"), Paragraph(words_of(basis.store)), Facts(signer), SignatureLine()]
    )
