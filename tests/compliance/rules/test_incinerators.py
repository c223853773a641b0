"""A day of 40 gal of Solvent 88: G is 5.25, and a limit of 2.1 needs an R of 0.6. The test gives 0.9."""

from datetime import date
from fractions import Fraction as F

import pytest

from compliance.rules.performance_tests import performances
from tests.factories import MATERIALS, book, checked

TEST = "date,line,capture_pct,destruction_pct,test_temp_c,test_rise_c\n2025-01-10,A,100,90,800,100"
RUNS = "date,line,run,stream,voc_ppmv,flow,flow_unit,minutes,sample_dscm,stacks,approval\n"


def day(*others, settings="", control="thermal", on="2025-03-03", hours="06:00-12:00"):
    names, _, values = settings.partition("=")
    line = f"line,category,control,hours,{names or 'end'}\nA,rubber,{control},{hours},{values}"
    usage = f"date,line,material,quantity,unit\n{on},A,Solvent 88,40,gal"
    (row,) = checked(line, MATERIALS, TEST, usage, *others)
    return row["status"], row["r"], row["flags"]


def readings(*items, sensor="firebox", on="2025-03-03"):
    return "time,line,sensor,temperature,unit\n" + "\n".join(f"{on} {t},A,{sensor},{v},C" for t, v in items)


WARM = readings(("07:00", 800), ("10:00", 800))
COLD_LATE = readings(("07:00", 800), ("10:00", 700))
DECISION = "date,line,decision,decision_reason,hours\n2025-03-03,A,"
OUTAGE = "line,start,end,cause\nA,"


def test_a_low_block_puts_the_credit_in_doubt_unless_the_line_allows_the_drop():
    assert day(COLD_LATE) == ("undetermined", "0.900000", "low_temperature")
    assert day(COLD_LATE, settings="max_drop_c=100") == ("compliant", "0.900000", "")


@pytest.mark.parametrize(
    ("decision", "row"),
    [
        ("stands,Sensor fault,", ("compliant", "0.900000", "low_temperature")),
        ("withdrawn,Flame out,10:00-10:01", ("undetermined", "0.897500", "low_temperature;credit_withdrawn")),
        ("stands,Sensor fault,09:00-11:59", ("undetermined", "0.900000", "low_temperature")),
        (
            "withdrawn,Flame out,10:00-11:00\n2025-03-03,A,stands,Hot otherwise,09:00-10:00; 11:00-12:00",
            ("compliant", "0.750000", "low_temperature;credit_withdrawn"),
        ),
        ("withdrawn,Flame out,09:00-12:00", ("exceedance", "0.450000", "low_temperature;credit_withdrawn")),
        ("stands,Another block,06:00-09:00", ("undetermined", "0.900000", "low_temperature")),
    ],
)
def test_a_managers_decision(decision, row):
    assert day(COLD_LATE, DECISION + decision) == row


@pytest.mark.parametrize(
    ("outage", "row"),
    [
        ("2025-03-03 10:00,2025-03-03 11:30,Fan", ("compliant", "0.675000")),
        ("2025-03-02 20:00,2025-03-03 09:00,Fan", ("exceedance", "0.450000")),
        ("2025-03-03 11:00,,Fan", ("compliant", "0.750000")),
        ("2025-03-03 13:00,2025-03-03 15:00,Fan", ("compliant", "0.900000")),
        ("2025-03-03T15:00Z,2025-03-03T16:30Z,Fan", ("compliant", "0.675000")),
    ],
)
def test_a_malfunctions_hours_earn_no_credit(outage, row):
    assert day(readings(("07:00", 800), ("09:30", 800)), OUTAGE + outage) == (*row, "malfunction")


def test_missing_hours_lose_their_credit_only_if_the_line_says_so():
    early = readings(("07:00", 800))
    assert day(early) == ("compliant", "0.900000", "temperature_missing")
    assert day(early, settings="withdraw_if_missing=yes")[:2] == ("exceedance", "0.450000")


def test_a_decision_need_not_cover_hours_in_which_the_line_did_not_run():
    assert day(COLD_LATE, DECISION + "stands,Sensor fault,09:00-10:30", hours="06:00-10:30")[0] == "compliant"


def test_a_cold_paper_chart_is_settled_only_when_every_operating_hour_is():
    chart = "date,line,lowest_mean,unit\n2025-03-03,A,700,C"
    assert day(chart, DECISION + "withdrawn,Flame out,06:00-07:00")[0] == "undetermined"
    assert day(chart, DECISION + "stands,Pen fault,06:00-12:00")[0] == "compliant"


@pytest.mark.parametrize(("most", "flags"), [("", ""), ("358", ""), ("357", "temperature_missing")])
def test_a_gap_longer_than_the_line_allows_is_a_missing_record(most, flags):
    ends = readings(("06:01", 800), ("11:59", 800))
    assert day(ends, settings=f"max_gap_minutes={most}") == ("compliant", "0.900000", flags)


def test_only_the_long_gap_loses_its_credit_and_a_chart_covers_it():
    """The gap from 08:00 to 10:00 is two hours of six, so R is 0.9 × 4/6."""
    hourly = readings(*((f"{hour:02}:00", 800) for hour in (6, 7, 8, 10, 11)))
    strict = "max_gap_minutes,withdraw_if_missing=60,yes"
    assert day(hourly, settings=strict)[1:] == ("0.600000", "temperature_missing;credit_withdrawn")
    assert day(hourly, "date,line,lowest_mean,unit\n2025-03-03,A,790,C", settings=strict)[1:] == (
        "0.900000",
        "",
    )


