"""What a tab, a title or a spare column says about the rows, where passing it over would change a verdict."""

import pytest

from tests.coatings.reading.forms import HEADER, records, refusal, rows, warnings, xlsx

COLUMNS = ["material", "density_lb_gal", "voc_wt_pct", "water_vol_pct"]
LIST = ",".join(COLUMNS)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Thinners", "diluent"),
        ("Reducer list 2025", "diluent"),
        ("Clean-up solvents", "cleanup"),
        ("Adhesives and primers", "coating"),
        ("Solvent-borne adhesives", "coating"),
        ("Materials", "coating"),
    ],
)
def test_a_tab_or_a_title_gives_the_kind(name, kind):
    for content in (xlsx({name: [COLUMNS, ["A", 7, 100, 0]]}), f"{name}\n{LIST}\nA,7,100,0"):
        assert [record.kind for record in records(content)] == [kind]
        assert (f"kind was taken to be {kind}" in warnings(content)) == (kind != "coating")


def test_each_heading_in_a_list_holds_until_the_next():
    text = f"{LIST}\nAdhesives\nA,9,4,55\nThinners:\nB,7,100,0\nC,7,100,0\n\nCleanup\nD,7,100,0"
    assert [record.kind for record in records(text)] == ["coating", "diluent", "diluent", "cleanup"]


def test_a_row_that_states_its_kind_keeps_it():
    text = f"Thinners\n{LIST},kind\nA,7,100,0,cleanup\nB,7,100,0,"
    assert [record.kind for record in records(text)] == ["cleanup", "diluent"]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (f"Solvents\n{LIST}\nA,7,100,0", 3),
        (f"Adhesives and thinners\n{LIST}\nA,7,100,0", 3),
        (f"Cleanup\n{LIST}\nA,7,100,0\nOthers:\nB,9,4,55", 5),
    ],
)
def test_a_title_that_leaves_the_kind_in_doubt_is_refused(text, row):
    assert f"row {row}, column kind: The tab, a title or a header puts the kind" in refusal(text)


def test_a_kind_column_settles_a_mixed_title():
    text = f"Adhesives and thinners\n{LIST},kind\nA,9,4,55,\nB,7,100,0,thinner"
    assert [record.kind for record in records(text)] == ["coating", "diluent"]


@pytest.mark.parametrize(
    ("name", "source"),
    [("Method 24", "method24"), ("EPA M24 lab results", "method24"), ("VOC by Method 24", "formulation")],
)
def test_a_tab_gives_the_source(name, source):
    content = xlsx({name: [[*COLUMNS, "Date"], ["A", 9, 4, 55, "2025-03-13"]]})
    assert [record.source for record in records(content)] == [source]


@pytest.mark.parametrize(
    ("title", "header", "cell"),
    [
        ("Lab results", "Date", "2025-03-13"),
        ("", "Sample Date", "2025-03-13"),
        ("", "sample_l", "1"),
        ("", "Test Method", "EPA 24"),
        ("", "Analysis", "Method 24"),
    ],
)
def test_a_laboratory_result_is_never_taken_for_a_data_sheet(title, header, cell):
    assert "formulation or method24" in refusal(f"{title}\n{LIST},{header}\nA,9,4,55,{cell}")
    settled = f"{title}\n{LIST},{header},batch,source\nA,9,4,55,{cell},L1,method24"
    assert [record.source for record in records(settled)] == ["method24"]


@pytest.mark.parametrize(
    ("preamble", "time", "told"),
    [
        ("Time zone,UTC", "2025-03-13 07:30+00:00", "read as UTC+00:00"),
        ("All times are in GMT-5", "2025-03-13 07:30-05:00", "read as UTC-05:00"),
        ("Timezone: (UTC-05:00) Eastern Time", "2025-03-13 07:30", "read as the plant's local time"),
    ],
)
def test_a_recorders_preamble_gives_the_zone(preamble, time, told):
    header = "Time,Firebox Setpoint (F),Firebox Actual (F)"
    text = f"{preamble}\nLine: Laminator\n{header}\n2025-03-13 07:30,1500,1450"
    assert rows(text) == [f"{time}|Laminator|firebox|1450|F"]
    assert told in warnings(text)


def test_pm_in_a_column_of_its_own_is_never_dropped():
    text = "Line: Laminator\nDate,Time,AM/PM,Firebox (F)\n2025-03-13,7:30,PM,1450"
    assert rows(text) == ["2025-03-13 19:30|Laminator|firebox|1450|F"]


def test_a_day_with_a_zone_draws_a_warning():
    assert "times with a zone" in warnings(f"{HEADER}2025-03-14T02:00Z,Laminator,Aqua 40,5,gal")
    assert "times with a zone" not in warnings(f"{HEADER}2025-03-14 02:00,Laminator,Aqua 40,5,gal")


def test_a_permits_limit_is_read_or_refused():
    assert rows("line,category,Max VOC (lb/gal)\nPress,metal,0.2") == ["Press|metal|0.2"]
    assert "head it limit_lb_gal" in refusal("line,category,Not to exceed (lb/gal)\nPress,metal,0.2")


def test_the_end_of_a_test_is_read_or_refused():
    header = "date,line,capture_pct,destruction_pct,{},Avg Firebox Temp (F)"
    text = f"{header}\n2025-03-13,Laminator,90,95,2025-09-30,1472"
    assert rows(text.format("Good Through")) == ["2025-03-13|Laminator|90|95|2025-09-30|800"]
    assert "looks like valid_until" in refusal(text.format("Credit runs until"))


def test_a_spare_column_of_categories_is_pointed_out():
    text = "date,line,material,quantity,unit,Substrate\n2025-03-13,Laminator,Aqua 40,5,gal,Wood"
    assert "head it category" in warnings(text)
    assert "head it category" not in warnings(text.replace("Wood", "Door panel"))


def test_a_year_to_date_row_is_a_total():
    text = f"{HEADER}2025-03-13,Laminator,Aqua 40,5,gal\nYTD,,,905,gal"
    assert rows(text) == ["2025-03-13|Laminator|Aqua 40|5|gal"]


def test_one_column_of_fractions_draws_a_warning():
    assert "No figure for water_vol_pct is over 1" in warnings(f"{LIST}\nA,9,4,0.55")


@pytest.mark.parametrize(
    ("header", "cell", "needs"),
    [("decision", "withdrawn", "decision_reason"), ("Adhesive", "Aqua 40", "quantity")],
)
def test_a_table_that_lacks_a_column_does_not_pass_for_operating_hours(header, cell, needs):
    assert needs in refusal(f"date,line,{header},hours\n2025-03-13,Laminator,{cell},09:00-12:00")
