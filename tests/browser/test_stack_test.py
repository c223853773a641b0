"""A stack test, typed in from its report, gives an incinerator line its R."""

from datetime import timedelta

from playwright.sync_api import expect

from compliance.web.links import add_url, day_url
from tests.factories import MATERIALS, store

# Each run: 900 × 1,000 goes in and 18 × 1,000 comes out, so E = 98 %. With 100 × 1,000 uncaptured, F = 90 %.
PPMV = ("900", "18", "100") * 3


def type_stream(row, ppmv, flow="1000", minutes="60"):
    typed = {"VOC, ppmv as carbon": ppmv, "Flow": flow, "Sampling time, min": minutes}
    for label, text in (typed | {"Sample volume, dscm": "0.004"}).items():
        row.get_by_label(label, exact=True).fill(text)


def test_a_stack_test_is_worked_out_as_it_is_typed_and_decides_a_day(page, sign_in, manager, axe):
    plant, day = manager.plant, manager.plant.today() - timedelta(1)
    used = f"date,line,material,quantity,unit\n{day},Oven,Solvent 88,10,gal"
    store(plant, "line,limit_lb_gal,control\nOven,2.1,thermal", MATERIALS, used)
    sign_in(manager)
    page.goto(add_url(plant.pk, "tests", line="Oven"))
    page.get_by_label("Date", exact=True).fill(str(day))
    page.get_by_label("Method 25").check()
    rows, outcome = (
        page.get_by_role("group", name="Stream"),
        page.get_by_role("region", name="What the test gives"),
    )
    for index, ppmv in enumerate(PPMV[:-1]):
        type_stream(rows.nth(index), ppmv)
    type_stream(rows.last, "50", minutes="45")
    expect(outcome).to_contain_text("Run 3 sampled for 45 of the 60 minutes")

    # The last run's uncaptured half is in two streams, and the second's flow is by the hour.
    type_stream(rows.last, "50")
    page.get_by_role("button", name="Add a stream").click()
    rows.last.get_by_label("Run", exact=True).fill("3")
    rows.last.get_by_label("Stream").select_option("uncaptured")
    rows.last.get_by_label("Flow unit").select_option("dscf/h")
    type_stream(rows.last, "50", flow="60000")
    expect(outcome).to_contain_text("The test is complete, and gives a control efficiency (R) of 88.20")
    axe()

    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("region", name="This changes 1 earlier day")).to_contain_text(
        "Undetermined to Compliant"
    )
    page.get_by_role("button", name="Confirm and save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    expect(page.get_by_role("main")).to_contain_text("88.2")
    page.goto(day_url(plant.pk, "Oven", day))
    expect(page.get_by_role("main")).to_contain_text("0.62")  # 5.25 × (1 − 0.882)
