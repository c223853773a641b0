import io
import struct
import subprocess
from datetime import date, datetime, time

import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from coatings.core.problems import Refused
from coatings.reading.reader import InputFile, load_file, read_files
from tests import needs
from tests.coatings.reading.forms import (
    HEADER,
    Shown,
    archive,
    brief,
    edited,
    read,
    records,
    refusal,
    rows,
    warnings,
    xlsx,
)
from vocledger.formula_escape import guard, unguard

TEXT = HEADER + "2025-03-13,Laminator,Café glue,12.5,gal\n"
ROW = "2025-03-13|Laminator|Café glue|12.5|gal"
COLUMNS = ["Date", "Line", "Material", "Quantity", "Unit"]
DAY = date(2025, 3, 13)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_in_any_encoding_separator_and_line_end(encoding, separator, line_end):
    assert rows(TEXT.replace(",", separator).replace("\n", line_end).encode(encoding)) == [ROW]


def test_a_sep_line_is_obeyed_and_is_not_a_row():
    [record] = records("sep=^\n" + TEXT.replace(",", "^"))
    assert (brief(record), record.origin.row) == (ROW, 2)


def test_a_stray_windows_byte_spoils_no_other_letter():
    content = (TEXT + "2025-03-13,Laminator,Zoë,1,gal\n").encode().replace("ë".encode(), b"\xeb")
    assert [record.material for record in records(content)] == ["Café glue", "Zoë"]
    assert "Windows-1252" in warnings(content)


def test_commas_in_a_title_and_in_numbers_do_not_make_the_separator():
    assert rows("Acme, Inc., Macon, Georgia\nline;limit\nA;2,1\n") == ["A|2.1"]


def test_a_note_may_run_over_lines_and_rows_are_numbered_as_a_spreadsheet_does():
    text = (
        'date,line,idle_reason\n2025-03-13,Laminator,"Belt, pump, and\nroller"\n'
        '2025-03-14,Laminator,12" roll\n'
    )
    assert [(r.idle_reason, r.origin.row) for r in records(text)] == [
        ("Belt, pump, and\nroller", 2),
        ('12" roll', 3),
    ]


@pytest.mark.parametrize(("first", "second"), [('"rush', "fine"), ('"', '"')])
def test_a_stray_quote_cannot_swallow_rows(first, second):
    text = (
        f"{HEADER[:-1]},note\n2025-03-13,Laminator,Aqua 40,1,gal,{first}\n"
        f"2025-03-13,Laminator,Toluene,9,gal,{second}\n"
    )
    assert "row 2: A quotation mark" in refusal(text)


