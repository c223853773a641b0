from datetime import date, datetime, timedelta

import pytest

from compliance.importing.choices import Choices, Layout, SheetChoice
from compliance.importing.reader import InputFile, KnownNames, read_files
from tests.compliance.importing.forms import HEADER, read, records, refusal, rows, warnings, xlsx

FIRST, SECOND = "2025-03-13,Laminator,Aqua 40,5,gal\n", "2025-03-14,Laminator,Toluene,7,lb\n"
BOTH = ["2025-03-13|Laminator|Aqua 40|5|gal", "2025-03-14|Laminator|Toluene|7|lb"]
DAY, NEXT = date(2025, 3, 13), date(2025, 3, 14)
SHORT = ["Date", "Product", "Qty", "Unit"]
LOG = [["Date", "Line", "Product", "Qty", "Unit"], [DAY, "Laminator", "Aqua 40", 5, "gal"]]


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
    chosen = Choices({read(text).tables[0].plan.signature: Layout("usage", {5: "-"})})
    assert rows(text, choices=chosen)[-1] == rows(log("Cost"))[-1] == BOTH[0]
    assert warnings(log("Cost")).count('column "Cost" (not a column of usage)') == 1


@pytest.mark.parametrize(
    ("headings", "blanks"), [("", ""), ("", ",,"), (",,,Note", ",,")], ids=["beyond", "blank", "between"]
)
def test_a_column_with_no_header_that_is_first_filled_far_down_is_named_once(headings, blanks):
    header, plain = f"{HEADER[:-1]}{headings}\n", FIRST[:-1]
    text = (header + f"{plain}{blanks}\n" * 2100 + f"{plain},,7\n{header}" * 2).replace(",", "\t")
    assert len(rows(text)) == 2102
    assert warnings(text).count("column G (it has no header)") == 1


def test_a_long_file_is_read_across_its_chunks():
    start = datetime(2025, 1, 1)
    lines = [f"{start + timedelta(minutes=n)},Laminator,firebox,{n % 900},C\n" for n in range(2500)]
    lines.insert(2200, "time,line,sensor,temperature,unit\n")
    last = records("time,line,sensor,temperature,unit\n" + "".join(lines))[2499]
    assert (last.time, last.temperature.text, last.origin.row) == (datetime(2025, 1, 2, 17, 39), "699", 2502)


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
    [["Dtae", "Line", "Product", "Qty", "Unit"], ["Date", "Line", "Product", "Qtty", "Unit"], LOG[1]],
)
def test_a_sheet_of_uses_with_a_faulty_header_is_refused(header):
    assert 'sheet "April"' in refusal(xlsx({"March": LOG, "April": [header, LOG[1]]}))


def test_quantities_on_a_recovery_tab_are_not_usage():
    [record] = records(
        xlsx({"Recovered": [["Date", "Line", "Solvent", "Gallons"], [DAY, "Laminator", "Toluene", 5]]})
    )
    assert (record.KIND, record.recovered.text, record.unit) == ("recovery", "5", "gal")


@pytest.mark.parametrize(
    "text",
    [
        "Date,Line,Aqua 40 (gal),Toluene [lbs],Total (gal),Shift\n2025-03-13,Laminator,5,,5,1\n"
        "2025-03-14,Laminator,-,7,1,2",
        "Date,Line,Gallons of Aqua 40,Toluene used lb,Aqua 40 VOC (lb)\n2025-03-13,Laminator,5,,2\n"
        "2025-03-14,Laminator,,7,",
        "Date,Line,Aqua 40,Toluene\n,,gal,(lb)\n2025-03-13,Laminator,5,\n2025-03-14,Laminator,,7",
        "Date,Line,Aqua 40,Toluene\n2025-03-13,Laminator,5 gal,\n2025-03-14,Laminator,,7 lb\n"
        "2025-03-15,Laminator,,",
        "Date,Line,Aqua 40,Toluene,Unit\n2025-03-13,Laminator,5,,gal\n2025-03-14,Laminator,,7,lb\n"
        "Total,,5,7,",
        ",Laminator,,Coater 2\nDate,Aqua 40 (gal),Toluene (lb),Aqua 40 (gal)\n2025-03-13,5,,\n2025-03-14,,7,",
        ",,Adhesives,Thinners\nDate,Line,Aqua 40 (gal),Toluene (lb)\n2025-03-13,Laminator,5,\n"
        "2025-03-14,Laminator,,7",
        "Date,Material,Unit,Laminator,Coater 2\n2025-03-13,Aqua 40,gal,5,\n2025-03-14,Toluene,lb,7,",
        "Line,Material,Unit,3/13/2025,3/14/2025,Total\nLaminator,Aqua 40,gal,5,,5\nLaminator,Toluene,lb,,7,7",
        "Date,Line,Material,Gallons,Pounds\n2025-03-13,Laminator,Aqua 40,5,\n2025-03-14,Laminator,Toluene,,7",
        "Date,Line,Product,Quantity,\n,,,Amount,Unit\n" + FIRST + SECOND,
        "Details,,Values,,\n" + HEADER + FIRST + SECOND,
    ],
)
def test_a_column_for_each_material_line_or_day(text):
    assert rows(text) == BOTH


