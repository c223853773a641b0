import random

import pytest
from django.urls import reverse

from coatings.reading.reader import InputFile
from coatings.records.usage import Usage
from compliance.models import DayResult
from compliance.repository import Store
from compliance.uploads.models import OtherName, RememberedLayout, Upload, UploadedFile
from compliance.uploads.saved_choices import read_for
from tests import factories
from tests.coatings.reading.forms import HEADER, damaged, xlsx
from vocledger.ledger.models import Entry

GOOD = HEADER + "2025-03-13,Laminator,Aqua 40,100,gal\n2025-03-14,Laminator,Solvent 88,10,gal\n"


def uses(plant):
    return [(str(use.date), use.line, use.material, use.quantity.text) for use in Store(plant).every(Usage)]


def test_the_preview_gives_each_days_verdict_and_stores_nothing(visit, plant):
    days = visit.upload(GOOD).row.preview.days
    # Solvent 88: 7.5 lb/gal × 70 %, no water. Aqua 40: 9 lb/gal × 4 % over half a gallon.
    assert [(str(day.date), day.new_status, day.new_figure) for day in days[:2]] == [
        ("2025-03-14", "exceedance", "5.25"),
        ("2025-03-13", "compliant", "0.72"),
    ]
    assert "Import 2 records" in visit.text
    assert uses(plant) == []


def test_confirming_stores_it_once_in_the_users_name(visit, plant, staff):
    sent = visit.upload(GOOD).fields() | {"confirm": ""}
    visit.confirm().client.post(visit.url, sent)
    assert len(uses(plant)) == 2
    assert Entry.objects.get(plant=plant, number=visit.row.entry_number).actor == staff.user.username
    assert DayResult.objects.get(date="2025-03-14").status == "exceedance"
    assert "The import is stored" in visit.text and not UploadedFile.objects.exists()


def test_sending_the_files_twice_makes_one_upload(visit):
    visit.upload(GOOD, token="once").upload(GOOD, token="once")
    assert Upload.objects.count() == 1


def test_pasted_cells(visit, plant):
    visit.upload(pasted=GOOD.replace(",", "\t")).confirm()
    assert len(uses(plant)) == 2


def test_nothing_chosen_is_said(visit):
    assert "Choose a file" in visit.upload().text


@pytest.mark.parametrize(
    "content", [GOOD + "2025-03-15,Laminator,Aqua 40,,gal\n", b"", b"PK\x03\x04junk", b"a\0b,\xff\n" * 9]
)
def test_a_faulty_file_cannot_be_confirmed(visit, plant, content):
    assert "cannot be imported yet" in visit.upload(content).confirm().text
    assert uses(plant) == []


def test_a_files_text_stays_text(visit):
    visit.upload("date,line,material,quantity,unit,<b>x\n2025-03-13,Laminator,<script>a,1,gal,<i>y\n")
    assert not any(markup in visit.text for markup in ("<b>x", "<script>a", "<i>y"))


def test_an_unknown_name_is_offered_its_nearest_and_the_answer_is_remembered(visit, plant):
    visit.upload(GOOD.replace("Solvent 88", "Solvnt 88"))
    assert visit.row.preview.unknown[0].nearest[0] == "Solvent 88"
    assert "Add it as a new material" in visit.text
    assert not OtherName.objects.exists() and not visit.answer(name0="Solvent 88").row.preview.problems
    visit.confirm()
    assert uses(plant)[1][2] == "Solvent 88"
    later = read_for(plant, [InputFile("f", f"{HEADER}2025-04-01,Laminator,SOLVNT 88,1,gal".encode())])
    assert later.records[0][0].material == "Solvent 88"
    assert 'was read as "Solvent 88"' in str(later.warnings[0])


def test_coming_back_from_adding_the_material_refreshes_the_preview(visit, plant):
    visit.upload(GOOD.replace("Solvent 88", "New 5"))
    factories.store(plant, "material,density_lb_gal,voc_wt_pct,water_vol_pct\nNew 5,8,10,0")
    assert "Import 2 records" in visit.client.get(visit.url).content.decode()


def test_a_bare_voc_is_asked_about_and_the_mapping_is_remembered_until_forgotten(visit, plant):
    sheet = "material,density_lb_gal,VOC,water_vol_pct\nGlue,9,0.72,50\n"
    assert "Needs an answer" in visit.upload(sheet).text
    visit.answer(t0_c2="voc_less_water_lb_gal").confirm()
    file = InputFile("f", sheet.replace("Glue", "Paste").encode())
    assert read_for(plant, [file]).records[0][0].voc_less_water_lb_gal.text == "0.72"
    page = reverse("upload-memory", args=[plant.pk])
    assert "VOC less water" in visit.client.get(page).content.decode()
    visit.client.post(page, {"layout": RememberedLayout.objects.get().pk})
    assert read_for(plant, [file]).problems


