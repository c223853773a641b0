"""Tables with a column for each material, line, day or sensor."""

import pytest

from coatings.reading.reader import KnownNames
from tests.coatings.reading.forms import BOTH, FIRST, HEADER, SECOND, records, refusal, rows


@pytest.mark.parametrize(
    "text",
    [
        "Date,Line,Aqua 40 (gal),Toluene [lbs],Total (gal),Crew\n2025-03-13,Laminator,5,,5,1\n"
        "2025-03-14,Laminator,-,7,1,2",
        "Date,Line,Gallons of Aqua 40,Toluene used lb,Aqua 40 VOC (lb)\n2025-03-13,Laminator,5,,2\n"
        "2025-03-14,Laminator,,7,",
        "Date,Line,Aqua 40,Toluene\n,,gal,(lb)\n2025-03-13,Laminator,5,\n2025-03-14,Laminator,,7",
        "Date,Line,Aqua 40,Toluene\n2025-03-13,Laminator,5 gal,\n2025-03-14,Laminator,,7 lb\n"
        "2025-03-15,Laminator,,",
        "Date,Line,Aqua 40,Toluene,Unit\n2025-03-13,Laminator,5,,gal\n2025-03-14,Laminator,,7,lb\n"
        "Total,,5,7,",
        ",Laminator,,Coater 2\nDate,Aqua 40 (gal),Toluene (lb),Aqua 40 (gal)\n2025-03-13,5,,\n2025-03-14,,7,",
        ",,Water-based,Solvents\nDate,Line,Aqua 40 (gal),Toluene (lb)\n2025-03-13,Laminator,5,\n"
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


def test_a_data_sheet_of_small_figures_is_no_header_of_days():
    names = "voc_wt_pct,voc_lb_gal,voc_g_l,solids_wt_pct,water_wt_pct,water_vol_pct,exempt_wt_pct"
    assert len(rows(f"material,kind,density_lb_gal,{names}\n" + "A,coating,9,1,2,3,4,5,6,7\n" * 3)) == 3


def test_a_column_for_each_day_of_a_month():
    text = "Laminator - March 2025\nMaterial,Unit,1,2,3,4,5,6,7\nAqua 40,gal,,5,,,,,\nTotal,,,5,,,,,\n"
    assert rows(text) == ["2025-03-02|Laminator|Aqua 40|5|gal"]


def test_one_use_in_two_units_is_not_counted_twice():
    assert "counts once" in refusal("Date,Line,Aqua 40 (gal),Aqua 40 (lb)\n2025-03-13,Laminator,5,45\n")


@pytest.mark.parametrize(("groups", "quantities"), [("Used,Purchased", ["5"]), ("Days,Nights", ["5", "55"])])
def test_a_group_tells_a_second_use_from_a_purchase(groups, quantities):
    text = f",,{groups}\nDate,Line,Aqua 40 (gal),Aqua 40 (gal)\n2025-03-13,Laminator,5,55\n"
    assert [record.quantity.text for record in records(text)] == quantities


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Adhesive,Thinner,Qty,Unit", "Aqua 40,Toluene,5,gal"),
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


def test_a_header_never_overrules_a_column_of_materials():
    known = KnownNames(lines=["Laminator"], materials=["Adhesive", "Aqua 40", "Toluene"])
    text = "Date,Line,Material,{} (gal)\n2025-03-13,Laminator,Aqua 40,5\n"
    assert rows(text.format("Adhesive"), known=known) == BOTH[:1]
    assert "name the material too" in refusal(text.format("Toluene"), known=known)
