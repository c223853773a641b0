"""A workbook that is mended, grown and imported again."""

import re

import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.reading.reader import InputFile
from coatings.records.monitoring import DayReadings, Malfunction
from coatings.records.performance_tests import PerformanceTest
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.changes import Change, record
from compliance.services.imports import store as storing
from compliance.services.imports.store import Ambiguous
from compliance.services.imports.void import void_import
from tests.factories import MATERIALS, rows, store
from vocledger.ledger.chain import COMMAND_LINE

BOOK = "3:10 4:11 5:12 6:13"


def usage(items, material="Hot 12"):
    """Each item is a day of March, a quantity, and a line if that is not A, like "3:10" or "3:10:B"."""
    parts = ((*item.split(":"), "A")[:3] for item in items.split())
    lines = (f"2025-03-{day:0>2},{line},{material},{gal},gal" for day, gal, line in parts)
    return "date,line,material,quantity,unit\n" + "\n".join(lines)


def stored(plant):
    found = sorted(Store(plant).every(Usage), key=lambda row: (row.date, row.quantity.value))
    return " ".join(f"{row.date.day}:{row.quantity}" + (row.line != "A") * f":{row.line}" for row in found)


def mend(plant, *texts, mode="replace"):
    return store(plant, *texts, mode=mode, reason="Mended")


def void(plant, receipt):
    void_import(plant, COMMAND_LINE, receipt.entry.number, "Wrong")


def correct(plant, day, **values):
    old = next(row for row in Store(plant).every(Usage) if row.date.day == day)
    record(plant, COMMAND_LINE, Change(correct={old.origin.number: replace(old, **values)}, reason="Checked"))


@pytest.fixture
def lines(plant):
    ends = "line,category,control,end\nA,rubber,thermal,2025-03-14\nB,rubber,thermal,2025-03-14"
    store(plant, ends, MATERIALS)


@pytest.fixture
def first(plant, lines):
    return store(plant, usage(BOOK))


@pytest.mark.parametrize(
    "mended",
    ["3:10 5:12 6:13 7:11", "3:10 4:11:B 5:12 6:13", "3:10 5:12 6:13 7:1", "2:10 4:11 5:12 6:13"],
    ids=["date", "line", "deleted", "first date"],
)
def test_a_mended_row_is_asked_about_and_never_doubled(plant, first, mended):
    with pytest.raises(Ambiguous, match="--replace"):
        store(plant, usage(mended))
    mend(plant, usage(mended))
    assert stored(plant) == mended


@pytest.mark.parametrize("shorter", ["3:10 5:12 6:13", "4:11 5:12 6:13", "3:10 4:11 5:12"])
def test_a_deleted_row_is_told_of_and_goes_with_a_correction(plant, first, shorter):
    receipt = store(plant, usage(shorter))
    assert receipt.entry is None and "Removed: usage row" in str(receipt.warnings[-1])
    mend(plant, usage(shorter))
    assert stored(plant) == shorter


@pytest.mark.parametrize(
    ("kind", "header", "row"),
    [
        (Malfunction, "line,start,end,cause", "A,2025-03-{0} 09:00,2025-03-{0} 10:00,Fan {1}"),
        (PerformanceTest, "date,line,capture_pct,destruction_pct,test_temp_c", "2025-03-{},A,9{},95,800"),
    ],
)
def test_a_mended_date_of_a_bypass_or_a_test(plant, lines, kind, header, row):
    def version(day):
        return "\n".join([header, row.format("03", 1), row.format(day, 2)])

    store(plant, version("05"))
    with pytest.raises(Ambiguous):
        store(plant, version("08"))
    mend(plant, version("08"))
    assert sorted(one.day.day for one in Store(plant).every(kind)) == [3, 8]


@pytest.mark.parametrize("mode", ["", "replace"])
def test_an_export_of_the_last_days_only_brings_new_days(plant, lines, mode):
    for window in ("3:5 4:5 5:5", "4:5 5:5 6:5", "5:5 6:5 7:5"):
        mend(plant, usage(window), mode=mode)
    assert stored(plant) == "3:5 4:5 5:5 6:5 7:5"


def test_a_part_of_the_workbook_removes_other_days_only_if_it_is_said_to_be_whole(plant, lines):
    store(plant, usage(f"{BOOK} 7:1 8:2 9:3 10:4"))
    mend(plant, usage("3:10 4:9"))
    assert stored(plant) == "3:10 4:9 5:12 6:13 7:1 8:2 9:3 10:4"
    mend(plant, usage("3:10 4:8"), mode="whole")
    assert stored(plant) == "3:10 4:8"


