"""Columns that are judged by their values, since their headers settle nothing."""

import pytest

from tests.coatings.reading.forms import records, refusal, rows

USES = [("3/13/2025", "Aqua 40", 20), ("3/13/2025", "Toluene", 2), ("3/14/2025", "Aqua 40", 31)]


def log(header, cells, quantity="Gallons used"):
    lines = (
        f"{day},Laminator,{name},{size},{cell}" for (day, name, size), cell in zip(USES, cells, strict=True)
    )
    return f"Date,Line,Product,{quantity},{header}\n" + "\n".join(lines)


def material(header, cell):
    """A material with 0.8 lb/gal of VOC, which is 96 g/L."""
    return f"Product,Density (lb/gal),VOC (wt %),Water (vol %),{header}\nBond 5,8,10,25,{cell}\n"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Solvent?", ["yes"] * 3),
        ("Record", ["Actual", "Estimate", "Actual"]),
        ("Period", ["Weekly"] * 3),
        ("Parts paint to thinner", ["4 to 1"] * 3),
        ("Zork", ["Lamination", "Roller wash", "Lamination"]),
        ("Mandrels", [5, 55, 5]),  # These are the sizes of pails and drums.
        ("Mandrels", [3, "", 4]),  # So might thinner be logged.
        ("Mandrels", [3.5, 2, 4]),
        ("Outcome", ["Applied", "Applied", "Never opened"]),
        ("Covers", ["Mon", "Mon", "Mon-Fri"]),
        ("Jugs", [3, 2, 4]),
        ("Hardeners", [3, 2, 4]),
    ],
)
def test_a_logs_column_that_could_change_a_verdict_is_asked_about(header, cells):
    assert f"column {header}:" in refusal(log(header, cells))


@pytest.mark.parametrize("quantity", ["Gallons used", "Gallons"])
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Mandrels", [12, 12, 14]),
        ("Widgets", [340, "", 410]),
        ("Solvent?", ["no"] * 3),
        ("Debit", ["$21.00", "$3.00", "$9.50"]),
    ],
)
def test_a_harmless_column_passes(header, cells, quantity):
    assert [float(use.quantity.value) for use in records(log(header, cells, quantity))] == [20, 2, 31]


def test_a_count_beside_one_size_for_each_material_is_asked_about():
    text = (
        "Date,Line,Product,Gallons,Flagons\n3/13/2025,Laminator,Aqua 40,3,4\n3/14/2025,Laminator,Aqua 40,3,7"
    )
    assert "column Flagons:" in refusal(text)


def test_a_small_count_passes_only_beside_a_quantity_that_says_it_is_what_was_used():
    assert "column Rounds:" in refusal(log("Rounds", [3, 2, 4], "Gallons"))
    assert len(rows(log("Rounds", [3, 2, 4], "Gallons used"))) == 3


def test_purposes_in_other_words_are_read():
    found = records(log("Why used", ["Lamination", "Roller wash", "Coat"]))
    assert [use.used_as or "" for use in found] == ["", "cleanup", ""]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("VOC Emitted (lb/gal)", 3.2),
        ("Organic solvent %", 40),
        ("Zork", 3.2),
        ("Zork", 380),
        ("Zork", "40%"),
        ("Status", "Superseded"),
        ("Status", "On hold"),
        ("Zork", "Obsolete"),
        ("Emission factor (lb/gal)", 3.2),
        ("Revised value", 40),
        ("Volatile organics", 40),
        ("Current", "N"),
        ("Record status", "Draft"),
    ],
)
def test_a_materials_column_that_could_change_its_voc_is_asked_about(header, cell):
    assert f"column {header}:" in refusal(material(header, cell))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("VOC Emitted (lb/gal)", 0.8),
        ("Toluene %", 6),
        ("Zork", 4500),
        ("Zork", "55 gal"),
        ("Flash point", 24),
        ("VOC limit (lb/gal)", 3.5),
        ("Status", "Discontinued"),
        ("Status", "In stock"),
        ("Current", "Y"),
    ],
)
def test_a_materials_column_that_cannot_raise_its_voc_passes(header, cell):
    assert rows(material(header, cell)) == rows(material("Color", "Red"))


def test_a_recorders_minimum_is_asked_about_only_if_it_varies():
    text = "Line: Laminator\nTime,Firebox (F),Min Temp (F)\n3/13/25 7:00,1450,1400\n3/13/25 8:00,1450,"
    assert "column Min Temp (F):" in refusal(f"{text}1200")
    assert len(rows(f"{text}1400")) == 2


@pytest.mark.parametrize(
    "table",
    [
        "Time,RTO bed temp F\n2025-03-13 07:00,1450",
        "Time,Oxidation Zone F,Preheat F\n2025-03-13 07:00,1450,900",
        ",Firebox,\nTime,Demand (F),Feedback (F)\n2025-03-13 07:00,1500,1450",
        "Scan,Sweep Time,101 <Firebox> (F)\n1,03/13/2025 07:00:00:000,1450",
        "Time,Firebox (F),Q\n2025-03-13 07:00,1450,192\n2025-03-13 08:00,1450,0",
        "TIMESTAMP,Firebox_TMx,Firebox_Avg\nTS,,Deg F\n,TMx,Avg\n2025-03-13 07:00,2025-03-13 06:41,1450",
    ],
)
def test_recorders_in_other_words_are_read(table):
    [reading] = records(f"Line: Laminator\n{table}")
    assert (reading.time.hour, reading.sensor, reading.temperature.value) == (7, "firebox", 1450)


@pytest.mark.parametrize(
    "table",
    [
        "Dispensed (UTC),Product,Gallons\n2025-03-14 02:30:00,Aqua 40,5",
        "End Date/Time,Product,Gallons\n3/13/2025 10:00,Aqua 40,5",
        "Date,Product,Qty,Stocking Unit\n3/13/2025,Aqua 40,5,GA",
        "Date,Product,How many gallons did you go through?\n3/13/2025,Aqua 40,5",
    ],
)
def test_logs_in_other_words_are_read(table):
    assert rows(f"Line: Laminator\n{table}") == ["2025-03-13|Laminator|Aqua 40|5|gal"]


def test_a_data_sheets_spare_figure_and_test_temperature_are_passed_over():
    [found] = records(
        "Product Identifier,Specific gravity,Volatile by Volume,VOC,Water (vol %)\n"
        "Bond 5,0.84 @ 25°C,80%,599 g/L (less water),None"
    )
    assert (str(found.specific_gravity), str(found.voc_less_water_g_l)) == ("0.84", "599")
    assert str(found.water_vol_pct) == "0"


@pytest.mark.parametrize("usual", ["", "On the web"])
def test_an_unknown_column_that_sets_rows_apart_is_asked_about(usual):
    assert '"Down the drain"' in refusal(log("Where it went", [usual, "Down the drain", usual]))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((header, ["Ann", "Bo", "Ann"]) for header in ("Operator", "Who", "By", "Applicator")),
        *((header, ["", "Acme", ""]) for header in ("Job", "Task", "Customer", "Notes", "Comments")),
        ("Turn", ["Days", "Nights", "Days"]),
        ("Traveler", ["T-104", "T-104", "T-105"]),
        ("Where it went", ["On the web"] * 3),
    ],
)
def test_people_jobs_shifts_and_notes_are_not_asked_about(header, cells):
    assert len(rows(log(header, cells))) == 3
