"""Accounts, as people meet them."""

import re

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from vocledger.accounts.models import Membership

CHOSEN = "a phrase of my own"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_password(page):
    page.get_by_label("New password", exact=True).fill(CHOSEN)
    page.get_by_label("New password again").fill(CHOSEN)


def test_a_new_operator_goes_from_a_temporary_password_to_the_plant(page, sign_in, manager, axe):
    sign_in(manager)
    page.goto(reverse("accounts", args=[manager.plant_id]))
    page.get_by_role("link", name="Add an account").click()
    page.get_by_label("User name").fill("operator")
    page.get_by_label("Staff").check()
    press(page, "Add the account")
    temporary = page.get_by_label("Temporary password").input_value()
    axe()
    press(page, "Sign out")
    page.get_by_label("User name").fill("Operator")
    page.get_by_label("Password").fill(temporary)
    page.keyboard.press("Enter")
    page.get_by_label("Your password").fill(temporary)
    choose_password(page)
    press(page, "Change password")
    expect(page.get_by_role("link", name="Daily log").first).to_be_visible()
    expect(page.get_by_role("link", name="Accounts", exact=True)).to_have_count(0)


def test_an_inspector_is_invited_and_later_expires(page, sign_in, manager, axe):
    sign_in(manager)
    page.goto(reverse("invite-inspector", args=[manager.plant_id]))
    page.get_by_label("Whom it is for").fill("The agency")
    press(page, "Make the link")
    link = page.get_by_label("Invitation link").input_value()
    page.context.clear_cookies()
    page.goto(link)
    axe()
    page.get_by_label("User name").fill("visitor")
    choose_password(page)
    press(page, "Accept the invitation")
    expect(page.get_by_text("Your access ends on")).to_be_visible()
    # The page asks for a ledger check by itself, and that request would be refused if access ended first.
    expect(page.locator("#ledger-answer")).to_contain_text("When checked")
    Membership.objects.filter(role="inspector").update(expires_at=timezone.now())
    page.reload()
    expect(page.get_by_role("heading")).to_have_text("Your access has ended")
    page.goto(link)
    expect(page.get_by_role("heading")).to_have_text("This invitation no longer works")


def test_at_tablet_width_the_menu_folds_and_opens_by_keyboard(page, sign_in, manager, axe):
    sign_in(manager)
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(reverse("plant-settings", args=[manager.plant_id]))
    accounts = page.get_by_role("link", name="Accounts", exact=True)
    expect(accounts).to_be_hidden()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("dialog")).to_have_class(re.compile(r"\bshow\b"))
    axe()
    accounts.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Accounts")


def test_axe_finds_nothing_serious_on_these_pages(page, sign_in, manager, inspector, axe):
    sign_in(manager)
    own = ["login", "forgot-password", "profile", "plants", "add-plant", "change-password", "two-factor-on"]
    plants = ["plant-settings", "correct-plant", "accounts", "activity", "invite-inspector"]
    for routes, ids in [
        (own, []),
        (plants, [manager.plant_id]),
        (["account", "correct-account"], [manager.plant_id, inspector.pk]),
    ]:
        for route in routes:
            assert page.goto(reverse(route, args=ids)).ok
            axe()