def test_a_days_own_hours_take_the_place_of_the_lines():
    assert day(WARM, "date,line,hours\n2025-03-03,A,06:00-13:00")[2] == "temperature_missing"
    assert day(COLD_LATE, "date,line,hours\n2025-03-03,A,06:00-09:00")[2] == ""


def test_hours_past_midnight_wrap():
    assert day(readings(("01:00", 800), ("12:00", 20), ("23:00", 800)), hours="22:00-02:00")[2] == ""


@pytest.mark.parametrize(
    ("control", "chart", "flags"),
    [
        ("thermal", "1421.6,F,", ""),
        ("thermal", "1421.5,F,", "low_temperature"),
        ("catalytic", "1472,F,144", ""),
        ("catalytic", "1472,F,143", "low_temperature"),
        ("catalytic", "800,C,", "temperature_missing"),
    ],
)
def test_a_paper_chart(control, chart, flags):
    """772 °C is 1421.6 °F, and a rise of 80 °C is one of 144 °F."""
    assert day(f"date,line,lowest_mean,unit,lowest_rise\n2025-03-03,A,{chart}", control=control)[2] == flags


@pytest.mark.parametrize(
    ("on", "items"),
    [
        ("2025-11-02", [("01:30", 743), ("01:30", 800)]),
        ("2025-11-02", [("01:30-04:00", 800), ("01:30-05:00", 743)]),
        ("2025-03-09", [("01:30", 800), ("02:30", 743)]),
    ],
)
def test_no_reading_is_lost_when_the_clocks_change(on, items):
    """Both together are 771.5, which is low; 800 alone is not, and nor is the mean with 800 counted twice."""
    assert day(readings(*items, on=on), on=on, hours="00:00-03:00")[2] == "low_temperature"
    better = [(time, 745 if value == 743 else value) for time, value in items]
    assert day(readings(*better, on=on), on=on, hours="00:00-03:00")[2] == ""


@pytest.mark.parametrize(
    ("calibrations", "flags"),
    [
        (["02-01,A,firebox,800,806"], ""),
        (["02-01,A,firebox,800,806.1"], "calibration_failed"),
        (["02-01,A,firebox,200,202.5"], ""),
        (["02-01,A,firebox,200,203", "03-03,A,firebox,200,200"], ""),
        (["02-01,A,firebox,200,203", "03-01,A,inlet,200,200"], "calibration_failed"),
    ],
)
def test_a_failed_calibration_lasts_until_the_sensor_passes(calibrations, flags):
    text = "date,line,sensor,reading,reference,unit\n" + "\n".join(f"2025-{row},C" for row in calibrations)
    assert day(WARM, text) == ("compliant", "0.900000", flags)


def test_a_retest_ends_the_tests_force_from_its_date():
    retest = "date,line,retest_cause\n2025-03-0{},A,director_order"
    assert day(WARM, retest.format(3)) == ("undetermined", "", "no_valid_test")
    assert day(WARM, retest.format(4))[0] == "compliant"


def test_a_period_gives_a_doubtful_day_no_credit():
    line = "line,category,control,hours,averaging,approval\nA,rubber,thermal,06:00-12:00,2 days,Permit"
    usage = "date,line,material,quantity,unit\n2025-03-03,A,Solvent 88,{},gal\n2025-03-04,A,Solvent 88,40,gal"
    warm = readings(("07:00", 800), ("10:00", 800), on="2025-03-04")
    # R is at least 0.9 × 40/60 = 0.6, which is just enough; with a gallon more it is not.
    for gallons, status in ((20, "compliant"), (21, "undetermined")):
        report = checked(line, MATERIALS, TEST, usage.format(gallons), COLD_LATE, warm)
        assert [row["status"] for row in report] == ["undetermined", status]


def test_a_representative_stack_is_multiplied_and_runs_are_averaged():
    streams = [
        f"2025-03-01,A,{run},{stream},60,0.003,{stacks},Letter"
        for run, inlet in ((1, 900), (2, 400))
        for stream, stacks in (
            (f"inlet,{inlet},6000,dscf/h", 1),
            ("outlet,36,100,dscfm", 1),
            ("uncaptured,50,6000,dscf/h", 2),
        )
    ]
    (test,) = performances(book("line,category,control\nA,rubber,thermal", RUNS + "\n".join(streams)), "A")
    assert [(run.capture, run.destruction) for run in test.runs] == [
        (F("0.9"), F("0.96")),
        (F("0.8"), F("0.91")),
    ]
    assert (test.date, test.r, test.shortfalls) == (date(2025, 3, 1), F("0.85") * F("0.935"), [])


def test_a_test_says_each_way_in_which_it_falls_short():
    runs = RUNS + "2025-03-01,A,1,inlet,900,6000,dscf/h,59.9,0.002,,"
    (test,) = performances(book("line,category,control\nA,rubber,thermal", runs), "A")
    for shortfall, words in zip(
        test.shortfalls, ["1 of the 3", "59.9 of", "0.0020 of", "Capture", "Destruction"], strict=True
    ):
        assert words in shortfall
