"""Logs and business systems' exports: every column is used, harmless or asked about."""

from datetime import UTC, date

import pytest

from coatings.core.problems import Refused
from coatings.reading.reader import KnownNames, read_files
from compliance.validation.files import check
from tests import factories
from tests.coatings.reading.forms import read, records, refusal, warnings, xlsx

PLANT = KnownNames(lines=("Laminator", "Coater 2"), materials=("Aqua 40", "Toluene", "Wipe", "Cat 3", "7"))
GLUE, THINNER = "03-13 Aqua 40 100 gal", "03-13 Toluene 12 gal"


def uses(content):
    found = records(content, known=PLANT)
    assert {use.line for use in found} == {"Laminator"}
    return [
        f"{use.date:%m-%d} {use.material} {float(use.quantity.value):g} {use.unit} {use.used_as}".strip()
        for use in found
    ]


def log(header, first, second, quantity="Gallons used"):
    return (
        f"Date,Line,Product,{quantity},{header}\n"
        f"3/13/2025,Laminator,Aqua 40,100,{first}\n3/13/2025,Laminator,Toluene,12,{second}\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        "Submitted at,Which booth?,On what date was it applied?,What did you spray?,How much did you use "
        "(gal)?\n"
        "3/14/2025 7:05,Laminator,3/13/2025,Aqua 40,100\n3/14/2025 7:06,Laminator,3/13/2025,Toluene,12",
        "Created,Area,Day of use,Chemical name,Number of gallons\n"
        "2025-03-14 07:05,Laminator,2025-03-13,Aqua 40,100\n2025-03-14 07:05,Laminator,2025-03-13,Toluene,12",
        "Entry date,Date sprayed,Line,Product,Gallons\n"
        "3/14/2025,3/13/2025,Laminator,Aqua 40,100\n3/14/2025,3/13/2025,Laminator,Toluene,12",
        "Trans Date,Resource,Item No,Item Name,Trans Qty,UM,Std Cost,Ext Cost\n"
        "3/13/2025,Laminator,1007,Aqua 40,100,GAL,18.00,1800.00\n"
        "3/13/2025,Laminator,1009,Toluene,12,GAL,6,72",
        'Date,Line,Item,Quantity,Unit,Amount\n3/13/2025,Laminator,Aqua 40,100,gal,"$1,800.00"\n'
        "3/13/2025,Laminator,Toluene,12,gal,$72.00",
        "Date,Line,Item,Qty,UOM,Rate,Amount\n3/13/2025,Laminator,Aqua 40,100,gal,18,1800\n"
        "3/13/2025,Laminator,Toluene,12,gal,6,72",
        "Date,Line,Item,Qty,UOM\n3/13/2025,Laminator,Aqua 40,-100,gal\n3/13/2025,Laminator,Toluene,(12),gal",
        "Date,Line,Item,Entry Type,Qty,UOM\n3/13/2025,Laminator,Aqua 40,Consumption,-130,gal\n"
        "3/13/2025,Laminator,Toluene,Consumption,-12,gal\n3/13/2025,Laminator,Aqua 40,Consumption,30,gal",
        "Date,Line,Item,Type,Qty,UOM\n3/13/2025,Laminator,Aqua 40,Issue,-130,gal\n"
        "3/13/2025,Laminator,Toluene,Issue,-12,gal\n3/13/2025,Laminator,Aqua 40,Issue reversal,30,gal",
        "Date,Line,Item,MvT,Qty,UOM\n3/13/2025,Laminator,Aqua 40,261,55,gal\n3/13/2025,Laminator,Aqua "
        "40,262,-55,gal\n"
        "3/13/2025,Laminator,Aqua 40,261,100,gal\n3/13/2025,Laminator,Toluene,261,12,gal",
        "Pstng Date,Cost Ctr,Material,Material Description,MvT,Quantity,BUn\n"
        "3/13/2025,Laminator,100234,Aqua 40,261,-100,GAL\n3/13/2025,Laminator,100871,Toluene,261,-12,GAL",
        "Line: Laminator\nEnd Time,Recipe Name,Job Total (gal)\n"
        "3/13/2025 11:22,Aqua 40,100\n3/13/2025 11:40,Toluene,12",
        "Laminator log for March 13 2025\nProduct,Gallons\nAqua 40,100\nToluene,12\nTotal,112",
        'Booth: Laminator\n"Thursday, March 13, 2025"\nPrinted 3/31/2025\nMaterial,Qty (gal)\n'
        "Aqua 40,100\nToluene,12",
        "Daily report,,,\nDate,3/13/2025\nLine,Product,Amount,Unit\nLaminator,Aqua 40,100,gal\n"
        "Laminator,Toluene,12,gal",
        "Timestamp (UTC),Line,Product,Gallons\n2025-03-13 14:00,Laminator,Aqua 40,100\n"
        "2025-03-14 01:00,Laminator,Toluene,12",
        "Date,Time (UTC),Line,Product,Gallons\n3/13/2025,14:00,Laminator,Aqua 40,100\n"
        "3/14/2025,01:00,Laminator,Toluene,12",
        "Date,Time,TZ,Line,Product,Gallons\n3/13/2025,14:00,UTC,Laminator,Aqua 40,100\n"
        "3/14/2025,1:00,UTC,Laminator,Toluene,12",
        "All times UTC\nDate,Line,Product,Gallons\n3/13/2025 14:00,Laminator,Aqua 40,100\n"
        "3/14/2025 1:00,Laminator,Toluene,12",
        "created_at_utc,line,product,gallons\n2025-03-13 14:00,Laminator,Aqua 40,100\n"
        "2025-03-14 01:00,Laminator,Toluene,12",
        "Date,Line,Product,Gallons\n2025-03-13T00:00:00Z,Laminator,Aqua 40,100\n"
        "2025-03-13T00:00:00Z,Laminator,Toluene,12",
        "Date,Line,Part A,Part A (gal),Part B,Part B (gal)\n3/13/2025,Laminator,Aqua 40,100,Toluene,12",
        "Date,Line,Material 1,Qty 1,Unit 1,Material 2,Qty 2,Unit 2\n"
        "3/13/2025,Laminator,Aqua 40,100,gal,Toluene,12,gal",
        "Date,Line,Adhesive,Solvent,Adhesive (gal),Solvent (gal),Total (gal)\n"
        "3/13/2025,Laminator,Aqua 40,Toluene,100,12,112",
    ],
)
def test_a_log_in_other_words_is_read_with_no_question(text):
    assert uses(text) == [GLUE, THINNER]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Line,Paint,Gallons,Reducer,Gallons\n3/13/2025,Laminator,Aqua 40,100,Toluene,12\n",
        "Date,Line,Adhesive,Qty,Thinner,Qty,Unit\n3/13/2025,Laminator,Aqua 40,100,Toluene,12,gal\n",
        ",,Coating,,Thinner,\nDate,Line,Name,Gallons,Name,Gallons\n"
        "3/13/2025,Laminator,Aqua 40,100,Toluene,12\n",
        "Date,Line,Coating name,Gal. applied,Thinner name,Gal. added,Cleanup solvent,Gal. used\n"
        "3/13/2025,Laminator,Aqua 40,100,Toluene,12,,\n",
        "Date,Line,Aqua 40 (gal),Toluene for thinning (gal)\n3/13/2025,Laminator,100,12\n",
        ",,Adhesives,Thinners\nDate,Line,Aqua 40 (gal),Toluene (gal)\n3/13/2025,Laminator,100,12\n",
        "Date,Line,Product,Gallons\nAdhesives\n3/13/2025,Laminator,Aqua 40,100\nThinning\n"
        "3/13/2025,Laminator,Toluene,12",
        "Date,Line,Product,Coating (gal),Thinning (gal),Cleanup (gal)\n"
        "3/13/2025,Laminator,Aqua 40,100,,\n3/13/2025,Laminator,Toluene,,12,",
        ",,,Production,Thinning\nDate,Line,Product,Gallons,Gallons\n"
        "3/13/2025,Laminator,Aqua 40,100,\n3/13/2025,Laminator,Toluene,,12",
        log("Purpose", "Production", "Reducer"),
        log("Used for", "Coating", "Viscosity adjustment"),
        log("Category", "Adhesive", "Thinner"),
        log("Used as", "Coating", "Thinning"),
        log("Zork", "", "thinning"),
    ],
)
def test_a_column_or_a_heading_gives_the_purpose(text):
    assert uses(text) == [GLUE, f"{THINNER} diluent"]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Operator", "AB", "L"),
        ("Painter initials", "G", "PT"),
        ("Work order", "4417", "918"),
        ("Customer", "Acme Waste Co", "Zenith"),
        ("Parts coated", "350", "12"),
        ("Sq ft coated", "3500", "0"),
        ("Booth temp (F)", "71", "73"),
        ("Hours run", "7.5", "8"),
        ("Price per gal", "18.00", "6.00"),
        ("Cost per drum", "990", "330"),
        ("Drum No.", "17", "4"),
        ("Filter checked?", "Y", "N"),
        ("Entered on", "3/14/2025", "3/17/2025"),
        ("Expiry date", "3/14/2026", "3/17/2027"),
        ("Week ending", "3/14/2025", "3/14/2025"),
        ("Status", "Posted", "Approved"),
        ("Cancelled", "No", ""),
        ("Movement Type", "261", "261"),
        ("Transaction", "88120", "88197"),
        ("Transaction", "TX-1001", "TX-1002"),
        ("Start time", "7:30", "15:10"),
        ("Zork", "north wall", "door panel"),
        ("Zork", "20417", "20533"),
        ("VOC (lb)", "36", "86.4"),
        ("Application method", "HVLP spray", "Roller"),
    ],
)
def test_a_harmless_column_asks_nothing(header, first, second):
    assert uses(log(header, first, second)) == [GLUE, THINNER]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Void", "X", ""),
        ("Reversed?", "TRUE", "TRUE"),
        ("Doc status", "Posted", "Parked"),
        ("Type", "Issue", "Goods receipt"),
        ("Type", "ISS", "RCV"),
        ("Trans code", "I", "R"),
        ("D/C", "H", "S"),
        ("Pack size", "5", "55"),
        ("Gal per container", "5", "55"),
        ("No. of drums", "2", "3"),
        ("Number of batches", "2", "3"),
        ("Package", "5 gal pail", "55 gal drum"),
        ("Days covered", "5", "5"),
        ("Through", "3/17/2025", "3/17/2025"),
        ("Period", "3/10/2025 - 3/14/2025", "3/10/2025 - 3/14/2025"),
        ("Frequency", "Weekly total", "Daily"),
        ("Reduction", "10%", ""),
        ("Mix", "4:1", ""),
        ("Mix", "10:10", "4:1"),
        ("Thinned with", "Toluene", ""),
        ("Thinner", "Xylol", ""),
        ("Qty returned", "20", "0"),
        ("RTO temp (F)", "1480", "1300"),
        ("Zork", "*", ""),
        ("Doc type", "WA", "WE"),
        ("Record active", "Y", "N"),
        ("Item count", "4", "2"),
        ("Basis", "less water", ""),
        ("Zork", "1", "0"),
        ("Zork", "yes", ""),
        ("Zork", "2.9", "7.2"),
        ("Zork", "lb", "lb"),
        ("Zork", "Coater 2", "Laminator"),
        ("", "5", "55"),
    ],
)
def test_a_column_that_could_change_a_verdict_is_asked_about(header, first, second):
    said = refusal(log(header, first, second, "Quantity (gal)"), known=PLANT)
    assert f"column {header or 'E'}" in said and "--save-layout" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Week ending,Line,Product,Gallons\n3/14/2025,Laminator,Aqua 40,500", "no date column"),
        ("From,To,Line,Product,Gallons\n3/10/2025,3/14/2025,Laminator,Aqua 40,500", "second date"),
        ("Line: Laminator\nWeek of 3/10/2025\nProduct,Gallons\nAqua 40,500", "no date column"),
        ("Line: Laminator\n3/10/2025 to 3/14/2025\nProduct,Gallons\nAqua 40,500", "no date column"),
        ("Line: Laminator\nPrinted: 3/14/2025\nProduct,Gallons\nAqua 40,500", "no date column"),
        ("Start date,Completed,Line,Product,Gallons\n3/10/2025,3/14/2025,Laminator,Aqua 40,5", "second date"),
        (f"{log('By', 'A', 'B')}All gallons are less water", "A note under the table"),
        ("Weekly totals\nDate,Line,Product,Gallons\n3/14/2025,Laminator,Aqua 40,500", "The title says"),
        ("Date,Line,Product,Gallons\n3/14/2025,Laminator,Aqua 40,-5", "negative"),
        (
            log("By", "A", "B").replace(",1", ",-1") + "3/13/2025,Laminator,Aqua 40,55,C",
            "reversal or a receipt",
        ),
        (
            log("MvT", "261", "261").replace(",1", ",-1") + "3/14/2025,Laminator,Aqua 40,55,262",
            "more than the sheet",
        ),
        (
            log("MvT", "261", "261").replace(",1", ",-1") + "3/13/2025,Laminator,Aqua 40,55,101",
            'marked "101"',
        ),
        ("Date,Line,Coating,Gal,Thinner,Gal\n3/13/2025,Laminator,Aqua 40,100,Toluene,", '"Toluene" is blank'),
        ("Date,Line,Coating,Gal,Thinner,Gal\n3/13/2025,Laminator,Aqua 40,100,,12", "material is blank"),
        (
            ",,Used,Returned\nDate,Line,Aqua 40 (gal),Aqua 40 (gal)\n3/13/2025,Laminator,100,20",
            "take from it",
        ),
        (log("Comments", "VOID", ""), 'marked "VOID"'),
    ],
)
def test_rows_that_may_not_be_one_days_use_are_refused(text, words):
    assert words in refusal(text, known=PLANT)


