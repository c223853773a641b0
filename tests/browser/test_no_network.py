"""The Daily log on phones whose network comes and goes. Each has its own link, and profile on disk."""

from datetime import datetime, time, timedelta

import pytest
from django.conf import settings as site
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from coatings.records.checks import CheckResult
from coatings.records.usage import Idle, Usage
from compliance.repository import Store
from compliance.web.links import day_url, log_url
from tests import needs
from tests.browser.relay import Relay
from tests.factories import MATERIALS, store
from vocledger.ledger.models import Attachment

# Browsers trust loopback as they do TLS. Under this name they do not.
PLAIN_HOST = "plant.test"
PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))


class Phone:
    def __init__(self, browser, folder, link, host):
        self._browser, self._folder, self.link = browser, folder, link
        self.url, self.errors, self.asked = f"http://{host}:{link.port}", [], []
        self.start()

    def start(self):
        self.context = self._browser.browser_type.launch_persistent_context(
            self._folder,
            executable_path=needs.chromium(),
            args=[f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1", "--no-proxy-server"],
            base_url=self.url,
            viewport={"width": 390, "height": 844},
            timezone_id="Asia/Tokyo",
        )
        self.page = self.context.pages[0]
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note)
        self.page.on("dialog", lambda dialog: (self.asked.append(dialog.message), dialog.accept()))

    def _note(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def restart(self):
        self.context.close()
        self.start()

    def sign_in(self, member, password):
        if "/accounts/login/" not in self.page.url:
            self.page.goto(reverse("login"))
        self.page.get_by_label("User name").fill(member.user.username)
        self.page.get_by_label("Password").fill(password)
        self.press("Sign in")
        self.page.wait_for_url("**/plants/**")

    def wait_for_copies(self, plant):
        log = reverse("daily-log", args=[plant.pk])
        self.wait_until(f"caches.match('{log}').then(Boolean)")

    def wait_until(self, script):
        """Playwright's own waiting takes a promise for a yes."""
        for _tenth in range(600):
            if self.page.evaluate(script):
                return
            self.page.wait_for_timeout(100)
        pytest.fail(f"Never true: {script}")

    def type(self, material, amount):
        row = self.page.locator(".use", has=self.page.locator(f"[type=hidden][value='{material}']"))
        row.locator(".cell-amount input").fill(amount)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def save(self, material, amount):
        self.type(material, amount)
        self.page.locator("[data-last-step]").click()

    def shows(self, text):
        expect(self.page.get_by_role("main")).to_contain_text(text, use_inner_text=True)

    def reconnect(self):
        self.link.mend()
        self.page.evaluate("dispatchEvent(new Event('online'))")


@pytest.fixture
def phone(browser, live_server, transactional_db, tmp_path, plant, password, settings):
    """Gives a phone on which this member has signed in, open at today's log for Press."""
    settings.ALLOWED_HOSTS = [*site.ALLOWED_HOSTS, "127.0.0.1", PLAIN_HOST]
    before = plant.today() - timedelta(2)
    store(
        plant,
        f"line,limit_lb_gal,effective\nPress,2.1,{before}\nRoller,2.1,{before}",
        MATERIALS,
        f"date,line,material,quantity,unit\n{before},Press,Hot 12,20,gal\n{before},Press,Aqua 40,5,gal",
        f"check,frequency,effective,line\nFilters,day,{before},Roller",
        f"date,line,material,opening,closing,unit\n{before},Roller,Hot 12,500,400,lb",
    )
    phones = []

    def of(member, host="127.0.0.1"):
        link = Relay(live_server.thread.host, live_server.thread.port)
        phones.append(one := Phone(browser, tmp_path / str(link.port), link, host))
        one.sign_in(member, password)
        one.page.goto(log_url(plant.pk, "Press", plant.today()))
        if host != PLAIN_HOST:
            one.wait_for_copies(plant)
        return one

    yield of
    for one in phones:
        one.context.close()
        one.link.close()
    assert not [error for one in phones for error in one.errors]


def used(plant, back=0):
    """The line, material, quantity and author of each use on today, or so many days before."""
    rows = Store(plant).live(Usage).filter(day=plant.today() - timedelta(back)).select_related("entry")
    texts = {row.origin.number: row for row in Store(plant).every(Usage)}
    found = ((texts[one.number], one.entry.actor) for one in rows.order_by("number"))
    return [(row.line, row.material, row.quantity.text, actor) for row, actor in found]


def test_cut_before_a_save_and_across_a_restart(phone, staff, plant):
    one, today = phone(staff), plant.today()
    one.save("Hot 12", "3")
    one.shows("Saved.")
    one.link.cut()
    one.restart()
    one.page.goto("/")
    one.shows(f"{today}, today")
    text = one.page.get_by_role("main").inner_text()
    assert "No network" in text and "Compliant" not in text and "3 gal" not in text

    one.page.get_by_role("link", name="Roller").click()
    one.shows("Filters")
    one.page.goto(log_url(plant.pk, "Roller", today - timedelta(1)))
    one.save("Hot 12", "320")
    one.shows("Hot 12: closing 320 lb")
    one.page.goto(log_url(plant.pk, "Roller", today))
    expect(one.page.locator("[name=use-0-opening]")).to_have_value("320")
    one.type("Hot 12", "300")
    one.page.get_by_text("A material that is not in the list").click()
    one.page.get_by_label("Name on the container").fill("Mystery 9")
    one.page.locator("[name=new-quantity]").fill("1")
    photo = {"name": "a.png", "mimeType": "image/png", "buffer": PNG}
    one.page.locator("[name=new-photo]").set_input_files(photo)
    one.page.get_by_text("Pass", exact=True).click()
    one.page.get_by_text("More", exact=True).click()
    one.page.locator(".check-row [type=file]").set_input_files(
        {**photo, "name": "b.png", "buffer": PNG + b"b"}
    )
    one.page.get_by_role("button", name="Save the day").dblclick()
    one.shows("2 entries not sent")
    one.shows("Filters: Pass")
    one.page.goto(log_url(plant.pk, "Press", today - timedelta(1)))
    one.press("Did not run")
    one.shows("3 entries not sent")

    one.restart()
    one.link.mend()
    one.page.goto(reverse("overview", args=[plant.pk]))
    expect(one.page.get_by_text("See its verdict")).to_have_count(3)
    assert used(plant, 1) == [("Roller", "Hot 12", "80", "staff")]
    assert used(plant)[1:] == [("Roller", "Hot 12", "20", "staff"), ("Roller", "Mystery 9", "1", "staff")]
    assert [idle.date for idle in Store(plant).every(Idle)] == [today - timedelta(1)]
    assert [(check.date, check.result) for check in Store(plant).every(CheckResult)] == [(today, "pass")]
    assert {file.name: file.read() for file in Attachment.objects.filter(name__endswith=".png")} == {
        "a.png": PNG,
        "b.png": PNG + b"b",
    }
    one.page.goto(day_url(plant.pk, "Roller", today))
    one.shows("by the device's clock, received")


def test_a_later_day_is_the_plants_and_a_wrong_clock_is_asked_about(phone, staff, plant):
    one, tomorrow = phone(staff), plant.today() + timedelta(1)
    one.link.cut()
    # It is already the day after in the phone's own zone.
    one.context.clock.set_fixed_time(datetime.combine(tomorrow, time(23, 30), plant.zone))
    one.page.goto(reverse("daily-log", args=[plant.pk]))
    one.shows(f"{tomorrow}, today")
    one.save("Hot 12", "7")
    one.shows(f"Press, {tomorrow} Not sent")
    one.reconnect()
    one.shows("This device's clock is wrong")
    one.page.get_by_label("Date", exact=True).fill(str(plant.today()))
    one.press("Send it")
    one.shows("Saved.")
    assert used(plant) == [("Press", "Hot 12", "7", "staff")]


@pytest.mark.parametrize("host", ["127.0.0.1", PLAIN_HOST])
def test_cut_during_a_save_and_after_the_server_has_it(phone, staff, plant, host):
    one = phone(staff, host)
    assert one.page.evaluate("isSecureContext") == (host != PLAIN_HOST)
    one.link.loses_answers = True
    one.save("Hot 12", "12")
    one.shows("1 entry not sent")
    assert used(plant) == [("Press", "Hot 12", "12", "staff")]
    one.save("Aqua 40", "4")
    one.shows("2 entries not sent")
    one.shows("No verdict until it is sent")
    one.reconnect()
    one.shows("Saved.")
    assert used(plant) == [("Press", "Hot 12", "12", "staff"), ("Press", "Aqua 40", "4", "staff")]
    expect(one.page.get_by_text("not sent")).to_have_count(0)


def test_two_devices_on_one_day_and_a_refused_entry(phone, staff, manager, plant):
    first, second = phone(staff), phone(manager)
    first.link.cut()
    first.page.reload()
    first.type("Hot 12", "twelve")
    expect(first.page.locator(".live-brief")).to_contain_text("“twelve” is not a number")
    first.save("Hot 12", "twelve")
    first.shows("1 entry not sent")
    second.save("Hot 12", "5")
    second.shows("Saved.")

    first.reconnect()
    first.shows("1 waiting for you")
    first.shows("Quantity of Hot 12:")
    first.restart()
    first.page.goto(reverse("overview", args=[plant.pk]))
    first.press("Open it")
    first.shows("Nothing was saved")
    first.shows("It is open below")
    expect(first.page.locator("#verdict").get_by_text("Compliant")).to_be_hidden()
    first.save("Hot 12", "12")
    first.shows("manager recorded something for this day")
    assert used(plant) == [("Press", "Hot 12", "5", "manager")]
    first.press("Add to the day")
    first.shows("Saved.")
    assert used(plant) == [("Press", "Hot 12", "5", "manager"), ("Press", "Hot 12", "12", "staff")]
    assert plant.entries.filter(actor="staff", action="add").get().typed_at
    expect(first.page.get_by_text("not sent")).to_have_count(0)


def test_a_shared_tablet_sends_nothing_under_another_name(phone, staff, manager, plant, password):
    one = phone(staff)
    one.link.cut()
    one.page.reload()
    one.save("Hot 12", "9")
    one.shows("1 entry not sent")
    one.press("Sign out")
    expect(one.page.get_by_text("You are signed out on this device")).to_be_visible()
    assert "1 entry not sent" in one.asked[0] and "Hot 12: 9 gal" in one.asked[0]
    assert one.page.evaluate("caches.keys()") == []
    one.page.goto(log_url(plant.pk, "Press", plant.today()))
    expect(one.page.get_by_role("heading")).to_have_text("No network")

    Session.objects.all().delete()
    one.link.mend()
    one.page.goto(reverse("login"))
    one.shows("1 entry by")
    assert "Hot 12" not in one.page.content()
    one.sign_in(manager, password)
    one.shows("1 entry by")
    one.page.evaluate("UnsentList.sendAll()")
    assert used(plant) == []
    one.press("Menu")
    one.press("Sign out")
    one.page.wait_for_url("**/accounts/login/")
    one.sign_in(staff, password)
    one.shows("See its verdict")
    assert used(plant) == [("Press", "Hot 12", "9", "staff")]


def test_signing_out_names_an_entry_that_waits_and_clears_the_copies(phone, staff, plant):
    one = phone(staff)
    one.link.cut()
    one.page.reload()
    one.save("Hot 12", "1,2")
    one.shows("1 entry not sent")
    one.reconnect()
    one.shows("1 waiting for you")
    one.page.goto(reverse("overview", args=[plant.pk]))
    assert one.page.evaluate("caches.keys()")
    one.press("Menu")
    one.press("Sign out")
    one.page.wait_for_url("**/accounts/login/")
    assert "1 entry not sent" in one.asked[-1] and "Hot 12: 1,2 gal" in one.asked[-1]
    assert one.page.evaluate("caches.keys()") == []


def test_signing_out_with_no_network_ends_the_session_later(phone, staff, plant):
    one = phone(staff)
    one.link.cut()
    one.page.reload()
    one.press("Sign out")
    expect(one.page.get_by_text("You are signed out on this device")).to_be_visible()
    one.link.mend()
    one.page.goto(reverse("overview", args=[plant.pk]), wait_until="commit")
    one.page.wait_for_url("**/accounts/login/")
    assert not Session.objects.exists()


def test_an_ended_session_and_an_upgrade(phone, staff, plant, password, monkeypatch):
    one = phone(staff)
    (old,) = one.page.evaluate("caches.keys()")
    one.link.cut()
    one.page.reload()
    one.save("Hot 12", "6")
    one.shows("1 entry not sent")
    Session.objects.all().delete()
    monkeypatch.setattr("compliance.entry.offline.views._release", lambda: "next")
    one.reconnect()
    one.shows("Your session has ended")
    one.page.get_by_role("link", name="Sign in").click()
    one.page.wait_for_url("**/accounts/login/**")
    one.sign_in(staff, password)
    one.shows("Saved.")
    assert used(plant) == [("Press", "Hot 12", "6", "staff")]
    one.wait_until(f"caches.has('{old}').then((isKept) => !isKept)")
    assert [name.split()[-1] for name in one.page.evaluate("caches.keys()")] == ["next"]
