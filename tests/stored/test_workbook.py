"""A workbook whose earlier versions 0.1.0 imported.

The backup has made-up records of line A in March 2025. After its line and material, 0.1.0 imported these,
as day and gallons, each with a `shift` column that it left out:

    first   3:10 4:11 5:12 6:13
    second  3:10 4:11 5:12 6:13 7:14
    third   3:10 4:9  5:12 6:13 7:14    with --replace
    fourth  3:10 4:9  5:8  6:13 7:14    with --replace, and then voided
"""

from pathlib import Path

import pytest

_VOID_AND_LIST = """
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.imports.void import void_import
from vocledger.ledger.chain import COMMAND_LINE
plant, imports = Plant.objects.get(), Entry.objects.filter(action="import").order_by("number")
for place in {places}:
    void_import(plant, COMMAND_LINE, imports[place].number, "Wrong file")
print(*sorted(f"{{row.date.day}}:{{row.quantity}}" for row in Store(plant).every(Usage)))
"""
_WITH_READINGS = """
from coatings.records.usage import Usage
from compliance.repository import Store
print(sum(bool(row.closing and row.shift) for row in Store(Plant.objects.get()).every(Usage)))
"""
_HISTORY = """
from compliance.services.imports.moved_history import history_imports
print(len(history_imports(Plant.objects.get())))
"""


@pytest.fixture
def store(new_store):
    store = new_store()
    store.run("restore", Path(__file__).parent / "workbook-0.1.0.zip")
    return store


def after_voiding(store, *places):
    return store.python(_VOID_AND_LIST.format(places=places))


def test_new_versions_double_nothing_and_can_be_voided(store, tmp_path):
    def version(items):
        lines = (f"2025-03-0{item[0]},A,Hot 12,{item[2:]},gal,1" for item in items.split())
        (path := tmp_path / "log.csv").write_text(
            "date,line,material,quantity,unit,shift\n" + "\n".join(lines)
        )
        return path

    assert (
        "1 records added, 0 superseded" in store.run("import", version("3:10 4:9 5:12 6:13 7:14 8:1")).stdout
    )
    moved = version("3:10 4:9 6:13 7:14 8:1 9:12")
    assert "Date was 2025-03-05, now 2025-03-09" in store.run("import", moved, status=2).stderr
    listed = store.run("import", moved, "--replace", "--reason", "Wrong date").stderr
    assert "Moved: usage row 2025-03-05 · A · Hot 12 · 12 · gal" in listed
    assert after_voiding(store) == "3:10 4:9 6:13 7:14 8:1 9:12"
    assert after_voiding(store, 6, 5) == "3:10 4:9 5:12 6:13 7:14"
    store.run("import", version("9:12 9:3"), "--history")
    assert store.python(_HISTORY) == "1"
    store.run("verify")


def test_a_grown_workbook_with_shifts_and_readings_doubles_nothing(store, tmp_path):
    gallons = {3: 10, 4: 9, 5: 12, 6: 13, 7: 14, 8: 1}
    lines = (f"2025-03-0{day},A,Hot 12,{gal},gal,Night,5,{gal},5" for day, gal in gallons.items())
    (path := tmp_path / "log.csv").write_text(
        "date,line,material,quantity,unit,shift,opening,added,closing\n" + "\n".join(lines)
    )
    assert "1 records added, 0 superseded" in store.run("import", path).stdout
    store.run("import", path, "--replace", "--reason", "Keep the readings")
    assert after_voiding(store) == "3:10 4:9 5:12 6:13 7:14 8:1"
    assert store.python(_WITH_READINGS) == "6"


def test_its_imports_are_voided_in_any_order(store):
    assert after_voiding(store, 1) == "3:10 4:9 5:12 6:13 7:14"
    assert after_voiding(store, 3) == "3:10 4:11 5:12 6:13 7:14"
    assert after_voiding(store, 2) == ""
