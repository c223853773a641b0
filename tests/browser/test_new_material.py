"""From a name typed in the Daily log to a settled day."""

from datetime import timedelta

from playwright.sync_api import expect

from coatings.records.proposed_materials import ApprovalSetting
from compliance.services.changes import Change, record
from compliance.web.links import day_url, log_url
from tests.factories import MATERIALS, store
from vocledger.ledger.chain import Actor
from vocledger.ledger.models import Attachment

PHOTO = b"\x89PNG\r\n\x1a\n a made-up label"


def test_a_name_typed_in_the_log_becomes_a_settled_day(page, sign_in, staff, manager, axe):
    plant, main = staff.plant, page.get_by_role("main")
    day = plant.today() - timedelta(1)
    store(plant, f"line,limit_lb_gal,effective\nPress,2.1,{day}", MATERIALS, "cap_tons\n25")
    record(plant, Actor.of(manager), Change(add=[ApprovalSetting(True)]))
    sign_in(staff)
    page.goto(log_url(plant.pk, "Press", day))
    page.get_by_label("Toluene Thinner").fill("1")
    page.get_by_text("A material that is not in the list").click()
    page.get_by_label("Name on the container").fill("Tack 9")
    page.get_by_label("Quantity of the new material").fill("100")
    page.get_by_label("A photo of its label").set_input_files(
        {"name": "label.png", "mimeType": "image/png", "buffer": PHOTO}
    )
    expect(main.get_by_role("complementary")).to_contain_text("no usable data sheet figures")
    axe()
    page.get_by_role("button", name="Save the day").click()
    expect(main).to_contain_text("100 gal of Tack 9")
    expect(main).to_contain_text("1 gal of Toluene")
    assert Attachment.objects.get(name="label.png").read() == PHOTO

    page.get_by_role("link", name="Overview").click()
    expect(main).to_contain_text("Tack 9 is awaiting data")
    page.get_by_role("link", name="Enter its figures").click()
    page.get_by_text("Volatiles and solids").click()
    figures = {"Density, lb/gal": "8.33", "VOC, % by weight": "10", "Solids, % by weight": "40"}
    for label, text in figures.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("It has water or may have").check()
    expect(main.get_by_role("row", name="Water not known (chosen)")).to_contain_text("0.83 to 1.67")
    axe()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(main).to_contain_text("await a manager's approval")

    sign_in(manager)
    page.reload()
    page.get_by_role("link", name="See them").click()
    expect(main.get_by_role("row", name="Press")).to_contain_text("Within the limit")
    axe()
    page.get_by_role("button", name="Approve", exact=True).click()
    expect(main).to_contain_text("1 day from Undetermined to Compliant")
    page.get_by_role("button", name="Confirm and approve").click()
    expect(main).to_contain_text("Nothing awaits approval")

    page.goto(day_url(plant.pk, "Press", day))
    expect(main).to_contain_text("the line emitted 1.81 lb")  # (83.3 + 7.2) / 50
    axe()
