"""`vocledger read-sheet`, and PDFs that are locked, damaged, huge or scanned."""

import io
import json

import pypdf
import pypdfium2
import pytest

from coatings.reading.data_sheets import reader
from coatings.reading.data_sheets.child import read_pdf
from coatings.reading.data_sheets.samples import sheet_pdf
from tests import needs
from vocledger.cli import main

GRIP = """
SAFETY DATA SHEET
1. Identification
Product name: | Grip 12 (made up)
Product code: | G-12
Manufacturer: | Example Adhesives Inc.
Print date: 2025-06-01 | Revision date: March 4, 2025
3. Composition and information on ingredients
Chemical name | CAS number | % by weight
Toluene | 108-88-3 | 20 - 30
Acetone | 67-64-1 | < 10
Resin | Trade secret | 30 - 40
4. First aid measures
PAGE
9. Physical and chemical properties
Vapor density: | 3.1
Density: | 7.4 lb/gal
VOC less water and exempt solvents: | 450 g/L
"""


def test_the_command_gives_json_and_goes_on_past_a_bad_file(tmp_path, capsys):
    (tmp_path / "grip.pdf").write_bytes(sheet_pdf(GRIP))
    assert (
        main(["read-sheet", str(tmp_path / "absent.pdf"), str(tmp_path / "grip.pdf"), "--format", "json"])
        == 0
    )
    absent, grip = json.loads(capsys.readouterr().out)
    assert absent["figures"] == absent["ingredients"] == [] and "cannot be opened" in absent["notes"][0]
    assert [grip[key] for key in ("product", "manufacturer", "revised", "ingredients_complete")] == [
        "Grip 12 (made up)",
        "Example Adhesives Inc.",
        "2025-03-04",
        True,
    ]
    assert [(one["column"], one["low"], one["high"], one["page"]) for one in grip["figures"]] == [
        ("density_lb_gal", 7.4, 7.4, 2),
        ("voc_less_water_g_l", 450, 450, 2),
    ]
    assert [(one["cas"], one["low"], one["high"]) for one in grip["ingredients"]] == [
        ("108-88-3", 20, 30),
        ("67-64-1", None, 10),
        (None, 30, 40),
    ]


def test_the_command_gives_text(tmp_path, capsys):
    (tmp_path / "grip.pdf").write_bytes(sheet_pdf(GRIP))
    assert main(["read-sheet", str(tmp_path / "grip.pdf")]) == 0
    assert "Density, lb/gal: 7.4 (page 2)" in capsys.readouterr().out


def _rewritten(change):
    writer, file = pypdf.PdfWriter(io.BytesIO(sheet_pdf(GRIP))), io.BytesIO()
    change(writer)
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "note"),
    [
        (lambda: b"", "damaged"),
        (lambda: sheet_pdf(GRIP)[:900], "damaged"),
        (lambda: _rewritten(lambda writer: writer.encrypt("secret")), "locked"),
        (lambda: sheet_pdf("a\nPAGE\n" * 60 + "a"), "61 pages, and at most 60"),
        (lambda: bytes(21 << 20), "over 20 MB"),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_note(make, note):
    sheet = reader.read_sheet("sheet.pdf", make())
    assert (sheet.figures, sheet.ingredients, sheet.ingredients_complete) == ([], [], False)
    assert note in sheet.notes[0]


def test_a_reading_that_takes_too_long_is_ended(monkeypatch):
    monkeypatch.setattr(reader, "MOST_SECONDS", 0.001)
    assert "could not be read within" in reader.read_sheet("sheet.pdf", sheet_pdf(GRIP)).notes[0]


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_page_that_is_stored_on_its_side_is_read(degrees):
    def turn(writer):
        for page in writer.pages:
            page.rotate(-degrees).transfer_rotation_to_content()
            page.rotate(degrees)

    upright, turned = read_pdf(sheet_pdf(GRIP)).figures[0], read_pdf(_rewritten(turn)).figures[0]
    assert turned.text == "7.4" and turned.box == pytest.approx(upright.box, abs=3)


def _scan():
    page, file = pypdfium2.PdfDocument(sheet_pdf(GRIP))[1], io.BytesIO()
    page.render(scale=4).to_pil().convert("L").save(file, "PDF", resolution=288)
    return file.getvalue()


def test_a_scan_is_read_and_marked():
    needs.program("tesseract")
    sheet = reader.read_sheet("scan.pdf", _scan())
    assert ("voc_less_water_g_l", "450") in [(one.column, one.text) for one in sheet.figures]
    assert sheet.is_scan and "Check every figure closely" in sheet.notes[0]


def test_a_scan_without_tesseract_is_left_to_be_typed(monkeypatch):
    monkeypatch.setenv("PATH", "")
    sheet = reader.read_sheet("scan.pdf", _scan())
    assert not sheet.figures and "Tesseract is not installed" in sheet.notes[0] and len(sheet.page_sizes) == 1


def test_a_page_is_drawn():
    assert reader.page_picture(sheet_pdf(GRIP), 2).startswith(b"\x89PNG")
    assert reader.page_picture(sheet_pdf(GRIP), 3) is None


@pytest.mark.parametrize(
    ("text", "product", "maker"),
    [
        (
            "Product name: | Grip™ 12 Cement -\n | White\nSupplier: | Example Inc.",
            "Grip 12 Cement - White",
            "Example Inc.",
        ),
        (
            "Product name: | Grip 12\nSupplier: | Manufacturer:\nExample Glues | Example Glues",
            "Grip 12",
            "Example Glues",
        ),
    ],
)
def test_a_name_may_wrap_or_stand_under_its_label(text, product, maker):
    sheet = read_pdf(sheet_pdf(text + "\nEnd"))
    assert (sheet.product, sheet.manufacturer) == (product, maker)
