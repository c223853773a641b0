import json
import re
from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from coatings.records.reporting import DEVIATION_KINDS, DayOfYear
from compliance.deviations.report_basis import basis_of
from compliance.deviations.report_periods import periods
from compliance.repository import Store
from reports.periodic import statements
from reports.periodic.content import PeriodicReport, periodic_pdf
from reports.periodic.statement_values import statements_of
from tests.factories import MATERIALS, checked, store
from tests.report_helpers import HALF_YEAR, explain_all, laminate, march, pdf_text

# What a line may do on a day. Nothing at all leaves it missing, or idle at a weekend.
USES = {
    "low": ["Hot 12"],
    "high": ["Solvent 88"],
    "thinner": ["Toluene"],
    "both": ["Hot 12", "Solvent 88"],
    "none": [],
}
_days = st.lists(
    st.tuples(st.sampled_from([*USES, "idle"]), st.none() | st.integers(0, 90)), min_size=8, max_size=14
)
_line = st.tuples(
    st.sampled_from(["none", "recovery", "thermal"]),
    st.sampled_from(["day", "month", "3 days"]),
    st.sampled_from(["", "Mon-Fri"]),
    _days,
)
START = date(2025, 3, 25)


def files_of(lines):
    texts = {
        "lines": ["line,limit_lb_gal,control,averaging,approval,days,effective,end"],
        "usage": ["date,line,material,quantity,unit"],
        "idle": ["date,line,idle_reason"],
        "recovery": ["date,line,recovered,unit"],
    }
    for number, (control, averaging, weekdays, days) in enumerate(lines):
        end = START + timedelta(len(days) - 1)
        texts["lines"].append(f"L{number},2.1,{control},{averaging},Letter,{weekdays},{START},{end}")
        for offset, (use, recovered) in enumerate(days):
            where = f"{START + timedelta(offset)},L{number}"
            texts["usage"] += [f"{where},{material},10,gal" for material in USES.get(use, [])]
            texts["idle"] += [f"{where},Rest"] * (use == "idle")
            texts["recovery"] += [f"{where},{recovered},lb"] * (
                control == "recovery" and recovered is not None
            )
    return [MATERIALS, *("\n".join(rows) for rows in texts.values() if len(rows) > 1)]


def printed_deviations(report):
    """Read back from the table that the PDF prints: line, kind, first day, last day and count of days."""
    tables = [block for block in report.blocks if getattr(block, "name", "") == "Deviation"]
    for row in tables[0].rows if tables else ():
        _number, dates, line, kind, *_rest = row.cells
        ends = re.findall(r"\d{4}-\d\d-\d\d", dates.text)
        yield line.text, kind.text, ends[0], ends[-1], int(dates.note.split()[0])


@settings(max_examples=20, suppress_health_check=list(HealthCheck))
@given(st.lists(_line, min_size=1, max_size=2), st.integers(0, 4), st.integers(5, 15))
def test_every_day_that_is_neither_compliant_nor_idle_is_in_the_report(plant, lines, begins, ends):
    files, first, last = files_of(lines), START + timedelta(begins), START + timedelta(ends)
    failing = [
        row for row in checked(*files, first=first, last=last) if row["status"] not in ("compliant", "idle")
    ]
    with transaction.atomic():
        store(plant, *files)
        with basis_of(plant) as basis:
            report = PeriodicReport(basis, first, last)
            printed, obstacles = list(printed_deviations(report)), report.obstacles()
        transaction.set_rollback(True)
    for row in failing:
        kind = DEVIATION_KINDS[row["status"]]
        assert any(one[:2] == (row["line"], kind) and one[2] <= row["date"] <= one[3] for one in printed), row
    verdicts = [DEVIATION_KINDS[kind] for kind in ("exceedance", "missing", "undetermined")]
    assert sum(days for _line, kind, _first, _last, days in printed if kind in verdicts) == len(failing)
    assert bool(obstacles) == bool(printed)


def pdf_of(plant, first, last):
    with basis_of(plant) as basis:
        return pdf_text(periodic_pdf(basis, first, last))


