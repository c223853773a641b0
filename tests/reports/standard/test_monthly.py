from datetime import date

from tests.factories import MATERIALS, store
from tests.report_helpers import laminate, table

# Fourteen months in each of which 1,000 gal of Hot 12 give 800 lb, or 0.4 tons.
FIRSTS = [date(2024 + month // 12, month % 12 + 1, 1) for month in range(14)]
LONG_RUN = (
    "line,limit_lb_gal,effective,end\nPress,2.1,2024-01-01,2025-02-28",
    "date,line,material,quantity,unit\n" + "".join(f"{day},Press,Hot 12,1000,gal\n" for day in FIRSTS),
    "date,line,idle_reason,through\n"
    + "".join(f"{day:%Y-%m}-02,Press,Rest,{day:%Y-%m}-27\n" for day in FIRSTS),
)


def figures(rows, *columns):
    return [(row["line"], *(row[column] and float(row[column]) for column in columns)) for row in rows]


def test_cleanup_counts_and_a_missing_day_makes_the_total_incomplete(plant):
    laminate(plant)
    store(plant, "date,line,material,quantity,unit\n2025-03-08,Laminator,Wipe,2,gal")
    rows = table(plant, "monthly")
    pounds = round(54 * 0.8 + 14 * 5.25 + 2 * 6.7, 6)
    assert figures(rows, "voc_used_lb", "emitted_lb", "missing_days") == [
        ("Laminator", pounds, pounds, 1),
        ("", pounds, pounds, 1),
    ]
    assert "The month's total is incomplete." in rows[1]["note"]


def test_a_recovery_line_is_balanced_over_the_month_and_never_under_nothing(plant):
    lines = "line,limit_lb_gal,control,end\nTape,2.1,recovery,2025-04-01"
    usage = """
        date,line,material,quantity,unit
        2025-03-30,Tape,Solvent 88,20,gal
        2025-03-31,Tape,Solvent 88,20,gal
        2025-04-01,Tape,Solvent 88,20,gal
        2025-04-01,Tape,Wipe,1,gal
    """
    recovery = (
        "date,line,recovered,unit\n2025-03-30,Tape,10,lb\n2025-03-31,Tape,170,lb\n2025-04-01,Tape,500,lb"
    )
    store(plant, MATERIALS, lines, usage, recovery)
    rows = table(plant, "monthly", line="tape")
    assert figures(rows, "voc_used_lb", "emitted_lb", "undetermined_days") == [
        ("Tape", 210, 30, 1),
        ("Tape", 111.7, 6.7, 1),
    ]


def test_supply_that_was_not_split_counts_once_in_the_plants_row(plant):
    lines = """
        line,limit_lb_gal,system,effective,end
        A,2.1,Kitchen,2025-03-03,2025-03-03
        B,2.1,Kitchen,2025-03-03,2025-03-03
    """
    store(plant, MATERIALS, lines, "date,line,material,quantity,unit\n2025-03-03,Kitchen,Hot 12,100,gal")
    found = figures(table(plant, "monthly"), "emitted_lb", "undetermined_days")
    assert found == [("A", 0, 1), ("B", 0, 1), ("", 80, 2)]


def test_a_rolling_total_reaches_back_before_the_first_day_and_no_further_than_twelve_months(plant):
    store(plant, MATERIALS, *LONG_RUN)
    rows = table(plant, "monthly", first=date(2024, 11, 15), line="Press")
    assert [(row["month"], row["emitted_lb"], row["rolling_12_tons"]) for row in rows] == [
        ("2024-11", "800.000000", "4.400000"),
        ("2024-12", "800.000000", "4.800000"),
        ("2025-01", "800.000000", "4.800000"),
        ("2025-02", "800.000000", "4.800000"),
    ]
    assert "has only 11 of its months" in rows[0]["note"]


def test_a_rolling_total_that_reaches_out_of_sight_is_withheld_and_says_so(plant):
    store(plant, MATERIALS, *LONG_RUN)
    rows = table(plant, "monthly", line="Press", sight=(date(2024, 2, 2), date(2025, 2, 28)))
    assert (rows[0]["month"], rows[0]["emitted_lb"]) == ("2024-02", "0.000000")
    assert "covers only 2024-02-02 to 2024-02-29" in rows[0]["note"]
    assert [row["rolling_12_tons"] for row in rows] == [""] * 12 + ["4.800000"]
    assert all("withheld" in row["note"] for row in rows[:12])
