import io
from datetime import date

import openpyxl
import pytest
from django.urls import reverse

from coatings.reading.reader import InputFile
from coatings.records.kinds import FILE_KINDS
from coatings.records.usage import Usage
from compliance.repository import Store
from tests import factories
from tests.coatings.reading.forms import read, rows, xlsx

LOG = [["Acme log"], ["Date", "Line", "Product", "Qty (gal)"]]
LOG += [[date(2025, 3, day), "Laminator", "Aqua 40", 100 + day] for day in range(1, 21)]


@pytest.fixture
def entry(plant, set_up):
    return factories.store(plant, InputFile("log.xlsx", xlsx({"Notes": [["Hello"]], "March": LOG}))).entry


def test_an_import_by_the_command_is_listed_with_its_records(entry, plant, staff, client_for):
    detail = reverse("import-detail", args=[plant.pk, entry.number])
    assert detail in client_for(staff).get(reverse("uploads", args=[plant.pk])).content.decode()
    page = client_for(staff).get(detail).content.decode()
    assert "log.xlsx" in page and "2025-03-20 · Laminator · Aqua 40 · 120 · gal" in page


def test_a_whole_import_is_voided_with_a_reason_once_its_effects_were_shown(entry, plant, staff, client_for):
    client, detail = client_for(staff), reverse("import-detail", args=[plant.pk, entry.number])
    assert "Say why" in client.post(detail, {"reason": " "}).content.decode()
    assert len(Store(plant).every(Usage)) == 20
    shown = client.post(detail, {"reason": "Wrong plant"}).context["effects"]
    assert (len(Store(plant).every(Usage)), shown.records) == (20, [("voided", "Usage", 20)])
    sent = {"reason": "Wrong plant", "confirmed": shown.confirmation}
    for _twice in range(2):
        page = client.post(detail, sent, follow=True).content.decode()
    assert "Wrong plant" in page and "Void the whole import" not in page
    assert Store(plant).every(Usage) == []


def test_an_inspector_reads_and_cannot_void(entry, plant, inspector, client_for):
    client, detail = client_for(inspector), reverse("import-detail", args=[plant.pk, entry.number])
    assert "Void the whole import" not in client.get(detail).content.decode()
    assert client.post(detail, {"reason": "x"}).status_code == 403


def test_a_record_shows_its_row_under_the_header(entry, plant, inspector, client_for):
    page = client_for(inspector).get(reverse("source-row", args=[plant.pk, entry.record_numbers[9]]))
    shown = {row.number: row.cells for row in page.context["rows"]}
    assert list(shown) == [2, 9, 10, 11, 12, 13, 14, 15]
    assert (shown[2][3], shown[12]) == ("Qty (gal)", ["2025-03-10", "Laminator", "Aqua 40", "110"])


def test_an_inspectors_range_holds(entry, plant, make_member, client_for):
    def limited(name, first, last):
        return client_for(make_member(plant, name, "inspector", first_day=first, last_day=last))

    detail, client = (
        reverse("import-detail", args=[plant.pk, entry.number]),
        limited("a", date(2025, 3, 1), date(2025, 3, 2)),
    )
    page = client.get(detail).content.decode()
    assert "· 102 ·" in page and "2025-03-03" not in page and "log.xlsx" not in page
    assert client.get(reverse("source-row", args=[plant.pk, entry.record_numbers[0]])).status_code == 403
    assert limited("b", date(2024, 1, 1), date(2024, 1, 2)).get(detail).status_code == 404


def test_each_blank_file_is_read_as_its_kind(plant, staff, client_for):
    client = client_for(staff)
    for name, kind in FILE_KINDS.items():
        result = read(client.get(reverse("blank-file", args=[plant.pk, name])).content)
        assert (result.problems, result.tables[0].plan.kind) == ([], kind)


def test_the_blank_workbook_can_be_filled_in_and_read(plant, staff, client_for):
    content = client_for(staff).get(reverse("blank-workbook", args=[plant.pk])).content
    book, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    book["usage"].append([date(2025, 3, 13), "Laminator", "Aqua 40", 5, "gal"])
    book.save(saved)
    assert rows(saved.getvalue()) == ["2025-03-13|Laminator|Aqua 40|5|gal"]
    assert len(read(saved.getvalue()).warnings) == 1