@pytest.mark.parametrize("other", ["3:10 4:9 5:12 6:13", "3:10 5:12 6:13 7:11"])
def test_two_versions_in_one_upload_are_refused(plant, lines, other):
    with pytest.raises(Refused, match="another version of"):
        store(plant, usage(BOOK), usage(other))
    store(plant, usage(BOOK), usage(f"{BOOK} 7:11"))
    assert stored(plant) == f"{BOOK} 7:11"


def test_going_back_to_the_first_version(plant, first):
    mend(plant, usage("3:10 4:9 5:12 6:13 7:1 8:1 9:1 10:1"))
    receipt = store(plant, usage(BOOK))
    assert receipt.entry is None and "Quantity was 9, now 11" in str(receipt.warnings[-1])
    mend(plant, usage(BOOK))
    assert stored(plant) == BOOK


def test_a_correction_leaves_hand_entries_and_another_workbook(plant, first):
    record(plant, COMMAND_LINE, Change(add=rows(usage("5:1"))))
    store(plant, usage("4:2 6:2 7:2", "Toluene"), mode="add")
    mend(plant, usage("3:10 4:9 5:12 6:13 7:14"))
    assert stored(plant) == "3:10 4:2 4:9 5:1 5:12 6:2 6:13 7:2 7:14"


def test_a_row_moved_both_on_the_site_and_in_the_file_stays(plant, first):
    correct(plant, 4, date=rows(usage("7:1"))[0].date)
    mend(plant, usage("3:10 4:1 5:12 6:13 7:11"))
    assert stored(plant) == "3:10 4:1 5:12 6:13 7:11"


@pytest.mark.parametrize(("on_site", "gallons"), [({"note": "Night"}, 60), ({"quantity": Figure("50")}, 50)])
def test_a_row_mended_differently_keeps_the_sites_columns_and_takes_the_files(plant, first, on_site, gallons):
    correct(plant, 4, **on_site)
    receipt = mend(plant, usage("3:10 4:60 5:12 6:13"))
    assert any("corrected on the site stays" in warning.message for warning in receipt.warnings)
    store(plant, usage("3:10 4:60 5:12 6:13 7:1"))
    assert stored(plant) == f"3:10 4:{gallons} 5:12 6:13 7:1"


def test_two_mended_temperatures_leave_the_days_others(plant, lines):
    def readings(degrees):
        lines = (f"2025-03-03 {hour:02}:00,A,firebox,{value},C" for hour, value in degrees.items())
        return "time,line,sensor,temperature,unit\n" + "\n".join(lines)

    def kept():
        packs = Store(plant).every(DayReadings)
        return sorted((one.time.hour, one.temperature.value) for pack in packs for one in pack.readings())

    day = {hour: 600 if 9 <= hour < 13 else 800 for hour in range(24)}
    store(plant, readings(day))
    mended = mend(plant, readings({2: 801, 20: 802}))
    assert kept() == sorted((day | {2: 801, 20: 802}).items())
    void(plant, mended)
    assert kept() == sorted(day.items())


def test_voiding_an_earlier_import_leaves_what_a_later_one_holds(plant, first):
    second = store(plant, usage(f"{BOOK} 7:1"))
    void(plant, first)
    assert stored(plant) == f"{BOOK} 7:1"
    void(plant, second)
    assert stored(plant) == ""


@pytest.mark.parametrize("latest", ["3:10 4:9 5:12 6:13 7:1", "3:10 4:8 5:12 6:13", "3:10 5:12 6:13"])
def test_voiding_a_correction_under_a_later_import_changes_nothing(plant, first, latest):
    second, third = mend(plant, usage("3:10 4:9 5:12 6:13")), mend(plant, usage(latest))
    void(plant, second)
    assert stored(plant) == latest
    void(plant, third)
    assert stored(plant) == BOOK


