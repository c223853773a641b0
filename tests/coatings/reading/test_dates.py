from datetime import date

import pytest

from coatings.reading.layout_schema import FileLayout
from tests.coatings.reading.forms import read, records, refusal, warnings, xlsx


def idle(*days, header="date"):
    return f"{header}\tline\tidle_reason\n" + "".join(f"{day}\tLaminator\tHoliday\n" for day in days)


def readings(time, header="time"):
    return f"{header}\tline\tsensor\ttemperature\tunit\n{time}\tLaminator\tfirebox\t760\tC\n"


def days(content, **options):
    return [str(record.date) for record in records(content, **options)]


@pytest.mark.parametrize(
    "written",
    [
        "2025-03-13", "2025-3-13", "2025/03/13", "2025.03.13", "20250313", "20250313.0", "3/13/2025",
        "03/13/25", "3-13-2025", "13/3/2025", "13.03.2025", "13.3.25", "13-Mar-25", "13 March 2025",
        "13MAR2025", "Mar 13, 2025", "Mar. 13 2025", "March 13th, 2025", "Thursday, March 13, 2025",
        "Thu 3/13/2025", "3/13/2025 (Thu)", "2025-Mar-13", "Mar-13-2025", "45729", "45729.99",
        "2025-03-13 00:00:00", "2025-03-13T23:30:00-05:00", "3/13/2025 11:59 PM", " 3/13/2025\xa0",
    ],
)  # fmt: skip
def test_a_date_in_the_usual_spellings(written):
    assert days(idle(written)) == ["2025-03-13"]


@pytest.mark.parametrize(
    "written",
    [
        "2025-02-30", "13/13/2025", "3/13", "13-Mar", "March 2025", "2025-03", "31325", "13",
        "03132025", "3/13/202", "March 3-14", "3/3-3/7/2025", "2025-W11", "today", "3/13/1925",
        "Mar-25",
    ],
)  # fmt: skip
def test_what_is_not_one_whole_day_is_refused(written):
    assert "row 2, column date" in refusal(idle(written))


def test_the_order_is_decided_once_for_the_file():
    assert days(idle("3/4/2025", "14/4/2025")) == ["2025-04-03", "2025-04-14"]
    assert days(idle("3/4/2025", "3/14/2025")) == ["2025-03-04", "2025-03-14"]
    assert warnings(idle("3/4/2025", "3/14/2025")) == ""
    assert days(idle("3/4/2025", *["4/4/2025"] * 2100, "14/4/2025"))[0] == "2025-04-03"


def test_other_columns_and_other_sheets_tell_the_order():
    assert days("date,line,idle_reason,through\n3/4/2025,Laminator,Repair,14/4/2025\n") == ["2025-04-03"]
    sheets = {
        day[:2]: [["date", "line", "idle_reason"], [day, "Laminator", "x"]]
        for day in ("03/4/2025", "14/4/2025")
    }
    assert days(xlsx(sheets)) == ["2025-04-03", "2025-04-14"]


def test_where_the_dates_cannot_tell_the_month_is_first_and_that_is_said():
    assert days(idle("3/4/2025")) == ["2025-03-04"]
    assert "read month first" in warnings(idle("3/4/2025"))
    assert read(idle("3/4/2025")).open_questions == {"date_order"}
    assert days(idle("3/4/2025"), choices=FileLayout(date_order="day_first")) == ["2025-04-03"]
    assert days(idle("3/4/2025", header="Date (dd/mm/yyyy)")) == ["2025-04-03"]


def test_dates_that_contradict_each_other_are_refused():
    message = refusal(idle("3/13/2025", "14/3/2025"))
    assert 'row 3, column date: The date "14/3/2025" has the day first, but "3/13/2025" in row 2' in message


def test_dates_that_a_spreadsheet_may_have_swapped_draw_a_warning():
    sheet = [
        ["date", "line", "idle_reason"],
        [date(2025, 12, 3), "Laminator", "x"],
        ["13/03/2025", "Laminator", "x"],
    ]
    assert "swapped" in warnings(xlsx(sheet))


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("3/13/2025 7:30", "2025-03-13 07:30"),
        ("3/13/25 12:05:09 AM", "2025-03-13 00:05:09"),
        ("Mar 13, 2025 12 PM", "2025-03-13 12:00"),
        ("13.03.2025 19:30:00,250", "2025-03-13 19:30"),
        ("2025/03/13 24:00", "2025-03-14 00:00"),
        ("2025-03-13T07:30:00Z", "2025-03-13 07:30+00:00"),
        ("2025-03-13 07:30:00-0400", "2025-03-13 07:30-04:00"),
        ("11/2/2025 1:30 AM EST", "2025-11-02 01:30-05:00"),
        ("20250313073000", "2025-03-13 07:30"),
        ("45729.01042", "2025-03-13 00:15"),
    ],
)
def test_a_time_in_the_usual_spellings(written, plain):
    assert records(readings(written))[0].texts()["time"] == plain


@pytest.mark.parametrize(("header", "offset"), [("Time (UTC)", "+00:00"), ("Date Time, GMT-05:00", "-05:00")])
def test_a_header_may_give_the_zone(header, offset):
    assert records(readings("2025-03-13 07:30", header))[0].texts()["time"] == f"2025-03-13 07:30{offset}"


@pytest.mark.parametrize(
    "written", ["2025-03-13", "07:30", "3/13/2025 25:00", "3/13/2025 13:00 AM", "1741851000"]
)
def test_what_is_not_a_moment_is_refused(written):
    assert "row 2, column time" in refusal(readings(written))


def test_a_two_digit_year_in_front_is_not_taken_for_the_day():
    assert "two-digit year" in refusal(idle("25/03/11", "25/03/12", "25/03/13"))


@pytest.mark.parametrize("written", [["25/03/13"], ["24-03-25"], ["25.03.30", "25.04.01"]])
def test_a_year_that_may_be_in_front_is_asked_about(written):
    assert "two-digit year" in refusal(idle(*written))
    assert read(idle(*written)).open_questions == {"date_order"}


def test_days_that_run_on_show_that_the_year_is_last():
    assert days(idle("24/03/25", "25/03/25")) == ["2025-03-24", "2025-03-25"]


def test_dotted_dates_are_day_first_where_they_then_run_on():
    assert days(idle("03.03.2025", "04.03.2025")) == ["2025-03-03", "2025-03-04"]


@pytest.mark.parametrize(
    "written",
    [["04.03.2025"], ["3.4.2025", "3.5.2025"], ["01.02.2025", "01.03.2025"], ["04/03/2025", "05/03/2025"]],
)
def test_an_order_that_is_in_doubt_is_asked_about(written):
    assert "day or the month first" in refusal(idle(*written))
    assert days(idle(*written, header="Date (mm/dd/yyyy)"))[0][5:7] == written[0][:2].strip(".").zfill(2)
