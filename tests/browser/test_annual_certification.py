"""From a pasted list of conditions, through a missed check, to a certified year."""

import hashlib

from playwright.sync_api import expect

from tests.browser.test_certification import explain, sign
from tests.factories import MATERIALS, store
from tests.report_helpers import pdf_text

PASTED = """\
3.2 Limits
3.2.1 The press shall not emit more than
2.1 pounds of VOC per gallon.
Page 4 of 31
5.2.1 The booth's filters shall be inspected each month.
8.1 The permit shall be kept on site.
"""
FILES = (
    "line,limit_lb_gal,effective,end\nPress,2.1,2025-01-01,2025-12-31",
    "date,line,material,quantity,unit\n2025-01-01,Press,Hot 12,10,gal\n2025-01-02,Press,Hot 12,10,gal",
    "date,through,line,idle_reason\n2025-01-03,2025-12-31,Press,No orders",
    "check,frequency,effective,end\nFilters,month,2025-01-01,2025-12-31",
    "cap_tons\n25",
    "date,check,result"
    + "".join(f"\n2025-{month:02}-10,Filters,pass" for month in range(1, 13) if month != 7),
)


def test_from_pasted_conditions_to_a_certified_year(page, sign_in, axe, plant, manager, inspector, password):
    store(plant, MATERIALS, *FILES)
    sign_in(manager)
    page.goto(f"/plants/{plant.pk}/records/")
    page.get_by_role("link", name="The permit and its conditions").click()
    page.get_by_role("link", name="Paste the conditions").click()
    page.get_by_label("The permit's text").fill(PASTED)
    page.get_by_role("button", name="Show the conditions").click()
    expect(page.get_by_role("heading", name="Check these 3 against the permit")).to_be_visible()
    axe()
    page.get_by_role("button", name="Save the conditions").click()
    expect(page.get_by_text("These belong to no condition: Cap: VOC in twelve months.")).to_be_visible()
    axe()

    page.get_by_role("link", name="Link the evidence for 3.2.1").click()
    page.get_by_label("VOC limit, Press").check()
    axe()
    page.get_by_role("button", name="Save, and go on to 5.2.1").click()
    page.get_by_label("Recurring check: Filters").check()
    page.get_by_role("button", name="Save", exact=True).click()

    page.get_by_role("link", name="Annual certification").click()
    page.get_by_role("link", name="2025", exact=True).click()
    rows = page.get_by_role("group", name="Conditions").get_by_role("row")
    expect(rows.nth(1)).to_contain_text("Continuous")
    expect(rows.nth(1)).to_contain_text("2 operating days, 2 compliant, 363 idle")
    expect(rows.nth(2)).to_contain_text("Intermittent")
    expect(rows.nth(2)).to_contain_text("12 checks due, 11 done, 1 missed")
    expect(rows.nth(3)).to_contain_text("Needs an answer")
    expect(page.get_by_role("link", name="Certify", exact=True)).to_have_count(0)
    axe()

    page.get_by_role("link", name="Answer for 1 condition").click()
    page.get_by_label("Compliance was").select_option("continuous")
    page.get_by_label("How you know").fill("It hangs in the office.")
    axe()
    page.get_by_role("button", name="Save in my name").click()
    explain(page, "The operator was on leave.")
    page.get_by_role("link", name="Certify", exact=True).click()
    sign(page, password)

    sign_in(inspector)
    page.reload()
    with page.expect_download() as download:
        page.get_by_role("link", name="Certified PDF", exact=True).click()
    content = download.value.path().read_bytes()
    expect(page.get_by_text(hashlib.sha256(content).hexdigest())).to_be_visible()
    for words in ("2 continuous and 1 intermittent", "was on leave.", "It hangs in the office."):
        assert words in pdf_text(content)
    page.get_by_role("link", name="5.2.1").click()
    axe()
    page.get_by_role("link", name="Recurring check: Filters").click()
    expect(page.get_by_role("main")).to_contain_text("2025-06-10")
