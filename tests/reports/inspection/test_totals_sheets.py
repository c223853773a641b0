"""LibreOffice works out the workbook's monthly totals, which must be those that each case expects."""

from datetime import date

import pytest

from coatings.reading.reader import load_file
from compliance.deviations.report_basis import basis_of
from reports.inspection.package import select
from reports.inspection.workbook import write_workbook
from reports.inspection.workbook.totals import TOTALS
from tests import building
from tests.reporting import csv_rows
from tests.reports.inspection.packages import recalculated

pytestmark = pytest.mark.slow
_COLUMNS = {"used": "used_lb", "waste": "waste_lb", "emitted": "emitted_lb", "rolling": "rolling_12_tons"}


def test_the_formulas_give_the_totals_that_every_case_expects(make_plant, tmp_path):
    expected = {}
    for path in sorted((building.CASES / "permit").glob("*/expected-emissions.csv")):
        folder, plant = path.parent, make_plant(path.parent.name)
        building.store(plant, *(load_file(one) for one in folder.glob("*.csv") if "expected" not in one.name))
        last = date.fromisoformat((folder / "to.txt").read_text().strip())
        # Only the last month, so that the earlier ones are carried into the twelve-month totals.
        first = last.replace(day=1) if folder.name.startswith("source") else None
        with basis_of(plant) as basis:
            write_workbook(tmp_path / f"{folder.name}.xlsx", select(basis, first, last), lambda *_: None)
        rows = csv_rows(path.read_bytes())
        expected[tmp_path / f"{folder.name}.xlsx"] = [
            row for row in rows if not first or row["month"] == f"{first:%Y-%m}"
        ]
    assert len(expected) >= 5
    for workbook, right in zip(recalculated(expected, tmp_path / "office"), expected.values(), strict=True):
        cells = workbook["Totals"].iter_rows(min_row=2, max_col=len(TOTALS), values_only=True)
        found = [row for row in (dict(zip(TOTALS, one, strict=True)) for one in cells) if row["agrees"]]
        for row, wanted in zip(found, right, strict=True):
            assert (row["pollutant"], row["agrees"]) == (wanted["pollutant"], "yes")
            for name, column in _COLUMNS.items():
                assert row[name] == pytest.approx(float(wanted[column]), abs=2e-6)