def test_a_row_stored_before_a_column_could_be_read_is_not_doubled(plant, lines, monkeypatch):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(
            storing, "columns_of", lambda kind: ["date", "line", "material", "quantity", "unit"]
        )
        store(plant, usage("3:1 4:2", "Wipe"))
    grown = usage("3:1 4:2 5:3", "Wipe").replace("unit", "unit,used_as").replace("gal", "gal,diluent")
    assert "before all of their columns" in " ".join(map(str, store(plant, grown).warnings))
    assert stored(plant) == "3:1 4:2 5:3"
    mend(plant, grown)
    assert [row.used_as for row in Store(plant).every(Usage)] == ["diluent"] * 3


def test_a_workbook_with_the_wrong_line_throughout_is_mended_and_the_mend_voided(plant, first):
    on_b = "3:10:B 4:11:B 5:12:B 6:13:B 7:1:B"
    with pytest.raises(Ambiguous, match="Line was A, now B"):
        store(plant, usage(on_b))
    second = mend(plant, usage(on_b))
    assert stored(plant) == on_b
    void(plant, second)
    assert stored(plant) == BOOK
    store(plant, usage(on_b), mode="add")
    assert len(Store(plant).every(Usage)) == 9


@pytest.mark.parametrize("wrong", [r"2024-03-\1", r"2025-\1-03"])
def test_a_workbook_with_the_wrong_dates_throughout(plant, wrong):
    store(plant, "line,category,end\nA,rubber,2025-07-31", MATERIALS)
    store(plant, re.sub(r"2025-03-(\d\d)", wrong, usage("1:10 2:11 4:12 5:13")))
    with pytest.raises(Ambiguous):
        store(plant, usage("1:10 2:11 4:12 5:13"))
    mend(plant, usage("1:10 2:11 4:12 5:13"))
    assert sorted(str(row.date) for row in Store(plant).every(Usage)) == [f"2025-03-0{n}" for n in "1245"]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (Malfunction, "line,start,end,cause\nA,2025-03-{0} 09:00,2025-03-{0} 10:00,Fan"),
        (PerformanceTest, "date,line,capture_pct,destruction_pct,test_temp_c\n2025-03-{},A,90,95,800"),
    ],
)
def test_a_file_of_one_bypass_or_test_whose_date_is_mended(plant, lines, kind, text):
    store(plant, text.format("05"))
    with pytest.raises(Ambiguous):
        store(plant, text.format("08"))
    mend(plant, text.format("08"))
    assert [one.day.day for one in Store(plant).every(kind)] == [8]
    store(plant, text.format("09").replace("10:00", "10:30").replace("95", "96"))
    assert len(Store(plant).every(kind)) == 2, "Another event is only added."


def test_the_same_rows_under_another_line_and_file_name_are_added_with_a_warning(plant, first):
    twin = InputFile("Line B.csv", usage("3:10:B 4:11:B 5:12:B 6:13:B").encode())
    warnings = " ".join(map(str, mend(plant, twin).warnings))
    assert f"If it corrects that file, void import {first.entry.number}" in warnings
    assert len(Store(plant).every(Usage)) == 8


def test_the_same_plan_in_the_next_month_is_added_with_a_warning(plant, lines):
    store(plant, usage(BOOK).replace("2025-03", "2025-02"))
    assert "with another month. Both count." in " ".join(map(str, mend(plant, usage(BOOK)).warnings))
    assert len(Store(plant).every(Usage)) == 8


def test_a_drum_a_day_on_another_line_is_no_new_version(plant, lines):
    store(plant, usage("3:55 4:55 5:55 6:55"))
    receipt = mend(plant, InputFile("Mended.csv", usage("3:55:B 4:55:B 5:55:B 6:55:B").encode()))
    assert "with another line. Both count." in " ".join(map(str, receipt.warnings))
    assert len(Store(plant).every(Usage)) == 8


@pytest.mark.parametrize("order", [1, -1])
def test_two_versions_in_one_upload_that_differ_only_on_their_last_day(plant, lines, order):
    with pytest.raises(Refused, match="lacks this row"):
        store(plant, *[usage(BOOK), usage(f"{BOOK} 6:2")][::order])


@pytest.mark.parametrize("order", [1, -1])
def test_two_versions_in_one_upload_that_differ_by_a_deleted_row(plant, lines, order):
    with pytest.raises(Refused, match=r"row 3.*lacks this row"):
        store(plant, *[usage(BOOK), usage("3:10 5:12 6:13")][::order])
    store(plant, *[usage(BOOK), usage(f"{BOOK} 6:2 7:1")][::order])
    assert stored(plant) == "3:10 4:11 5:12 6:2 6:13 7:1"
