"""The periodic report, built from the daily results, so that it cannot leave a deviation out."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import ClassVar

from coatings.core import degrees
from coatings.core.chemicals import VOC
from coatings.core.columns import FIRST_DAY
from coatings.core.phrases import counted, listed, span
from coatings.records.caps import DAY
from coatings.records.notices import SentNotice
from coatings.records.reporting import Certification
from compliance.deviations.caps import cap_periods
from compliance.deviations.duties import kinds_in_use
from compliance.deviations.events import CLEARED, UNEXPLAINED, Event, events
from compliance.deviations.kinds import FoundDeviations
from compliance.deviations.queries import find, find_duties
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import months_of
from compliance.rules.caps import WITHIN, CapPeriod
from compliance.rules.monthly import month_of
from compliance.rules.results import MISSING, NOT_COMPUTED, Day
from compliance.rules.totals.emissions import EmissionRow, emission_rows
from compliance.rules.totals.plant_months import PlantMonths
from reports.output.document import Block, Document, Paragraph, Section
from reports.output.pdf import as_pdf
from reports.periodic import sections, sent_notices
from reports.periodic.doubts import ReportDoubt
from reports.periodic.figures import DeviceFigures, LineDays, device_figures, line_days
from reports.standard.layouts import deviations, monthly
from reports.standard.layouts import totals as totals_layout
from reports.standard.layouts.heading import document
from reports.standard.monthly_totals import Total, totals
from reports.standard.totals_rows import shown_periods

_SCOPE = (
    "VOC emissions from adhesive coating lines, computed day by day by Georgia's procedure 2.127. Every day"
    " of every line is accounted for: it is compliant, idle, or listed under Deviations."
)
_CAP_ONLY = "No deviation is dated in this period, but a cap was exceeded in a month that ends after it."
_NOT_CERTIFIED = "This copy is not certified. It shows the records as they stand, and nobody has signed it."


@dataclass
class PeriodicReport:
    """The content of the periodic report for some days.

    Read it inside the `basis_of` that gave `basis`. No day before `earliest` counts in a total.
    """

    # A subclass that is certified in the same way gives its own. `ROUTE` also begins its files' names.
    TITLE: ClassVar[str] = "Periodic compliance report"
    RECORD: ClassVar[type[Certification]] = Certification
    ROUTE: ClassVar[str] = "periodic-report"
    CERTIFY_ROUTE: ClassVar[str] = "certify-report"
    TEMPLATE: ClassVar[str] = "reports/periodic/periodic.html"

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
        found, today = find(self.basis, self.first, self.through, months=self._months), self.basis.today
        if self.through < today and self.first <= today <= self.last:
            found.standing += find_duties(self.basis, today, today).standing
        return found

    @cached_property
    def events(self) -> list[Event]:
        return events(self.found)

    @property
    def unexplained(self) -> list[Event]:
        return [event for event in self.events if event.state == UNEXPLAINED]

    @cached_property
    def notices(self) -> list[SentNotice]:
        """The prompt notices that were sent in the period."""
        return sent_notices.sent_in(self.basis.store, self.first, self.last, self.earliest)

    @cached_property
    def totals(self) -> list[Total]:
        if not self.days:
            return []
        return totals(
            self.basis, self.first, self.through, earliest=self.earliest, months=self._visible_months
        )

    @cached_property
    def _months(self) -> PlantMonths:
        """The monthly totals, read once. They hold all days, whichever of those the reader may see."""
        return months_of(self.basis, self.first, self.through)

    @cached_property
    def _visible_months(self) -> PlantMonths:
        if self.earliest <= month_of(self.first, -11):
            return self._months
        return months_of(self.basis, self.first, self.through, self.earliest)

    @cached_property
    def cap_periods(self) -> list[CapPeriod]:
        return cap_periods(self.basis, self.first, self.through, months=self._months)

    @cached_property
    def caps(self) -> list[CapPeriod]:
        """The periods of the caps that the monthly totals do not show."""
        shown = {(total.period.record.key, total.period.last) for total in self.totals if total.period}
        others = (one for one in self.cap_periods if (one.record.key, one.last) not in shown)
        return shown_periods(others, self._months, None, self.earliest)

    @cached_property
    def hap(self) -> list[EmissionRow]:
        """The plant's monthly HAP. A plant with no HAP and no cap on it has none."""
        if not self.days:
            return []
        rows = emission_rows(self._visible_months, self.first, self.earliest)
        rows = [row for row in rows if row.pollutant != VOC and not row.line]
        is_kept = any(row.used_lb or row.rolling_tons for row in rows)
        return rows if is_kept or any(one.record.is_on_hap for one in self.caps) else []

    @cached_property
    def blocks(self) -> list[Block]:
        with degrees.using(self.basis.plant.temperature_unit):
            return self._blocks()

    def _blocks(self) -> list[Block]:
        return [
            Section("Summary"),
            Paragraph(_CAP_ONLY, is_strong=True)
            if self._only_passes_a_cap
            else deviations.summary(self.events),
            *(
                Paragraph(text, is_strong=True)
                for text in (
                    *self._unfinished(),
                    *monthly.cap_warnings(self.totals),
                    *totals_layout.cap_warnings(self.caps),
                    *totals_layout.undetermined_caps(
                        [*(total.period for total in self.totals if total.period), *self.caps]
                    ),
                )
            ),
            Paragraph(_SCOPE),
            *sections.lines(self.lines),
            Section("Deviations"),
            *map(Paragraph, self._where_there_were_none()),
            *deviations.standing(self.events),
            *deviations.cleared(self.events, self.basis),
            *sent_notices.blocks(self.notices),
            *sections.devices(self.devices),
            *self._emissions(),
            *([Section("Hazardous air pollutants"), *totals_layout.emissions(self.hap)] if self.hap else []),
            *self._other_caps(),
        ]

    def obstacles(self) -> list[str]:
        """The reasons why the report cannot be certified yet, as sentences."""
        found = list(self._unfinished())
        if not self.days:
            found.append("No line has a day in this period. Check its dates.")
        if failed := sorted({day.line for day in self.days if NOT_COMPUTED in day.flags}):
            found.append(
                f"Some days of {listed(failed)} could not be computed. vocledger's log has the cause."
            )
        if count := len(self.unexplained):
            found.append(f"A cause and a corrective action are needed for {counted(count, 'deviation')}.")
        return found

    def doubts(self) -> list[ReportDoubt]:
        """Return what whoever certifies must say that they have looked at."""
        return []

    def document(self, stamp: str, ending: list[Block]) -> Document:
        made = document(self.TITLE, self.basis, self.first, self.last, [*self.blocks, *ending])
        made.stamp = ". ".join(filter(None, (stamp, made.stamp)))
        return made

    def uncertified(self) -> Document:
        return self.document("Not certified", [Section("Certification"), Paragraph(_NOT_CERTIFIED)])

    def _unfinished(self) -> Iterator[str]:
        if self.last >= self.basis.today:
            yield f"The period is not over: it ends on {self.last}. This has its days through {self.through}."
        elif running := sorted({day.line for day in self.days if "period_running" in day.flags}):
            yield f"An averaging period is still running on {listed(running)}: its days have no verdict yet."
        elif waiting := self._open_days():
            yield (
                f"Records may still be entered for {listed(waiting)}. Enter what is lacking, or explain what"
                " stands."
            )

    def _open_days(self) -> list[str]:
        """Each line with open days that are not entered, or that fail so far, and those days' span."""
        found: dict[str, list[date]] = {}
        blank = (day for day in self.days if day.status == MISSING and self.basis.open_days.is_open(day.date))
        failing = ((one.line, one.date) for one in self.found.standing if one.is_so_far)
        for line, day in (*((one.line, one.date) for one in blank), *failing):
            found.setdefault(line, []).append(day)
        return [f"{line} ({span(min(days), max(days))})" for line, days in sorted(found.items())]

    @property
    def _only_passes_a_cap(self) -> bool:
        """Whether its last month, which it cuts short, is over a cap, and it has no deviation."""
        is_clean = all(event.state == CLEARED for event in self.events)
        is_later = (one.passed_on is not None and one.passed_on > self.through for one in self.caps)
        return is_clean and (any(total.is_over_cap for total in self.totals) or any(is_later))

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
        if absent := [
            title.lower() for kind, title in kinds_in_use(self.basis.plant).items() if kind not in kinds
        ]:
            yield f"There was no deviation of these kinds on any line: {'; '.join(absent)}."

    def _other_caps(self) -> list[Block]:
        shown = [one for one in self.caps if one.record.period != DAY or one.status != WITHIN]
        days = (
            f"Daily caps were met {counted(len(self.caps) - len(shown), 'time')}. Those days are not listed."
        )
        notes = [Paragraph(days)] if len(shown) < len(self.caps) else []
        return [Section("Caps"), *notes, *totals_layout.caps(shown)] if self.caps else []

    def _emissions(self) -> list[Block]:
        if not self.totals:
            return []
        return [
            Section("Monthly emissions"),
            monthly.table(self.totals, self.first),
            Paragraph(monthly.METHOD, is_small=True),
        ]


def periodic_pdf(basis: Basis, first: date, last: date, earliest: date = FIRST_DAY) -> bytes:
    """Make an uncertified copy of the report. A certified one is the attachment of its `Certification`."""
    return as_pdf(PeriodicReport(basis, first, last, earliest).uncertified())
