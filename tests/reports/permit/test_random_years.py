"""Random plants, whose every fault the test knows from how it made them. One month stands for the year."""

import random
from datetime import date
from itertools import product

import pytest

from coatings.core.schedule import days_from
from compliance.deviations.report_basis import basis_of
from compliance.rules.condition_compliance import EvidenceSummary, compliance_of
from reports.output.document import Table
from reports.periodic.statement_values import statements_of
from reports.permit.content import AnnualReport
from tests.factories import MATERIALS, store

FIRST, LAST = date(2025, 2, 1), date(2025, 2, 28)
DAYS, LINES = days_from(FIRST, LAST), ("North", "South")
# Ten gallons of each: 0.8 lb/gal, 5.25 lb/gal against a limit of 2.1, and one whose VOC nobody knows yet.
USED = {"clean": "Hot 12", "exceedance": "Solvent 88", "undetermined": "Mystery"}
SOURCES = [
    *product(("limit", "records"), [""], (*LINES, "")),
    *product(["check"], ["Filters"], LINES),
    ("cap", "Gallons", "North"),
    ("task", "Fee", ""),
]
KINDS = {
    "limit": {"exceedance", "missing", "undetermined"},
    "records": {"missing", "undetermined"},
    "check": {"check_missed", "check_failed"},
    "cap": {"cap_exceeded"},
    "task": {"late task"},
}


class MadeUpPlant:
    """The files of a plant, its `faults` as (kind, line, day), and each condition's days and links."""

    def __init__(self, seed):
        self.random, self.faults, self.conditions = random.Random(seed), set(), {}
        self.found = {}
        self.files = {
            "material,awaiting_data": ["Mystery,yes"],
            "line,limit_lb_gal,effective,end": [f"{line},2.1,{FIRST},{LAST}" for line in LINES],
            "check,line,frequency,effective,end": [f"Filters,{line},day,{FIRST},{LAST}" for line in LINES],
            "task,first_due": ["Fee,2025-02-14"],
        }
        for line, day in product(LINES, DAYS):
            self._day(line, day)
        self._cap_and_task()
        for number in map(str, range(1, 31)):
            self._condition(number)

    def add(self, header, row):
        self.files.setdefault(header, []).append(row)

    def _day(self, line, day):
        (state,) = self.random.choices([*USED, "missing", "idle"], [40, 1, 1, 1, 40])
        if state == "idle":
            self.add("date,line,idle_reason", f"{day},{line},No orders")
            return
        if state in USED:
            self.add("date,line,material,quantity,unit", f"{day},{line},{USED[state]},10,gal")
        (result,) = self.random.choices(["pass", "fail", ""], [30, 1, 1]) if state in USED else ["pass"]
        if result:
            self.add("date,check,line,result", f"{day},Filters,{line},{result}")
        kinds = state, {"fail": "check_failed", "": "check_missed"}.get(result, "clean")
        self.faults |= {(kind, line, day) for kind in kinds if kind != "clean"}

    def _cap_and_task(self):
        gallons = 10 * sum(",North," in row for row in self.files["date,line,material,quantity,unit"])
        cap, done = gallons - self.random.choice([0, 0, 1]), self.random.choice([14, 14, 15])
        self.add("name,line,measure,period,cap,cap_unit", f"Gallons,North,material,month,{cap},gal")
        self.add("task,due,done_on", f"Fee,2025-02-14,2025-02-{done}")
        self.faults |= {("cap_exceeded", "North", LAST)} if gallons > cap else set()
        self.faults |= {("late task", "", date(2025, 2, 14))} if done > 14 else set()

    def _condition(self, number):
        span = sorted(self.random.sample(DAYS, 2)) if self.random.random() < 0.4 else [FIRST, LAST]
        links = self.random.sample(SOURCES, self.random.choice([0, 1, 1, 1, 2, 3]))
        self.conditions[number] = span, links
        self.add("condition,condition_text,effective,end", f"{number},Made up,{span[0]},{span[1]}")
        if self.random.random() < 0.15:
            named, day = self.random.choice([number, ""]), self.random.choice(days_from(*span))
            if ("plant_found", "", day) not in self.faults:
                self.add(
                    "what_happened,start,end,found_on,condition",
                    f"Open drum,{day} 08:00,{day} 09:00,{day},{named}",
                )
                self.faults.add(("plant_found", "", day))
                self.found[named] = {("plant_found", "", day)}
        for link in links:
            self.add("condition,evidence,evidence_name,line", ",".join((number, *link)))

    def faults_of(self, number):
        (first, last), links = self.conditions[number]
        return self.found.get(number, set()) | {
            (kind, line, day)
            for (kind, line, day), (sort, _name, linked_line) in product(self.faults, links)
            if first <= day <= last and kind in KINDS[sort] and linked_line in (line, "")
        }


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(one, marks=pytest.mark.slow) for one in range(3, 30))]
)
def test_no_fault_is_filled_in_as_continuous_and_every_deviation_is_certified(plant, seed):
    made = MadeUpPlant(seed)
    store(plant, MATERIALS, *("\n".join([header, *rows]) for header, rows in made.files.items()))
    with basis_of(plant) as basis:
        report = AnnualReport(basis, FIRST, LAST)
        stated, blocks = statements_of(report).sections["deviation"], report.blocks

    assert [row.number for row in report.rows] == list(made.conditions)
    for row in report.rows:
        faults, links = made.faults_of(row.number), made.conditions[row.number][1]
        # Records may have been kept in full on a day that has no verdict.
        limited = {line for sort, _name, line in links if sort == "limit"}
        undetermined = {one for one in faults if one[0] == "undetermined" and not limited & {one[1], ""}}
        deviations = {one for one in faults - undetermined if one[0] != "late task"}
        assert bool(row.deviations) == bool(deviations), row.number
        if faults or not links:
            assert row.compliance != "continuous", row.number
        elif all(sort in ("limit", "records") for sort, _name, _line in links):
            assert row.compliance == "continuous", row.number
        if any(kind == "undetermined" for kind, _line, _day in faults):
            assert row.compliance == "", row.number

    deviations = {one for one in made.faults if one[0] != "late task"}
    for kind, line, day in deviations:
        spans = [(key[3], values["last"]) for key, values in stated.items() if key[:2] == (line, kind)]
        assert any(first <= str(day) <= last for first, last in spans), (kind, line, day)
    assert sum(int(values["count"]) for values in stated.values()) == len(deviations)
    printed = [one for one in blocks if isinstance(one, Table) and one.name == "Deviation"]
    assert sum(len(table.rows) for table in printed) == len(stated)


@pytest.mark.parametrize(
    ("evidence", "has_deviation", "answer", "expected"),
    [
        ("met", False, "", "continuous"),
        ("met", False, "intermittent", "intermittent"),
        ("met", True, "", "intermittent"),
        ("met", True, "continuous", "intermittent"),
        ("met", True, "not_applicable", "intermittent"),
        ("", False, "", ""),
        ("", False, "continuous", "continuous"),
        ("", True, "", "intermittent"),
        ("met failed", False, "", ""),
        ("met doubtful", False, "", ""),
        ("doubtful", True, "", ""),
        ("doubtful", True, "continuous", ""),
        ("doubtful", True, "intermittent", "intermittent"),
    ],
)
def test_the_rule_that_fills_in_a_row(evidence, has_deviation, answer, expected):
    summaries = [
        EvidenceSummary(
            "limit", "", "", {}, {"missing_days": "1"} if one == "doubtful" else {}, one != "failed"
        )
        for one in evidence.split()
    ]
    assert compliance_of(summaries, has_deviation, answer) == expected
