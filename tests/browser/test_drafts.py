"""What was typed and not saved comes back, to the person who typed it and to nobody else."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from coatings.records.usage import Idle, Usage
from compliance.repository import Store
from compliance.web.links import log_url
from tests.factories import MATERIALS, store
from vocledger.administration import members


@pytest.fixture
def log(page, sign_in, staff, plant):
    """The address of today's log for Press, which is open."""
    yesterday = plant.today() - timedelta(1)
    store(
        plant,
        f"line,limit_lb_gal,control,effective\nPress,2.1,recovery,{yesterday}\nRoller,2.1,none,{plant.today()}",
        MATERIALS,
        f"date,line,material,quantity,unit\n{yesterday},Press,Hot 12,20,gal",
        f"date,line,recovered,unit,density_lb_gal,material\n{yesterday},Press,1,gal,7.2,Toluene",
    )
    sign_in(staff)
    page.goto(url := log_url(plant.pk, "Press", plant.today()))
    return url


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_load_state()  # A page takes over its draft only once its script has run.


def quantity(page, material):
    return page.locator(".use", has=page.locator(f"[type=hidden][value='{material}']")).locator(
        "[name$=quantity]"
    )


def test_a_draft_outlasts_another_line_another_person_and_the_session(
    page, log, sign_in, staff, manager, plant, password, axe
):
    quantity(page, "Hot 12").fill("21")
    for material, gallons in (("Toluene", "1"), ("Acetone", "2")):
        page.get_by_label("Another material").last.select_option(material)
        page.get_by_label("Quantity", exact=True).last.fill(gallons)
        press(page, "Add a row")
    page.get_by_label("Solvent", exact=True).select_option("Wipe")
    expect(page.get_by_label("Density, lb/gal")).to_have_value("")
    page.get_by_role("link", name="Roller").click()
    expect(page.get_by_text("Typed and not saved yet")).to_contain_text("Daily log: Press")

    sign_in(manager)
    page.goto(log)
    expect(quantity(page, "Hot 12")).to_have_value("")
    expect(page.get_by_text("not saved yet")).to_have_count(0)

    # Aqua 40 now takes the first row, where Hot 12 was.
    store(
        plant,
        f"date,line,material,quantity,unit\n{plant.today() - timedelta(1)},Press,Aqua 40,5,gal",
        mode="add",
    )
    sign_in(staff)
    page.goto(log)
    expect(quantity(page, "Hot 12")).to_have_value("21")
    expect(quantity(page, "Aqua 40")).to_have_value("")
    expect(page.get_by_role("main").get_by_role("complementary")).to_contain_text("1.14")  # 24 lb in 21 gal
    axe()

    Session.objects.all().delete()
    page.get_by_label("Recovered", exact=True).fill("0.5")
    page.get_by_label("User name").fill("staff")
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")
    expect(page.get_by_label("Recovered", exact=True)).to_have_value("0.5")
    expect(page.get_by_label("Density, lb/gal")).to_have_value("")
    press(page, "Save the day")
    expect(page.get_by_text("Saved.")).to_be_visible()
    used = [
        (row.material, row.quantity.text) for row in Store(plant).every(Usage) if row.date == plant.today()
    ]
    assert used == [("Hot 12", "21"), ("Toluene", "1"), ("Acetone", "2")]
    assert page.evaluate("localStorage.length") == 0


def test_did_not_run_asks_first_and_a_refused_form_keeps_its_draft(page, log, plant):
    quantity(page, "Hot 12").fill("twenty")
    press(page, "Did not run")  # Playwright answers "no".
    press(page, "Save the day")
    expect(page.get_by_text("Nothing was saved")).to_be_visible()
    assert not Store(plant).every(Idle)
    page.goto(log)
    expect(quantity(page, "Hot 12")).to_have_value("twenty")
    press(page, "Discard it")
    expect(quantity(page, "Hot 12")).to_have_value("")


def test_a_password_is_never_kept(page, log, sign_in, manager, plant):
    sign_in(manager)
    day = plant.today() - timedelta(1)
    page.goto(reverse("certify-report", args=[plant.pk], query={"from": day, "to": day}))
    page.locator("[type=password]").fill("a secret phrase")
    page.locator("main [type=text]").first.fill("The official")
    kept = page.evaluate("JSON.stringify(localStorage)")
    assert "The official" in kept and "secret" not in kept


def test_a_draft_does_not_undo_a_change_made_since(page, sign_in, manager, staff):
    sign_in(manager)
    page.goto(reverse("correct-account", args=[staff.plant_id, staff.pk]))
    page.get_by_label("Full name").fill("Night shift")
    members.change(manager, staff, "Moved", role="inspector")
    page.reload()
    expect(page.get_by_label("Full name")).to_have_value("Night shift")
    expect(page.get_by_label("Inspector:")).to_be_checked()