def test_the_pdf_has_the_permit_and_each_deviation_with_its_size_cause_and_action(plant):
    laminate(plant)
    explain_all(plant)
    text = pdf_of(plant, *HALF_YEAR)
    assert "Permit 0000-000-0000-T-01-0" in text
    assert (
        "2025-03-07 to 2025-03-10 2 days Laminator Exceedance 5.25 lb/gal limit 2.1 38.9"
        " Wrong drum Drums are labelled" in text
    )
    assert "Not certified" in text


def test_a_period_without_deviations_says_so(plant):
    laminate(plant)
    assert "There were no deviations in this period." in pdf_of(plant, march(3), march(4))


def test_an_incinerator_has_its_downtime_and_its_test(plant):
    lines = "line,limit_lb_gal,control,end,hours\nOven,2.1,thermal,2025-03-03,06:00-18:00"
    tests = "date,line,capture_pct,destruction_pct,test_temp_c\n2024-01-10,Oven,90,95,800"
    readings = "".join(f"\n2025-03-03 {hour}:00,Oven,firebox,800,C" for hour in ("07", "10", "13"))
    usage = "date,line,material,quantity,unit\n2025-03-03,Oven,Solvent 88,1,gal"
    store(plant, MATERIALS, lines, tests, usage, "time,line,sensor,temperature,unit" + readings)
    text = pdf_of(plant, *HALF_YEAR)
    assert "Oven 12.0 3.0 25.0 0.0" in text
    assert "Oven 2024-01-10 90.0 95.0 85.5 800 In force on 1 of" in text


def test_statements_keep_the_keys_under_which_certified_reports_hold_them(plant):
    laminate(plant)
    explain_all(plant)
    with basis_of(plant) as basis:
        kept = json.loads(statements.as_json(statements_of(PeriodicReport(basis, *HALF_YEAR))))
    stated = {(name, *key): values for name, rows in kept["sections"].items() for key, values in rows}
    assert kept["version"] == 2
    assert stated["deviation", "Laminator", "exceedance", "", "2025-03-07"] == {
        "last": "2025-03-10",
        "count": "2",
        "value": "5.25",
        "limit": "2.1",
        "excess_lb": "38.9",
    }
    assert stated["explanation", "Laminator", "exceedance", "", "2025-03-07"]["cause"] == "Wrong drum"
    assert stated["line", "Laminator"]["control"] == "none"
    assert stated["month", "", "2025-03"]["emitted_lb"] == "116.7"
    assert stated["day", "Laminator", "2025-03-07", ""]["status"] == "exceedance"


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("semiannual,", ["2025-07-01 2026-02-28", "2025-01-01 2025-08-29"]),
        ("semiannual,07-30", ["2025-07-01 2026-02-28", "2025-01-01 2025-07-30"]),
        (
            "quarterly,",
            [
                "2025-10-01 2026-02-28",
                "2025-07-01 2025-11-29",
                "2025-04-01 2025-08-29",
                "2025-01-01 2025-05-30",
            ],
        ),
    ],
)
def test_periods_and_due_dates_follow_the_settings(plant, setting, expected):
    store(plant, f"report_frequency,due_after_june\n{setting}")
    found = periods(Store(plant, today=date(2025, 12, 31)), march(3))
    assert [f"{period.first} {period.due}" for period in found] == expected


@pytest.mark.parametrize("effective", ["2025-04-01", "2025-05-15"])
def test_periods_do_not_overlap_where_quarterly_reports_begin_within_a_half_year(plant, effective):
    store(plant, f"report_frequency,effective\nquarterly,{effective}")
    found = periods(Store(plant, today=date(2025, 6, 1)), date(2024, 12, 1))
    assert [" ".join(map(str, period)) for period in found] == [
        "2025-04-01 2025-06-30 2025-08-29",
        "2025-01-01 2025-03-31 2025-05-30",
        "2024-07-01 2024-12-31 2025-02-28",
    ]


def test_a_due_date_is_a_real_day():
    assert DayOfYear("02-29").after(date(2025, 12, 31)) == date(2026, 2, 28)
    with pytest.raises(ValueError, match="like 08-29"):
        DayOfYear("29-08")
