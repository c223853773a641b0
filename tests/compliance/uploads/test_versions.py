"""The pages of a workbook that is imported again, voided, or marked as history."""

from datetime import date

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from coatings.core.names import name_key
from coatings.records.monitoring import DayReadings
from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.services.imports.void import void_import
from compliance.uploads.models import OtherName
from compliance.web.links import day_url
from tests import factories
from tests.coatings.reading.forms import HEADER
from vocledger.ledger import chain
from vocledger.ledger.chain import COMMAND_LINE


def log(gallons, material="Aqua 40"):
    return HEADER + "".join(
        f"2025-03-{day:02},Laminator,{material},{gal},gal\n" for day, gal in gallons.items()
    )


def stored(plant):
    return sorted((row.date.day, row.quantity.value) for row in Store(plant).every(Usage))


def test_the_preview_lists_each_row_that_differs(visit, plant):
    same = {1: 1, 2: 2, 3: 3, 9: 9}
    factories.store(plant, log(same | {4: 4, 5: 5, 6: 6}))
    mended = same | {4: 40, 7: 5, 10: 10}
    rows = visit.upload(log(mended)).row.preview.differences.rows
    assert [(row.what, row.details) for row in rows] == [
        ("changed", "Quantity was 4, now 40"),
        ("moved", "Date was 2025-03-05, now 2025-03-07"),
        ("removed", ""),
        ("added", ""),
    ]
    assert "Usage row: 2025-03-06 · Laminator · Aqua 40 · 6 · gal" in visit.text
    visit.answer(mode="replace").confirm(reason="Mended")
    assert stored(plant) == sorted(mended.items())


def test_going_back_to_the_first_version_is_offered(visit, plant):
    factories.store(plant, log({1: 1, 2: 2}))
    factories.store(plant, log({1: 1, 2: 5}), mode="replace", reason="Mended")
    assert "Nothing is new" not in visit.upload(log({1: 1, 2: 2})).text
    visit.answer(mode="replace").confirm(reason="The first was right")
    assert stored(plant) == [(1, 1), (2, 2)]


@pytest.mark.parametrize(
    ("days", "mode"), [((1, 2, 4, 5, 6, 7, 8, 9), "replace"), ((1, 2, 3, 4, 5), "whole")]
)
def test_a_file_that_only_lacks_rows_shows_them_and_offers_to_remove_them(visit, plant, days, mode):
    factories.store(plant, log({day: day for day in range(1, 10)}))
    visit.upload(log({day: day for day in days}))
    assert len(visit.row.preview.differences.rows) == 9 - len(days)
    assert f'value="{mode}"' in visit.text and "Nothing is new" not in visit.text
    visit.answer(mode=mode).confirm(reason="Deleted")
    assert stored(plant) == [(day, day) for day in days]


def test_a_temperature_is_mended(visit, plant):
    header, row = "time,line,sensor,temperature,unit\n", "2025-03-03 0{}:00,Oven,firebox,{},C\n"
    factories.store(
        plant, "line,category,control\nOven,rubber,thermal", header + row.format(1, 800) + row.format(2, 600)
    )
    assert "01:00: 800 → 810" in strip_tags(visit.upload(header + row.format(1, 810)).text)
    visit.answer(mode="replace").confirm(reason="Misread")
    assert [one.text for one in Store(plant).every(DayReadings)[0].temperatures] == ["810", "600"]


def test_a_stale_preview_is_shown_again(visit, plant):
    earlier = factories.store(plant, log({1: 1})).entry
    assert visit.upload(log({1: 1, 2: 2})).row.preview.added == 1
    void_import(plant, COMMAND_LINE, earlier.number, "Wrong file")
    assert "The records changed after that preview" in visit.confirm().text
    assert (stored(plant), visit.row.preview.added) == ([], 2)
    visit.confirm()
    assert stored(plant) == [(1, 1), (2, 2)]


def test_a_name_match_ends_with_its_imports_void(visit):
    visit.upload(log({1: 1}, "Aqua 400")).answer(name0="Aqua 40").confirm()
    assert OtherName.objects.count() == 1
    detail, sent = visit.page.request["PATH_INFO"], {"reason": "Wrong material"}
    shown = visit.client.post(detail, sent).context["effects"]
    visit.client.post(detail, sent | {"confirmed": shown.confirmation})
    assert [one.name for one in visit.upload(log({1: 1}, "Aqua 400")).row.preview.unknown] == ["Aqua 400"]


def test_a_name_that_the_first_release_matched_ends_with_its_imports_void(visit, plant, monkeypatch):
    for other in ("Aqua 400", "AQ-40"):
        OtherName.objects.create(
            plant=plant, sort="material", key=name_key(other), other=other, name="Aqua 40"
        )
    append = chain.append

    def without_rows(*args, detail=(), **more):
        return append(*args, detail={key: one for key, one in dict(detail).items() if key != "rows"}, **more)

    with monkeypatch.context() as first_release:
        first_release.setattr(chain, "append", without_rows)
        entry = factories.store(plant, log({1: 1}, "Aqua 400")).entry
    detail, sent = reverse("import-detail", args=[plant.pk, entry.number]), {"reason": "Wrong material"}
    shown = visit.client.post(detail, sent).context["effects"]
    visit.client.post(detail, sent | {"confirmed": shown.confirmation})
    assert [one.other for one in OtherName.objects.all()] == ["AQ-40"] and not stored(plant)


@pytest.mark.usefixtures("set_up")
def test_a_manager_marks_an_import_as_history(plant, staff, manager, client_for):
    entry, client = factories.store(plant, log({3: 1})).entry, client_for(manager)
    detail = reverse("import-detail", args=[plant.pk, entry.number])
    inspection = reverse("inspection", args=[plant.pk]) + "?from=2025-03-01&to=2025-03-31"
    urls = [
        inspection,
        reverse("record", args=[plant.pk, entry.last_record]),
        reverse("record-list", args=[plant.pk, "usage"]),
        day_url(plant.pk, "Laminator", date(2025, 3, 3)),
    ]

    def shown():
        pages = ["moved from an earlier system" in client.get(url).content.decode() for url in urls]
        return pages, client.get(inspection).context["totals"]["late"]

    assert (
        "Only a manager" in client_for(staff).post(detail, {"history": "yes"}, follow=True).content.decode()
    )
    assert shown() == ([False] * 4, 1)
    client.post(detail, {"history": "yes"})
    assert shown() == ([True] * 4, 0)
    client.post(detail, {"history": "no"})
    assert shown() == ([False] * 4, 1)
