"""Which rows and columns of a table are records, and what is said of the others."""

from datetime import datetime, timedelta

import pytest

from coatings.reading.layout_schema import FileLayout, SheetLayout, TableLayout
from coatings.reading.reader import InputFile, KnownNames, read_files
from tests.coatings.reading.forms import (
    BOTH,
    DAY,
    FIRST,
    HEADER,
    NEXT,
    SECOND,
    read,
    records,
    refusal,
    rows,
    warnings,
)


@pytest.mark.parametrize(
    "between",
    [
        "", ",,,,", "   ", HEADER.strip(), "DATE,LINE,MATERIAL,QUANTITY,UNIT", "Total,,,5,",
        "TOTAL:,,,5,gal", "2025-03-13,Laminator,Daily total,5,gal", "3/13/2025 Total,,,5,",
        ",Laminator Total,,5,", "Subtotal,,Aqua 40,5,gal", ",,Total for week 11,5,",
        "2025-03-13,Total,,5,", "Average,,,5,", "Week 12", "Page 2 of 3",
        "Signed:,A. B.,Date:,3/31/2025,", "2025-03-15,,,,", "2025-03-15,Laminator,,,gal", ",,,,gal",
        "# exported", "-----,----,----,---,---",
    ],
)  # fmt: skip
def test_rows_that_are_not_records(between):
    text = f"{HEADER}{FIRST}{between}\n{SECOND}"
    assert rows(text) == BOTH
    assert ("row 3" in warnings(text)) == bool(between.strip(", "))


@pytest.mark.parametrize(
    ("row", "column"),
    [
        (",Laminator,Aqua 40,5,gal", "date"),
        ("same,Laminator,Aqua 40,5,gal", "date"),
        (",,Total Bond,5,gal", "date"),
        ("2025-03-13,,Aqua 40,5,gal", "line"),
        ("2025-03-13,Laminator,,5,gal", "material"),
        ("2025-03-13,Laminator,Aqua 40,,", "quantity"),
        ("2025-03-13,Lami", "material"),
        (",,,3,", "date"),
    ],
)
def test_a_faulty_record_is_never_taken_for_a_note_or_a_total(row, column):
    assert f"row 3, column {column}" in refusal(f"{HEADER}{FIRST}{row}\n{SECOND}")


@pytest.mark.parametrize("name", ["Total Bond", "Total Grip 9", "Max 5"])
def test_a_material_may_be_called_total(name):
    assert rows(f"{HEADER}2025-03-13,Laminator,{name},5,gal\n") == [f"2025-03-13|Laminator|{name}|5|gal"]
    assert rows(f"material,density_lb_gal\n{name},9\nTotal,9\nPrepared by: A. B.,\n") == [f"{name}|9"]


def test_a_last_row_with_no_label_is_a_total_only_if_it_is_the_sum():
    assert rows(f"{HEADER}{FIRST}{SECOND},,,12,\n") == BOTH
    assert "row 4" in refusal(f"{HEADER}{FIRST}{SECOND},,,13,\n")


@pytest.mark.parametrize("start", ["Summary\n", "Material,Total used\n"])
def test_a_summary_under_the_log(start):
    assert rows(f"{HEADER}{FIRST}{SECOND}\n{start}Aqua 40,5\nToluene,7\n") == BOTH


def test_titles_blank_columns_and_extra_columns_are_told():
    text = (
        "Acme, Inc.\nPrinted:,3/31/2025\n\n,Date,,Line,Product,Qty,UOM,Cost,\n"
        ",2025-03-13,,Laminator,Aqua 40,5,gal,9,x\n"
    )
    assert rows(text) == BOTH[:1]
    assert "rows 1-2 (above the header)" in warnings(text)
    assert 'column "Cost" (not a column of usage); column I (it has no header)' in warnings(text)


def test_a_record_above_the_header_is_not_dropped():
    assert "row 1: This looks like a record" in refusal(FIRST + HEADER + SECOND)


def test_a_row_of_unseen_characters_is_blank():
    assert rows(f'{HEADER}{FIRST}"\n",\u2028,\xa0\n{SECOND}\x1a') == BOTH


def test_a_header_alone_is_no_fault():
    assert rows(HEADER) == []
    assert "no record" in warnings(HEADER)


def test_tables_below_each_other_each_have_their_own_columns():
    text = (
        f"{HEADER}{FIRST}\nDate,Line,Material,Amount (lb)\n2025-03-14,Laminator,Toluene,7\n\n"
        f"line,category\nA,metal\n"
    )
    assert rows(text) == [*BOTH, "A|metal"]


@pytest.mark.parametrize("units", [("gal", "lb"), ("Gallons used", "Pounds used")])
def test_the_header_again_with_other_units_under_it_is_another_header(units):
    gallons, pounds = (f"Date,Line,Aqua 40\n,,{unit}\n" for unit in units)
    text = (
        f"{gallons}2025-03-13,Laminator,5\n\n{pounds}2025-03-14,Laminator,45\n\n"
        f"{pounds}2025-03-15,Laminator,54\n\n{gallons}2025-03-16,Laminator,7\n"
    )
    found = [(record.quantity.text, record.unit) for record in records(text)]
    assert found == [("5", "gal"), ("45", "lb"), ("54", "lb"), ("7", "gal")]
    assert warnings(text) == "file: Left out: rows 9-10 (the header again)."


