"""LibreOffice works out the workbook's monthly totals and caps, which must be as each case expects."""

from datetime import date

import pytest

from coatings.reading.reader import load_file
from compliance.deviations.report_basis import basis_of
from reports.inspection.package import select
from reports.inspection.workbook import write_workbook
from reports.inspection.workbook.caps import CAPS
from reports.inspection.workbook.totals import TOTALS
from tests import factories
from tests.report_helpers import csv_rows
from tests.reports.inspection.packages import recalculated

pytestmark = pytest.mark.slow
_COLUMNS = {"used": "used_lb", "waste": "waste_lb", "emitted": "emitted_lb", "rolling": "rolling_12_tons"}


def test_the_formulas_give_the_totals_that_every_case_expects(make_plant, tmp_path):
    expected, caps = {}, []
    for path in sorted((factories.CASES / "permit").glob("*/to.txt")):
        folder, plant = path.parent, make_plant(path.parent.name)
        factories.store(
            plant, *(load_file(one) for one in folder.glob("*.csv") if "expected" not in one.name)
        )
        last = date.fromisoformat((folder / "to.txt").read_text().strip())
        # Only the last month, so that the earlier ones are carried into the twelve-month totals.
        first = last.replace(day=1) if folder.name.startswith("source") else None
        with basis_of(plant) as basis:
            write_workbook(tmp_path / f"{folder.name}.xlsx", select(basis, first, last), lambda *_: None)
        expected[tmp_path / f"{folder.name}.xlsx"] = [
            row for row in _expected(folder, "emissions") if not first or row["month"] == f"{first:%Y-%m}"
        ]
        caps.append([row for row in _expected(folder, "caps") if row["period_end"] >= str(first or "")])
    assert sum(map(bool, expected.values())) >= 5
    books = list(recalculated(expected, tmp_path / "office"))
    for workbook, right in zip(books, expected.values(), strict=True):
        found = _rows(workbook["Totals"], TOTALS)
        assert {row["agrees"] for row in found} == {"yes"}
        for row, wanted in zip(found if right else (), right, strict=True):
            assert row["pollutant"] == wanted["pollutant"]
            for name, column in _COLUMNS.items():
                assert row[name] == pytest.approx(float(wanted[column]), abs=2e-6)
    recomputed = 0
    for workbook, right in zip(books, caps, strict=True):
        found = {(f"{row['last']:%Y-%m-%d}", row["name"] or ""): row for row in _rows(workbook["Caps"], CAPS)}
        for wanted in (one for one in right if one["value"]):
            row, value = found[wanted["period_end"], wanted["cap"]], float(wanted["value"])
            assert row["total"] == pytest.approx(value, abs=2e-6) and row["agrees"] != "NO"
            assert (row["over"] == "yes") == (value > float(wanted["limit"]))
            recomputed += row["agrees"] == "yes"
    assert recomputed >= 10


def _expected(folder, report):
    path = folder / f"expected-{report}.csv"
    return csv_rows(path.read_bytes()) if path.exists() else []


def _rows(sheet, columns):
    cells = sheet.iter_rows(min_row=2, max_col=len(columns), values_only=True)
    return [row for row in (dict(zip(columns, one, strict=True)) for one in cells) if row["agrees"]]
