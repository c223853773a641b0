"""Dropping sheets, the job that reads them, and their pages."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from coatings.records.materials import Material
from compliance.services.changes import Change, record
from compliance.sheets.models import sheets_of, waiting_sheets
from tests.compliance.sheets.conftest import safety_sheet, send
from vocledger.background import jobs
from vocledger.background.models import Job
from vocledger.ledger import chain


def test_materials_takes_sheets_from_those_who_record(clerk, visit, inspector):
    assert "Drop data sheets here" in clerk.open("materials").text
    assert "Drop data sheets" not in visit(inspector).open("materials").text


def test_a_job_reads_a_hundred_and_nothing_is_stored(clerk, plant, read_in_process, monkeypatch):
    before, steps = chain.head(plant), []
    monkeypatch.setattr(jobs.JobHeartbeat, "progress", lambda _heartbeat, *step: steps.append(step))
    send(clerk, *(safety_sheet() + f"%{copy}".encode() for copy in range(100)))
    assert "<progress" in clerk.open("data-sheets").html
    jobs.run_next()
    assert steps[50] == ("Reading sheet 51 of 100", 50)
    page = clerk.open("data-sheets")
    assert "<progress" not in page.html and page.text.count("2 figures, 2 ingredients") == 50
    assert "100 sheets are waiting" in clerk.open("materials").text
    assert chain.head(plant) == before


def test_a_bad_file_is_named_and_the_others_are_read(clerk, plant):
    files = {
        "a.docx": b"PK",
        "b.png": b"\x89PNG\r\n\x1a\n",
        "c.pdf": b"%PDF-1.4 cut",
        "d.pdf": safety_sheet(),
    }
    clerk.post(clerk.url("data-sheets"), {"sheets": [SimpleUploadedFile(*one) for one in files.items()]})
    jobs.run_next()
    text = clerk.open("data-sheets").text
    assert "a.docx was left out" in text and "b.png is a picture" in text
    assert "This file is damaged" in text and "Grip 12" in text
    assert "cannot be shown" in clerk.open("data-sheet-proposal", sheets_of(plant).first().pk).text


def test_a_reading_that_broke_off_can_be_finished(clerk, read_in_process):
    send(clerk, safety_sheet())
    Job.objects.update(state="failed")
    assert "1 sheet is not read yet" in clerk.open("data-sheets").text
    send(clerk)
    jobs.run_next()
    assert "Grip 12" in clerk.open("data-sheets").text


def test_a_sheet_is_taken_once_unless_its_material_was_voided(drop, clerk, plant, staff, live):
    page = drop(safety_sheet(), safety_sheet())
    assert sheets_of(plant).count() == 1
    page.send(water="none")
    send(clerk, safety_sheet())
    assert "was confirmed for Grip 12" in clerk.open("data-sheets").text
    numbers = list(plant.entries.exclude(record_count=0).latest("number").record_numbers)
    record(plant, chain.Actor.of(staff), Change(void=numbers, reason="The wrong product"))
    assert drop(safety_sheet()).send(water="none").status == 302
    assert len(live(Material)) == 1


def test_a_discarded_sheet_leaves_nothing(drop, clerk, plant):
    drop(safety_sheet())
    clerk.post(clerk.url("data-sheet-discard", waiting_sheets(plant).get().pk), {})
    assert not sheets_of(plant).exists()


def test_a_mark_lies_on_its_figure_in_the_picture(drop, clerk, plant):
    page = drop(safety_sheet(figures="Density: | 7.4 lb/gal"))
    sheet = sheets_of(plant).get()
    (box,) = (figure.box for figure in sheet.findings.figures)
    assert f'data-mark="figure-{sheet.pk}-0"' in page.html
    assert f'<rect id="figure-{sheet.pk}-0" rx="2" x="{box.left - 2:.1f}"' in page.html
    picture = Image.open(io.BytesIO(clerk.client.get(clerk.url("data-sheet-picture", sheet.pk, 2)).content))
    scale, grey = picture.width / 612, picture.convert("L")
    assert grey.crop([end * scale for end in box]).getextrema()[0] < 100
    below = (0, (box.bottom + 2) * scale, picture.width, picture.height)
    assert grey.crop(below).getextrema()[0] == 255
    assert clerk.open("data-sheet-page", sheet.pk, 3).status == 404


def test_an_inspector_sees_a_sheet_only_with_its_material(drop, visit, inspector, plant, make_member, ago):
    page, sheet = drop(safety_sheet()), sheets_of(plant).get()
    assert visit(inspector).open("data-sheet-page", sheet.pk, 1).status == 404
    page.send(water="none")
    assert visit(inspector).open("data-sheet-page", sheet.pk, 1).status == 200
    limited = make_member(plant, "limited", "inspector", first_day=ago(9), last_day=ago(8))
    assert visit(limited).open("data-sheet-page", sheet.pk, 1).status == 404
