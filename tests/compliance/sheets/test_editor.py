"""Checking a proposal, and what confirming it stores."""

import io
import re
from fractions import Fraction

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from coatings.records.ingredients import Ingredient
from coatings.records.materials import Material
from coatings.records.proposed_materials import ProposedIngredients, ProposedMaterial
from compliance.sheets.models import sheets_of, waiting_sheets
from tests import needs
from tests.compliance.sheets.conftest import FIGURES, ROWS, safety_sheet, technical_sheet
from tests.factories import store
from vocledger.background import jobs
from vocledger.ledger.models import Attachment, StoredRecord

ACETONE = f"{ROWS}\nAcetone | 67-64-1 | 10 - 15"


def attached(plant, kind):
    (sha256,) = set(StoredRecord.objects.filter(kind=kind).live().values_list("attachment", flat=True))
    return Attachment.objects.get(plant=plant, sha256=sha256).read()


def scan_of(content):
    file = io.BytesIO()
    pypdfium2.PdfDocument(content)[0].render(scale=3).to_pil().save(file, "PDF", resolution=216)
    return file.getvalue()


def test_the_form_is_filled_and_confirming_stores_it_with_its_pdf(drop, plant, live):
    page = drop(safety_sheet())
    names = ("material", "manufacturer", "density_lb_gal", "voc_wt_pct", "water_wt_pct", "ingredient-0-cas")
    assert list(map(page.value, names)) == ["Grip 12", "Example Adhesives Inc.", "7.4", "55", "", "108-88-3"]
    assert "Page 2: Density" in page.text
    assert page.send().status == 200 and not live(Material)  # Water is never taken as 0.
    assert page.send(water="none", density_lb_gal="7.5").status == 302
    assert [(str(one.density_lb_gal), str(one.voc_wt_pct)) for one in live(Material)] == [("7.5", "55")]
    assert [(one.cas, str(one.wt_pct)) for one in live(Ingredient)] == [
        ("108-88-3", "20-30"),
        ("142-82-5", "25"),
    ]
    assert attached(plant, "materials") == attached(plant, "ingredients") == safety_sheet()
    assert not waiting_sheets(plant).exists()


def test_a_stored_figure_links_to_its_page_unless_it_was_changed(drop, clerk, plant):
    drop(safety_sheet()).send(water="none", density_lb_gal="7.5")
    html, number = clerk.open("material", name="Grip 12").html, sheets_of(plant).get().pk
    links = re.findall(r'/sheets/\d+/pages/(\d)/#([\w-]+)"', html)
    assert sorted(links) == [("1", f"row-{number}-0"), ("1", f"row-{number}-1"), ("2", f"figure-{number}-1")]
    assert f'id="figure-{number}-1"' in clerk.open("data-sheet-page", number, 2).html


def test_sending_twice_stores_once_and_a_second_person_is_told(drop, visit, manager, plant, live):
    page = drop(safety_sheet())
    second = visit(manager).open("data-sheet-proposal", sheets_of(plant).get().pk)
    assert [page.send(water="none").status for _click in range(2)] == [302, 302]
    refused = second.send(water="none", material="Grip")
    assert "Somebody has confirmed" in refused.text and refused.value("material") == "Grip"
    assert len(live(Material)) == 1


def test_an_unclear_voc_is_asked_about_and_a_mixed_one_is_left_out(drop, live):
    page = drop(safety_sheet(figures="Density: | 7.4 lb/gal\nVOC: | 490 g/L\nVOC as mixed: | 3.1 lb/gal"))
    assert "it is for the mixed product" in page.text and page.value("voc_unclear") == "490"
    assert page.send(water="none").status == 200
    page.send(water="none", voc_basis="less_water")
    assert [str(one.voc_less_water_g_l) for one in live(Material)] == ["490"]


@pytest.mark.parametrize(
    ("rows", "figures", "shown"),
    [
        # 0.89 × 8.33 = 7.41, and 1.1 × 8.33 = 9.16.
        (
            ROWS,
            f"{FIGURES}\nSpecific gravity: | 0.89",
            "gravity: in order. A specific gravity of 0.89 is 7.41",
        ),
        (
            ROWS,
            f"{FIGURES}\nSpecific gravity: | 1.1",
            "gravity: look again. A specific gravity of 1.1 is 9.16",
        ),
        (ROWS, FIGURES, "VOC: in order. The listed solvents (Toluene, Heptane) are 45.0 to 55.0 %"),
        (ROWS, FIGURES.replace("55", "5.5"), "Ingredients against VOC: look again"),
        (ACETONE, FIGURES, "(Toluene, Heptane) are 45.0 to 55.0 %"),
        (ACETONE, FIGURES, "Exempt solvents: look again. The list has 10.0 to 15.0 % by weight"),
    ],
)
def test_checks_are_shown(drop, rows, figures, shown):
    assert shown in drop(safety_sheet(rows=rows, figures=figures)).text