def test_a_title_may_give_the_unit():
    assert rows("Gallons used\nDate,Line,Aqua 40\n2025-03-13,Laminator,5\n") == BOTH[:1]
    assert "no unit column" in refusal("55 gal drums\nDate,Line,Aqua 40\n2025-03-13,Laminator,5\n")


@pytest.mark.parametrize("header", ["Tolune (gal)", "Mystery (gal)", "Water Based 9 (gal)"])
def test_an_unknown_materials_column_is_kept_so_that_its_name_is_refused(header):
    found = records(f"Date,Line,Aqua 40 (gal),{header}\n2025-03-13,Laminator,5,7\n")
    assert [record.material for record in found] == ["Aqua 40", header.removesuffix(" (gal)")]


def test_a_thinner_beside_the_adhesive_is_read_or_asked_about():
    text = "Date,Line,Adhesive,Gallons,{}\n2025-03-13,Laminator,Aqua 40,5,7\n"
    assert rows(text.format("Toluene (lb)")) == [BOTH[0], "2025-03-13|Laminator|Toluene|7|lb"]
    assert "looks like a quantity used" in refusal(text.format("Thinner added (gal)"))
    assert "looks like a quantity used" in refusal(text.format("Solvent (gal)"))


@pytest.mark.parametrize(
    "text",
    [
        "Model:,DX-9\nLine:,Laminator\nInterval:,15 min\n\n"
        "Date,Time,Catalyst Inlet (°F),Catalyst Outlet (°F),Ambient (°F)\n"
        "3/13/2025,7:30 PM,600,700,70\nMax,,600,700,70",
        "Recorder 4\nUnits: deg F\nTimestamp,Line,CH1 Inlet Temp,CH2 Outlet Temp,Inlet pressure\n"
        "2025-03-13T19:30:00,Laminator,600,700,2\n2025-03-13T19:45:00,Laminator,,---,2",
        "Date/Time,Laminator inlet,Laminator outlet\n,°F,°F\n13-Mar-25 19:30,600,700",
        "time,line,inlet_f,outlet_f\n45729.8125,Laminator,600,700",
        "Date,Time,Line,Sensor,Temp\n2025-03-13,1930,Laminator,Bed inlet,600 °F\n"
        "2025-03-13,19:30,Laminator,Out,700F",
    ],
)
def test_a_recorders_export(text):
    assert rows(text) == ["2025-03-13 19:30|Laminator|inlet|600|F", "2025-03-13 19:30|Laminator|outlet|700|F"]


def test_a_recorders_unit_is_never_guessed():
    assert "no unit column" in refusal("Building C\nTime,Line,Firebox\n2025-03-13 07:00,Laminator,760\n")


def test_blank_dates_are_filled_only_when_asked():
    text = f"{HEADER}{FIRST},Laminator,Toluene,1,gal\n2025-03-14,,,,\n,Laminator,Toluene,7,lb\n"
    assert read(text).blank_dates == 2 and "row 3, column date" in refusal(text)
    assert [record.date for record in records(text, choices=Choices(fill_dates=True))] == [DAY, DAY, NEXT]


def test_choices_say_what_a_file_could_not():
    text = "When,Stuff,N\n2025-03-13,A40,5\n"
    [table] = read(text).tables
    layout = Layout("usage", {0: "date", 1: "material", 2: "quantity"}, "gal")
    choices = Choices({table.plan.signature: layout}, {"file": SheetChoice(line="Laminator")})
    assert rows(text, choices=choices, known=KnownNames(aliases={"a 40": "Aqua 40"})) == BOTH[:1]


@pytest.mark.parametrize("line", ["Total", "'@Total", "'=SUM(1)", "Coater"])
def test_a_line_or_material_may_be_named_like_a_total_or_a_header(line):
    lines = f"line,category,control,averaging\nPress,metal,none,day\n{line},metal,recovery,day\n"
    usage = f"{HEADER}2025-03-13,{line},Glue,5,gal\n,{line},Adhesive,6,gal\n"
    files = [InputFile("lines", lines.encode()), InputFile("usage", usage.encode())]
    result = read_files(files, choices=Choices(fill_dates=True))
    assert (result.problems, [len(found) for found in result.records]) == ([], [2, 2])


