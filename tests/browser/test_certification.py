"""From an exceedance to a certified report, and on to its amendment."""

import hashlib

from playwright.sync_api import expect

from tests.report_helpers import correct_usage, laminate, march, pdf_text


def explain(page, cause):
    page.get_by_role("link", name="Explain").first.click()
    page.get_by_label("Cause").fill(cause)
    page.get_by_label("Corrective action").fill("The drums are labelled now.")
    page.get_by_role("button", name="Save the explanation").click()
    expect(page.get_by_text("The explanation is recorded")).to_be_visible()


def sign(page, password):
    page.get_by_label("Responsible official").fill("The official")
    page.get_by_label("Title").fill("Plant manager")
    page.get_by_label("I have read this report").check()
    page.get_by_label("Your password").fill(password)
    page.get_by_role("button", name="Certify and lock the period").click()
    expect(page.get_by_text("The records agree with the certified report")).to_be_visible()


def test_from_an_exceedance_to_a_certified_report(page, sign_in, axe, plant, staff, manager, password):
    laminate(plant)
    sign_in(staff)
    page.goto(f"/plants/{plant.pk}/deviations/")
    expect(page.get_by_role("row").nth(1)).to_contain_text("Exceedance")
    axe()
    explain(page, "The wrong drum was connected.")

    sign_in(manager)
    page.goto(f"/plants/{plant.pk}/reports/")
    axe()
    page.get_by_role("link", name="January to June 2025").click()
    expect(page.get_by_text("It cannot be certified yet")).to_be_visible()
    expect(page.get_by_role("link", name="Certify", exact=True)).to_have_count(0)
    explain(page, "The log sheet was lost.")
    page.get_by_role("link", name="Certify", exact=True).click()
    axe()
    sign(page, password)
    with page.expect_download() as download:
        page.get_by_role("link", name="Certified PDF", exact=True).click()
    content = download.value.path().read_bytes()
    expect(page.get_by_text(hashlib.sha256(content).hexdigest())).to_be_visible()
    assert "The wrong drum was connected." in pdf_text(content)

    correct_usage(plant, march(7), quantity="20")
    page.reload()
    expect(page.get_by_text("This report needs an amendment")).to_be_visible()
    axe()
    page.get_by_role("link", name="Certify an amendment").click()
    page.get_by_label("Why it is amended").fill("A second drum was found in the log.")
    sign(page, password)
    expect(page.get_by_role("link", name="Amendment 1")).to_be_visible()


def test_the_reports_fit_a_tablet_and_pass_axe(page, sign_in, axe, plant, staff):
    laminate(plant)
    sign_in(staff)
    page.set_viewport_size({"width": 800, "height": 1100})
    days = "?line=Laminator&kind=exceedance&from=2025-03-01&to=2025-03-31"
    for path in ("reports/daily", "reports/deviations", "reports/monthly", "deviations/event"):
        page.goto(f"/plants/{plant.pk}/{path}/{days}")
        expect(page.get_by_role("table")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 800
        axe()