@pytest.mark.parametrize(
    "end", ["\n2025-03-13,Laminator,Aqua 40,gal,1,250", ",note\n2025-03-13,Laminator,Aqua 40,gal,1,250,"]
)
def test_an_unquoted_thousands_comma_is_not_cut_off(end):
    assert "row 2: The row has more cells" in refusal("date,line,material,unit,quantity" + end)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\n \n,,\n", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\x00\x01\x02\x03\x00\x00\x07" * 9, "not a spreadsheet"),
        (archive({"word/document.xml": "<a/>"}), "not an XLSX or ODS"),
        (xlsx([COLUMNS])[:-40], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"Dear diary\nnothing much\n", "No header was found"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_spreadsheet_is_named(content, words):
    assert words in refusal(content)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(Refused, match="no such file"):
        load_file(tmp_path / "usage.csv")
    with pytest.raises(Refused, match="folder"):
        load_file(tmp_path)


def test_a_web_page_named_as_a_workbook():
    page = (
        "<html><table><tr><th>Date<th>Line<th>Material<th>Quantity<th>Unit"
        "<tr><td rowspan=2>3/13/2025<td>Laminator<td>Aqua&nbsp;40<td>1,250.5<td>gal"
        "<tr><td>Laminator<td><b>Toluene</b><td>2<td>gal</table>"
    )
    assert rows(page) == ["2025-03-13|Laminator|Aqua 40|1250.5|gal", "2025-03-13|Laminator|Toluene|2|gal"]


@pytest.mark.parametrize("text", ["=SUM(A1)", "+1", "-", "@x", "'=x", "''-x", "'tis", "plain", "\tx"])
def test_unguard_undoes_guard(text):
    assert unguard(guard(text)) == text
    assert guard(text)[0] not in "=+-@\t"


def test_the_guard_comes_off_on_import():
    assert rows("date,line,idle_reason\n2025-03-13,Laminator,'=1+1\n") == ["2025-03-13|Laminator|=1+1"]


def _plant_workbook(book):
    book["Usage"].merge_cells("A2:A3")
    book["Usage"].row_dimensions[3].hidden = True
    book["Usage"]["D4"].font = Font(strike=True)
    book["Old"].sheet_state = "hidden"


WORKBOOK = {
    "Usage": [
        COLUMNS,
        [DAY, "Laminator", "Glue", 1.4 - 2e-16, "gal"],
        [None, "Laminator", "Glue", "=2*3.5", "gal"],
        [datetime(2025, 3, 14, 23, 30), "Laminator", "Glue", Shown(1250, "#,##0"), "lb"],
    ],
    "Materials": [
        ["Product", "Density (lb/gal)", "VOC % by weight", "Water % by volume"],
        ["Glue", 9, Shown(0.07, "0%"), Shown(50, '0"%"')],
    ],
    "Heat": [["Date", "Time", "Line", "Firebox (°F)"], [DAY, time(7, 30), "Laminator", 1450.5]],
    "Old": [COLUMNS, [DAY, "Laminator", "Glue", 99, "gal"]],
}


BY_MATERIAL = ["Date", "Line", "Aqua 40 (gal)", "Toluene (gal)"]


@pytest.fixture(scope="module")
def saved_by_libreoffice(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    (folder / "good.xlsx").write_bytes(xlsx(WORKBOOK, _plant_workbook))
    broken = [
        COLUMNS,
        [DAY, "Laminator", "Glue", "=1/0", "gal"],
        [Shown(date(2025, 3, 1), "mmm yyyy"), "A", "B", 1, "gal"],
    ]
    (folder / "bad.xlsx").write_bytes(xlsx(broken))
    unused = [BY_MATERIAL, [DAY, "Laminator", '=IF(1>2,9,"")', 7]]
    (folder / "unused.xlsx").write_bytes(xlsx(unused))
    for form in ("xlsx", "xls", "ods"):
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [needs.libreoffice(), profile, "--headless", "--convert-to", form, "--outdir", "saved"]
        subprocess.run(
            [*command, "good.xlsx", "bad.xlsx", "unused.xlsx"], cwd=folder, check=True, capture_output=True
        )
    return folder / "saved"


@pytest.mark.slow
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_a_workbook_of_several_kinds(saved_by_libreoffice, form):
    content = (saved_by_libreoffice / f"good.{form}").read_bytes()
    assert rows(content) == [
        "2025-03-13|Laminator|Glue|1.4|gal",
        "2025-03-13|Laminator|Glue|7|gal",
        "2025-03-14|Laminator|Glue|1250|lb",
        "Glue|9|7|50",
        "2025-03-13 07:30|Laminator|firebox|1450.5|F",
    ]
    assert str(records(content, name="plant")[3].origin) == 'plant, sheet "Materials", row 2'
    assert 'sheet "Old": The sheet was left out: it is hidden' in warnings(content)
    assert "Hidden rows were read like the others: row 3" in warnings(content)
    assert "struck-out cells were read like the others: row 4." in warnings(content)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_an_error_cell_and_a_month_are_refused(saved_by_libreoffice, form):
    message = refusal((saved_by_libreoffice / f"bad.{form}").read_bytes())
    assert "row 2, column quantity: The cell holds the error #" in message
    assert "row 3, column date: This is the month 2025-03" in message


def test_a_formula_with_no_stored_result_is_refused_even_where_a_blank_is_allowed():
    assert "no stored result" in refusal(
        xlsx([["Date", "Line", "Aqua 40 (gal)"], [DAY, "Laminator", "=2*3"]])
    )


@pytest.mark.parametrize(("result", "expected"), [(0, None), (6, "6")])
def test_the_zero_that_stands_for_an_uncalculated_formula_is_refused(result, expected):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, COLUMNS)
        sheet.write_row(1, 0, ["2025-03-13", "Laminator", "Glue", None, "gal"])
        sheet.write_formula(1, 3, "=2*3", None, result)
    assert [record.quantity.text for record in read(saved.getvalue()).records[0]] == (
        [expected] if expected else []
    )


def _xls_with_formulas(*results):
    """A row for each stored result, on a second sheet. xlwt itself stores an empty text."""
    book, saved = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Blank")
    sheet = book.add_sheet("Log")
    table = [BY_MATERIAL, *(["2025-03-13", "Laminator", xlwt.Formula("2*3"), 7] for _ in results)]
    for number, row in enumerate(table):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(saved)
    empty = b"\x03\0\0\0\0\0\xff\xff"
    start, *rests = saved.getvalue().split(empty)
    stored = (empty if result == "" else struct.pack("<d", result) for result in results)
    return start + b"".join(one + rest for one, rest in zip(stored, rests, strict=True))


@pytest.mark.parametrize("result", ["", 0])
def test_an_uncalculated_formula_in_an_xls_is_not_taken_for_a_material_unused(result):
    message = refusal(_xls_with_formulas(result))
    assert 'sheet "Log", row 2, column Aqua 40 (gal)' in message
    assert "no stored result" in message


def test_an_xls_formula_with_a_result_vouches_for_a_blank_one():
    assert rows(_xls_with_formulas("", 6)) == [
        "2025-03-13|Laminator|Toluene|7|gal",
        "2025-03-13|Laminator|Aqua 40|6|gal",
        "2025-03-13|Laminator|Toluene|7|gal",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_a_formula_that_a_spreadsheet_found_blank_is_blank(saved_by_libreoffice, form):
    content = (saved_by_libreoffice / f"unused.{form}").read_bytes()
    assert rows(content) == ["2025-03-13|Laminator|Toluene|7|gal"]


def test_a_workbook_that_counts_from_1904():
    sheet = [COLUMNS, [DAY, "Laminator", "Glue", 1, "gal"], [44267, "Laminator", "Glue", 1, "gal"]]
    content = xlsx(sheet, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert [record.date for record in records(content)] == [DAY, DAY]


def test_a_merged_quantity_is_not_counted_twice():
    sheet = [COLUMNS, [DAY, "Laminator", "Aqua 40", 5, "gal"], [DAY, "Laminator", "Toluene", None, "gal"]]
    assert "row 3, column quantity: This cell is merged" in refusal(
        xlsx(sheet, lambda b: b.active.merge_cells("D2:D3"))
    )


def test_a_number_format_gives_a_unit_and_leading_zeros():
    sheet = [
        ["Date", "Line", "Material", "Qty", "Lot"],
        [DAY, "Laminator", "Glue", Shown(5, '0.0 "lb"'), Shown(7, "000")],
    ]
    assert rows(xlsx(sheet)) == ["2025-03-13|Laminator|Glue|5.0|lb|007"]


def test_a_range_that_the_spreadsheet_made_a_date_is_refused():
    sheet = [["material", "density_lb_gal", "water_vol_pct"], ["Glue", 9, Shown(date(2025, 10, 20), "d-mmm")]]
    assert "stored this as the date" in refusal(xlsx(sheet))


def test_entities_are_not_expanded():
    doctype = '<!DOCTYPE w [<!ENTITY e "x">]><worksheet'
    assert "damaged" in refusal(edited(xlsx([COLUMNS]), "xl/worksheets/sheet1.xml", "<worksheet", doctype))


def test_names_that_a_later_file_defines_are_known_and_progress_ends_at_the_total():
    usage = xlsx({"Press": [["Date", "Glue (gal)"], [DAY, 5]]})
    texts = [usage, b"line,category\nPress,metal\n", b"material,density_lb_gal\nGlue,9\n"]
    told = []
    result = read_files(
        [InputFile(str(n), text) for n, text in enumerate(texts)], progress=lambda *p: told.append(p)
    )
    assert [brief(record) for record in result.records[0]] == ["2025-03-13|Press|Glue|5|gal"]
    assert told == sorted(told) and told[-1] == (6, 6)


def test_a_limit_keeps_the_decimals_that_its_cell_shows():
    assert rows(xlsx([["line", "limit_lb_gal"], ["A", Shown(2, "0.0")], ["B", Shown(2.125, "0.0")]])) == [
        "A|2.0",
        "B|2.125",
    ]


def test_a_plain_fraction_among_percent_cells_draws_a_warning():
    sheet = [["material", "density_lb_gal", "voc_wt_pct"], ["A", 9, Shown(0.04, "0%")], ["B", 9, 0.7]]
    assert "0.7 was read as 0.7 %, not 70 %" in warnings(xlsx(sheet))
