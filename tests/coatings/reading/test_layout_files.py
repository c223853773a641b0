"""--save-layout and --layout."""

import json
from zoneinfo import ZoneInfo

import pytest

from coatings.core.problems import Refused
from coatings.reading.layout_files import load_layout, save_layout
from coatings.reading.reader import InputFile, KnownNames, read_files
from tests import factories
from tests.coatings.reading.forms import FIRST, HEADER, SECOND, read, refusal, rows
from vocledger.cli import main

CASES = sorted(path.parent.name for path in factories.CASES.glob("reading/*/expected.csv"))


@pytest.mark.parametrize("name", CASES)
def test_a_saved_layout_reads_the_files_as_the_guess_did(name, tmp_path):
    files = factories.case(f"reading/{name}")
    guessed = read_files(files)
    save_layout(guessed, tmp_path / "layout.json", [])
    followed = read_files(files, choices=load_layout(tmp_path / "layout.json"))
    assert (followed.records, followed.problems) == (guessed.records, guessed.problems)
    assert followed.side_figures == guessed.side_figures


def test_a_refused_file_is_read_by_its_edited_layout(tmp_path, capsys):
    files = [
        str(path) for path in (factories.CASES / "reading/refused-count-and-container-size").glob("*.csv")
    ]
    path = tmp_path / "layout.json"
    assert main(["check", *files, "--save-layout", str(path)]) == 2
    assert json.loads(path.read_text())["version"] == 1
    assert main(["check", *files, "--layout", str(path)]) == 2
    path.write_text(path.read_text().replace('"read_as": "?"', '"read_as": "multiplier"'))
    assert main(["check", *files, "--layout", str(path)]) == 0
    # 20 × 5 gal × 0.36 lb and 55 gal × 7.2 lb, over 50 gal less water.
    assert "2025-03-13,Laminator,exceedance,432.000000,50.000000,8.640000" in capsys.readouterr().out


def saved(text, tmp_path):
    save_layout(read(text), tmp_path / "layout.json", [])
    return load_layout(tmp_path / "layout.json")


def test_a_column_that_was_harmless_is_judged_again_in_the_next_file(tmp_path):
    text = f"{HEADER[:-1]},Zork\n{FIRST[:-1]},fine\n"
    layout = saved(text, tmp_path)
    assert 'marked "cancelled"' in refusal(f"{text}{SECOND[:-1]},cancelled", choices=layout)


def test_a_row_that_was_left_out_takes_no_record_of_the_next_file_with_it(tmp_path):
    layout = saved(f"{HEADER}{FIRST}Total,,,5,\n", tmp_path)
    assert [table.rows for table in layout.layouts.values()] == [{"total |  |  | <number>": "total"}]
    assert len(rows(f"{HEADER}{FIRST}{SECOND}", choices=layout)) == 2


def test_a_layout_is_followed_where_the_guess_would_differ(tmp_path):
    text = "Date,Line,Product,Gallons,Pounds\n2025-03-13,Laminator,Aqua 40,5,\n"
    layout = saved(text, tmp_path)
    [table] = layout.layouts.values()
    table.columns[3].unit = "L"
    assert rows(text, choices=layout) == ["2025-03-13|Laminator|Aqua 40|5|L"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,line", "not a layout"),
        ('{"version": 2}', '"version": 1'),
        ('{"version": 1, "layots": {}}', "layots"),
        ('{"version": 1, "layouts": {"a": {"kind": "uses"}}}', 'kind "uses"'),
        ('{"version": 1, "layouts": {"a": {"kind": "usage", "columns": {"1": "quantty"}}}}', "quantty"),
        ('{"version": 1, "layouts": {"a": {"kind": "usage", "zone": "Mars"}}}', "not a time zone"),
    ],
)
def test_a_faulty_layout_is_refused(text, words, tmp_path):
    (tmp_path / "layout.json").write_text(text)
    with pytest.raises(Refused, match=words):
        load_layout(tmp_path / "layout.json")


def test_a_layout_is_never_saved_over_a_file_to_read(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(HEADER)
    assert main(["check", str(log), "--save-layout", str(log)]) == 2
    assert log.read_text() == HEADER


def test_a_use_stamped_in_utc_falls_on_the_plants_own_day():
    file = InputFile("f", f"{HEADER}2025-03-14T05:00Z,Laminator,Aqua 40,5,gal".encode())
    days = [
        read_files([file], KnownNames(zone=ZoneInfo(zone))).records[0][0].date.day
        for zone in ("America/New_York", "America/Denver")
    ]
    assert days == [14, 13]
