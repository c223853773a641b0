"""A plant's daily work, from an empty site to the inspector's visit."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.results import jobs
from compliance.services.changes import Change, record
from compliance.web.links import log_url
from tests.factories import MATERIALS, rows, store
from vocledger.accounts.models import Plant, Role
from vocledger.administration import first_run
from vocledger.ledger.chain import COMMAND_LINE


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def fill(page, typed):
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)


def set_up_a_plant(page, axe):
    page.goto(reverse("setup", query={"token": first_run.token()}))
    fill(page, {"Plant name": "Made-up Works", "User name": "first"})
    fill(page, dict.fromkeys(("New password", "New password again"), "a phrase of my own"))
    press(page, "Set up the plant")
    follow(page, "Daily log")
    follow(page, "Add a line")
    fill(page, {"Line": "Press"})
    page.get_by_label("Category", exact=True).select_option("rubber")
    axe()
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Press")
    add_materials(page, axe)
    return Plant.objects.get()


def add_materials(page, axe):
    follow(page, "Daily log")
    follow(page, "Add a material")
    fill(
        page,
        {"Material": "Aqua 40", "Density, lb/gal": "9", "VOC, % by weight": "4", "Water, % by volume": "50"},
    )
    expect(page.get_by_role("main").get_by_role("complementary")).to_contain_text("0.720 lb/gal")
    axe()
    press(page, "Save")
    follow(page, "Records")
    follow(page, "Add to materials")
    fill(page, {"Material": "Toluene", "Density, lb/gal": "7.2"})
    page.get_by_label("Kind").select_option("diluent")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Toluene")


def test_from_nothing_to_a_corrected_day_that_an_inspector_reads(page, sign_in, make_member, axe):
    plant = set_up_a_plant(page, axe)
    follow(page, "Daily log")
    expect(page.get_by_label("Aqua 40 Adhesive")).to_be_focused()
    page.keyboard.type("20\n5\n")
    # (20 × 0.36 + 5 × 7.2) / 10 = 4.32, against 2.1
    expect(page.get_by_role("main").get_by_role("complementary")).to_contain_text("4.32")
    axe()
    page.keyboard.press("Enter")
    verdict = page.get_by_role("region", name="The stored verdict")
    expect(verdict).to_contain_text("Over so far")

    page.get_by_text("5 gal of Toluene").click()
    stored = page.locator("details", has_text="5 gal of Toluene")
    stored.get_by_label("Quantity").fill("0.5")
    stored.get_by_label("Reason").fill("The decimal point was left out")
    axe()
    stored.get_by_role("button", name="Save the correction").click()
    press(page, "Confirm and save")
    expect(verdict).to_contain_text("Compliant")
    follow(page, "See the workings")
    expect(page.get_by_role("main")).to_contain_text("1.08")

    sign_in(make_member(plant, "inspector", Role.INSPECTOR))
    page.goto(reverse("records", args=[plant.pk]))
    follow(page, "Usage")
    page.get_by_label("Corrected and voided too").check()
    press(page, "Show")
    expect(page.get_by_role("row").filter(has_text="Toluene")).to_have_count(2)
    axe()
    page.get_by_role("row").filter(has_text="corrected").get_by_role("link").click()
    expect(page.get_by_text("Quantity: 5 → 0.5")).to_be_visible()
    expect(page.get_by_text("The decimal point was left out")).to_be_visible()
    expect(page.get_by_role("link", name="Correct", exact=True)).to_have_count(0)
    axe()


def two_lines(plant):
    today = plant.today()
    used = f"date,line,material,quantity,unit\n{today - timedelta(1)},Press,Aqua 40,20,gal"
    store(
        plant,
        "line,limit_lb_gal\nPress,2.1",
        f"line,limit_lb_gal,effective\nRoller,2.1,{today}",
        MATERIALS,
        used,
    )


def test_on_a_tablet_rows_are_added_and_one_tap_leads_on(page, sign_in, staff, axe):
    two_lines(staff.plant)
    sign_in(staff)
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(reverse("daily-log", args=[staff.plant_id]))
    for material, quantity in (("Hot 12", "10"), ("Toluene", "1")):
        page.get_by_label("Another material").last.select_option(material)
        page.get_by_label("Quantity", exact=True).last.fill(quantity)
        press(page, "Add a row")
    # (10 × 0.8 + 7.2) / 10 = 1.52, and (21 − 15.2) / 7.2 = 0.805 gal
    expect(page.get_by_role("main").get_by_role("complementary")).to_contain_text("0.80 gal")
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    axe()
    press(page, "Save the day")
    follow(page, "Next: Roller")
    press(page, "Did not run")
    expect(page.get_by_text("No other day needs entry")).to_be_visible()
    assert [row.material for row in Store(staff.plant).every(Usage)] == ["Aqua 40", "Hot 12", "Toluene"]


def test_a_verdict_that_is_being_recomputed_arrives_by_itself(page, sign_in, staff):
    two_lines(staff.plant)
    used = rows(f"date,line,material,quantity,unit\n{staff.plant.today()},Press,Solvent 88,1,gal")
    record(staff.plant, COMMAND_LINE, Change(add=used), at=timezone.now())  # With a time, no job starts.
    sign_in(staff)
    page.goto(log_url(staff.plant_id, "Press", staff.plant.today()))
    verdict = page.get_by_role("region", name="The stored verdict")
    expect(verdict).to_contain_text("Recomputing")
    jobs.catch_up(staff.plant)
    expect(verdict).to_contain_text("Over so far")
    expect(page.get_by_role("link", name="Today Over so far")).to_be_visible()


def test_a_save_that_takes_long_says_that_it_is_working(page, sign_in, staff):
    two_lines(staff.plant)
    sign_in(staff)
    page.goto(log_url(staff.plant_id, "Press", staff.plant.today()))
    page.route("**/*", lambda _route: None)  # The server never answers.
    press(page, "Did not run")
    expect(page.get_by_text("Working out which days this changes")).to_be_visible()


def test_a_day_is_logged_without_javascript(page, sign_in, staff, browser, live_server):
    two_lines(staff.plant)
    sign_in(staff)
    with browser.new_context(
        java_script_enabled=False, storage_state=page.context.storage_state()
    ) as context:
        plain = context.new_page()
        plain.goto(live_server.url + reverse("daily-log", args=[staff.plant_id]))
        plain.get_by_label("Aqua 40 Adhesive").fill("30")
        press(plain, "Work them out")
        expect(plain.get_by_role("main").get_by_role("complementary")).to_contain_text("0.72")
        plain.get_by_label("Aqua 40 Adhesive").press("Enter")
        expect(plain.get_by_role("region", name="The stored verdict")).to_contain_text("Compliant")
