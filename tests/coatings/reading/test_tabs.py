"""Which sheets are read, and the line and month that a tab or its title gives them."""

import pytest

from tests.coatings.reading.forms import BOTH, DAY, NEXT, records, refusal, rows, warnings, xlsx

SHORT = ["Date", "Product", "Qty", "Unit"]
LOG = [["Date", "Line", "Product", "Qty", "Unit"], [DAY, "Laminator", "Aqua 40", 5, "gal"]]


@pytest.mark.parametrize(
    "tab", ["Coater 2", "coater2", "Coater 2 - March 2025", "Coater 2 usage", "Mar-25 Coater 2"]
)
def test_a_tab_for_each_line(tab):
    book = xlsx({"Laminator": [SHORT, [DAY, "Aqua 40", 5, "gal"]], tab: [SHORT, [NEXT, "Toluene", 7, "lb"]]})
    assert [record.line for record in records(book)] == ["Laminator", "Coater 2"]


@pytest.mark.parametrize("tab", ["Laminator 2", "Laminator C", "Lamnator", "Sheet2"])
def test_a_tab_that_is_not_quite_a_line_is_refused(tab):
    book = xlsx({"Laminator": [SHORT, [DAY, "Aqua 40", 5, "gal"]], tab: [SHORT, [NEXT, "Toluene", 7, "lb"]]})
    assert f'no line named "{tab}". Nearest: "' in refusal(book)


def test_a_tab_and_its_title_must_name_the_same_line():
    assert "several lines" in refusal(
        xlsx({"Laminator": [["Line: Coater 2"], SHORT, [DAY, "Aqua 40", 5, "gal"]]})
    )


@pytest.mark.parametrize("title", ["Line: {}", "Line:,{}", "Line,{}", ",{}", "{}", "Adhesive log - {}"])
@pytest.mark.parametrize("header", ["", "Date,Product,Qty,Unit\n"])
def test_titles_name_the_line_of_the_rows_under_them(title, header):
    first = f"{title.format('Laminator')}\nDate,Product,Qty,Unit\n2025-03-13,Aqua 40,5,gal\n"
    text = first + f"{title}\n{header}2025-03-14,Toluene,7,lb\n"
    assert [record.line for record in records(text.format("Coater 2"))] == ["Laminator", "Coater 2"]
    assert [record.line for record in records(text.format("Coater 3"))][1].endswith("Coater 3")


def test_a_tab_for_each_month_gives_days_their_month():
    header = ["Day", "Line", "Aqua 40 (gal)"]
    book = xlsx(
        {
            "March 2025": [header, [13, "Laminator", 5]],
            "Apr": [["Usage 2025"], header, ["4/2", "Laminator", 6]],
        }
    )
    assert [str(record.date) for record in records(book)] == ["2025-03-13", "2025-04-02"]


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("Notes", [["Enter use at the end of each shift."]]),
        ("Lists", [["Line", "Material", "Unit"], ["Laminator", "Aqua 40", "gal"]]),
        (
            "2025",
            [["Month", "Line", "Material", "Quantity", "Unit"], ["March", "Laminator", "Aqua 40", 5, "gal"]],
        ),
        ("Results", [["Date", "Line", "VOC (lb)", "lb/gal"], [DAY, "Laminator", 3.6, 0.7]]),
        ("Changes", [["Date", "Reason"], [DAY, "New column"]]),
        ("Purchases", LOG),
        ("Summary", LOG),
    ],
)
def test_sheets_that_are_not_records_are_told(name, sheet):
    book = xlsx({name: sheet, "Log": LOG, "Empty": []})
    assert rows(book) == BOTH[:1]
    assert f'sheet "{name}": The sheet was left out' in warnings(book)


@pytest.mark.parametrize(
    "header",
    [["Week", "Line", "Product", "Qty", "Unit"], ["Date", "Line", "Product", "Qtty", "Unit"], LOG[1]],
)
def test_a_sheet_of_uses_with_a_faulty_header_is_refused(header):
    assert 'sheet "April"' in refusal(xlsx({"March": LOG, "April": [header, LOG[1]]}))


def test_quantities_on_a_recovery_tab_are_not_usage():
    [record] = records(
        xlsx({"Recovered": [["Date", "Line", "Solvent", "Gallons"], [DAY, "Laminator", "Toluene", 5]]})
    )
    assert (record.KIND, record.recovered.text, record.unit) == ("recovery", "5", "gal")


def test_a_copied_tab_draws_a_warning():
    assert "count twice" in warnings(xlsx({"March": LOG, "March (2)": LOG}))


def test_usage_on_a_tab_that_also_speaks_of_recovery_is_usage():
    assert rows(xlsx({"Use and recovery": LOG})) == BOTH[:1]


@pytest.mark.parametrize(("title", "day"), [("April 2025", 13), ("Usage", "Mar-25"), ("Usage", "12/31")])
def test_a_tabs_month_completes_no_date_that_may_not_be_in_it(title, day):
    sheet = [[title], ["Date", "Line", "Aqua 40 (gal)"], [day, "Laminator", 5]]
    assert "row 3, column date" in refusal(xlsx({"March 2025": sheet}))
