"""The standard reports, in each format."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import IO

from coatings.core.columns import FIRST_DAY, LAST_DAY
from coatings.core.names import name_key, unknown_name
from coatings.core.problems import Refused
from coatings.records.caps import Cap
from compliance.deviations.caps import cap_periods
from compliance.deviations.queries import find, find_duties
from compliance.deviations.report_basis import Basis
from compliance.deviations.totals import months_of, stated_beginnings
from compliance.rules.caps import CapPeriod
from compliance.rules.monthly import month_end, month_of
from compliance.rules.results import Day
from compliance.rules.totals.emissions import EmissionRow, MaterialRow, emission_rows, material_rows
from compliance.rules.totals.plant_months import PlantMonths
from reports.output import row_exports
from reports.output.document import Block, Paragraph
from reports.output.pdf import as_pdf
from reports.standard import totals_rows
from reports.standard.daily_rows import DAILY_COLUMNS, FIGURE_COLUMNS, daily_rows
from reports.standard.deviation_rows import DEVIATION_COLUMNS, deviation_rows
from reports.standard.layouts import daily, deviations, monthly
from reports.standard.layouts import totals as totals_layout
from reports.standard.layouts.heading import about, document
from reports.standard.monthly_totals import MONTHLY_COLUMNS, Total, monthly_rows, totals
from reports.standard.totals_rows import CAP_COLUMNS, EMISSION_COLUMNS, MATERIAL_COLUMNS
from vocledger.background.jobs import Progress, no_progress

TITLES = {
    "daily": "Daily report",
    "deviations": "Deviation report",
    "monthly": "Monthly report",
    "emissions": "Emissions report",
    "materials": "Materials report",
    "caps": "Caps report",
}
BY_MONTH = ("monthly", "emissions", "materials", "caps")
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
}
WRITERS = {"csv": row_exports.as_csv, "json": row_exports.as_json, "xlsx": row_exports.as_workbook}


@dataclass(frozen=True)
class Report:
    """One standard report for some days, which can be written in any format.

    `line` is a name key. `earliest` is the first day that the reader may see.
    """

    basis: Basis
    kind: str
    first: date
    last: date
    line: str | None = None
    earliest: date = FIRST_DAY
    progress: Progress = no_progress

    @classmethod
    def of(
        cls,
        basis: Basis,
        kind: str,
        first: date | None = None,
        last: date | None = None,
        line: str | None = None,
        sight: tuple[date, date] = (FIRST_DAY, LAST_DAY),
    ) -> "Report":
        """Build a report, filling in the dates that are not given and cutting them to `sight`.

        Raises Refused.
        """
        if line is not None and name_key(line) not in basis.names:
            raise Refused(unknown_name("line", line, basis.names.values(), "Correct the name."))
        key = None if line is None else name_key(line)
        if kind == "deviations" and not last and find_duties(basis, basis.today, basis.today).standing:
            last = basis.today  # What the plant found today does not wait for the day's records.
        last = min(last or basis.last_day, sight[1], basis.today)
        starts = [*basis.starts.items(), *(stated_beginnings(basis).items() if kind != "daily" else ())]
        first = first or min((day for name, day in starts if key in (None, name)), default=last)
        if kind in ("monthly", "emissions", "materials") and first <= last:
            first = month_of(first)
        return cls(basis, kind, max(first, sight[0]), last, key, sight[0])

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    @property
    def lines(self) -> list[str] | None:
        return [self.line] if self.line else None

    def totals(self) -> list[Total]:
        if self.first > self.last:
            return []
        return totals(self.basis, self.first, self.last, self.line, self.earliest)

    def emissions(self) -> list[EmissionRow]:
        rows = emission_rows(self._months(), self.first, self.earliest) if self.first <= self.last else []
        return [row for row in rows if row.line or not self.line]

    def materials(self) -> list[MaterialRow]:
        rows = material_rows(self._months(), self.first) if self.first <= self.last else []
        return [row for row in rows if row.line or not self.line]

    def caps(self) -> list[CapPeriod]:
        """Return the cap periods to show.

        They are judged on all their days, even those the reader may not see.
        """
        if self.first > self.last or not self.basis.store.standing.every(Cap):
            return []
        months = months_of(self.basis, self.first, self.last)
        periods = cap_periods(self.basis, self.first, self.last, months=months)
        return totals_rows.shown_periods(periods, months, self.line, self.earliest)

    def _months(self) -> PlantMonths:
        with_materials = self.kind == "materials"
        return months_of(self.basis, self.first, self.last, self.earliest, with_materials, self.lines)

    def rows(self) -> row_exports.ReportRows:
        heading = self.title, about(self.basis, self.first, self.last, self.line, with_head=True)
        if self.kind == "daily":
            return row_exports.ReportRows(DAILY_COLUMNS, daily_rows(self._days()), FIGURE_COLUMNS, *heading)
        if self.kind == "deviations":
            rows = deviation_rows(find(self.basis, self.first, self.last, self.lines).standing)
            return row_exports.ReportRows(DEVIATION_COLUMNS, rows, ("value", "limit", "excess_lb"), *heading)
        if self.kind == "emissions":
            rows = totals_rows.emission_texts(self.emissions())
            return row_exports.ReportRows(EMISSION_COLUMNS, rows, EMISSION_COLUMNS[3:7], *heading)
        if self.kind == "materials":
            rows = totals_rows.material_texts(self.materials())
            return row_exports.ReportRows(MATERIAL_COLUMNS, rows, MATERIAL_COLUMNS[3:], *heading)
        if self.kind == "caps":
            return row_exports.ReportRows(
                CAP_COLUMNS, totals_rows.cap_texts(self.caps()), CAP_COLUMNS[4:6], *heading
            )
        return row_exports.ReportRows(
            MONTHLY_COLUMNS, monthly_rows(self.totals()), MONTHLY_COLUMNS[2:7], *heading
        )

    def blocks(self) -> list[Block]:
        if self.kind == "daily":
            return daily.blocks(self._days(), self.basis)
        if self.kind == "deviations":
            return deviations.blocks(find(self.basis, self.first, self.last, self.lines), self.basis)
        if self.kind == "emissions":
            return self._with_part_months(totals_layout.emissions(self.emissions()))
        if self.kind == "materials":
            return self._with_part_months(totals_layout.materials(self.materials()))
        if self.kind == "caps":
            return totals_layout.caps(self.caps())
        return monthly.blocks(self.totals())

    def _with_part_months(self, blocks: list[Block]) -> list[Block]:
        """Put a note before a table of months if the report's dates cut its first or last month short."""
        cuts = []
        if self.first != month_of(self.first):
            cuts.append(f"{self.first:%Y-%m} counts only the days from {self.first}.")
        if self.last != month_end(self.last):
            cuts.append(f"{self.last:%Y-%m} counts only the days through {self.last}.")
        return [Paragraph(" ".join(cuts)), *blocks] if cuts and blocks else blocks

    def write(self, form: str, stream: IO[bytes]) -> None:
        """Write the report in this format. Raises Refused if it is too long for the format."""
        if form == "pdf":
            blocks = self.blocks() or [Paragraph("There is nothing to report for this period.")]
            made = document(self.title, self.basis, self.first, self.last, blocks, self.line)
            self.progress("Typesetting the PDF", 80)
            stream.write(as_pdf(made))
        else:
            WRITERS[form](stream, self.rows())

    def _days(self) -> Iterator[Day]:
        month, length = None, (self.last - self.first).days + 1
        for day in self.basis.days(self.first, self.last, self.lines):
            if day.date.month != month:
                month = day.date.month
                self.progress(f"Reading {day.date:%B %Y}", 5 + 75 * (day.date - self.first).days // length)
            yield day
