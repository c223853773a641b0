"""When checks are due and how they are judged. The expected dates are read off a calendar."""

from collections import Counter
from datetime import date, timedelta

import pytest

from coatings.core.problems import Refused
from coatings.core.schedule import Shifts, days_from
from coatings.records.checks import CheckResult
from compliance.rules.check_outcomes import CheckJudge, judge_result
from compliance.rules.check_schedule import schedules
from tests import factories

D = date.fromisoformat
LINES = "line,limit_lb_gal,days,end\nPress,2.1,Mon-Fri,\nOven,2.1,,2025-06-11"
SHIFTS = "06:00-14:00; 14:00-22:00; 22:00-06:00"
GAUGE = (
    "check,line,frequency,effective,reading_unit,lowest,highest\nGauge,Press,day,2025-01-01,in. w.c.,-0.5,2"
)


class Plant:
    """One check with its results. Every day ran but for those that are `idle`, and Press's weekends."""

    def __init__(self, *texts, today="2026-01-15", idle=(), entry_days=0):
        self.book = book = factories.book(LINES, *texts, today=D(today))
        (self.check,) = schedules(book).values()
        self.results = [judge_result(self.check, one) for one in book.every(CheckResult)]
        ran = {(line, day): False for line, first, last in idle for day in days_from(D(first), D(last))}
        self.judge = CheckJudge(book, factories.ZONE, ran, lambda day: (book.today - day).days <= entry_days)

    def spans(self, first, last):
        return [(str(one.first), str(one.last)) for one in self.check.periods(D(first), D(last))]

    def states(self, first, last):
        return [one.state for one in self.judge.periods(self.check.periods(D(first), D(last)), self.results)]

    def failures(self):
        return [one.state for one in self.judge.failures(self.check, self.results)]


def check(frequency, effective="2020-01-01", line="Press", **more):
    more |= {"shifts": SHIFTS} if frequency == "shift" else {}
    columns = {"check": "Filters", "line": line, "frequency": frequency, "effective": effective, **more}
    return f"{','.join(columns)}\n{','.join(columns.values())}"


def results(*rows, line="Press"):
    """Each row is a date, and may go on with a result, a time and a shift."""
    cells = ([*row.split(","), *["pass", "", ""][row.count(",") :]] for row in rows)
    return "\n".join(
        ["check,line,date,result,time_of_day,shift", *(f"Filters,{line},{','.join(one)}" for one in cells)]
    )


def allowing(*hours):
    return (
        "condition,condition_text,fix_within_hours\n"
        + "\n".join(f"{n},Filters,{h}" for n, h in enumerate(hours, 1)),
        "condition,evidence,evidence_name\n" + "\n".join(f"{n + 1},check,Filters" for n in range(len(hours))),
    )


@pytest.mark.parametrize(
    ("frequency", "first", "last", "spans"),
    [
        ("month", "2024-01-31", "2024-03-30", [("2024-01-01", "2024-01-31"), ("2024-02-01", "2024-02-29")]),
        ("month", "2023-02-28", "2023-02-28", [("2023-02-01", "2023-02-28")]),
        ("month", "2100-02-01", "2100-03-01", [("2100-02-01", "2100-02-28")]),
        ("week", "2024-02-26", "2024-03-09", [("2024-02-26", "2024-03-03")]),
        ("week", "2025-01-01", "2025-01-05", [("2024-12-30", "2025-01-05")]),
        ("quarter", "2024-12-31", "2025-06-29", [("2024-10-01", "2024-12-31"), ("2025-01-01", "2025-03-31")]),
        ("year", "2024-02-29", "2025-12-30", [("2024-01-01", "2024-12-31")]),
        ("day", "2024-02-29", "2024-03-01", [("2024-02-29", "2024-02-29"), ("2024-03-01", "2024-03-01")]),
    ],
)
def test_periods_are_the_calendars(frequency, first, last, spans):
    assert Plant(check(frequency)).spans(first, last) == spans


@pytest.mark.parametrize(
    ("frequency", "count"),
    [("shift", 1098), ("day", 366), ("week", 52), ("month", 12), ("quarter", 4), ("year", 1)],
)
def test_a_leap_year_has_its_periods_however_it_is_cut(frequency, count):
    plant = Plant(check(frequency))
    by_day = [
        span
        for day in days_from(D("2024-01-01"), D("2024-12-31"))
        for span in plant.spans(str(day), str(day))
    ]
    assert len(by_day) == count
    assert by_day == plant.spans("2024-01-01", "2024-12-31")


