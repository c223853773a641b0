"""A refused export is taken to its verdicts by answering questions, and next month's asks none."""

from playwright.sync_api import expect

from compliance.models import DayResult
from tests import factories

EXPORT = """Posting Date,Work Center,Material Description,Movement Type,Quantity,Container Size,Unit,Cost
{day},Laminator,Aqua 40,261,24,5,GAL,2160.00
{day},Laminator,Aqua 40,262,4,5,GAL,360.00
{day},Laminator,Toluene,261,{thinner},1,GAL,72.00
{day},Laminator,Toluene,101,1,55,GAL,330.00
"""


def upload(page, plant, name, **values):
    page.goto(f"/plants/{plant.pk}/imports/")
    file = {"name": name, "mimeType": "text/csv", "buffer": EXPORT.format(**values).encode()}
    page.get_by_label("Files").set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()


def test_questions_are_answered_once(page, sign_in, axe, plant, manager):
    factories.store(plant, "line,limit_lb_gal\nLaminator,2.1", factories.MATERIALS)
    sign_in(manager)
    upload(page, plant, "March.csv", day="03/13/2025", thinner=12)
    expect(page.get_by_role("alert").first).to_contain_text('Rows marked "262"')
    axe()
    page.get_by_label('Rows whose Movement Type is "262" are').select_option("return")
    page.get_by_label('Rows whose Movement Type is "101" are').select_option(label="Left out")
    page.get_by_label('"Container Size" is read as').select_option(label="Multiplies the quantity")
    page.get_by_role("button", name="Update the preview").click()
    page.get_by_role("button", name="Import 2 records").click()
    expect(page.get_by_text("The import is stored.")).to_be_visible()

    upload(page, plant, "April.csv", day="04/14/2025", thinner=2)
    expect(page.get_by_text("Needs an answer")).to_have_count(0)
    page.get_by_role("button", name="Import 2 records").click()
    expect(page.get_by_text("The import is stored.")).to_be_visible()
    # (24 - 4) × 5 gal × 0.36 lb, with 12 or 2 gal × 7.2 lb, over 50 gal less water: 2.448 and 1.008 lb/gal.
    days = DayResult.objects.filter(date__in=["2025-03-13", "2025-04-14"]).order_by("date")
    assert [day.status for day in days] == ["exceedance", "compliant"]
