"""Totals, notes, titles and the order of dates are written into the layout, and reading follows it."""

import pytest

from coatings.reading.layout_files import layout_of, load_layout, save_layout
from coatings.reading.layout_schema import TitleRule
from tests.coatings.reading.forms import FIRST, HEADER, brief, read, refusal, rows, xlsx

MARCH = "Line: Laminator\nUsed on 3/13/2025\nAll in gallons\nProduct,Quantity\nAqua 40,5\nTotal,5\n"
APRIL = MARCH.replace("3/13", "4/14").replace(",5", ",8")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        save_layout(read(content), tmp_path / "layout.json", [])
        layout = load_layout(tmp_path / "layout.json")
        [table] = layout.layouts.values()
        return layout, table

    return save


def test_the_guess_writes_rules_that_serve_next_months_file(saved):
    layout, table = saved(MARCH)
    assert table.rows == {"total | <number>": "total"}
    assert table.titles == {
        "line: laminator": TitleRule(line="Laminator"),
        "used on <date>": TitleRule(date="in_title"),
        "all in gallons": TitleRule(unit="gal"),
    }
    assert rows(APRIL, choices=layout) == ["2025-04-14|Laminator|Aqua 40|8|gal"]


def test_edited_title_rules_overrule_the_guess(saved):
    layout, table = saved(MARCH)
    table.titles["line: laminator"].line = "Coater 2"
    table.titles["all in gallons"].unit = "L"
    assert rows(APRIL, choices=layout) == ["2025-04-14|Coater 2|Aqua 40|8|L"]
    table.titles["used on <date>"].date = "-"
    assert "no date column" in refusal(APRIL, choices=layout)


def test_a_rule_gives_the_day_of_a_title_that_the_guess_passes_over(saved):
    layout, table = saved(MARCH)
    table.titles["run of <date>"] = TitleRule(date="in_title")
    text = APRIL.replace("Used on", "Run of")
    assert refusal(text)
    assert rows(text, choices=layout) == ["2025-04-14|Laminator|Aqua 40|8|gal"]


def test_a_rule_for_one_line_does_not_hold_for_another_lines_title(saved):
    layout, _table = saved(MARCH)
    assert rows(APRIL.replace("Laminator", "Coater 2"), choices=layout)[0].startswith("2025-04-14|Coater 2|")


def test_a_tabs_line_is_a_rule_too(saved):
    book = xlsx({"Laminator": [["Date", "Product", "Gallons"], ["2025-03-13", "Aqua 40", 5]]})
    layout, table = saved(book)
    table.titles["tab: laminator"].line = "Coater 2"
    assert rows(book, choices=layout) == ["2025-03-13|Coater 2|Aqua 40|5|gal"]


def test_edited_row_rules_overrule_the_guess(saved):
    layout, table = saved(MARCH)
    table.rows["total | <number>"] = "read"
    assert rows(APRIL, choices=layout)[1] == "2025-04-14|Laminator|Total|8|gal"
    table.rows["carried over | <number>"] = "total"
    assert len(rows(f"{APRIL}Carried over,90", choices=layout)) == 2


def test_a_rule_for_a_sum_or_a_spare_row_drops_no_record_of_the_next_file(saved):
    layout, table = saved(f"{HEADER}{FIRST}{FIRST}2025-03-14,Laminator,,0,gal\n,,,10,\n")
    assert sorted(table.rows.values()) == ["by_position", "unused"]
    assert "row 3" in refusal(f"{HEADER}{FIRST},,,7,\n{FIRST}", choices=layout)
    assert "row 2" in refusal(f"{HEADER}2025-04-14,Laminator,,6,gal\n", choices=layout)


def test_the_order_of_dates_is_written_and_followed(saved):
    text = f"{HEADER}3/4/2025,Laminator,Aqua 40,5,gal\n"
    layout, table = saved(text)
    assert table.date_order == "month_first"
    assert (
        rows(f"Dates are dd/mm/yyyy\n{text}", choices=layout_of(read(f"Log\n{text}")))[0][:10] == "2025-04-03"
    )
    assert "note under the table" in refusal(f"{text}\nDates are dd/mm/yyyy", choices=layout)
    table.date_order = "day_first"
    assert rows(text, choices=layout)[0][:10] == "2025-04-03"


def test_an_order_that_was_asked_about_is_not_written(saved):
    assert saved(f"{HEADER}04.03.2025,Laminator,Aqua 40,5,gal\n")[1].date_order == ""


def test_a_saved_column_of_notes_is_still_checked_and_each_note_can_be_accepted(saved):
    text = "Date,Line,Product,Gallons,Comments\n2025-03-13,Laminator,Aqua 40,5,{}\n"
    layout, _table = saved(text.format("fine"))
    assert "added 2 gal toluene" in refusal(text.format("added 2 gal toluene"), choices=layout)
    layout, table = saved(text.format("added 2 gal toluene"))
    assert table.columns[4].values == {"added 2 gal toluene": "?"}
    assert refusal(text.format("added 2 gal toluene"), choices=layout)
    table.columns[4].values["added 2 gal toluene"] = "read"
    assert len(rows(text.format("added 2 gal toluene"), choices=layout)) == 1
    assert "entered in error" in refusal(text.format("entered in error"), choices=layout)


LOG = "Date,Line,Product,Gallons\n2025-03-13,Laminator,Toluene,5\n"
DAYS = "March 2025\nDay,Line,Product,Gallons\n13,Laminator,Toluene,5\n"
READINGS = "Time zone: UTC\nTime,Line,Firebox (F)\n2025-03-13 08:00,Laminator,1500\n"
THINNERS = "Thinners\nProduct,Density (lb/gal),VOC (wt %)\nBlend 4,7,100\n"


@pytest.mark.parametrize(
    ("text", "name", "guessed", "edited", "before", "after"),
    [
        (DAYS, "month", "in_title", 4, "2025-03-13", "2025-04-13"),
        (DAYS, "year", "in_title", 2024, "2025-03-13", "2024-03-13"),
        (READINGS, "zone", "+00:00", "-06:00", "+00:00", "-06:00"),
        ("Cleanup\n" + LOG, "purpose", "cleanup", "diluent", "cleanup", "diluent"),
        (THINNERS, "kind", "diluent", "cleanup", "diluent", "cleanup"),
    ],
)
def test_whatever_a_title_gives_has_a_rule(saved, text, name, guessed, edited, before, after):
    layout, table = saved(text)
    [rule] = table.titles.values()
    assert getattr(rule, name) == guessed
    assert before in rows(text, choices=layout)[0]
    setattr(rule, name, edited)
    assert after in rows(text, choices=layout)[0]
    setattr(rule, name, "-")
    assert not any(before in brief(record) for record in read(text, choices=layout).records[0])


def test_a_titles_less_water_basis_has_a_rule(saved):
    text = "All gallons are less water\n" + LOG
    layout, table = saved(text)
    assert read(text, choices=layout).side_figures
    table.titles["all gallons are less water"].less_water = False
    assert not read(text, choices=layout).side_figures


def test_a_months_rule_takes_the_next_files_own_month(saved):
    layout, _table = saved(DAYS)
    assert rows(DAYS.replace("March 2025", "April 2026"), choices=layout)[0].startswith("2026-04-13")
