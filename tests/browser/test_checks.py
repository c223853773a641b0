"""Checks on a phone: one tap or one number, with the time of the tap."""

from datetime import datetime, time, timedelta

from playwright.sync_api import expect

from coatings.records.checks import CheckResult
from compliance.repository import Store
from compliance.web.links import log_url
from tests.factories import MATERIALS, store


def test_a_tap_has_a_time_only_on_its_own_day_and_can_be_taken_back(page, sign_in, axe, plant, staff):
    today = plant.today()
    yesterday = today - timedelta(1)
    store(
        plant,
        f"line,limit_lb_gal,effective\nPress,2.1,{yesterday}",
        MATERIALS,
        "check,line,frequency,effective,reading_unit,highest\n"
        f"Lids,Press,day,{yesterday},,\nGauge,Press,day,{yesterday},Pa,500\nRoof,,day,{yesterday},,",
    )
    sign_in(staff)
    page.set_viewport_size({"width": 390, "height": 800})
    page.clock.set_fixed_time(datetime.combine(today, time(0, 1), plant.zone))
    for day in today, yesterday:
        page.goto(log_url(plant.pk, "Press", day))
        page.get_by_role("group", name="Lids").get_by_text("Pass").click()
        for _tap in range(2):
            page.get_by_role("group", name="Roof").get_by_text("Fail").click()
        page.get_by_label("Gauge, in Pa").fill("501")
        expect(page.get_by_text("will be recorded as a failure")).to_be_visible()
        axe()
        page.get_by_role("button", name="Save the day").click()
        expect(page.get_by_text("Done (1)")).to_be_visible()
    found = [(one.date, one.check, str(one.time_of_day or "")) for one in Store(plant).every(CheckResult)]
    assert found == [
        (today, "Gauge", "00:01"),
        (today, "Lids", "00:01"),
        (yesterday, "Gauge", ""),
        (yesterday, "Lids", ""),
    ]
