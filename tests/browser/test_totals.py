"""From a material's ingredients to a passed HAP cap, its explanation and the certified report."""

from playwright.sync_api import expect

from tests.browser.test_certification import explain, sign
from tests.factories import MATERIALS, store
from tests.report_helpers import pdf_text

LINES = "line,limit_lb_gal,effective,end\nPress,6,2025-06-30,2025-06-30"
# 7,500 lb, of which 30 % is 2,250 lb of toluene, or 1.125 tons.
USAGE = "date,line,material,quantity,unit\n2025-06-30,Press,Solvent 88,1000,gal"


def save(page, then):
    """Back-dated records may need a confirmation first."""
    page.get_by_role("button", name="Save", exact=True).click()
    confirm = page.locator("button[name=confirmed]")
    expect(confirm.or_(then)).to_be_visible()
    if confirm.count():
        confirm.click()
    expect(then).to_be_visible()


def test_from_ingredients_to_a_passed_cap_and_a_certified_report(
    page, sign_in, axe, plant, manager, password
):
    store(plant, MATERIALS, LINES, USAGE)
    sign_in(manager)
    page.goto(f"/plants/{plant.pk}/materials/material/?name=Solvent+88")
    page.get_by_role("link", name="Enter its ingredients").click()
    names, shares = page.get_by_label("Name", exact=True), page.get_by_label("% by weight")
    names.nth(0).fill("108-88-3")
    shares.nth(0).fill("20-30")
    names.nth(1).fill("Aromatic 100")
    page.get_by_label("CAS number", exact=True).nth(1).fill("64742-95-6")
    shares.nth(1).fill("10")
    page.get_by_role("button", name="Add these as rows").click()
    expect(names.nth(3)).to_have_value("Cumene")
    expect(page.get_by_role("complementary", name="How they count")).to_contain_text("30.20")
    axe()
    save(page, page.get_by_text("HAP by weight"))

    page.get_by_role("link", name="Totals", exact=True).click()
    page.get_by_role("link", name="Add a cap").first.click()
    page.get_by_role("link", name="10 tons of any single HAP").click()
    page.get_by_label("No more than").fill("1")
    page.get_by_label("In", exact=True).select_option("month")
    expect(page.get_by_text("No single HAP over 1 ton in a month, for the plant.")).to_be_visible()
    axe()
    save(page, page.get_by_role("heading", name="Single HAP"))
    axe()

    page.goto(f"/plants/{plant.pk}/totals/cap/?name=Single+HAP&end=2025-06-30")
    expect(page.locator(".result")).to_have_text("1.125 tons")
    axe()
    page.get_by_role("link", name="2,250.0").click()
    expect(page.get_by_role("group", name="Used and emitted")).to_contain_text("7,500 lb")
    axe()
    page.go_back()
    page.get_by_role("link", name="See its cause and corrective action").click()
    explain(page, "A rush order used the solvent-based adhesive.")

    page.goto(f"/plants/{plant.pk}/reports/")
    page.get_by_role("link", name="January to June 2025").click()
    page.get_by_role("link", name="Certify", exact=True).click()
    sign(page, password)
    with page.expect_download() as download:
        page.get_by_role("link", name="Certified PDF", exact=True).click()
    text = " ".join(pdf_text(download.value.path().read_bytes()).split())
    assert "Single HAP" in text and "A rush order used" in text