def test_a_mark_that_first_appears_far_down_is_asked_about():
    text = log("Remark 2", "fine", "fine") + "3/13/2025,Laminator,Aqua 40,1,fine\n" * 2100
    assert 'row 2104, column Remark 2: Rows marked "Cancelled"' in refusal(
        f"{text}3/13/2025,Laminator,Aqua 40,1,Cancelled"
    )


def test_each_day_has_its_own_title_or_tab():
    days = [("3/12/2025", 5), ("3/13/2025", 6)]
    table = "Line:,Laminator,Date:,{}\nProduct,Gallons\nAqua 40,{}\n\n"
    under_one_header = "Line: Laminator\n3/12/2025\nProduct,Gallons\nAqua 40,5\nThursday 3/13/2025\nAqua 40,6"
    tabs = {
        day.replace("/", "-"): [["Line", "Product", "Gallons"], ["Laminator", "Aqua 40", n]]
        for day, n in days
    }
    day_first = table.format("12/3/2025", 5) + table.format("13/3/2025", 6)
    for content in ("".join(table.format(*day) for day in days), under_one_header, xlsx(tabs), day_first):
        assert uses(content) == ["03-12 Aqua 40 5 gal", "03-13 Aqua 40 6 gal"]
    assert "row 5" in refusal(table.format(*days[0]) + table.format("3/13", 6), known=PLANT)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Line,Product,Volume less water (gal)\n3/13/2025,Laminator,Aqua 40,50",
        "Date,Line,Product,Gallons excl. H2O\n3/13/2025,Laminator,Aqua 40,50",
        "Date,Line,Aqua 40 (gal less water)\n3/13/2025,Laminator,50",
        "All gallons are less water\nDate,Line,Product,Gallons\n3/13/2025,Laminator,Aqua 40,50",
        ",,,Less water\nDate,Line,Product,Gallons\n3/13/2025,Laminator,Aqua 40,50",
    ],
)
def test_gallons_less_water_are_marked_as_such(text):
    assert uses(text) == ["03-13 Aqua 40 50 gal"]
    assert [figure.role for figure in read(text, known=PLANT).side_figures] == ["less_water"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Recipe No.,Total Volume (cc)", "7,900"),
        ("Program,A Volume (cc),B Volume (cc),Total Volume (cc)", "7,600,300,900"),
        ("Formula,Dispensed (mL),Job ID", "7,900,25"),
    ],
)
def test_a_mixers_log_names_its_recipe(header, cells):
    assert uses(f"Line: Laminator\nStart Date,Start Time,{header}\n3/13/2025,11:22,{cells}") == [
        "03-13 7 900 mL"
    ]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Used for", "Bonding", "Keeping it runny"), ("Cleanup?", "N", "N"), ("Notes", "", "thinning")],
)
def test_a_cleanup_solvent_that_is_not_logged_as_cleanup_is_refused(header, first, second):
    given = ["line,limit_lb_gal\nLaminator,2.1", factories.MATERIALS, log(header, first, second)]
    check(read_files(factories.files(*given)), date(2025, 4, 1), UTC)
    given[-1] = given[-1].replace("Toluene", "Wipe")
    with pytest.raises(Refused, match="is a cleanup solvent"):
        check(read_files(factories.files(*given)), date(2025, 4, 1), UTC)


def test_an_unknown_material_never_gives_way_to_the_thinner_beside_it():
    text = "Date,Line,Product,Thinner,Gallons\n3/13/2025,Laminator,New 5,Toluene,5"
    assert "names a second material" in refusal(text)


def test_a_return_is_told_and_noted():
    text = log("Movement", "Issue", "Issue") + "3/13/2025,Laminator,Aqua 40,-20,Return"
    assert records(text, known=PLANT)[0].note == "100 gal less 20 gal returned"
    assert "Returns were taken off that day's uses: row 4" in warnings(text, known=PLANT)