def test_checks_follow_the_typing(drop):
    page = drop(safety_sheet(rows=ACETONE))
    assert "Exempt solvents: in order" in page.live(exempt_wt_pct="10-15", exempt_density_lb_gal="6.59").text
    assert "which is more" in page.live(exempt_wt_pct="40").text


@pytest.mark.parametrize(("answer", "stored"), [("store", 2), ("leave_out", 0)])
def test_a_list_that_was_not_read_whole_needs_an_answer(drop, live, answer, stored):
    page = drop(safety_sheet(figures=f"{FIGURES}\nSARA 313: ethylbenzene 100-41-4"))
    assert "was not read whole" in page.text and "also names 100-41-4" in page.text
    refused = page.send(water="none")
    assert "This list may lack rows" in refused.text and not live(Material)
    assert refused.send(ingredient_list=answer).status == 302
    assert len(live(Ingredient)) == stored


def test_a_scan_must_be_compared_with_its_picture(drop, clerk, live):
    needs.program("tesseract")
    page = drop(scan_of(technical_sheet("Grip 12", FIGURES)))
    assert page.value("density_lb_gal") == "7.4" and "Scan: check closely" in clerk.open("data-sheets").text
    assert "Compare each figure" in page.send(water="none").text and not live(Material)
    assert page.send(water="none", scan_checked="on").status == 302


def test_without_tesseract_a_scan_stands_beside_an_empty_form(drop, plant, monkeypatch):
    monkeypatch.setenv("PATH", "")
    scan = scan_of(technical_sheet("Grip 12", FIGURES))
    page = drop(scan)
    assert "Tesseract is not installed" in page.text and "/pages/1/picture/" in page.html
    assert page.value("material") == page.value("density_lb_gal") == ""
    page.send(material="Grip", density_lb_gal="7.4", voc_wt_pct="55", water="none")
    assert attached(plant, "materials") == scan


def test_a_safety_and_a_technical_sheet_fill_one_form(drop, clerk, plant):
    safety = safety_sheet(figures="Density: | 7.4 lb/gal")
    page = drop(safety, technical_sheet("Grip 120"), technical_sheet())
    assert clerk.open("data-sheets").text.count("A new material") == 2
    assert (page.value("density_lb_gal"), page.value("voc_less_water_lb_gal")) == ("7.4", "4.07")
    assert "No table of ingredients" not in page.text
    page.send(water="none")
    assert (attached(plant, "ingredients"), attached(plant, "materials")) == (safety, technical_sheet())
    assert [one.product for one in waiting_sheets(plant)] == ["Grip 120"]
    assert len(set(re.findall(r"/sheets/(\d+)/pages/", clerk.open("material", name="Grip 12").html))) == 2


def test_sheets_can_be_paired_or_parted_by_hand_and_a_conflict_is_shown(drop, clerk, plant):
    drop(safety_sheet(), technical_sheet("G-twelve", "VOC content: | 58 % by weight"), technical_sheet())
    first, second, _third = sheets_of(plant)
    assert clerk.open("data-sheet-proposal", first.pk, **{"with": ""}).value("voc_less_water_lb_gal") == ""
    page = clerk.open("data-sheet-proposal", first.pk, **{"with": second.pk})
    assert page.value("voc_wt_pct") == "58" and "is printed as 55 (sheet-1.pdf, page 2) and 58" in page.text


def test_a_new_revision_shows_its_differences_and_the_days_it_changes(drop, works, ago, verdict, live):
    drop(safety_sheet(figures=FIGURES.replace("55", "25"))).send(water="none", material="Our grip")
    store(works, f"date,line,material,quantity,unit\n{ago(1)},Press,Our grip,10,gal")
    page = drop(safety_sheet(rows=ROWS.replace("20 - 30", "30"), revised="June 1, 2025"))
    assert "New data sheet for Our grip" in page.text and page.value("effective") == str(ago(0))
    assert "The sheet is dated 2025-06-01" in page.text
    differences = page.live(water="none").text.partition("Differences from")[2]
    assert differences.count("→") == 2
    assert "VOC, % by weight: 25 → 55" in differences and "Toluene, %: 20-30 → 30" in differences
    url, values = page.form()
    assert (
        "No recorded day changes" in page.visitor.post(url, values | {"water": "none", "more": "days"}).text
    )
    shown = page.send(water="none", effective=ago(1))
    assert "This changes 1 earlier day" in shown.text
    assert verdict(ago(1)).g_cw == Fraction("7.4") * Fraction("0.25")
    shown.confirm()
    assert verdict(ago(1)).g_cw == Fraction("7.4") * Fraction("0.55")
    assert [one.effective for one in live(Material) if one.material == "Our grip"] == [None, ago(1)]


def test_an_older_revision_is_pointed_out(drop):
    drop(safety_sheet()).send(water="none")
    assert "already has a newer one, of 2025-03-04" in drop(safety_sheet(revised="May 1, 2019")).text


