"""Ordinary files in many wordings are read with no question, and their look-alikes with a trap are not."""

from datetime import UTC, datetime

import pytest

from coatings.reading.layout_files import layout_of
from coatings.reading.layout_schema import FileLayout, TableLayout
from tests.coatings.reading.forms import read, records, refusal, rows, warnings

USE = "2025-03-13|Laminator|Aqua 40|20|gal"


def log(header, cells, quantity="Gallons"):
    return f"Date,Line,Product,{quantity},{header}\n3/13/2025,Laminator,Aqua 40,20,{cells}\n"


def recorder(header, cells, title=""):
    return f"Line: Laminator\n{title}\nTime,{header}\n3/13/2025 13:00,{cells}\n"


@pytest.mark.parametrize(
    "text",
    [
        log("Rejects,Skids,OEE", "3,4,0.82"),
        log("Wk,FY,Dew Pt", "12,2025,48"),
        log("Sales $,Margin", "400,0.3"),
        log("Review Date,Last Modified", "3/31/2025,3/19/2025 7:05"),
        log("1st Shift (gal),2nd Shift (gal)", "12,8", "Daily Total (gal)"),
        log("Left in pot", "3", "Gallons used"),
        log("Bay,Details", "2L,ordered 5 gal toluene"),
        log("Details", "toluene pump fixed 10:30"),
        log("Details", "not thinned with toluene"),
        log("Primary UOM", "GAL", "Primary Quantity"),
        log("Operator", "RET"),
        log("EUn", "GAL", "Qty in UnE"),
        log("UM", "GAL", "TranQty"),
        log("Operator", "JM", "Approximately how many gallons?"),
        log("Operator", "JM") + "\nAll quantities are in gallons\n",
        "(A) Date,(B) Line,(C) Coating,(D) Gallons used\n3/13/2025,Laminator,Aqua 40,20",
        "1. Date,2. Line,3. Product,4. Gallons used\n3/13/2025,Laminator,Aqua 40,20",
        "Created,Used on,Line,Product,Gallons\n3/14/2025 7:05,3/13/2025,Laminator,Aqua 40,20",
        "Date: 3/13/2025   Line: Laminator   Shift: 1\nProduct,Gallons\nAqua 40,20",
        "Usage on 2025-03-13 for Laminator\nProduct,Gallons\nAqua 40,20",
        "Date,Coating,Material,Amount\nof,Line,Name,Used\nUse,,,(gal)\n3/13/25,Laminator,Aqua 40,20",
        ",,Used,Delivered\nDate,Line,Aqua 40,Solvent 88\n,,gal,gal\n3/13/25,Laminator,20,200",
    ],
)
def test_an_ordinary_log(text):
    assert rows(text) == [USE]
    assert rows(text, choices=layout_of(read(text))) == [USE]


def test_the_use_between_two_stock_readings():
    header = "Date,Line,Product,Beginning Inventory (gal),{} (gal),Ending Inventory (gal)"
    text = f"{header}\n3/13/2025,Laminator,Aqua 40,30,5,15"
    assert records(text.format("Added"))[0].quantity.value == 20
    assert "column Received (gal)" in refusal(text.format("Received"))
    assert "what was added is not what was used" in refusal(text.format("Added").replace("Inventory", "Dip"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Comments", "added 2 gal toluene"),
        ("Comments", "2 qt reducer"),
        ("Details", "thinned with 2 gal toluene"),
        ("Notes", "cut 4 to 1 with toluene"),
        ("Notes", "3:1 reducer"),
        ("Notes", "thinned with toluene"),
        ("Remarks", "entered in error - do not count"),
        ("Notes", "total for the week"),
        ("Notes", "quarts"),
        ("Left in pot", "10"),
        ("Overtime", "5 gal"),
        ("Viscosity adjustment", "2"),
        ("Thinner start (gal)", "10"),
        ("Solvent rate (gal/hr)", "0.25"),
        ("Part B", "2"),
        ("Solvent added?", "yes"),
        ("Result", "Dumped"),
        ("Rev. Ind.", "X\n3/14/2025,Laminator,Aqua 40,20,"),
        ("In/Out", "In\n3/14/2025,Laminator,Aqua 40,20,Out"),
    ],
)
def test_a_column_that_changes_the_days_use_is_asked_about(header, cells):
    assert f"column {header}:" in refusal(log(header, cells))


def test_a_note_about_thinner_passes_if_the_thinner_has_its_row_or_the_note_is_accepted():
    text = log("Comments", "added 2 gal toluene")
    assert len(rows(f"{text}3/13/2025,Laminator,Toluene,2,")) == 2
    accepted = FileLayout({read(text).tables[0].plan.signature: TableLayout("usage", {4: "note"})})
    assert rows(text, choices=accepted) == [f"{USE}|added 2 gal toluene"]


@pytest.mark.parametrize(
    "title", ["Waste log", "Cumulative usage", "Month-end inventory", "Planned usage", "Quantities x 10"]
)
def test_a_title_over_other_figures_is_asked_about(title):
    assert f'The title says "{title}"' in refusal(f"{title}\n{log('Operator', 'JM')}")


