"""The composition table, in the ways that sheets lay it out."""

import pytest

from coatings.reading.data_sheets.child import read_pdf
from coatings.reading.data_sheets.samples import sheet_pdf

TITLE, NEXT = "Section 3: Composition/information on ingredients", "Section 4: First-aid measures"
LAYOUTS = [
    "Name | CAS | Wt%\nToluene | 108-88-3 | 10 - 20 Trade Secret *\nAcetone | 67-64-1 | < 5 Trade Secret *",
    "Name | % | CAS\nToluene | ≥10 - ≤20 | 0000108-88-3\nAcetone | ≤5 | 0000067-64-1",
    "Weight % | CAS | Name | TLV\n10 to 20 | 108-88-3 | Toluene | 20 ppm\n<5 | 67-64-1 | Acetone | 250 ppm",
    "Name | CAS | TLV | Percent\nToluene | 108-88-3 | 20 | 10-20\nAcetone | 67-64-1 | 25 | <5",
    "Name | Weight %\nToluene | 10 - 20\n108-88-3\nAcetone | <5\n67-64-1",
    "CAS: 108-88-3 | Toluene | 10-<20%\nEINECS: 203-625-9\nCAS: 67-64-1 | Acetone | <5%\nEINECS: 200-662-2",
    "Toluene\nCAS No: 108-88-3\nConcentration: 10 - 20 %\nAcetone\nCAS No: 67-64-1\nConcentration: < 5 %",
    "Toluene (CAS 108-88-3) 10-20%\nAcetone (CAS 67-64-1) <5%",
    "Name | CAS | Conc.\nToluene | 108-88-3 | >= 10 - < 20\nPage 1 of 2\nPAGE\nAcetone | 67-64-1 | < 5",
    "Name | CAS | Conc. | Limits\nToluene | 108-88-3 | 10 ≤ x < 20 | C ≥ 3 %\nAcetone | 67-64-1 | <5 | 1",
    "Name | CAS | %\nToluene | 108-88-3 | 10%-20%*\nAcetone | 67-64-1 | less than 5%",
    "Name | CAS | Limits and conc. %\nToluene | 108-88-3 | STOT RE 2: C ≥ 3 % 10-20\nAcetone | 67-64-1 | <5",
]


def read(table, after=""):
    return read_pdf(sheet_pdf(f"{TITLE}\n{table}\n{NEXT}\n{after}"))


def rows(sheet):
    return [(one.name, one.cas, one.text) for one in sheet.ingredients]


@pytest.mark.parametrize("table", LAYOUTS)
def test_layouts(table):
    sheet = read(table, "8. Exposure limits\nToluene | 108-88-3 | 20")
    assert rows(sheet) == [("Toluene", "108-88-3", "10-20"), ("Acetone", "67-64-1", "<5")]
    assert sheet.ingredients_complete


def test_a_heading_can_make_every_share_a_bound():
    assert rows(read(" |  | Weight %\nName | CAS | less than\nXylene | 1330-20-7 | 15")) == [
        ("Xylene", "1330-20-7", "<15")
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Name | CAS | Min % | Max %\nXylene | 1330-20-7 | 10 | 15",
        "Name | CAS | Min % Max %\nXylene | 1330-20-7 | 10 | 15",
        "Name | CAS | Min % Max %\nXylene | 1330-20-7 | 10 15",
        "Name | CAS | %\nXylene | 1330-20-7 | 10 -\n | | < 15",
    ],
)
def test_a_range_in_two_cells_is_one_range(table):
    assert rows(read(table)) == [("Xylene", "1330-20-7", "10-15")]


def test_a_row_with_no_number_keeps_its_own_share():
    assert rows(read("Name | CAS | %\nResin | Proprietary | 40\nXylene | 1330-20-7 |")) == [
        ("Resin", None, "40"),
        ("Xylene", "1330-20-7", ""),
    ]


@pytest.mark.parametrize(
    ("table", "after", "note"),
    [
        ("Name | CAS | % | TLV\nXylene | 1330-20-7 | | 100 ppm", "", "share of Xylene"),
        ("Name | CAS | %\nXylene | 1330-20-8 | 5", "", "not a valid CAS number"),
        ("Name | CAS | % by volume\nXylene | 1330-20-7 | 5", "", "by volume"),
        ("Name | CAS | %\nXylene | 1330-20-7 | 80\nToluene | 108-88-3 | 80", "", "more than 100"),
        ("Name | CAS | %\nXylene | 1330-20-7 | 5", "SARA 313: ethylbenzene 100-41-4", "also names 100-41-4"),
        ("Name | CAS | %\nXylene | 1330-20-7 | 5\nToluene | 108-88- | 5\n | 3", "", "Toluene"),
        ("No hazardous ingredients.", "", "no row"),
    ],
)
def test_a_list_in_doubt_is_not_complete(table, after, note):
    sheet = read(table, after)
    assert not sheet.ingredients_complete
    assert any(note in one for one in sheet.notes)


def test_a_name_that_wraps_is_read_whole():
    name = "Reaction mass of made-up resins and their lighter oligomers"
    table = f"Name | CAS | %\n{name} | 25068-38-6 | 40\nXylene | 1330-20-7 | 5\nOSHA PEL 100 ppm"
    assert rows(read(table)) == [(name, "25068-38-6", "40"), ("Xylene", "1330-20-7", "5")]


def test_a_name_may_stand_under_its_number():
    sheet = read("CAS# 1330-20-7\nXYLENE\nPCT BY WT: 12")
    assert [one.name for one in sheet.ingredients] == ["XYLENE"]