def test_a_data_sheet_of_small_figures_is_no_header_of_days():
    names = "voc_wt_pct,voc_lb_gal,voc_g_l,solids_wt_pct,water_wt_pct,water_vol_pct,exempt_wt_pct"
    assert len(rows(f"material,kind,density_lb_gal,{names}\n" + "A,coating,9,1,2,3,4,5,6,7\n" * 3)) == 3


def test_a_column_for_each_day_of_a_month():
    text = "Laminator - March 2025\nMaterial,Unit,1,2,3,4,5,6,7\nAqua 40,gal,,5,,,,,\nTotal,,,5,,,,,\n"
    assert rows(text) == ["2025-03-02|Laminator|Aqua 40|5|gal"]


def test_an_operator_called_max_makes_no_total():
    assert "row 3, column date" in refusal(f"{HEADER[:-1]},By\n{FIRST},Laminator,Aqua 40,5,gal,Max\n")


def test_a_forms_spare_rows_with_a_formulas_zero():
    assert rows(f"{HEADER}{FIRST},,,0,gal\n2025-03-20,,,0.00,\n{SECOND}") == BOTH


def test_one_use_in_two_units_is_not_counted_twice():
    assert "counts once" in refusal("Date,Line,Aqua 40 (gal),Aqua 40 (lb)\n2025-03-13,Laminator,5,45\n")


@pytest.mark.parametrize(("groups", "quantities"), [("Used,Purchased", ["5"]), ("Days,Nights", ["5", "55"])])
def test_a_group_tells_a_second_use_from_a_purchase(groups, quantities):
    text = f",,{groups}\nDate,Line,Aqua 40 (gal),Aqua 40 (gal)\n2025-03-13,Laminator,5,55\n"
    assert [record.quantity.text for record in records(text)] == quantities


def test_rows_marked_as_purchases_are_asked_about():
    text = f"{HEADER[:-1]},Transaction\n{FIRST[:-1]},Issue\n{SECOND[:-1]},Purchase\n"
    assert 'Rows marked "Purchase"' in refusal(text)
    assert "by its header the table is usage" in warnings(f"Solvent purchases\n{HEADER}{FIRST}")


def test_a_copied_tab_draws_a_warning():
    assert "count twice" in warnings(xlsx({"March": LOG, "March (2)": LOG}))


def test_usage_on_a_tab_that_also_speaks_of_recovery_is_usage():
    assert rows(xlsx({"Use and recovery": LOG})) == BOTH[:1]


@pytest.mark.parametrize(("title", "day"), [("April 2025", 13), ("Usage", "Mar-25"), ("Usage", "12/31")])
def test_a_tabs_month_completes_no_date_that_may_not_be_in_it(title, day):
    sheet = [[title], ["Date", "Line", "Aqua 40 (gal)"], [day, "Laminator", 5]]
    assert "row 3, column date" in refusal(xlsx({"March 2025": sheet}))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Adhesive,Qty,Thinner,Qty,Unit", "Aqua 40,5,Toluene,5,gal"),
        ("Aqua 40 (gal),Toluene (drums)", "5,1"),
        ("Aqua 40 (gal),Xylene", "5,1"),
    ],
)
def test_a_second_use_that_is_not_understood_is_never_dropped(header, cells):
    assert "row 1" in refusal(f"Date,Line,{header}\n2025-03-13,Laminator,{cells}\n")


def test_a_batch_column_for_one_material():
    text = "Date,Line,Aqua 40 (gal),Aqua 40 lot #,Toluene (gal)\n2025-03-13,Laminator,5,17,1\n"
    assert [record.batch for record in records(text)] == ["17", ""]


def test_other_channels_are_no_sensors():
    text = (
        "Time,Line,Firebox (F),Firebox setpoint (F),Stack temp in F\n3/13/2025 7:00,Laminator,1450,1500,70\n"
    )
    assert rows(text) == ["2025-03-13 07:00|Laminator|firebox|1450|F"]


def test_a_first_row_of_words_is_a_record_and_not_a_second_header():
    text = "line,category,control,rounding,option,averaging,basis,Owner\n"
    text += "Coater,metal,recovery,no,daily_average,day,solids,Line\n"
    assert rows(text) == ["Coater|metal|recovery|solids"]
    assert rows(text.replace("line,", "Line Name,", 1)) == ["Coater|metal|recovery|solids"]


def test_a_header_never_overrules_a_column_of_materials():
    known = KnownNames(lines=["Laminator"], materials=["Adhesive", "Aqua 40", "Toluene"])
    text = "Date,Line,Material,{} (gal)\n2025-03-13,Laminator,Aqua 40,5\n"
    assert rows(text.format("Adhesive"), known=known) == BOTH[:1]
    assert "name the material too" in refusal(text.format("Toluene"), known=known)