@pytest.mark.parametrize("title", ["Acme Waste Systems Inc", "Received by: JM", "Emission inventory"])
def test_a_title_with_such_a_word_in_passing(title):
    assert rows(f"{title}\n{log('Operator', 'JM')}") == [USE]


def test_a_unit_or_a_date_order_in_a_title_or_under_the_table():
    text = log("Operator", "JM").replace("3/13", "03/04")
    assert rows(f"Dates are day/month/year\n{text}")[0].startswith("2025-04-03")
    assert "A note under the table" in refusal(f"{text}\nDates are dd/mm/yyyy")
    assert "A note under the table" in refusal(f"{text}\nNote: thinner is recorded in quarts")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Weight per Gallon (lbs),VOC (wt %),Water (vol %)", "8,40,25"),
        ("Weight per U.S. Gallon,VOC (wt %),Moisture (vol %)", "8,40,25"),
        ("Net Weight (lbs/gal),VOC Content,Water Content", "8,40% by weight,25% by volume"),
        ("Density (lb/gal),VOC (wt %),Water (vol %),pH", "8,40 [Test Method: calculated],25,7"),
    ],
)
def test_an_ordinary_list_of_materials(header, cells):
    [one] = records(f"Product,{header}\nBond 5,{cells}")
    assert [one.texts()[name] for name in ("density_lb_gal", "voc_wt_pct", "water_vol_pct")] == [
        "8",
        "40",
        "25",
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Lab result", "55"), ("Basis", "by volume"), ("Basis", "less water"), ("Units", "g/L")],
)
def test_a_column_that_changes_a_materials_voc_is_asked_about(header, cell):
    text = f"Product,Density (lb/gal),VOC %,Water (vol %),{header}\nBond 5,8,40,25,{cell}"
    assert f"column {header}:" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        recorder("Oxidizer Temp (F)", "1200"),
        recorder("Afterburner Temp (°F),Min Required (°F)", "1200,1350"),
        recorder("Pen 1 Chamber (Deg F),Pen 2 Stack (Deg F)", "1200,310"),
        recorder("Chamber Front (F),Chamber Rear (F)", "1450,1200"),
        recorder("Chamber Setpt (F),Chamber temp. 15-min avg (F)", "1100,1200"),
        recorder("Firebox (F)", "1200", "Setpoint: 1500"),
        recorder("TagName,Value,vValue", "RTO.ChamberTempF,1200,1200"),
        "Line: Laminator\nCh,,CH001\nTag,,Firebox\nUnit,,°F\nDate,Time,\n2025/03/13,13:00:00,1200",
    ],
)
def test_an_ordinary_recorders_file(text):
    assert rows(text) == rows(text, choices=layout_of(read(text)))
    [one] = records(text)
    assert (one.time, one.sensor, one.temperature.value, one.unit) == (
        datetime(2025, 3, 13, 13),
        "firebox",
        1200,
        "F",
    )


def test_the_base_of_a_two_part_product_is_a_coating():
    text = (
        "Product,Used As,Density (lb/gal),VOC (wt %),Water (vol %)\nBond 5,Base,8,40,0\nR 9,Reducer,7,100,0"
    )
    assert [one.kind for one in records(text)] == ["coating", "diluent"]


def test_uses_beside_an_oxidizers_temperature_are_never_dropped():
    assert "column Gallons:" in refusal(log("Time,Oxidizer Temp (F)", "13:00,1450"))
    assert "column Aqua 40 (gal):" in refusal(recorder("Aqua 40 (gal),Firebox (F)", "20,1450"))
    assert len(rows(recorder("Product,Firebox (F)", "Aqua 40,1450"))) == 1


def test_only_a_thermal_oxidizer_is_taken_for_the_firebox():
    assert "read as the firebox's" in warnings(recorder("RTO Temp (F)", "1450"))
    assert rows(recorder("RTO Temp (F)", "240"))[0].endswith("firebox|240|F")
    assert refusal(recorder("Burner Temp (F)", "240"))
    assert refusal(recorder("Catalytic Oxidizer Temp (F)", "650"))
    assert "The title says" in refusal(recorder("Firebox (F)", "1450", "Setpoint history"))


@pytest.mark.parametrize(
    ("title", "hour"),
    [("All timestamps are Coordinated Universal Time", 13), ("The clock is set to Pacific time", 20)],
)
def test_a_zone_in_a_sentence(title, hour):
    assert records(recorder("Firebox (F)", "1450", title))[0].time == datetime(2025, 3, 13, hour, tzinfo=UTC)


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Start Time,AM/PM,End Time,AM/PM", "11:00,AM,3:00,PM"), ("Time Down,Time Up", "11:00 AM,3:00 PM")],
)
def test_a_malfunctions_times(header, cells):
    [one] = records(f"Line,Date,{header},Cause\nLaminator,3/13/2025,{cells},Flame out")
    assert (one.start, one.end) == (datetime(2025, 3, 13, 11), datetime(2025, 3, 13, 15))


def test_the_layout_of_a_table_that_is_not_understood_guesses_nothing():
    [table] = layout_of(read("Date,Line,Zork\n3/13/2025,Laminator,5")).layouts.values()
    assert {table.kind, *(column.read_as for column in table.columns.values())} == {"?"}