@pytest.mark.parametrize("count", [3, *range(1995, 2001)])
@pytest.mark.parametrize("units", [("gal", "lb"), ("Gallons used", "Pounds used")])
def test_a_header_keeps_its_row_of_units_wherever_a_chunk_ends(units, count):
    gallons, pounds = (f"Date,Line,Aqua 40,Toluene\n,,{unit},{unit}\n" for unit in units)
    text = gallons + "2025-03-13,Laminator,5\n" * count + f"{pounds}2025-03-14,Laminator,45\n"
    found = [(record.quantity.text, record.unit) for record in records(text)]
    assert found == [("5", "gal")] * count + [("45", "lb")]


def test_a_recorder_may_change_its_unit_between_two_exports_in_one_file():
    header = "Time,Line,Firebox\n,,°{}\n"
    text = f"{header.format('F')}2025-03-13 07:00,Laminator,1400\n"
    text += f"{header.format('C')}2025-03-14 07:00,Laminator,760\n"
    assert [(r.temperature.text, r.unit) for r in records(text)] == [("1400", "F"), ("760", "C")]


@pytest.mark.parametrize("between", ["\n{header}", "{blank}" * 2100], ids=["header again", "long"])
def test_a_column_that_is_first_filled_far_down_is_never_dropped_unsaid(between):
    def log(column):
        header, blank = f"{HEADER[:-1]},{column}\n", f"{FIRST[:-1]},\n"
        return header + blank + between.format(header=header, blank=blank) + f"{FIRST[:-1]},7\n"

    text = log("Thinner added (gal)")
    assert "row 1, column Thinner added (gal): This looks like a quantity used" in refusal(text)
    chosen = FileLayout({read(text).tables[0].plan.signature: TableLayout("usage", {5: "-"})})
    assert rows(text, choices=chosen)[-1] == rows(log("Cost"))[-1] == BOTH[0]
    assert warnings(log("Cost")).count('column "Cost" (not a column of usage)') == 1


@pytest.mark.parametrize(
    ("headings", "blanks"), [("", ""), ("", ",,"), (",,,Note", ",,")], ids=["beyond", "blank", "between"]
)
def test_a_column_with_no_header_that_is_first_filled_far_down_is_named_once(headings, blanks):
    header, plain = f"{HEADER[:-1]}{headings}\n", FIRST[:-1]
    text = (header + f"{plain}{blanks}\n" * 2100 + f"{plain},,A. B.\n{header}" * 2).replace(",", "\t")
    assert len(rows(text)) == 2102
    assert warnings(text).count("column G (it has no header)") == 1


def test_a_long_file_is_read_across_its_chunks():
    start = datetime(2025, 1, 1)
    lines = [f"{start + timedelta(minutes=n)},Laminator,firebox,{n % 900},C\n" for n in range(2500)]
    lines.insert(2200, "time,line,sensor,temperature,unit\n")
    last = records("time,line,sensor,temperature,unit\n" + "".join(lines))[2499]
    assert (last.time, last.temperature.text, last.origin.row) == (datetime(2025, 1, 2, 17, 39), "699", 2502)


def test_blank_dates_are_filled_only_when_asked():
    text = f"{HEADER}{FIRST},Laminator,Toluene,1,gal\n2025-03-14,,,,\n,Laminator,Toluene,7,lb\n"
    assert read(text).blank_dates == 2 and "row 3, column date" in refusal(text)
    assert [record.date for record in records(text, choices=FileLayout(fill_dates=True))] == [DAY, DAY, NEXT]


def test_choices_say_what_a_file_could_not():
    text = "When,Stuff,N\n2025-03-13,A40,5\n"
    [table] = read(text).tables
    layout = TableLayout("usage", {0: "date", 1: "material", 2: "quantity"}, "gal")
    choices = FileLayout({table.plan.signature: layout}, {"file": SheetLayout(line="Laminator")})
    assert rows(text, choices=choices, known=KnownNames(aliases={"a 40": "Aqua 40"})) == BOTH[:1]


@pytest.mark.parametrize("line", ["Total", "'@Total", "'=SUM(1)", "Coater"])
def test_a_line_or_material_may_be_named_like_a_total_or_a_header(line):
    lines = f"line,category,control,averaging\nPress,metal,none,day\n{line},metal,recovery,day\n"
    usage = f"{HEADER}2025-03-13,{line},Glue,5,gal\n,{line},Adhesive,6,gal\n"
    files = [InputFile("lines", lines.encode()), InputFile("usage", usage.encode())]
    result = read_files(files, choices=FileLayout(fill_dates=True))
    assert (result.problems, [len(found) for found in result.records]) == ([], [2, 2])


def test_an_operator_called_max_makes_no_total():
    assert "row 3, column date" in refusal(f"{HEADER[:-1]},By\n{FIRST},Laminator,Aqua 40,5,gal,Max\n")


def test_a_forms_spare_rows_with_a_formulas_zero():
    assert rows(f"{HEADER}{FIRST},,,0,gal\n2025-03-20,,,0.00,\n{SECOND}") == BOTH


def test_rows_marked_as_purchases_are_asked_about():
    text = f"{HEADER[:-1]},Transaction\n{FIRST[:-1]},Issue\n{SECOND[:-1]},Purchase\n"
    assert 'Rows marked "Purchase"' in refusal(text)
    assert 'The title says "Solvent purchases"' in refusal(f"Solvent purchases\n{HEADER}{FIRST}")
    assert "by its header the table is usage" in warnings(f"Solvent inventory\n{HEADER}{FIRST}")


def test_a_first_row_of_words_is_a_record_and_not_a_second_header():
    text = "line,category,control,rounding,option,averaging,basis,Owner\n"
    text += "Coater,metal,recovery,no,daily_average,day,solids,Line\n"
    assert rows(text) == ["Coater|metal|recovery|solids"]
    assert rows(text.replace("line,", "Line Name,", 1)) == ["Coater|metal|recovery|solids"]
