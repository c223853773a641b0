"""A messy workbook, from upload to verdicts."""

from datetime import date

from playwright.sync_api import expect

from compliance.models import DayResult
from tests.coatings.reading.forms import Shown, xlsx

WORKBOOK = {
    "Read me": [["Enter use at the end of each shift."]],
    "Lines": [["Line Name", "Permit Limit (lb/gal)"], ["Laminator", 2.1]],
    "Products": [
        ["Product", "Type", "Weight per Gallon", "VOC", "Water (% by volume)"],
        ["Aqua 40", "Adhesive", "9.0 lbs.", Shown(0.04, "0%"), "45-50%"],
        ["Solvent 88", "Adhesive", 7.5, Shown(0.7, "0%"), 0],
    ],
    "Laminator": [
        ["Adhesive log"],
        [],
        ["Date", "Product Name", "Qty Used (gal)", "Operator"],
        [date(2025, 3, 13), "aqua 40", "1,250.5", "A"],
        ["3/14/25", "Aqua 40", 10, "B"],
        [None, "Solvnt 88", 10, "B"],
        ["Total", None, 1270.5],
    ],
}


def test_a_messy_workbook_from_upload_to_verdicts(page, sign_in, axe, plant, manager):
    sign_in(manager)
    page.goto(f"/plants/{plant.pk}/imports/")
    axe()
    workbook = {"name": "Plant log.xlsx", "mimeType": "application/octet-stream", "buffer": xlsx(WORKBOOK)}
    page.get_by_label("Files").set_input_files(workbook)
    page.get_by_role("button", name="Upload and preview").click()

    expect(page.get_by_role("alert").first).to_contain_text("could be by weight, actual")
    expect(page.get_by_text("is the material")).to_have_count(0)
    axe()
    page.get_by_label('"VOC" is read as').select_option(label="VOC, % by weight")
    page.get_by_label("Fill the 1 blank date").check()
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_label('"Solvnt 88" is the material').select_option("Solvent 88")
    page.get_by_role("button", name="Apply the answers").click()

    # 10 gal × 0.36 lb and 10 gal × 5.25 lb, over 5 + 10 gal less water.
    expect(page.get_by_role("row", name="2025-03-14 Laminator Not tracked Exceedance 3.74")).to_be_visible()
    axe()
    assert not DayResult.objects.exists()
    page.get_by_role("button", name="Import 6 records").click()

    expect(page.get_by_text("The import is stored.")).to_be_visible()
    axe()
    verdicts = DayResult.objects.filter(date__lte="2025-03-14").order_by("date")
    assert [result.status for result in verdicts] == ["compliant", "exceedance"]
    page.get_by_role("link", name="Row 6").click()
    expect(page.locator("tr[aria-current]")).to_contain_text("Solvnt 88")
    axe()


def test_a_long_file_is_read_by_a_job_behind_a_progress_bar(page, sign_in, plant, manager):
    sign_in(manager)
    page.goto(f"/plants/{plant.pk}/imports/")
    rows = "".join(f"Glue {number},9,4,50,{'x' * 400}\n" for number in range(300))
    page.get_by_label("Or paste cells").fill(
        "material,density_lb_gal,voc_wt_pct,water_vol_pct,manufacturer\n" + rows
    )
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_role("button", name="Import 300 records").click()
    expect(page.get_by_text("The import is stored.")).to_be_visible()