@pytest.mark.parametrize(("name", "query"), [("grip 12", {}), ("Blue drum", {"material": "Blue drum"})])
def test_a_sheet_settles_a_material_that_awaits_data(drop, works, ago, verdict, live, name, query):
    usage = f"date,line,material,quantity,unit\n{ago(1)},Press,{name},10,gal"
    store(works, f"material,awaiting_data\n{name},yes", usage)
    page = drop(safety_sheet(), **query)
    assert f"The figures of {name}" in page.text and verdict(ago(1)).status == "undetermined"
    answer = page.send(water="none")
    assert (answer if answer.status == 302 else answer.confirm()).status == 302
    assert verdict(ago(1)).status == "exceedance"
    assert not any(one.awaiting_data for one in live(Material))


def test_a_sheet_with_no_voc_says_what_to_do(drop):
    assert "No VOC figure was found" in drop(safety_sheet(figures="Density: | 7.4 lb/gal")).text


def test_staff_figures_wait_for_approval_and_can_be_checked_again_if_turned_down(drop, visit, manager, live):
    approver = visit(manager)
    approver.open("approvals").send(required="yes")
    assert drop(safety_sheet()).send(water="none").status == 302
    assert [one.awaiting_data for one in live(Material)] == [True]
    (proposed,) = live(ProposedMaterial)
    approver.open("approval", proposed.origin.number).send(turn_down="yes", reason="It has water")
    assert not live(Ingredient) and not live(ProposedIngredients)
    assert "The figures of Grip 12" in drop(safety_sheet()).text


def test_ingredients_that_staff_confirm_are_approved_with_the_figures(drop, visit, manager, plant, live):
    approver = visit(manager)
    approver.open("approvals").send(required="yes")
    assert drop(safety_sheet(), technical_sheet()).send(water="none").status == 302
    assert not live(Ingredient)
    page = approver.open("approval", live(ProposedMaterial)[0].origin.number)
    assert "Toluene (108-88-3): 20-30 % by weight, a HAP" in page.text
    assert page.send(approve="yes").location
    assert [one.cas for one in live(Ingredient)] == ["108-88-3", "142-82-5"]
    assert not live(ProposedIngredients)
    assert attached(plant, "ingredients") == safety_sheet()
    assert attached(plant, "materials") == technical_sheet()


def test_a_sheet_with_no_voc_adds_its_material_as_awaiting_data(drop, clerk, live):
    page = drop(safety_sheet(figures="Density: | 7.4 lb/gal"))
    assert "A VOC figure is typed" in page.send(awaiting="yes", voc_wt_pct="55").text
    saved = page.send(awaiting="yes", material="Blue glue")
    assert [(one.material, one.awaiting_data) for one in live(Material)] == [("Blue glue", True)]
    request = clerk.client.get(saved.location).text
    assert "Its VOC as packaged" in request and "Its density" not in request
    assert drop(technical_sheet()).send(water="none").status == 302
    (material,) = live(Material)
    assert (material.material, str(material.density_lb_gal)) == ("Blue glue", "7.4")
    assert len(live(Ingredient)) == 2


def test_saving_as_awaiting_data_asks_about_a_near_name_and_refuses_a_known_one(drop, works, live):
    page = drop(safety_sheet(figures="Density: | 7.4 lb/gal"))
    assert "has a material of this name" in page.send(awaiting="yes", material="hot 12").text
    assert page.send(awaiting="yes", material="Solvent 88x").confirm().location
    assert [one.material for one in live(Material) if one.awaiting_data] == ["Solvent 88x"]


def test_a_pdf_from_the_daily_log_is_read_for_its_material(clerk, works, read_in_process, ago, verdict):
    new = {"new-material": "Blue glue", "new-quantity": "10"}
    log = clerk.open("daily-log", line="Press", date=ago(2))
    assert log.send(new | {"new-photo": SimpleUploadedFile("grip.pdf", safety_sheet())}).location
    jobs.run_next()
    assert verdict(ago(2)).status == "undetermined"
    assert "Check what was read" in clerk.open("record-add", "materials", material="Blue glue").text
    page = clerk.open("data-sheet-proposal", waiting_sheets(works).get().pk)
    assert (page.value("material"), page.value("density_lb_gal")) == ("Blue glue", "7.4")
    saved = page.send(water="none")
    assert (saved if saved.location else saved.confirm()).location
    assert verdict(ago(2)).status == "exceedance"  # 55 % of 7.4 lb/gal is 4.07, against 2.1.


def test_the_figure_as_supplied_is_asked_about_though_the_thinned_one_is_higher(drop):
    page = drop(technical_sheet(figures="VOC (unreduced): 340 g/L\nVOC (reduced 10%): 395 g/L"))
    assert page.value("voc_unclear") == "340"
    assert "VOC is printed as 340" in page.text


def test_a_warning_names_the_fields_of_the_form(drop):
    figures = "Density: | 9 lb/gal\nVOC less water: | 2 lb/gal\nVolatiles: | 35 % by weight"
    text = drop(safety_sheet(figures=figures)).send(water="none").text
    assert "Check this before it is saved" in text and "volatile_wt_pct" not in text
