"""`import --layout` and `--save-layout`, and what the plant remembers of them."""

import json

import pytest

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.uploads.models import RememberedLayout
from tests import factories
from vocledger.cli import main

PAILS = "Date,Line,Product,Gallons,No. of pails\n{},Laminator,Aqua 40,5,4\n"
SEMICOLONS = "Date;Line;Product;Gallons\n{};Laminator;Aqua 40;1,250\n"


@pytest.fixture
def run(plant, tmp_path, capfd, monkeypatch):
    monkeypatch.setattr("vocledger.cli.common.open_store", lambda: None)
    monkeypatch.chdir(tmp_path)
    factories.store(plant, factories.MATERIALS, "line,limit_lb_gal\nLaminator,3.5")

    def run(text, *options):
        (tmp_path / "log.csv").write_text(text)
        return main(["import", "log.csv", *options]), capfd.readouterr().err

    return run


def uses(plant):
    return [(str(use.date), float(use.quantity.value)) for use in Store(plant).every(Usage)]


def test_an_edited_layout_reads_a_refused_file_and_next_months_asks_nothing(run, plant, tmp_path):
    march, path = PAILS.format("2025-03-13"), tmp_path / "layout.json"
    assert run(march, "--save-layout", path.name)[0] == 2
    path.write_text(path.read_text().replace('"?"', '"multiplier"'))
    assert run(march, "--layout", path.name, "--dry-run")[0] == 0
    assert not uses(plant)
    assert not RememberedLayout.objects.exists()
    assert run(march, "--layout", path.name)[0] == 0
    assert run(PAILS.format("2025-04-14"))[0] == 0
    assert uses(plant) == [("2025-03-13", 20), ("2025-04-14", 20)]


def test_the_order_of_dates_and_the_decimal_mark_are_remembered_for_that_header(run, plant, tmp_path):
    march = SEMICOLONS.format("04.03.2025")
    assert run(march)[0] == 2
    answers = {"version": 1, "date_order": "day_first", "decimal_mark": "comma"}
    (tmp_path / "layout.json").write_text(json.dumps(answers))
    assert run(march, "--layout", "layout.json")[0] == 0
    status, told = run(SEMICOLONS.format("02.04.2025"))
    assert status == 0
    assert "The date order was taken to be day first, as was said of an earlier file" in told
    assert uses(plant) == [("2025-03-04", 1.25), ("2025-04-02", 1.25)]
    assert run(SEMICOLONS.format("06.05.2025").replace("Product", "Material"))[0] == 2


def test_a_faulty_layout_stores_nothing(run, plant, tmp_path):
    (tmp_path / "layout.json").write_text('{"version": 1, "layouts": {"a": {"kind": "?"}}}')
    status, told = run(PAILS.format("2025-03-13"), "--layout", "layout.json")
    assert (status, uses(plant)) == (2, [])
    assert 'The kind "?" is not one of' in told
