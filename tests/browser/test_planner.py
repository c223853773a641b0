from django.urls import reverse
from playwright.sync_api import expect

from tests import factories

LINES = """
    line,limit_lb_gal,control
    Laminator,2.1,none
    Coater,2.1,recovery
"""


def test_the_planner_answers_as_one_types(page, sign_in, staff, axe):
    factories.store(staff.plant, LINES, factories.MATERIALS)
    sign_in(staff)
    page.goto(reverse("planner", args=[staff.plant.pk]))
    expect(page.get_by_label("VOC to be recovered")).to_be_visible()
    page.get_by_label("Line", exact=True).select_option("Laminator")
    expect(page.get_by_label("VOC to be recovered")).to_have_count(0)
    page.get_by_label("Material, row 1").select_option("Aqua 40")
    page.get_by_label("Quantity, row 1").press_sequentially("100")
    answer = page.locator("#answer")
    # 2.1 × 50 gal − 36 lb = 69 lb, or 9.583… gal of toluene.
    expect(answer.get_by_role("row", name="Toluene")).to_contain_text("9.58 gal")
    expect(page.get_by_label("Quantity, row 1")).to_be_focused()
    axe()

    page.get_by_label("Material, row 2").select_option("Toluene")
    page.get_by_label("Quantity, row 2").fill("9.59")
    expect(answer).to_contain_text("Would exceed")
    expect(answer.get_by_role("row", name="Also use Hot 12")).to_contain_text("0.04 gal")
    page.reload()
    expect(answer).to_contain_text("Would exceed")
    axe()


def test_an_estimate_is_worked_saved_and_printed(page, sign_in, staff, axe):
    sign_in(staff)
    page.goto(reverse("estimates", args=[staff.plant.pk]))
    axe()
    page.get_by_role("link", name="Polymeric coating").click()
    page.get_by_label("Solvent entering the mixing area").fill("100,000")
    page.get_by_label("Measured capture").fill("60")
    page.get_by_label("Measured device efficiency").fill("90")
    page.keyboard.press("Enter")
    expect(page.locator(".headlines")).to_contain_text("51,400 lb")
    axe()

    page.get_by_label("Solvent entering the mixing area").fill("200,000")  # Saved without calculating again.
    page.get_by_label("Name").fill("Fabric line, 2025")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Fabric line, 2025")
    page.emulate_media(media="print")
    expect(page.get_by_text("= 180,000 × (1 − 54 %)")).to_be_visible()
    expect(page.get_by_text("AP-42, section 4.2.2.7")).to_be_visible()
    expect(page.get_by_label("Why remove it?")).to_be_hidden()