def test_a_part_of_a_period_is_due_where_a_check_begins_or_its_line_ends():
    plant = Plant(check("week", "2025-06-08", line="Oven"))
    assert plant.spans("2025-01-01", "2025-12-31") == [
        ("2025-06-08", "2025-06-08"),
        ("2025-06-09", "2025-06-11"),
    ]


def test_a_change_of_frequency_leaves_the_begun_period_due():
    texts = check("month"), check("week", "2025-03-19")
    assert Plant(*texts).spans("2025-03-01", "2025-03-31") == [
        ("2025-03-17", "2025-03-23"),
        ("2025-03-24", "2025-03-30"),
        ("2025-03-01", "2025-03-31"),
    ]
    assert Plant(*texts, results("2025-03-25")).states("2025-03-01", "2025-03-31") == [
        "missed",
        "done",
        "done",
    ]


def test_a_running_period_is_neither_missed_nor_done():
    for today, entry_days, state in (
        ("03-31", 0, "still_open"),
        ("04-01", 0, "missed"),
        ("04-01", 1, "still_open"),
    ):
        plant = Plant(check("month"), today=f"2025-{today}", entry_days=entry_days)
        assert plant.states("2025-03-01", "2025-03-31") == [state]


def test_idle_days_need_no_daily_check_and_a_day_with_no_records_does():
    plant = Plant(check("day"), results("2025-03-03"), idle=[("press", "2025-03-04", "2025-03-05")])
    assert plant.states("2025-03-03", "2025-03-08") == [
        "done",
        "not_due",
        "not_due",
        "missed",
        "missed",
        "not_due",
    ]


@pytest.mark.parametrize(("only_if_run", "idle_week"), [("no", "missed"), ("yes", "not_due")])
def test_a_week_that_never_ran_is_due_unless_the_check_says_not(only_if_run, idle_week):
    plant = Plant(check("week", only_if_run=only_if_run), idle=[("press", "2025-03-03", "2025-03-13")])
    assert plant.states("2025-03-03", "2025-03-16") == [idle_week, "missed"]


def test_the_whole_plant_is_idle_only_when_every_line_is():
    idle = [("press", "2025-03-03", "2025-03-04"), ("oven", "2025-03-04", "2025-03-05")]
    assert Plant(check("day", line=""), idle=idle).states("2025-03-03", "2025-03-05") == [
        "missed",
        "not_due",
        "missed",
    ]


def test_a_night_shift_belongs_to_the_day_that_it_began():
    taken = results("2025-03-03,pass,14:00", "2025-03-04,pass,05:59", "2025-03-04,pass,06:00")
    plant = Plant(check("shift"), taken, today="2025-03-05")
    assert plant.states("2025-03-03", "2025-03-04") == [
        "missed",
        "done",
        "done",
        "done",
        "missed",
        "still_open",
    ]


def test_not_every_shift_of_an_operating_day_can_be_excused():
    taken = [f"2025-03-0{day},not_running,,{shift}" for day, shift in ("33", "41", "42", "43")]
    states = Plant(check("shift"), results(*taken)).states("2025-03-03", "2025-03-04")
    assert states == ["missed", "missed", "not_due", "missed", "missed", "missed"]


@pytest.mark.parametrize(("saturday", "clock"), [("2025-03-08", "02:30"), ("2025-11-01", "01:30")])
def test_a_change_of_the_clocks_neither_adds_nor_drops_a_shift(saturday, clock):
    sunday = str(D(saturday) + timedelta(1))
    plant = Plant(check("shift", line=""), results(f"{sunday},pass,{clock}", line=""))
    plant.judge.ran = {("press", D(saturday)): True, ("press", D(sunday)): True}
    assert Counter(plant.states(saturday, sunday)) == {"done": 1, "missed": 5}
    assert plant.states(saturday, saturday)[2] == "done"


