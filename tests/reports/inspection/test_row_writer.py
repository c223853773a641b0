"""Rows written as XML must be the ones that XlsxWriter would write."""

import io
import re
import zipfile
from datetime import date
from fractions import Fraction

import openpyxl

from reports.inspection.workbook.sheets import DATE, Formula, FormulaSheet, SheetColumn
from reports.output.workbooks import new_workbook

COLUMNS = {"a": SheetColumn("A"), "b": SheetColumn("B", DATE), "c": SheetColumn("C")}
TEXTS = ["=1+1", " spaced ", 'R&D <"1">', "_x0041_", "bell\x07", "접착제 {row}", "two\nlines", "x" * 40_000]
NUMBERS = [0, 7, Fraction(-1, 3), Fraction(1, 10**12), 10**20, Fraction(10**400 + 1, 10**399)]


def written(fill):
    stream = io.BytesIO()
    with new_workbook(stream) as workbook:
        fill(FormulaSheet(workbook, "Rows", COLUMNS))
    return stream


def cells(stream):
    sheet = openpyxl.load_workbook(stream).active
    return [[(cell.value, cell.data_type, cell.number_format) for cell in row] for row in sheet.iter_rows()]


def test_every_sort_of_cell_reads_back_as_xlsxwriters_own():
    values, day = [*TEXTS, *NUMBERS], date(2025, 3, 4)

    def ours(sheet):
        sheet.add_all({"a": value, "b": day, "c": Formula('IF({a}<1,"<&>",{b})')} for value in values)

    def theirs(sheet):
        worksheet, formats = sheet.worksheet, sheet._formats
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                worksheet.write_string(row, 0, value)
            else:
                worksheet.write_number(row, 0, float(value), formats[0])
            worksheet.write_datetime(row, 1, day, formats[1])
            worksheet.write_formula(row, 2, f'=IF(A{row + 1}<1,"<&>",B{row + 1})', formats[2], "")

    stream = written(ours)
    assert cells(stream) == cells(written(theirs))
    xml = zipfile.ZipFile(stream).read("xl/worksheets/sheet1.xml").decode()
    assert '<dimension ref="A1:C15"/>' in xml
    assert re.findall(r'<row r="(\d+)"', xml) == [str(number) for number in range(1, 16)]


def test_text_that_looks_like_the_files_own_xml_stays_text():
    stream = written(lambda sheet: sheet.add({"a": "<r>x</r>", "b": "", "c": None}))
    assert [value for value, *_ in cells(stream)[1]] == ["<r>x</r>", None, None]
