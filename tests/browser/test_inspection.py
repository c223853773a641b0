import zipfile
from datetime import timedelta

from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from tests import factories
from tests.reports.inspection.packages import rechecked

USAGE = """
    date,line,material,quantity,unit
    2025-02-28,Press,Solvent 88,10,gal
    2025-03-03,Press,Solvent 88,10,gal
    2025-03-04,Press,Hot 12,10,gal
"""


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_from_an_invitation_to_the_package_and_the_end_of_access(
    page, sign_in, manager, axe, password, tmp_path
):
    cache.clear()  # It may hold the ledger check of another test's plant.
    factories.store(manager.plant, "line,category,end\nPress,rubber,2025-03-31", factories.MATERIALS, USAGE)
    sign_in(manager)
    page.goto(reverse("invite-inspector", args=[manager.plant_id]))
    page.get_by_label("Whom it is for").fill("The agency")
    page.locator("[name=first_day]").fill("2025-03-03")
    page.locator("[name=last_day]").fill("2025-03-05")
    press(page, "Make the link")
    link = page.get_by_label("Invitation link").input_value()

    page.context.clear_cookies()
    page.goto(link)
    page.get_by_label("User name").fill("visitor")
    for field in page.locator("[type=password]").all():
        field.fill(password)
    press(page, "Accept the invitation")
    expect(page.get_by_role("heading", level=1)).to_have_text("Inspection")
    expect(page.locator("#days tbody a")).to_have_text(["2025-03-05", "2025-03-03"])
    axe()
    expect(page.locator("#ledger-answer")).to_contain_text("Was whole")
    expect(page.get_by_text("It was intact at")).to_be_visible()
    axe()

    page.get_by_role("link", name="Inspection package").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Inspection package")
    axe()
    press(page, "Make the package")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the file").click()
    axe()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    assert [row["status"] for row in rechecked(tmp_path)] == ["exceedance", "compliant", "missing"]

    visitor = manager.plant.memberships.get(user__username="visitor")
    assert [one.what.split()[0] for one in visitor.activities.order_by("pk")] == [
        "Signed",
        "Checked",
        "Exported",
    ]
    visitor.expires_at = timezone.now() - timedelta(seconds=1)
    visitor.save()
    page.get_by_role("link", name="Download the file").click()
    expect(page.get_by_role("heading")).to_have_text("Your access has ended")
