"""From three dropped sheets to a day's verdict."""

from django.urls import reverse
from playwright.sync_api import expect

from coatings.reading.data_sheets.samples import demo_sheets
from compliance.web.links import log_url
from tests.browser.test_daily_work import follow, press
from tests.factories import store

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  files.forEach(([name, bytes]) => dataTransfer.items.add(new File([new Uint8Array(bytes)], name)));
  document.querySelector("h1").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_three_dropped_sheets_lead_to_a_verdict(page, sign_in, staff, plant, axe):
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{plant.today()}")
    sheets = [(name, list(pdf)) for name, pdf in demo_sheets("2025-03-04").items() if "gripfast" not in name]
    sign_in(staff)
    page.goto(reverse("materials", args=[plant.pk]))
    page.evaluate(DROP, sheets)
    expect(page.get_by_role("link", name="Check Reducer 9")).to_be_visible()
    axe()

    follow(page, "Check EdgeSeal 40")
    page.get_by_label("VOC less water, lb/gal", exact=True).focus()
    expect(page.locator("rect.is-current")).to_contain_text("read as 1.00")
    expect(page.locator("rect.is-current")).to_be_in_viewport()
    expect(page.locator(".sheet-page img").last).to_have_js_property("naturalHeight", 1400)
    axe()
    press(page, "Confirm")
    follow(page, "Check Reducer 9")
    press(page, "Confirm")
    follow(page, "page 1")
    expect(page.locator("rect:target")).to_contain_text("read as 6.9")

    page.goto(log_url(plant.pk, "Press", plant.today()))
    page.get_by_label("EdgeSeal 40 Adhesive").fill("20")
    page.get_by_label("Reducer 9 Thinner").fill("2")
    page.locator("[data-last-step]").click()
    # Half of the adhesive is water: (20 × 0.50 + 2 × 6.9) lb ÷ 10 gal = 2.38 lb/gal.
    verdict = page.get_by_role("region", name="The stored verdict")
    expect(verdict).to_contain_text("2.38")
    expect(verdict).to_contain_text("Over so far")