def test_an_accepted_note_is_remembered_and_other_notes_are_still_asked_about(visit, plant):
    log = "Date,Line,Product,Gallons,Comments\n2025-03-13,Laminator,Aqua 40,5,added 2 gal toluene\n"
    assert "Needs an answer" in visit.upload(log).text
    visit.answer(t0_c4="note").confirm()
    assert not read_for(plant, [InputFile("f", log.encode())]).problems
    assert read_for(plant, [InputFile("f", log.replace("2 gal", "9 gal").encode())]).problems


def test_a_header_that_fits_nothing_can_be_mapped_by_hand(visit, plant):
    visit.upload("Wann,Was,Wieviel\n2025-03-13,Aqua 40,5\n")
    visit.answer(t0_c0="date", t0_c1="material", t0_c2="quantity", t0_unit="gal")
    visit.answer(t0_s0_line="Laminator").confirm()
    assert uses(plant) == [("2025-03-13", "Laminator", "Aqua 40", "5")]


def test_blank_dates_and_the_order_of_day_and_month_are_offered(visit, plant):
    visit.upload(HEADER + "3/4/2025,Laminator,Aqua 40,1,gal\n,Laminator,Toluene,2,gal\n")
    assert "Fill the 1 blank date" in visit.text
    visit.answer(fill_dates="on", date_order="day_first").confirm()
    assert [use[0] for use in uses(plant)] == ["2025-04-03", "2025-04-03"]


def test_a_sheet_that_was_left_out_can_be_read(visit, plant):
    header = ["Date", "Line", "Aqua 40 (gal)"]
    sheets = {
        "Now": [header, ["2025-03-14", "Laminator", 2]],
        "Old": [header, ["2025-03-13", "Laminator", 1]],
    }
    visit.upload(xlsx(sheets, lambda book: setattr(book["Old"], "sheet_state", "hidden")))
    assert visit.row.preview.added == 1
    assert len(visit.answer(t0_s1_use="read").confirm() and uses(plant)) == 2


def test_only_what_was_previewed_is_stored(visit, plant):
    stale = visit.upload(GOOD).fields() | {"confirm": ""}
    assert "Nothing is stored yet, as the preview has changed" in visit.confirm(t0_c4="-").text
    assert "has changed since" in visit.client.post(visit.url, stale, follow=True).content.decode()
    assert uses(plant) == []


@pytest.mark.parametrize(("mode", "quantities"), [("replace", ["10", "90"]), ("add", ["100", "10", "90"])])
def test_rows_that_differ_from_stored_ones_need_a_word(visit, plant, mode, quantities):
    factories.store(plant, GOOD)
    assert "a correction or an addition" in visit.upload(GOOD.replace("100", "90")).text
    assert "--replace" not in visit.text
    visit.answer(mode=mode)
    if mode == "replace":
        assert "Say why" in visit.confirm().text
    visit.confirm(reason="Misread the meter")
    assert [use[3] for use in uses(plant)] == quantities


def test_a_file_that_was_imported_before(visit, plant):
    factories.store(plant, GOOD)
    assert "All 2 rows were imported before" in visit.upload(GOOD).text


def test_staff_are_told_that_lines_need_a_manager_who_can_then_finish(visit, visit_as, manager, plant):
    assert "Only a manager" in visit.upload("line,category\nPress,metal\n").text
    managers = visit_as(manager)
    managers.page = managers.client.get(visit.url)
    managers.answer().confirm()
    assert "Press" in Store(plant).standing.lines()


def test_discarding(visit, plant):
    visit.client.post(reverse("upload-discard", args=[plant.pk, visit.upload(GOOD).row.pk]))
    assert not Upload.objects.exists() and not UploadedFile.objects.exists()


def test_others_cannot_reach_an_upload(visit, inspector, outsider, client_for):
    visit.upload(GOOD)
    assert client_for(inspector).get(visit.url).status_code == 403
    assert client_for(outsider).get(visit.url).status_code == 404
    assert (
        client_for(outsider).get(reverse("upload", args=[outsider.plant_id, visit.row.pk])).status_code == 404
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_damage_never_gives_an_error_page_or_half_an_import(visit, plant, seed):
    chance = random.Random(seed)
    table = [line.split(",") for line in GOOD.splitlines()]
    preview = visit.upload(damaged(chance, xlsx(table) if seed % 3 == 0 else GOOD.encode())).row.preview
    assert visit.confirm().page.status_code == 200 and "broke off" not in visit.text
    assert len(uses(plant)) == (0 if preview.problems else sum(sample.count for sample in preview.samples))
