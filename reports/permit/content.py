"""The annual compliance certification: a periodic report of a year, with a row for each condition."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from coatings.core.columns import as_text
from coatings.core.phrases import counted, listed
from coatings.records.permit import COMPLIANCE, AnnualCertification, Permit
from compliance.deviations.events import Event
from compliance.rules.certified_years import permit_in_force
from compliance.rules.condition_compliance import UNANSWERED
from reports.output.document import Block, Cell, Document, Heading, Paragraph, Row, Section, Table, row
from reports.periodic.content import PeriodicReport
from reports.periodic.doubts import ReportDoubt
from reports.periodic.statement_values import deviation_statements, plain, statements_of
from reports.periodic.statements import Statements
from reports.permit import words
from reports.permit.doubts import doubts_of
from reports.permit.links import condition_url
from reports.permit.rows import ConditionRow, condition_rows, numbered
from reports.standard.layouts import deviations

# The sections that the certification keeps beside its deviations. Their names and their fields' never change.
PERMIT, CONDITION, WORDING, EVIDENCE = "permit", "condition", "wording", "evidence"
_HEADINGS = (
    Heading("Condition"),
    Heading("What it requires", share=2.6),
    Heading("Method", share=1.3),
    Heading("Compliance"),
    Heading("Deviation nos.", share=0.7),
    Heading("Evidence", share=2.4),
)
_KEY = (
    "Continuous: no deviation from the condition is known in the period. Intermittent: there was at least"
    " one. “From the records” was filled in from the evidence shown. “By statement” is the named person's"
    " answer, which is needed where there is no evidence or a period is undetermined."
)
_EXCEPTIONS = (
    "Every deviation of the period is listed, and was taken into account above. Each exceedance and each"
    " excursion of a monitored value is identified here as a possible exception to compliance."
)
_MOST_NAMED = 12


@dataclass
class AnnualReport(PeriodicReport):
    """The content of the annual certification, as 40 CFR 70.6(c)(5)(iii) lists it."""

    TITLE = "Annual compliance certification"
    RECORD = AnnualCertification
    ROUTE, CERTIFY_ROUTE = "annual-certification", "certify-year"
    TEMPLATE = "reports/permit/year.html"

    @cached_property
    def rows(self) -> list[ConditionRow]:
        return list(condition_rows(self))

    @cached_property
    def permits(self) -> list[Permit]:
        """The permits that were in force in the year, earliest first."""
        book = self.basis.store.standing
        issued = sorted(
            (one for one in book.every(Permit) if self.first < one.day <= self.last), key=lambda one: one.day
        )
        return [*filter(None, [permit_in_force(book, self.first)]), *issued]

    @property
    def is_over(self) -> bool:
        return self.last < self.basis.today

    @property
    def unanswered(self) -> list[ConditionRow]:
        return [one for one in self.rows if one.compliance == UNANSWERED]

    @property
    def unlinked(self) -> dict[int, Event]:
        """The deviations that belong to no condition, by number."""
        linked = {number for one in self.rows for number in one.deviations}
        return {number: event for number, event in numbered(self.events).items() if number not in linked}

    def _blocks(self) -> list[Block]:
        return [
            Section("Summary"),
            Paragraph(self._summary(), is_strong=True),
            deviations.summary(self.events),
            *(Paragraph(text, is_strong=True) for text in (*self._without_condition(), *self._unfinished())),
            Paragraph(_KEY, is_small=True),
            Section("Conditions"),
            Table("Conditions", _HEADINGS, [self._row(one) for one in self.rows]),
            Section("Deviations"),
            Paragraph(_EXCEPTIONS if numbered(self.events) else "There were no deviations in this period."),
            *map(self._with_conditions, deviations.standing(self.events)),
            *deviations.cleared(self.events, self.basis),
        ]

    def obstacles(self) -> list[str]:
        found = super().obstacles()
        if not self.rows:
            found.append("No permit condition was in force in this period. Enter the conditions first.")
        if numbers := [one.number for one in self.unanswered]:
            named = f": {listed(numbers)}" if len(numbers) <= _MOST_NAMED else ""
            found.append(f"A person must answer for {counted(len(numbers), 'condition')}{named}.")
        return found

    def doubts(self) -> list[ReportDoubt]:
        return list(doubts_of(self.basis.plant.pk, self.rows, self.unlinked.values()))

    def document(self, stamp: str, ending: list[Block]) -> Document:
        made = super().document(stamp, ending)
        at = [label for label, _text in made.facts].index("Permit") + 1
        issued = [("Issued", _issue_of(one)) for one in self.permits]
        made.facts = [*made.facts[:at], *issued, *made.facts[at:]]
        return made

    def _summary(self) -> str:
        if not self.rows:
            return "No permit condition was in force in this period."
        counts = Counter(one.compliance for one in self.rows)
        labels = {key: label.lower() for key, label in COMPLIANCE.items()} | {UNANSWERED: "not yet answered"}
        parts = [f"{counts[key]:,} {label}" for key, label in labels.items() if counts[key]]
        return f"Compliance with {counted(len(self.rows), 'permit condition')}: {listed(parts)}."

    def _without_condition(self) -> Iterator[str]:
        if unlinked := self.unlinked:
            subject = "Deviation {} belongs" if len(unlinked) == 1 else "Deviations {} belong"
            yield f"{subject.format(words.numbers_of(unlinked))} to none of the conditions listed."

    def _with_conditions(self, block: Block) -> Block:
        """Give the table of deviations a column for the conditions that each belongs to."""
        if isinstance(block, Table):
            block.headings = [block.headings[0], Heading("Condition", share=0.7), *block.headings[1:]]
            for cells in (one.cells for one in block.rows):
                own = [one.number for one in self.rows if cells[0].text in map(str, one.deviations)]
                cells.insert(1, Cell((", ".join(own) or "None") if cells[0].text else ""))
        return block

    def _row(self, one: ConditionRow) -> Row:
        return row(
            Cell(
                one.number,
                url=condition_url(self.basis.plant.pk, one.number, self.first, self.last, self.basis.as_of),
            ),
            words.wording_of(one, (self.first, self.last)),
            words.method_of(one),
            words.status_of(one, self.is_over),
            ", ".join(map(str, one.deviations)) or "None",
            "\n".join(filter(None, [*words.evidence_of(one), words.statement_of(one) if one.answer else ""]))
            or ("The deviations listed." if one.deviations else "No evidence is on record."),
        )


def _issue_of(permit: Permit) -> str:
    agency = f" by {permit.agency}" if permit.agency else ""
    return f"{permit.permit_issued}{agency}" + (
        f", expiring {permit.permit_expires}" if permit.permit_expires else ""
    )


@statements_of.register
def _annual_statements(report: AnnualReport) -> Statements:
    """Return all that the certification states, as keys and values."""
    stated = deviation_statements(report)
    stated.sections |= {section: {} for section in (PERMIT, CONDITION, WORDING, EVIDENCE)}
    for permit in report.permits:
        stated.add(
            PERMIT, (str(permit.day),), expires=as_text(permit.permit_expires), agency=plain(permit.agency)
        )
    for one in report.rows:
        answer = one.answer
        stated.add(
            CONDITION, (one.number,), compliance=one.compliance, deviations=str(len(one.deviations)),
            statement=plain(answer.record.statement) if answer else "",
            stated_by=answer.account if answer else "",
        )  # fmt: skip
        for condition, first, last in one.spans:
            text, method = plain(condition.condition_text), plain(condition.compliance_method)
            stated.add(WORDING, (one.number, str(first)), last=str(last), text=text, method=method)
        for shown in sorted(one.evidence, key=lambda shown: shown[:3]):
            counts = {name: str(count) for name, count in shown.counts.items()}
            doubts = "; ".join(f"{name} {value}" for name, value in shown.doubts.items())
            stated.add(
                EVIDENCE, (one.number, shown.sort, shown.name, shown.line), **counts, undetermined=doubts
            )
    return stated
