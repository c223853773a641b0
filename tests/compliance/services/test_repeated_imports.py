import pytest
from msgspec.structs import replace

from coatings.core.figures import Figure
from coatings.core.problems import Refused
from coatings.records.lines import LineSettings
from coatings.records.monitoring import DayReadings
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results.verify import verify
from compliance.services.changes import Change, record
from compliance.services.imports.store import Ambiguous
from compliance.services.imports.void import void_import
from tests.factories import MATERIALS, rows, store
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE


def usage(*items):
    """Each item is a day of March and a quantity, like "3:10"."""
    lines = (f"2025-03-0{item[0]},A,Hot 12,{item[2:]},gal" for item in items)
    return "date,line,material,quantity,unit\n" + "\n".join(lines)


def stored(plant):
    return sorted(f"{row.date.day}:{row.quantity}" for row in Store(plant).every(Usage))


def change_first(plant, **values):
    old = Store(plant).every(Usage)[0]
    number = old.origin.number
    asked = {"correct": {number: replace(old, **values)}} if values else {"void": [number]}
    record(plant, COMMAND_LINE, Change(**asked, reason="Checked the log"))


@pytest.fixture
def first(plant):
    store(plant, "line,category,control,end\nA,rubber,thermal,2025-03-09", MATERIALS)
    return store(plant, usage("3:10", "3:10", "4:7"))


def test_two_identical_rows_are_two_uses_and_the_same_rows_again_change_nothing(plant, first):
    before = chain.head(plant)
    assert store(plant, usage("3:10", "3:10", "4:7")).entry is None
    assert store(plant, usage("4:7.0", "3:10").replace("Hot 12", "HOT12")).skipped == 2
    assert (stored(plant), chain.head(plant)) == (["3:10", "3:10", "4:7"], before)


def test_a_workbook_that_grew(plant, first):
    receipt = store(plant, usage("3:10", "3:10", "3:10", "4:7", "4:1", "5:2"))
    assert (receipt.added, receipt.skipped) == (3, 3)


@pytest.mark.parametrize(
    ("mode", "after"),
    [("add", ["3:10", "3:10", "3:11", "4:7", "5:2"]), ("replace", ["3:10", "3:11", "4:7", "5:2"])],
)
def test_new_rows_in_place_of_stored_ones_need_a_mode(plant, first, mode, after):
    changed = usage("3:10", "3:11", "5:2")
    with pytest.raises(Ambiguous, match="2025-03-03") as refusal:
        store(plant, changed)
    assert (len(refusal.value.problems), len(stored(plant))) == (1, 3)
    store(plant, changed, mode=mode, reason="Recounted")
    assert stored(plant) == after


def test_a_correction_stands_whether_the_file_has_the_old_figure_or_the_new(plant, first):
    change_first(plant, quantity=Figure("12"))
    store(plant, usage("3:10", "3:10", "3:1"))
    store(plant, usage("3:12", "3:10", "3:1", "3:2"))
    assert stored(plant) == ["3:1", "3:10", "3:12", "3:2", "4:7"]


def test_a_row_moved_to_another_day_is_not_imported_again_or_replaced_there(plant, first):
    change_first(plant, date=rows(usage("4:1"))[0].date)
    store(plant, usage("3:10", "3:10", "4:8"), mode="replace", reason="Recounted")
    assert stored(plant) == ["3:10", "4:10", "4:8"]


def test_a_void_stands_whether_or_not_the_file_still_has_the_row(plant, first):
    change_first(plant)
    store(plant, usage("3:10", "3:10", "3:1"))
    store(plant, usage("3:10", "3:1", "3:2"))
    assert stored(plant) == ["3:1", "3:10", "3:2", "4:7"]


def test_rows_entered_by_hand_count_as_stored(plant, first):
    record(plant, COMMAND_LINE, Change(add=rows(usage("5:2"))))
    assert store(plant, usage("5:2")).entry is None
    with pytest.raises(Ambiguous):
        store(plant, usage("5:3"))


def test_going_back_to_a_replaced_figure_is_asked_about_not_skipped(plant, first):
    store(plant, usage("4:8"), mode="replace", reason="Recounted")
    with pytest.raises(Ambiguous):
        store(plant, usage("4:7"))


def test_a_voided_import_is_forgotten(plant, first):
    change_first(plant, quantity=Figure("12"))
    void_import(plant, COMMAND_LINE, first.entry.number, "Wrong plant")
    assert stored(plant) == []
    store(plant, usage("3:10", "3:10", "4:7"))
    assert stored(plant) == ["3:10", "3:10", "4:7"]
    assert verify(plant).findings == []


def test_voiding_an_import_brings_back_what_it_replaced(plant, first):
    second = store(plant, usage("4:8"), mode="replace", reason="Recounted")
    third = store(plant, usage("4:9"), mode="replace", reason="Recounted again")
    void_import(plant, COMMAND_LINE, second.entry.number, "Wrong")
    assert stored(plant) == ["3:10", "3:10", "4:9"]
    void_import(plant, COMMAND_LINE, third.entry.number, "Wrong")
    assert stored(plant) == ["3:10", "3:10", "4:7"]
    assert store(plant, usage("4:7")).entry is None


def test_a_file_that_leant_on_a_voided_import_brings_its_rows_again(plant, first):
    grown = usage("4:7", "5:2")
    store(plant, grown)
    void_import(plant, COMMAND_LINE, first.entry.number, "Wrong")
    store(plant, grown)
    assert stored(plant) == ["4:7", "5:2"]


def test_files_of_one_import_may_overlap_or_share_a_day(plant, first):
    store(plant, usage("5:1", "6:1"), usage("6:1", "6:2"))
    assert stored(plant)[3:] == ["5:1", "6:1", "6:2"]


def test_other_settings_for_one_date_are_refused_unless_they_replace(plant, first):
    wood = "line,category,end\nA,wood,2025-03-09"
    for mode in ("", "add"):
        with pytest.raises(Refused):
            store(plant, wood, mode=mode)
    store(plant, wood, mode="replace", reason="The permit says wood")
    assert [line.category for line in Store(plant).every(LineSettings)] == ["wood"]


def test_readings_are_matched_by_their_time(plant, first):
    def readings(*items):
        return "time,line,sensor,temperature,unit\n" + "\n".join(
            f"2025-03-03 {t},A,firebox,{v},C" for t, v in items
        )

    def kept():
        packs = Store(plant).every(DayReadings)
        return sorted((one.time.hour, one.temperature.text) for pack in packs for one in pack.readings())

    store(plant, readings(("07:00", 800), ("08:00", 801)))
    store(plant, readings(("08:00", 801), ("09:00", 802)))
    assert kept() == [(7, "800"), (8, "801"), (9, "802")]
    changed = readings(("07:00", 800), ("08:00", 790))
    with pytest.raises(Refused, match="another value"):
        store(plant, changed)
    store(plant, changed, mode="replace", reason="Offset corrected")
    assert kept() == [(7, "800"), (8, "790"), (9, "802")]
