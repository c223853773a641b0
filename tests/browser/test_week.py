"""A week from paper, and the Overview's calendar, on a phone."""

from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from coatings.records.usage import Idle, Usage
from compliance.repository import Store
from compliance.web.links import week_url
from tests.factories import MATERIALS, store

PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def monday(page, plant, staff, sign_in):
    """Last week's grid is open on a phone. Its Monday is entered, with Aqua 40 and Toluene."""
    first = plant.today() - timedelta(plant.today().weekday() + 7)
    usage = f"date,line,material,quantity,unit\n{first},Press,Aqua 40,17,gal\n{first},Press,Toluene,1,gal"
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{first}", MATERIALS, usage)
    page.set_viewport_size({"width": 390, "height": 844})
    sign_in(staff)
    page.goto(week_url(plant.pk, "Press", first))
    return first


def box(page, label):
    return page.get_by_label(label, exact=True)


def test_a_week_is_typed_pasted_and_saved_on_a_phone(page, plant, monday, axe):
    expect(box(page, "Aqua 40, Tuesday")).to_be_focused()
    page.keyboard.type("20\n3\nAB\n22\n")
    expect(page.locator("#verdict-1")).to_contain_text("2.88")  # (20 × 0.36 + 3 × 7.2) / 10
    expect(page.locator("#verdict-1")).to_contain_text("Exceedance")
    expect(page.locator("#verdict-1")).to_be_in_viewport()
    page.keyboard.press("ArrowLeft")
    page.keyboard.type("1,")
    expect(box(page, "Toluene, Tuesday")).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("Backspace")
    expect(page.locator("#verdict-1")).to_contain_text("1.44")
    box(page, "Aqua 40, Thursday").evaluate(PASTE, "18\t19\r\n\t1\r\n")
    box(page, "Did not run, Saturday").check()
    expect(page.locator("#verdict-5")).to_contain_text("Idle")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    axe()
    page.reload()
    expect(box(page, "Toluene, Friday")).to_have_value("1")
    page.get_by_role("button", name="Save the week").click()
    expect(page.get_by_text("Saved: 5 days of Press.")).to_be_visible()
    stored = [((one.date - monday).days, one.quantity.text) for one in Store(plant).every(Usage)]
    assert stored[2:] == [(1, "20"), (1, "1"), (2, "22"), (3, "18"), (4, "19"), (4, "1")]
    assert [one.date for one in Store(plant).every(Idle)] == [monday + timedelta(5)]
    expect(box(page, "Aqua 40, Tuesday")).to_have_count(0)


def test_a_pasted_table_goes_by_its_names_and_says_what_it_left_out(page, monday):
    first, notice = box(page, "Aqua 40, Tuesday"), page.locator("#paste-notice")
    first.evaluate(PASTE, "1\t2\t3\t4\t5\t6\t7")
    expect(notice).to_contain_text("Nothing was pasted")
    table = [
        "Material\tUnit\tSun\tMon\tTue\tTotal",
        "Toluene\tquarts\t9\t2\t4\t15",
        "Aqua 40\tgal\t\t17\t21\t38",
        "Hot 12\tgal\t\t\t5\t5",
        "Total\tgal\t\t\t27\t27",
    ]
    first.evaluate(PASTE, "\n".join([*table, "Unknown\tgal\t\t\t6\t6"]))
    expect(notice).to_contain_text("Nothing was pasted, because of the row “Unknown”")
    expect(first).to_have_value("")
    expect(box(page, "Unit of Toluene")).to_have_value("gal")
    first.evaluate(PASTE, "\n".join(table))
    for label, text in {"Aqua 40, Tuesday": "21", "Toluene, Tuesday": "4", "Aqua 40, Wednesday": ""}.items():
        expect(box(page, label)).to_have_value(text)
    for words in ("“Sun”", "column “Total”", "row “Total”", "2 for Toluene on Mon"):
        expect(notice).to_contain_text(words)
    # (21 × 0.36 + 1 × 7.2 + 5 × 0.8) / (10.5 + 5)
    expect(page.locator("#verdict-1")).to_contain_text("1.21")
    first.evaluate(PASTE, "Toluene (qts)\t4 + 4\n")
    expect(page.locator("#verdict-1")).to_contain_text("1.67")  # 7.2 lb more


def test_a_spare_row_of_readings_on_a_tablet_shows_its_use(page, monday):
    page.set_viewport_size({"width": 768, "height": 1024})
    page.get_by_role("button", name="Add a row of readings").click()
    unit = page.locator("[name=reading-0-unit]")
    expect(unit).to_be_hidden()
    page.locator("[name=reading-0-material]").select_option("Hot 12")
    unit.select_option("lb")
    for name, text in {"opening_1": "1,250", "closing_1": "1180", "closing_2": "1"}.items():
        page.locator(f"[name=reading-0-{name}]").fill(text)
    expect(page.locator(".week-used:not(:empty)")).to_have_text(["70 lb used", "1179 lb used"])


def test_the_calendar_opens_at_today_and_its_days_do_not_wrap(page, plant, monday):
    for width in (390, 768):
        page.set_viewport_size({"width": width, "height": 844})
        page.goto(reverse("overview", args=[plant.pk]))
        today = page.locator(".calendar .is-today")
        today.evaluate("cell => scrollBy(0, cell.getBoundingClientRect().top - 200)")
        expect(today).to_be_in_viewport(ratio=0.9)
        assert today.bounding_box()["height"] < 40
