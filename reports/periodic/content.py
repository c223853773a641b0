"""The periodic report, built from the daily results, so that it cannot leave a deviation out."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from coatings.core.columns import FIRST_DAY
from coatings.records.reporting import DEVIATION_KINDS
from compliance.deviations.events import CLEARED, UNEXPLAINED, Event, events
from compliance.deviations.queries import FoundDeviations, find
from compliance.deviations.report_basis import Basis
from compliance.rules.monthly import Months, month_of, sum_months
from compliance.rules.results import NOT_COMPUTED, Day
from reports.output.document import Block, Document, Paragraph, Section
from reports.output.pdf import as_pdf
from reports.output.text import counted, listed
from reports.periodic import sections
from reports.periodic.figures import DeviceFigures, LineDays, device_figures, line_days
from reports.standard.layouts import deviations, monthly
from reports.standard.layouts.heading import document
from reports.standard.monthly_totals import Total, totals

TITLE = "Periodic compliance report"
_SCOPE = (
    "VOC emissions from adhesive coating lines, computed day by day by Georgia's procedure 2.127. Every day"
    " of every line is accounted for: it is compliant, idle, or listed under Deviations."
)
_CAP_ONLY = "No deviation is dated in this period, but a cap was passed in a month that ends after it."
_NOT_CERTIFIED = "This copy is not certified. It shows the records as they stand, and nobody has signed it."


@dataclass
class Periodic:
    """Read it inside the `basis_of` that gave `basis`. No day before `earliest` counts in a total."""

    basis: Basis
    first: date
    last: date
    earliest: date = FIRST_DAY

    @cached_property
    def through(self) -> date:
        """The last day that there is to report so far."""
        return min(self.last, self.basis.last_day)

    @cached_property
    def days(self) -> list[Day]:
        return list(self.basis.days(self.first, self.through))

    @cached_property
    def lines(self) -> list[LineDays]:
        return line_days(self.basis, self.days)

    @cached_property
    def devices(self) -> DeviceFigures:
        return device_figures(self.basis, self.days, self.first, self.through)

    @cached_property
    def found(self) -> FoundDeviations:
        return find(self.basis, self.first, self.through, months=self._months)

    @cached_property
    def events(self) -> list[Event]:
        return events(self.found)

    @property
    def unexplained(self) -> list[Event]:
        return [event for event in self.events if event.state == UNEXPLAINED]

    @cached_property
    def totals(self) -> list[Total]:
        if not self.days:
            return []
        return totals(self.basis, self.first, self.through, earliest=self.earliest, months=self._months)

    @cached_property
    def _months(self) -> Months | None:
        """The monthly sums, read once for both totals and caps. None if the reader may not see them all."""
        since = month_of(self.first, -11)
        if self.earliest > since:
            return None
        return sum_months(self.basis.days(since, self.through), self.basis.today)

    @cached_property
    def blocks(self) -> list[Block]:
        return [
            Section("Summary"),
            Paragraph(_CAP_ONLY, is_strong=True)
            if self._only_passes_a_cap
            else deviations.summary(self.events),
            *(
                Paragraph(text, is_strong=True)
                for text in (*self._unfinished(), *monthly.cap_warnings(self.totals))
            ),
            Paragraph(_SCOPE),
            *sections.lines(self.lines),
            Section("Deviations"),
            *map(Paragraph, self._where_there_were_none()),
            *deviations.standing(self.events),
            *deviations.cleared(self.events, self.basis),
            *sections.devices(self.devices),
            *self._emissions(),
        ]

    def obstacles(self) -> list[str]:
        """Why it cannot be certified yet."""
        found = list(self._unfinished())
        if not self.days:
            found.append("No line has a day in this period. Check its dates.")
        if failed := sorted({day.line for day in self.days if NOT_COMPUTED in day.flags}):
            found.append(
                f"Some days of {listed(failed)} could not be computed. vocledger's log has the cause."
            )
        if count := len(self.unexplained):
            found.append(f"A cause and a corrective action are wanted for {counted(count, 'deviation')}.")
        return found

    def document(self, stamp: str, ending: list[Block]) -> Document:
        made = document(TITLE, self.basis, self.first, self.last, [*self.blocks, *ending])
        made.stamp = ". ".join(filter(None, (stamp, made.stamp)))
        return made

    def uncertified(self) -> Document:
        return self.document("Not certified", [Section("Certification"), Paragraph(_NOT_CERTIFIED)])

    def _unfinished(self) -> Iterator[str]:
        if self.last >= self.basis.today:
            yield f"The period is not over: it ends on {self.last}. This has its days through {self.through}."
        elif running := sorted({day.line for day in self.days if "period_running" in day.flags}):
            yield f"An averaging period is still running on {listed(running)}: its days have no verdict yet."

    @property
    def _only_passes_a_cap(self) -> bool:
        """Whether its last month, which it cuts short, is over a cap, and it has no deviation."""
        is_clean = all(event.state == CLEARED for event in self.events)
        return is_clean and any(total.is_over_cap for total in self.totals)

    def _where_there_were_none(self) -> Iterator[str]:
        standing = [event for event in self.events if event.state != CLEARED]
        if not standing:
            none = "There were no deviations of any kind on any line in this period."
            yield _CAP_ONLY if self._only_passes_a_cap else none
            return
        if clean := sorted({day.line for day in self.days} - {event.line for event in standing}):
            start = "There" if all(event.line for event in standing) else "Apart from the plant's own, there"
            yield f"{start} were no deviations on {listed(clean, 'or')}."
        kinds = {event.kind for event in standing}
        if absent := [title.lower() for kind, title in DEVIATION_KINDS.items() if kind not in kinds]:
            yield f"There was no deviation of these kinds on any line: {'; '.join(absent)}."

    def _emissions(self) -> list[Block]:
        if not self.totals:
            return []
        return [
            Section("Monthly emissions"),
            monthly.table(self.totals, self.first),
            Paragraph(monthly.METHOD, is_small=True),
        ]


def periodic_pdf(basis: Basis, first: date, last: date, earliest: date = FIRST_DAY) -> bytes:
    """A copy that is not certified. A certified one is the attachment of its `Certification`."""
    return as_pdf(Periodic(basis, first, last, earliest).uncertified())
