"""The Daily log on a phone: readings, and two people on one day."""

from datetime import timedelta

from playwright.sync_api import expect

from coatings.records.usage import Usage
from compliance.repository import Store
from compliance.web.links import log_url
from tests.factories import MATERIALS, store

WIDTH, HEIGHT = 390, 664


def test_two_people_each_type_one_reading(page, sign_in, axe, plant, staff, manager):
    yesterday = plant.today() - timedelta(1)
    store(
        plant,
        "line,limit_lb_gal\nPress,2.1\nSpray booth,2.1\nLaminator 2,2.1\nCoater,2.1",
        MATERIALS,
        "material,container,holds,unit\nToluene,pail,5,gal",
        f"""date,line,material,quantity,opening,closing,unit,shift
        {yesterday},Press,Aqua 40,,500,412,lb,Day
        {yesterday},Press,Toluene,0.2,,,pail,Night""",
    )
    log = log_url(plant.pk, "Press", plant.today())
    closing, save = page.get_by_label("Closing of Aqua 40"), page.locator(".log-save")
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    sign_in(staff)
    page.goto(log)
    expect(closing).to_be_focused()
    expect(closing).to_have_attribute("inputmode", "decimal")
    number, unit = closing.bounding_box(), page.get_by_label("Unit of Aqua 40").bounding_box()
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, WIDTH]
    assert number["y"] + number["height"] < save.bounding_box()["y"] < HEIGHT
    assert abs(unit["y"] - number["y"]) < 5
    page.get_by_label("Show readings").check()
    expect(page.get_by_label("Note of Toluene")).to_be_hidden()
    page.get_by_label("Opening of Toluene").fill("3")
    page.get_by_label("Closing of Toluene").fill("1")
    expect(page.get_by_text("2 pails used")).to_be_visible()
    page.get_by_label("Opening of Toluene").fill("")
    page.get_by_label("Closing of Toluene").fill("")
    page.get_by_label("Show readings").uncheck()
    page.get_by_label("Added of Aqua 40").fill("1,000")
    closing.fill("1,321 ")
    expect(page.locator("output").first).to_have_text("91 lb used")
    page.get_by_label("Added of Aqua 40").fill("")
    closing.fill("321 1/2")
    expect(page.locator("output").first).to_have_text("90.5 lb used")
    closing.fill("322")
    expect(page.locator(".live-brief")).to_contain_text("0.72")
    expect(page.locator(".live-brief")).to_be_in_viewport(ratio=1)
    page.get_by_label("Shift", exact=True).fill("Day")
    axe()
    save.click()
    expect(page.get_by_text("Saved.")).to_be_visible()

    sign_in(manager)
    page.goto(log)
    expect(page.get_by_text(f"Already: 90 lb by {staff.user.username}")).to_be_visible()
    expect(page.get_by_label("Opening of Aqua 40")).to_have_value("322")
    page.get_by_label("Shift", exact=True).fill("Night")
    closing.fill("232")
    page.get_by_role("textbox", name="Toluene Thinner").fill("1")
    # 180 lb is 20 gal, so (7.2 + 36) / 10.
    expect(page.locator(".live-brief")).to_contain_text("4.32")
    save.click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert [(row.shift, row.measurement) for row in Store(plant).every(Usage)[2:]] == [
        ("Day", "412 opening − 322 closing"),
        ("Night", "322 opening − 232 closing"),
        ("Night", "1 × pail of 5 gal"),
    ]