@pytest.mark.parametrize(
    ("failed", "passed", "state"),
    [
        ("2025-03-03,fail,09:00", "2025-03-04,pass,09:00", "put_right"),
        ("2025-03-03,fail,09:00", "2025-03-04,pass,09:01", "failed"),
        ("2025-03-03,fail,09:00", "2025-03-03,pass,08:00", "failed"),
        # The night of 8 March is an hour short, and that of 1 November an hour long.
        ("2025-03-08,fail,09:00", "2025-03-09,pass,10:00", "put_right"),
        ("2025-11-01,fail,09:00", "2025-11-02,pass,08:01", "failed"),
        ("2025-11-01,fail,09:00", "2025-11-02,pass,08:00", "put_right"),
        # 01:30 came twice. The failure is taken at the first, and a pass at the second.
        ("2025-11-02,fail,01:30", "2025-11-03,pass,00:31", "failed"),
        ("2025-11-01,fail,02:00", "2025-11-02,pass,01:30", "failed"),
        # With no time, neither the order nor the hours between are known.
        ("2025-03-03,fail", "2025-03-03,pass", "failed"),
        ("2025-03-03,fail", "2025-03-04,pass,09:00", "failed"),
        ("2025-03-03,fail,09:00", "2025-03-04,pass", "failed"),
    ],
)
def test_a_failure_is_put_right_only_by_a_pass_that_was_surely_in_time(failed, passed, state):
    assert Plant(check("week"), *allowing("24"), results(failed, passed)).failures() == [state]


def test_time_to_put_right_needs_every_condition_to_allow_it():
    taken = results("2025-03-03,fail,09:00", "2025-03-03,pass,12:00")
    for hours, state in (
        ((), "failed"),
        (("4", ""), "failed"),
        (("4", "2"), "failed"),
        (("4", "3"), "put_right"),
    ):
        assert Plant(check("week"), *(allowing(*hours) if hours else ()), taken).failures() == [state]


def test_a_failure_stays_open_until_its_last_day_is_over():
    texts = check("week"), *allowing("24"), results("2025-03-03,fail,09:00")
    assert [Plant(*texts, today=f"2025-03-0{day}").failures() for day in "45"] == [["still_open"], ["failed"]]


def test_a_reading_is_judged_by_the_range_of_its_own_day():
    narrower = GAUGE.replace("2025-01-01", "2025-03-05").replace("-0.5,2", "0,1")
    readings = ("03,-0.5", "03,-0.51", "04,2", "04,2.001", "05,2")
    taken = "check,line,date,reading\n" + "\n".join(f"Gauge,Press,2025-03-{one}" for one in readings)
    assert [one.outcome for one in Plant(GAUGE, narrower, taken).results] == [
        "pass",
        "fail",
        "pass",
        "fail",
        "fail",
    ]


def test_a_result_that_corrected_settings_cannot_judge_does_not_count():
    plant = Plant(GAUGE.replace("in. w.c.", "Pa"))
    stored = factories.rows(
        "check,line,date,reading,reading_unit,result\nGauge,Press,2025-03-03,1,in. w.c.,\n"
        "Gauge,Press,2025-03-04,,,pass"
    )
    plant.results = [judge_result(plant.check, one) for one in stored]
    assert plant.states("2025-03-03", "2025-03-04") == ["missed", "missed"]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Gauge,Press,2026-01-16,,1,,,", "is in the future"),
        ("Gauge,Press,2024-12-31,,1,,,", "is not in force on 2024-12-31"),
        ("Gauge,Oven,2025-03-03,,1,,,", 'is a check of "Press"'),
        ("Guage,Press,2025-03-03,,1,,,", "Gauge"),
        ("Gauge,Press,2025-03-03,pass,,,,", "needs its reading"),
        ("Gauge,Press,2025-03-03,pass,3,,,", "3 cannot pass"),
        ("Gauge,Press,2025-03-03,,1,Pa,,", "not Pa"),
        ("Gauge,Press,2025-03-03,not_running,,,,", "is not due each shift"),
        ("Filters,Press,2025-03-03,,,,,1", "never read as a pass"),
        ("Filters,Press,2025-03-03,pass,,,,", "a shift from 1 to 3"),
        ("Filters,Press,2025-03-03,pass,,,,4", "a shift from 1 to 3"),
        ("Filters,Press,2025-03-03,pass,,,15:00,1", "15:00 is not in shift 1"),
    ],
)
def test_a_result_that_does_not_fit_is_refused(row, said):
    with pytest.raises(Refused, match=said):
        factories.book(
            LINES,
            GAUGE,
            check("shift"),
            f"check,line,date,result,reading,reading_unit,time_of_day,shift\n{row}",
        )


@pytest.mark.parametrize("text", ["06:00-15:00; 14:00-22:00", "06:00-14:00; 22:00-07:00"])
def test_shifts_cannot_overlap(text):
    with pytest.raises(ValueError, match="overlap"):
        Shifts(text)
